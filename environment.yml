# bmi-dgvm with CSDMS's pymt, for the notebooks. In a checkout: conda env create --file environment.yml
name: bmi-dgvm
channels: [conda-forge, nodefaults]
dependencies:
  - pymt >=1.3.2
  - gimli.units >=0.3.3,<0.4  # pymt does not import with later ones
  - setuptools <80  # pymt needs pkg_resources, of which later ones warn and which 82 drops
  - rioxarray  # the PROJ in a wheel of rasterio cannot read the database of the one that pymt brings
  - pip
  - pip:
      - --editable .[examples,gis]
      - nbconvert  # for `make notebooks`
      - permamodel
      - pymt-permamodel
