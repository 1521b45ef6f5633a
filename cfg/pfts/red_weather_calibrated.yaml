# The changes to red_weather.yaml that make the default parameters. Written by validation/calibrate_red.py.
all: {drought_exponent: 0.8, deep_roots: 0.18, stomatal_slope: 6.5}
tree: {seedling_mass: 0.15, baseline_mortality: 0.015, lai_exponent: 0.1, seedling_lai: 3}
shrub: {lai_exponent: 0.1, baseline_mortality: 0.1}
bet-tr: {deep_roots: 1, max_photosynthesis: 13.5, stomatal_slope: 7.26}
bet-te: {specific_leaf_area: 0.008, leaf_status: 0.1, max_photosynthesis: 6.94, stomatal_slope: 4.15}
bdt: {max_coldest_month: 15.5, leaf_temperature: 9.5, leaf_status: 0.35, lowest_temperature: 3, specific_leaf_area: 0.012, root_turnover: 1.2, max_photosynthesis: 20.7, stomatal_slope: 6.52}
net: {specific_leaf_area: 0.006, max_photosynthesis: 7.81, stomatal_slope: 6.52}
grass: {deep_roots: 0.05}
land: {soil_conductance: 0.001}
esh: {max_photosynthesis: 5.55, stomatal_slope: 4.15}
dsh: {max_photosynthesis: 8.27, stomatal_slope: 6.52}
ndt: {max_photosynthesis: 10.2, stomatal_slope: 6.52}
c3: {max_photosynthesis: 14.0, stomatal_slope: 10.9}
c4: {max_photosynthesis: 21.0, stomatal_slope: 4.35}
