# Written by validation/calibrate_global.py.
parameters:
  trbe: {baseline_mortality: 0.015, growth_mortality: 0.035}
  tebs: {baseline_mortality: 0.0196}
  bone: {baseline_mortality: 0.01}
  tree: {establishment: 0.15}
