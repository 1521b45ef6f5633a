# Written by validation/calibrate_global.py.
parameters:
  trbe: {baseline_mortality: 0.0148}
  tebs: {baseline_mortality: 0.015}
  bone: {baseline_mortality: 0.00648}
  tree: {establishment: 0.107}
