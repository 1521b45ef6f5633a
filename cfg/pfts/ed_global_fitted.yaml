# Written by validation/calibrate_global.py.
parameters:
  late-tropical: {baseline_mortality: 0.00555}
  cold-deciduous: {baseline_mortality: 0.0136}
  evergreen-needleleaf: {baseline_mortality: 0.00195}
  tree: {seed_rain: 0.104}
