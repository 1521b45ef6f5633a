# The changes to seib.yaml that make the global set, before fitting. seib_global_fitted.yaml holds the fitted values.
# wood_density allows for taper, branches and coarse roots. docs/global.md gives the sources.
parameters:
  all: {stock_per_leaf: 0.2, stomatal_deficit_scale: 10, stomatal_slope: 9}
  tree: {crown_allometry: 72, crown_exponent: 1.35, crown_spread: 1.55, crown_lai: 3.5, max_crown_diameter: 16,
    pruning_ratio: 0.5, establishment: 0.24, shade_mortality: 0.08, baseline_mortality: 0.008, branch_share: 0.2, wood_density: 400000,
    max_height: 38, height_slope: 150, deficit_limit: 0.05}
  trbe: {establishment: 0.08, wood_density: 450000, max_height: 48, height_slope: 160, easy_assimilate: 0.45}
  trbr: {establishment: 0.08, wood_density: 450000, max_height: 35, height_slope: 160, easy_assimilate: 0.45}
  tebe: {max_height: 32}
  tene: {wood_density: 320000, max_height: 45, height_slope: 120, specific_leaf_area: 0.006, crown_lai: 3, baseline_mortality: 0.005}
  bone: {wood_density: 320000, max_height: 32, height_slope: 120, specific_leaf_area: 0.006, crown_lai: 3, baseline_mortality: 0.007}
  bons: {wood_density: 320000, max_height: 32, height_slope: 120, crown_lai: 3, baseline_mortality: 0.01}
  bobs: {wood_density: 320000, max_height: 28, baseline_mortality: 0.013}
  grass: {crown_lai: 3.5, establishment: 1, seeding_assimilate: 0.25, baseline_mortality: 0.05}
  trh: {stomatal_slope: 4, specific_leaf_area: 0.017}
  stand: {sapling_stock: 60, max_diameter: 2, grass_height: 0.5}
plants:
  trbr: {coldest_winter: 11, leaf_carbon: 0.04, leaf_lifespan: 1.5, wilting_stress: 0.7, least_rest: 0.08}
  tebs: {mildest_winter: 15}
  tene: {coldest_winter: -4, least_warmth: 900}
  bone: {mildest_winter: 0}
  bobs: {coldest_winter: -40, mildest_winter: -2, least_warmth: 500}
