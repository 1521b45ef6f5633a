# The changes to seib.yaml that make the calibrated set. Written by validation/calibrate_seib.py.
all: {stomatal_deficit_scale: 10}
grass: {leaf_per_root: 0.35, drought_exponent: 0.895, deep_roots: 0.174}
teh: {leaf_nitrogen: 0.035, max_photosynthesis: 13.6, stomatal_slope: 13.3, specific_leaf_area: 0.0212, leaf_turnover: 4.6}
trh: {leaf_nitrogen: 0.0234, max_photosynthesis: 20.4, stomatal_slope: 6.65, specific_leaf_area: 0.0159, leaf_turnover: 6.91}
land: {soil_conductance: 0.001}
stand: {grass_thrift: 1.82}
trbe: {max_dry_months: 2, max_photosynthesis: 8.0, stomatal_slope: 7.0}
trbr: {stock_per_leaf: 3, max_photosynthesis: 8.0, stomatal_slope: 7.0}
tene: {max_usual_dry_months: 4, max_photosynthesis: 6.0, stomatal_slope: 4.5, stomatal_minimum: 0.004, drought_exponent: 0.8, deep_roots: 0.22}
tebe: {max_usual_dry_months: 4, max_photosynthesis: 6.0, stomatal_slope: 4.5, stomatal_minimum: 0.004, drought_exponent: 0.8, deep_roots: 0.22}
tebs: {max_usual_dry_months: 4, min_degree_days: 1500, leaf_per_sapwood: 10000, stock_per_leaf: 2, max_photosynthesis: 7.37, stomatal_slope: 5.5, drought_exponent: 0.8, deep_roots: 0.22}
bons: {stock_per_leaf: 2, max_photosynthesis: 5.2, stomatal_slope: 5.5, drought_exponent: 0.8, deep_roots: 0.22}
bobs: {stock_per_leaf: 2, max_photosynthesis: 5.2, stomatal_slope: 5.5, drought_exponent: 0.8, deep_roots: 0.22}
bone: {max_photosynthesis: 5.2, stomatal_slope: 5.5, drought_exponent: 0.8, deep_roots: 0.22}
