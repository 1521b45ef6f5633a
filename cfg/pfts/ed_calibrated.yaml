# The changes to ed.yaml that make the default parameters. Written by validation/calibrate_ed.py.
all: {seed_rain: 0.001, water_access: 200, growth_respiration: 0.4}
grass: {deep_roots: 0.05, shedding_wetness: 0.3, water_access: 495.0, root_turnover: 1.21}
c4-grass: {cold_limit: 17, carboxylation: 11.3}
tree: {seedling_height: 1.3}
early-tropical: {seedling_density: 0.5, carboxylation: 28.4, root_respiration: 0.945}
cold-deciduous: {deep_roots: 0.4, growth_respiration: 0.3, carboxylation: 20.9, cold_limit: 14.3, root_turnover: 1.21, root_respiration: 0.0964, water_access: 271.0}
evergreen-needleleaf: {cold_limit: 4, heat_limit: 27, leaf_turnover: 0.2, deep_roots: 0.1, carboxylation: 9.82, specific_leaf_area: 9.33, root_respiration: 0.496, water_access: 102.0, baseline_mortality: 0.0349}
stand: {starvation_steepness: 20, leaf_retention: 0.25}
decay: {root_access: 5, initial_nitrogen: 1}
fire: {drought_years: 20}
mid-tropical: {carboxylation: 27.3, root_respiration: 0.945}
late-tropical: {carboxylation: 17.9, root_respiration: 0.945}
c3-grass: {carboxylation: 18.8}
