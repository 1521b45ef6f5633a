# Written by validation/calibrate_global.py. On a bound: none
parameters:
  bet-tr: {carbon_scale: 0.0653, carbon_exponent: 2.46, baseline_mortality: 0.0072}
  bet-te: {carbon_scale: 0.0725, carbon_exponent: 2.39, seedling_height: 2.89, height_exponent: 0.224, seedling_crown_area: 0.0942}
  bdt: {carbon_scale: 0.0591, carbon_exponent: 2.51, seedling_height: 3.49, height_exponent: 0.222, baseline_mortality: 0.00324,
    understorey_mortality: 0.0658, seedling_crown_area: 0.15, growth_exponent: 0.854, branch_share: 0.11, old_diameter: 93.8}
  net: {carbon_scale: 0.0346, carbon_exponent: 2.53, seedling_height: 1.5, height_exponent: 0.351, baseline_mortality: 0.00695,
    understorey_mortality: 0.0305, seedling_crown_area: 0.131, growth_exponent: 0.761, branch_share: 0.0789}
  ndt: {carbon_scale: 0.0346, carbon_exponent: 2.53, seedling_height: 1.5, height_exponent: 0.351}
  tree: {seed_rain: 0.269}
