# The changes to ed.yaml that make the calibrated set. Written by validation/calibrate_ed.py.
all: {seed_rain: 0.001, water_access: 200, growth_respiration: 0.4}
grass: {deep_roots: 0.05, shedding_wetness: 0.3, water_access: 510.0, root_turnover: 1.17}
c3-grass: {cold_limit: 8, carboxylation: 20.2}
c4-grass: {cold_limit: 17, carboxylation: 12.1}
tree: {seedling_height: 1.3}
early-tropical: {seedling_density: 0.5, carboxylation: 28.3, root_respiration: 0.945}
cold-deciduous: {deep_roots: 0.4, growth_respiration: 0.3, root_respiration: 0.02, water_access: 270, carboxylation: 42.3, cold_limit: 20.2, root_turnover: 0.651, leaf_respiration: 0.0111}
evergreen-needleleaf: {cold_limit: 4, heat_limit: 27, leaf_turnover: 0.2, deep_roots: 0.1, root_respiration: 0.5, water_access: 100, baseline_mortality: 0.035, carboxylation: 12.5, specific_leaf_area: 9.77,
  leaf_respiration: 0.033}
stand: {starvation_steepness: 20, leaf_retention: 0.25}
decay: {root_access: 100, initial_nitrogen: 1}
fire: {drought_years: 20}
mid-tropical: {carboxylation: 27.2, root_respiration: 0.945}
late-tropical: {carboxylation: 17.8, root_respiration: 0.945}
