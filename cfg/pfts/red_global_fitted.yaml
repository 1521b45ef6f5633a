# Written by validation/calibrate_global.py. On a bound: none
parameters:
  bet-tr: {carbon_scale: 0.0653, carbon_exponent: 2.46}
  bet-te: {carbon_scale: 0.0725, carbon_exponent: 2.39, seedling_height: 2.89, height_exponent: 0.224}
  bdt: {carbon_scale: 0.0591, carbon_exponent: 2.51, seedling_height: 3.49, height_exponent: 0.222}
  net: {carbon_scale: 0.0346, carbon_exponent: 2.53, seedling_height: 1.5, height_exponent: 0.351}
  ndt: {carbon_scale: 0.0346, carbon_exponent: 2.53, seedling_height: 1.5, height_exponent: 0.351}
