# Written by validation/calibrate_global.py.
parameters:
  bet-tr: {baseline_mortality: 0.0151}
  bdt: {baseline_mortality: 0.0186}
  net: {baseline_mortality: 0.0105}
  tree: {seed_rain: 0.0833}
