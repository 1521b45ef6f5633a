# SEIB's parameters as published (Tables B4 to B9 of the model description), and those that it lacks.
# seib_calibrated.yaml holds the changes that make the calibrated set. docs/parameters.md and docs/published/parameters.md give meanings and units.
# A list has a value for each PFT. Grasses have none for what only trees need. ±1000 means no limit.
names: [trbe, trbr, tene, tebe, tebs, bone, bons, bobs, teh, trh]

pfts:
  phenology: [evergreen, raingreen, evergreen, evergreen, temperate_summergreen, evergreen, larch, boreal_summergreen,
    grass, grass]
  biome: [tropical_forest, tropical_deciduous_forest, temperate_evergreen_forest, temperate_evergreen_forest,
    temperate_deciduous_forest, boreal_evergreen_forest, boreal_deciduous_forest, boreal_deciduous_forest, grassland,
    grassland]
  group: [tree, tree, tree, tree, tree, tree, tree, tree, grass, grass]
  is_c4: [false, false, false, false, false, false, false, false, false, true]
  leaf_per_root: [1.5, 1.5, 1.5, 1.5, 1.5, 1.5, 1.5, 1.5, 1, 1]
  specific_leaf_area: [0.01, 0.013, 0.004, 0.007, 0.015, 0.004, 0.015, 0.016, 0.02, 0.015]
  leaf_nitrogen: [0.016, 0.022, 0.012, 0.012, 0.022, 0.012, 0.026, 0.025, 0.027, 0.018]
  leaf_cost: [1.56, 1.56, 1.56, 1.56, 1.56, 1.56, 1.56, 1.56, 1.5, 1.5]
  leaf_turnover: [0.59, 1.59, 0.22, 0.38, 2.17, 0.22, 4, 3.33, 3.19, 6.7]
  root_turnover: [0.76, 0.76, 0.64, 0.64, 0.64, 0.42, 0.42, 0.42, 0.4, 0.9]
  least_stock: [100, 100, 100, 100, 100, 100, 100, 100, 50, 50]
  max_photosynthesis: [5, 5, 4, 4, 7, 5.2, 6, 6, 8, 12]
  best_temperature: [27.5, 27.5, 25, 25, 22.5, 18, 18, 18, 10, 20]
  lowest_temperature: [2, 2, 0, 0, -2, -4, -4, -4, -1, 2.5]
  highest_temperature: [47.5, 47.5, 45, 45, 42.5, 38.5, 38.5, 38.5, 45, 55]
  stomatal_slope: [20, 20, 20, 20, 20, 20, 20, 20, 10, 5]
  co2_half: [33, 30, 30, 30, 30, 30, 35, 35, 37, 10]
  co2_compensation: [50, 50, 50, 50, 50, 50, 50, 50, 50, 5]
  leaf_per_sapwood: [7000, 7000, 4800, 4800, 14500, 6000, 6000, 8500]
  crown_allometry: [200, 200, 100, 200, 200, 100, 100, 200]
  wood_density: [492000, 492000, 374000, 492000, 492000, 374000, 287700, 492000]
  pruning_ratio: [0.5, 0.5, 0.38, 0.38, 0.2, 0.2, 0.2, 0.3]
  max_height: [76.5, 35, 43, 17, 37, 35, 28.3, 35]
  height_slope: [165, 150, 65, 154.3, 159, 130, 164.3, 200]
  leaf_per_crown: [5, 5, 4, 4, 2, 2, 2, 4]
  max_crown_diameter: [30, 15, 15, 15, 15, 10, 10, 10]
  baseline_mortality: [0.015, 0.015, 0.018, 0.018, 0.01, 0.013, 0.013, 0.015]
  vigour_effect: [1.5, 1.5, 1, 1, 2.5, 1.2, 1.2, 2]
  fire_survival: [0.12, 0.5, 0.12, 0.5, 0.12, 0.12, 0.12, 0.12]
  establishment: [0.015, 0.015, 0.04, 0.04, 0.013, 0.005, 0.005, 0.02]
  min_coldest_month: [15.5, 15.5, -2, 3, -17, -32.5, -1000, -1000]
  max_coldest_month: [1000, 1000, 22, 18.8, 15.5, -2, -2, -2]
  min_degree_days: [0, 0, 900, 1200, 1200, 600, 350, 350]
  min_annual_range: [0, 0, 0, 0, 0, 0, 43, 0]
  max_dry_months: [5, 12, 5, 5, 12, 12, 12, 12]
  heat_limit: [1000, 1000, 1000, 1000, 1000, 23, 23, 23]
  forest_lai: [2.5, 2.5, 1.5, 3, 2.5, 0, 0, 0]
  woodland_lai: [1, 1, 1.5, 1, 1.5, 1.5, 1.5, 1.5]
  max_usual_dry_months: 12
  respiration: 0.1
  wood_cost: 1.68
  root_cost: 1.34
  stock_cost: 1.1
  stock_per_leaf: 1
  sapwood_turnover: 0.05
  light_extinction: 0.5
  light_use_efficiency: 0.05
  stomatal_minimum: 0.01
  stomatal_deficit_scale: 100
  drought_exponent: 0.5
  deep_roots: 1
  deficit_limit: 0.2
  carbon_use_efficiency: 0.5
  crown_exponent: 1.6
  crown_spread: 1
  crown_lai: 0
  shade_mortality: 0
  branch_share: 0
  old_diameter: 1000
  growth_mortality: 0
  easy_assimilate: 0.31
  seeding_assimilate: 0.1
  leaf_reserve: 0.1
  hunger_mortality: 0.6
  memory_months: 36
  shade_light_exponent: 4
  shade_size_exponent: 0.4
  shade_diameter: 2
  crown_lai_exponent: 0.15

stand:
  beam_elevation: 0.86
  sapling_diameter: 0.01
  sapling_stock: 500
  rain_per_degree: 20
  dry_status: 0.3
  seeding_mass: 10000
  seed_share: 0.1
  starvation: 0.01
  crown_speed: 0.2
  least_npp: 10
  max_diameter: 1
  dominant_grass_share: 0.9
  least_grass: 0.1
  grass_seeding_stock: 100
  grass_thrift: 0
  grass_thirst_days: 365
  grass_acclimation_range: 20
  above_ground_share: 0.8
  grass_height: 0.3
  lethal_heat: 300
  open_seed_years: 50
  shortest_phase_days: 60
  flush_days: 14
  unstocked_days: 30
  woodless_days: 21
  grass_streak_days: 7
  raingreen_status: 0.5
  raingreen_days: 10
  larch_frost: -5
  larch_thaw_days: 15
  larch_frost_days: 7
  chill_start_day: 305
  budburst_first_day: 30
  budburst_window_days: 100
  budburst_offset: -68
  budburst_scale: 638
  budburst_chill_rate: 0.01
  leaf_fall_temperature: 9
  leaf_fall_margin: 5
  leaf_fall_days: 10
  leaf_fall_soil_temperature: 2
  fire_curve_0: 1.04
  fire_curve_1: 2.96
  fire_curve_2: 2.83
  fire_curve_3: 0.45
  burned_litter_share: 0.5
  burned_trunk_share: 0.5
  least_fuel: 0.2
  wood_extinction_moisture: 0.3
  grass_extinction_moisture: 0.2
  host_diffuse_share: 0.5
  host_tree_light: 0.1
  host_grass_light: 0.2
products: {short_share: 0.3, long_share: 0.1, short_life: 10, long_life: 100}
