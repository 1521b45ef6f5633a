# Written by validation/calibrate_global.py. On a bound: none
parameters:
  early-tropical: {wood_scale: 0.0404, wood_exponent: 2.5, leaf_scale: 0.0138, leaf_exponent: 1.84}
  mid-tropical: {wood_scale: 0.0541, wood_exponent: 2.5, leaf_scale: 0.0138, leaf_exponent: 1.84}
  late-tropical: {wood_scale: 0.0686, wood_exponent: 2.5, leaf_scale: 0.0138, leaf_exponent: 1.84}
  cold-deciduous: {wood_scale: 0.0541, wood_exponent: 2.52, leaf_scale: 0.00384, leaf_exponent: 2.1, height_scale: 3.11,
    height_exponent: 0.555, seedling_height: 3.11, baseline_mortality: 0.00196, shade_mortality: 0.139, crown_scale: 0.164,
    branch_share: 0.232, old_diameter: 76.7}
  evergreen-needleleaf: {wood_scale: 0.0175, wood_exponent: 2.7, leaf_scale: 0.0362, leaf_exponent: 1.64, height_scale: 1.03,
    height_exponent: 0.887, seedling_height: 1.03, baseline_mortality: 0.00298, shade_mortality: 0.0769, crown_scale: 0.0791,
    branch_share: 0.0883}
  stand: {tropical_treefall: 0.00507}
