# Written by validation/calibrate_global.py. On a bound: none
parameters:
  trbe: {height_slope: 160.0, max_height: 48.0, wood_density: 343000.0, baseline_mortality: 0.0042}
  trbr: {height_slope: 160.0, max_height: 35.0, wood_density: 406000.0}
  tebe: {height_slope: 155.0, max_height: 28.5, wood_density: 406000.0}
  tebs: {height_slope: 181.0, max_height: 36.7, wood_density: 401000.0, baseline_mortality: 0.00315, shade_mortality: 0.127,
    crown_allometry: 105.0, branch_share: 0.136}
  bobs: {height_slope: 181.0, max_height: 36.7, wood_density: 401000.0}
  tene: {height_slope: 99.8, max_height: 88.3, wood_density: 229000.0, crown_allometry: 60.5}
  bone: {height_slope: 92.2, max_height: 90.0, wood_density: 250000.0, baseline_mortality: 0.00539, crown_allometry: 64.5}
  bons: {height_slope: 92.2, max_height: 90.0, wood_density: 250000.0}
