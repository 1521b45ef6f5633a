# Written by validation/calibrate_global.py.
parameters:
  trbe: {baseline_mortality: 0.016, growth_mortality: 0.0349}
  tebs: {baseline_mortality: 0.018}
  bone: {baseline_mortality: 0.00913}
  tree: {establishment: 0.243}
