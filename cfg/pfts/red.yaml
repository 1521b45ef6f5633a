# RED's parameters as published, and those that it lacks. docs/parameters.md gives the meaning, units and source of each.
# The PFTs are tropical and temperate broadleaf evergreen trees, broadleaf deciduous trees, needleleaf evergreen and
# deciduous trees, cool-season and tropical grasses, and evergreen and deciduous shrubs.
names: [bet-tr, bet-te, bdt, net, ndt, c3, c4, esh, dsh]

pfts:
  group: [tree, tree, tree, tree, tree, grass, grass, shrub, shrub]
  classes: [10, 10, 10, 10, 10, 1, 1, 8, 8]
  class_ratio: [2.32, 2.32, 2.35, 2.35, 2.32, 1.5, 1.5, 2.8, 2.8]
  seed_fraction: [0.1, 0.1, 0.1, 0.1, 0.1, 0.6, 0.6, 0.35, 0.35]
  seedling_mass: [1.0, 1.0, 1.0, 1.0, 1.0, 0.1, 0.15, 0.15, 0.5]
  seedling_crown_area: [0.5, 0.5, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25, 0.25]
  seedling_height: [3.0, 3.0, 3.0, 3.0, 3.0, 0.05, 0.05, 3.0, 3.0]
  seedling_lai: [2.0, 1.7, 1.7, 1.6, 1.1, 2.0, 2.0, 1.1, 1.1]
  growth_exponent: 0.75
  crown_exponent: 0.5
  height_exponent: 0.25
  lai_exponent: 0.25
  baseline_mortality: [0.032, 0.059, 0.052, 0.036, 0.011, 0.023, 0.029, 0.094, 0.036]
  carbon_scale: 0.052
  carbon_exponent: 2.48
  minimum_cover: 0.001
  deficit_limit: 0.2
  shade_mortality: 0
  branch_share: 0
  old_diameter: 1000
  growth_mortality: 0
  easy_assimilate: 0.31
  seeding_assimilate: 0.1
  leaf_reserve: 0.1
  hunger_mortality: 0.6
  memory_months: 36
  seed_rain: 0
  understorey_mortality: 0
  shade_light_exponent: 2
  shade_size_exponent: 0.4
  shade_diameter: 2
  above_ground_share: [0.78, 0.78, 0.78, 0.78, 0.78, 0.5, 0.5, 0.6, 0.6]
  wood_share: [0.95, 0.95, 0.95, 0.92, 0.95, 0, 0, 0.75, 0.75]
  light_extinction: 0.5
  carbon_use_efficiency: 0.5
  stomatal_minimum: 0.01
  stomatal_slope: [9, 9, 9, 9, 9, 9, 4, 9, 9]
  stomatal_deficit_scale: 1000
  co2_compensation: [50, 50, 50, 50, 50, 50, 5, 50, 50]

management:
  clearing_litter: 0.5
  wood_litter: 0.5
  crop_litter: 0.5
  grazed_share: 0.25
  harvest_mass: 16
  plantation_rotation: 25
  sown_cover: 0.05

products: {short_share: 0.3, long_share: 0.1, short_life: 10, long_life: 100}
