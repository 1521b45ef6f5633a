# The land surface of parameter_set: global under weather, before fitting. plants_fitted.yaml holds the fitted values.
# Each scheme's PFTs are one of these types, with the limits of its own *_global.yaml. docs/parameters.md gives meanings.
# ±100 means no limit.
names: [tropical-broadleaf, evergreen-broadleaf, deciduous-broadleaf, needleleaf, larch, low-shrub, c3-grass, c4-grass]
pfts:
  group: [tree, tree, tree, tree, tree, shrub, grass, grass]
  leaves: [tropical-broadleaf, evergreen-broadleaf, deciduous-broadleaf, needleleaf, needleleaf, evergreen-broadleaf, c3-grass, c4-grass]
  leaf_carbon: [0.055, 0.055, 0.032, 0.1, 0.035, 0.06, 0.025, 0.03]
  leaf_lifespan: [1.0, 1.0, 3, 2.5, 3, 1.0, 0.4, 0.4]
  root_carbon: [0.05, 0.05, 0.025, 0.055, 0.025, 0.03, 0.025, 0.025]
  root_lifespan: [0.9, 0.9, 0.9, 0.9, 0.9, 0.9, 0.9, 0.9]
  foliage_share: [0.55, 0.56, 0.47, 0.57, 0.55, 0.6, 0.7, 0.7]
  least_lai: [0.8, 0.8, 1.2, 0.8, 0.8, 0.6, 0.5, 0.5]
  most_lai: [6.5, 6.5, 6, 6, 5, 3, 3.5, 3.5]
  leaf_out_temperature: [-100, -100, 7, -100, 3, -100, -2, 7]
  unchilled_warmth: [0, 0, 5, 0, 0, 0, 0, 0]
  shortest_day: [0, 0, 10, 0, 10, 0, 0, 0]
  wilting_stress: [0.2, 0.1, 0.5, 0, 0, 0.2, 0.6, 0.6]
  coldest_winter: [13, 1, -25, -34, -100, -15, -100, -100]
  mildest_winter: [100, 17, 100, 14, -22, 100, 18, 100]
  coolest_summer: [10, 10, 10, 9.5, 9.5, -100, -100, 20]
  least_warmth: [1000, 1000, 1100, 400, 350, 150, 0, 0]
  least_rest: [0, 0, 0.08, 0, 0, 0, 0, 0]
  closing_deficit: [90, 90, 170, 250, 250, 65, 100000, 100000]
  shade_yield: 0.3
  seedling_drought: [900, 750, 220, 230, 280, 1500, 100000, 100000]
  tolerated_stress: [0.15, 0.35, 0.25, 0.45, 0.35, 0.15, 0.15, 0.15]
  drought_mortality: [0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0, 0]
  flammability: [0.3, 0.3, 0.3, 0.5, 0.3, 0.5, 0.5, 1]
  escape_height: [2.5, 2.5, 2.5, 2.5, 2.5, 2.5, 0, 0]
  fire_mortality: [0.05, 0.05, 0.02, 0.05, 0.1, 0.3, 0, 0]
ecology:
  stem_respiration: 0.0028
  root_respiration: 2
  dry_upkeep: 0.3
  growth_respiration: 0.25
  respiration_q10: 2
  acclimated_q10: 1.25
  turnover_q10: 1.35
  dry_roots: 1.2
  dry_spread: 2
  full_aridity: 0.25
  nutrient_supply: 0.8
  supply_power: 0.8
  nutrient_steepness: 3
  drought_height: 30
  height_power: 2
  chilling_days: 20
  chill_memory: 120
  day_range: 1
  leaf_out_range: 5
  flush_days: 10
  fall_days: 15
  limit_width: 4
  warmth_width: 0.5
  frost_mortality: 0.1
  winter_mortality: 0.007
  mild_winter: -6
  harsh_range: 12
  deficit_days: 365
  drought_adaptation: 0.6
  drought_power: 5
  rooting_power: 0.8
  cool_rooting: 2.5
  crowding_mortality: 0.02
  seedling_years: 13
  grass_seeding: 0.15
  grass_colonising: 4
  root_overlap: 0.5
  climate_years: 15
  crown_days: 90
  coldest_acclimation: 5
  turnover_frost: -5
  turnover_thaw_range: 10
  dead_wood_half_life: 11
  dead_wood_q10: 1.5
wildfire:
  ignitions: 3
  curing_deficit: 60
  drought_onset: 170
  drought_range: 300
  least_fuel: 0.07
  fuel_range: 0.35
  regrowth_years: 2
  closing_cover: 0.6
  closing_steepness: 8
  top_kill_steepness: 5
  burned_fuel: 0.8
  burned_dead: 0.25
