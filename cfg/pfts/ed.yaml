# ED's parameters as its public descendants have them, with the earlier values where those are known.
# ed_calibrated.yaml holds the changes that make the calibrated set. docs/parameters.md and docs/published/parameters.md give meanings and units.
names: [c4-grass, c3-grass, early-tropical, mid-tropical, late-tropical, cold-deciduous, evergreen-needleleaf]

pfts:
  group: [grass, grass, tree, tree, tree, tree, tree]
  shedding: [drought, drought, drought, drought, drought, cold, none]
  is_c4: [true, false, false, false, false, false, false]
  mature_diameter: [0.35, 0.35, 68.31, 68.31, 68.31, 68.31, 42.086]
  height_scale: [2.3442, 2.3442, 2.3442, 2.3442, 2.3442, 2.3442, 1.0408]
  height_exponent: [0.64, 0.64, 0.64, 0.64, 0.64, 0.64, 0.94]
  leaf_scale: [0.029574, 0.029574, 0.029574, 0.034733, 0.039572, 0.034463, 0.013944]
  leaf_exponent: [1.5706, 1.5706, 1.5706, 1.5634, 1.5577, 1.5638, 2.1381]
  least_leaf: [0, 0, 0, 0, 0, 0, 0.005]
  wood_scale: [0.062169, 0.062169, 0.062169, 0.08162, 0.10178, 0.080549, 0.080655]
  wood_exponent: [2.3471, 2.3471, 2.3471, 2.3433, 2.3402, 2.3435, 2.2984]
  mature_wood_exponent: [1.9559, 1.9559, 1.9793, 1.9755, 1.9724, 1.9757, 2.2984]
  specific_leaf_area: [22.03, 22.03, 16.02, 11.65, 9.66, 18.28, 5.55]
  root_per_leaf: 1
  active_cn: [20.6, 20.6, 26.1, 33.0, 37.9, 23.6, 57.0]
  carboxylation: 12.5
  quantum_yield: [0.06, 0.08, 0.08, 0.08, 0.08, 0.08, 0.08]
  leaf_respiration: [0.04, 0.02, 0.02, 0.02, 0.02, 0.02, 0.02]
  cold_limit: [10, 5, 5, 5, 5, 5, 5]
  heat_limit: [50, 45, 45, 45, 45, 45, 45]
  stomatal_slope: [4, 8, 8, 8, 8, 8, 8]
  water_access: 80
  deep_roots: 1
  shedding_wetness: 0.15
  growth_respiration: 0.33
  root_respiration: 0.2
  leaf_turnover: [2, 2, 1, 0.5, 0.333, 0.01, 0.1]
  root_turnover: [2, 2, 1, 0.5, 0.333, 0.1, 0.1]
  # 0.15 × (0.9 − wood density of 0.53, 0.53, 0.53, 0.71, 0.9) in the tropics; the temperate trees have their own.
  baseline_mortality: [0.0555, 0.0555, 0.0555, 0.0285, 0, 0.007, 0.01]
  southern_mortality: [0, 0, 0, 0, 0, 0.008, 0]
  treefall_survival: [0.25, 0.25, 0.1, 0.1, 0.1, 0.1, 0.1]
  seed_share: 0.3
  dispersal: 1
  seedling_height: 0.5
  seedling_density: 0.1
  seed_rain: 0
  lowest_latitude: [0, 0, 0, 0, 0, 27, 27]
  highest_latitude: [90, 90, 27, 27, 27, 90, 90]
  deficit_limit: 0.2
  carbon_use_efficiency: 0.5
  host_shade_exponent: [1, 1, 1, 0.7, 0.5, 0.6, 0.6]
  crown_scale: 0.35
  crown_exponent: 1.35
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
leaf:
  quanta: 1.15
  light_extinction: 0.5
  daily_range: 8
  enzyme_activation: 3000
  cutoff_steepness: 0.4
  compensation: 23.222
  compensation_activation: 5000
  co2_half: 150
  co2_activation: 6000
  oxygen_half: 0.25
  oxygen_activation: 1400
  c4_co2_response: 0.018
  stomatal_minimum: 0.01
  stomatal_deficit_scale: 0.01

stand:
  sapwood_supply: 3900
  above_ground: 0.8
  leaf_off_temperature: 10
  cold_margin: 0.5
  drought_margin: 0.3
  leaf_retention: 0.5
  seed_survival: 0.05
  recruit_balance: 0.1
  starvation_mortality: 10
  starvation_steepness: 10
  least_cohort: 1.0e-8
  least_patch: 1.0e-5
  tropics: 27
  tropical_treefall: 0.014
  temperate_treefall: 0.012
  treefall_height: 10
  leaf_clumping: 1
  densest_sward: 1.25

decay:
  fast_rate: 11
  structural_rate: 4.5
  lignin_share: 1
  slow_rate: 0.2
  passive_rate: 0.012
  passive_share: 0
  fast_share: 0.75
  humified: 0.7
  wood_cn: 150
  slow_cn: 10
  microbe_access: 40
  root_access: 0.5
  initial_nitrogen: 2
  deposition: 0
  leaching: 0

fire:
  scale: 1
  drought_scale: 30000
  drought_exponent: 10
  drought_years: 1
  most_rate: 0.2
  combustion: 0.9

management:
  clearing_litter: 0.5
  wood_litter: 0.5
  crop_litter: 0.5
  pasture_litter: 0.1
  crop_density: 10
  grazed_share: 0.25
  forest_carbon: 2
  secondary_maturity: 50
  plantation_rotation: 25

products: {short_share: 0.3, long_share: 0.1, short_life: 10, long_life: 100}
