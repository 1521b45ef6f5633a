all:
  growth_respiration: 0.4
  seed_rain: 0.001
  water_access: 200
c3-grass:
  carboxylation: 17
c4-grass:
  carboxylation: 11
  cold_limit: 17
cold-deciduous:
  carboxylation: 24
  cold_limit: 12
  deep_roots: 0.4
  growth_respiration: 0.3
  root_turnover: 1.2
  water_access: 250
early-tropical:
  carboxylation: 26
  root_respiration: 0.8
  seedling_density: 2
evergreen-needleleaf:
  baseline_mortality: 0.02
  carboxylation: 9.5
  cold_limit: 0
  deep_roots: 0.1
  heat_limit: 27
  leaf_turnover: 0.2
  root_respiration: 0.6
  specific_leaf_area: 8
  water_access: 100
fire:
  drought_years: 20
grass:
  deep_roots: 0.05
  root_turnover: 1
  shedding_wetness: 0.3
  water_access: 500
late-tropical:
  carboxylation: 17
  root_respiration: 0.8
mid-tropical:
  carboxylation: 23
  root_respiration: 0.8
stand:
  leaf_retention: 0.25
  starvation_steepness: 20
