# Written by validation/calibrate_global.py.
parameters:
  trbe: {baseline_mortality: 0.0182}
  tebs: {baseline_mortality: 0.0172}
  bone: {baseline_mortality: 0.00721}
