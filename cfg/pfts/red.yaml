# RED's default PFTs. docs/red.md gives the meaning, units and source of each parameter.
all:
  growth_exponent: 0.75
  crown_exponent: 0.5
  height_exponent: 0.25
  lai_exponent: 0.25
  minimum_cover: 0.001
  deficit_limit: 0.2
  light_extinction: 0.5
  carbon_use_efficiency: 0.5
  stomatal_minimum: 0.01
  stomatal_slope: 9
  stomatal_deficit_scale: 1000
  co2_compensation: 50

groups:
  tree: {classes: 10, seed_fraction: 0.1, seedling_mass: 1.0, seedling_crown_area: 0.5, seedling_height: 3.0}
  shrub: {classes: 8, class_ratio: 2.8, seed_fraction: 0.35, seedling_crown_area: 0.25, seedling_height: 3.0}
  grass: {classes: 1, class_ratio: 1.5, seed_fraction: 0.6, seedling_crown_area: 0.25, seedling_height: 0.05}

pfts:
  # Broadleaf evergreen (tropical, temperate), broadleaf deciduous, needleleaf evergreen and deciduous trees
  bet-tr: {group: tree, class_ratio: 2.32, baseline_mortality: 0.032, seedling_lai: 2.0}
  bet-te: {group: tree, class_ratio: 2.32, baseline_mortality: 0.059, seedling_lai: 1.7}
  bdt: {group: tree, class_ratio: 2.35, baseline_mortality: 0.052, seedling_lai: 1.7}
  net: {group: tree, class_ratio: 2.35, baseline_mortality: 0.036, seedling_lai: 1.6}
  ndt: {group: tree, class_ratio: 2.32, baseline_mortality: 0.011, seedling_lai: 1.1}
  # Cool-season and tropical grasses
  c3: {group: grass, seedling_mass: 0.1, baseline_mortality: 0.023, seedling_lai: 2.0}
  c4: {group: grass, seedling_mass: 0.15, baseline_mortality: 0.029, seedling_lai: 2.0,
       stomatal_slope: 4, co2_compensation: 5}
  # Evergreen and deciduous shrubs
  esh: {group: shrub, seedling_mass: 0.15, baseline_mortality: 0.094, seedling_lai: 1.1}
  dsh: {group: shrub, seedling_mass: 0.5, baseline_mortality: 0.036, seedling_lai: 1.1}
