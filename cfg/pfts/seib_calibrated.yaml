# The changes to seib.yaml that make the default parameters. Written by validation/calibrate_seib.py.
all: {stomatal_deficit_scale: 10}
grass: {leaf_per_root: 0.35, drought_exponent: 0.868, deep_roots: 0.182}
teh: {leaf_nitrogen: 0.035, max_photosynthesis: 13.2, stomatal_slope: 14.3, specific_leaf_area: 0.0235, leaf_turnover: 5.06}
trh: {leaf_nitrogen: 0.0234, max_photosynthesis: 10.5, stomatal_slope: 7.14, specific_leaf_area: 0.0177, leaf_turnover: 7.59}
land: {soil_conductance: 0.001}
stand: {grass_thrift: 1.74}
tene: {max_usual_dry_months: 4, max_photosynthesis: 5.25, stomatal_slope: 4.49, stomatal_minimum: 0.00457, drought_exponent: 0.788, deep_roots: 0.176}
tebe: {max_usual_dry_months: 4, max_photosynthesis: 5.25, stomatal_slope: 4.49, stomatal_minimum: 0.00457, drought_exponent: 0.788, deep_roots: 0.176}
tebs: {max_usual_dry_months: 4, min_degree_days: 1500, leaf_per_sapwood: 10000, max_photosynthesis: 7.8, stomatal_slope: 6.5, drought_exponent: 0.788, deep_roots: 0.176}
trbe: {max_photosynthesis: 7.74, stomatal_slope: 7.04}
trbr: {max_photosynthesis: 7.74, stomatal_slope: 7.04}
bone: {max_photosynthesis: 5.31, stomatal_slope: 6.5, drought_exponent: 0.788, deep_roots: 0.176}
bons: {max_photosynthesis: 5.31, stomatal_slope: 6.5, drought_exponent: 0.788, deep_roots: 0.176}
bobs: {max_photosynthesis: 5.31, stomatal_slope: 6.5, drought_exponent: 0.788, deep_roots: 0.176}
