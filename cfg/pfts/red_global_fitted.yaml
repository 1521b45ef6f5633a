# Written by validation/calibrate_global.py. On a bound: none
parameters:
  bet-tr: {carbon_scale: 0.0653, carbon_exponent: 2.46, baseline_mortality: 0.00715}
  bet-te: {carbon_scale: 0.0725, carbon_exponent: 2.39, seedling_height: 2.89, height_exponent: 0.224, seedling_crown_area: 0.113}
  bdt: {carbon_scale: 0.0591, carbon_exponent: 2.51, seedling_height: 3.49, height_exponent: 0.222, baseline_mortality: 0.00297,
    understorey_mortality: 0.0687, seedling_crown_area: 0.152, growth_exponent: 0.873, branch_share: 0.115}
  net: {carbon_scale: 0.0346, carbon_exponent: 2.53, seedling_height: 1.5, height_exponent: 0.351, baseline_mortality: 0.00705,
    understorey_mortality: 0.0324, seedling_crown_area: 0.128, growth_exponent: 0.777, branch_share: 0.0899}
  ndt: {carbon_scale: 0.0346, carbon_exponent: 2.53, seedling_height: 1.5, height_exponent: 0.351}
  tree: {seed_rain: 0.325}
