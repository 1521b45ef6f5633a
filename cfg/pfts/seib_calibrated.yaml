# The changes to seib.yaml that make the default parameters. Written by validation/calibrate.py.
all: {stomatal_deficit_scale: 10}
tene: {max_usual_dry_months: 4, max_photosynthesis: 6.0, stomatal_slope: 5.5, drought_exponent: 0.8,
  deep_roots: 0.25}
tebe: {max_usual_dry_months: 4, max_photosynthesis: 6.0, stomatal_slope: 5.5, drought_exponent: 0.8,
  deep_roots: 0.25}
tebs: {max_usual_dry_months: 4, min_degree_days: 1500, leaf_per_sapwood: 10000, max_photosynthesis: 9.0,
  stomatal_slope: 5.5, drought_exponent: 0.8, deep_roots: 0.25}
teh: {specific_leaf_area: 0.026, leaf_nitrogen: 0.035, max_photosynthesis: 9.0, stomatal_slope: 13.0}
trh: {specific_leaf_area: 0.0195, leaf_nitrogen: 0.0234, max_photosynthesis: 7.2,
  stomatal_slope: 6.5}
land: {soil_conductance: 0.001}
trbe: {max_photosynthesis: 8.0, stomatal_slope: 7.0}
trbr: {max_photosynthesis: 8.0, stomatal_slope: 7.0}
bone: {max_photosynthesis: 5.2, stomatal_slope: 5.5, drought_exponent: 0.8, deep_roots: 0.25}
bons: {max_photosynthesis: 5.2, stomatal_slope: 5.5, drought_exponent: 0.8, deep_roots: 0.25}
bobs: {max_photosynthesis: 5.2, stomatal_slope: 5.5, drought_exponent: 0.8, deep_roots: 0.25}
grass: {drought_exponent: 1.0, deep_roots: 0.25, leaf_per_root: 0.35}
