# Written by validation/calibrate_global.py.
parameters:
  bone: {baseline_mortality: 0.007}
