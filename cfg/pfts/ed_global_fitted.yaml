# Written by validation/calibrate_global.py.
parameters:
  late-tropical: {baseline_mortality: 0.00644, growth_mortality: 0.0585}
  cold-deciduous: {baseline_mortality: 0.0124}
  evergreen-needleleaf: {baseline_mortality: 0.00328}
  tree: {seed_rain: 0.155}
