# The shared canopy of parameter_set: global, before fitting. canopy_fitted.yaml holds the fitted values.
# Each scheme's PFTs take the traits of one of these types of leaf. docs/parameters.md gives meanings and units.
names: [tropical-broadleaf, evergreen-broadleaf, deciduous-broadleaf, needleleaf, c3-grass, c4-grass]

pfts:
  group: [tree, tree, tree, tree, grass, grass]
  quantum_efficiency: [0.085, 0.085, 0.085, 0.085, 0.085, 0.065]
  water_cost: [146, 146, 146, 80, 200, 16]
  medlyn_slope: [2.0, 2.0, 2.55, 1.64, 3.43, 1.16]
  dormant_temperature: [-3, -3, 0, -4, -2, 3]
  hardening_range: 12
  drought_threshold: 0.5
  deepest_roots: [3, 3, 2, 2, 1, 1]
  canopy_albedo: [0.13, 0.13, 0.15, 0.09, 0.2, 0.2]

canopy:
  extinction: 0.5
  beam_extinction: 0.35
  scattered_share: 0.12
  light_reflectance: 0.05
  photons_per_joule: 2.04
  transport_cost: 0.41
  capacity_factor: 1
  light_acclimation: 0.8
  usual_light: 800
  acclimation_days: 15
  growth_temperature_days: 30
  hardening_days: 10
  least_conductance: 0.0011
  drought_closure: 0.3
  leaf_respiration: 0.015
  shallowest_roots: 1
  root_margin: 1.5
  deficit_memory: 0.9
  leaf_storage: 0.2
  stem_storage: 0.055
  rain_intensity: 1.7
  excess_resistance: 2
  reference_height: 10
  least_wind: 1
  soil_roughness: 0.01
  wet_soil_conductance: 0.005
  evaporable_water: 20
  ground_heat_share: 0.4
  full_snow_cover: 10
  most_snow: 10000
  melt_factor: 3
  daily_amplitude: 0.014
  warmth_lag: 2.6
