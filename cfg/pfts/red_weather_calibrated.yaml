# The changes to red_weather.yaml that make the calibrated set. Written by validation/calibrate_red.py.
all: {drought_exponent: 0.8, deep_roots: 0.18, stomatal_slope: 6.5}
tree: {growth_respiration: 0.4, seedling_mass: 0.22, baseline_mortality: 0.03, lai_exponent: 0.1, seedling_lai: 3.5}
shrub: {growth_respiration: 0.4, lai_exponent: 0.1, baseline_mortality: 0.1}
bet-tr: {deep_roots: 1, growth_respiration: 0.6, seedling_mass: 0.8, max_photosynthesis: 15.7, stomatal_slope: 7.5}
bet-te: {specific_leaf_area: 0.008, leaf_status: 0.1, max_photosynthesis: 7.34, stomatal_slope: 4.38}
bdt: {max_coldest_month: 9.5, leaf_temperature: 9.5, leaf_status: 0.35, lowest_temperature: 3, specific_leaf_area: 0.012, root_turnover: 1.2, max_photosynthesis: 29.5, stomatal_slope: 7.27}
net: {specific_leaf_area: 0.006, max_photosynthesis: 8.02, stomatal_slope: 7.27}
grass: {growth_respiration: 0.35, deep_roots: 0.05}
land: {soil_conductance: 0.001}
esh: {max_photosynthesis: 5.87, stomatal_slope: 4.38}
dsh: {max_photosynthesis: 11.8, stomatal_slope: 7.27}
ndt: {max_photosynthesis: 10.4, stomatal_slope: 7.27}
c3: {max_photosynthesis: 13.8, stomatal_slope: 11.4}
c4: {max_photosynthesis: 20.7, stomatal_slope: 4.55}
