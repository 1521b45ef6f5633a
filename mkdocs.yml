site_name: bmi-dgvm
site_description: Forest demography as a component for land-surface and hydrology models
strict: true
use_directory_urls: false
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections, search.highlight]
hooks: [docs/site_hooks.py]
exclude_docs: |
  *.py
  __pycache__/
markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Start here: index.md
  - Tutorials:
      - tutorials/tower.md
      - tutorials/ukesm.md
      - tutorials/coupling.md
  - How to:
      - choosing.md
      - checking.md
      - weather.md
      - ukesm.md
      - experiments.md
      - landscapes.md
      - inventory.md
      - survey.md
      - management.md
      - land_use.md
      - bmi.md
      - hosts.md
      - fortran.md
      - frameworks.md
      - long_runs.md
      - calibration.md
  - Science:
      - red.md
      - steady_states.md
      - seib.md
      - ed.md
      - global.md
      - canopy.md
      - validation.md
  - The published models:
      - published/red.md
      - published/seib.md
      - published/ed.md
      - published/parameters.md
      - validation_calibrated.md
  - Reference:
      - configuration.md
      - variables.md
      - parameters.md
      - python.md
      - speed.md
      - architecture.md
      - development.md
