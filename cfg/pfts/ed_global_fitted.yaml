# Written by validation/calibrate_global.py.
parameters:
  late-tropical: {baseline_mortality: 0.00599, growth_mortality: 0.0625}
  cold-deciduous: {baseline_mortality: 0.0121}
  evergreen-needleleaf: {baseline_mortality: 0.00246}
  tree: {seed_rain: 0.154}
