# The changes to seib.yaml that make the global set, before fitting. seib_global_fitted.yaml holds the fitted values.
# wood_density allows for taper, branches and coarse roots. docs/parameters.md gives the sources.
parameters:
  all: {stock_per_leaf: 0.2, stomatal_deficit_scale: 10, stomatal_slope: 9}
  tree: {crown_allometry: 90, crown_exponent: 1.6, crown_spread: 1.55, crown_lai: 3.5, crown_lai_exponent: 0.05,
    max_crown_diameter: 16, pruning_ratio: 0.5, establishment: 0.24, shade_mortality: 0.16, baseline_mortality: 0.004,
    shade_light_exponent: 3, shade_size_exponent: 0.6,
    old_diameter: 90, branch_share: 0.12, deficit_limit: 0.05}
  trbe: &tropical {establishment: 0.1, crown_allometry: 95, max_height: 48, height_slope: 160, easy_assimilate: 0.45, baseline_mortality: 0.007,
    old_diameter: 150, branch_share: 0.08}
  trbr: {<<: *tropical, max_height: 35}
  tebe: {crown_allometry: 70}
  tene: &conifer {specific_leaf_area: 0.006, crown_lai: 3, crown_allometry: 60, shade_mortality: 0.06,
    baseline_mortality: 0.003, old_diameter: 200, branch_share: 0.05}
  bone: {<<: *conifer, crown_allometry: 70, baseline_mortality: 0.005, old_diameter: 70}
  bons: {<<: *conifer, crown_allometry: 70, baseline_mortality: 0.005, old_diameter: 70, specific_leaf_area: 0.015}
  bobs: {crown_allometry: 75, baseline_mortality: 0.01, old_diameter: 50}
  grass: {crown_lai: 3.5, establishment: 1, seeding_assimilate: 0.25, baseline_mortality: 0.05}
  trh: {stomatal_slope: 4, specific_leaf_area: 0.017}
  stand: {sapling_stock: 30, max_diameter: 2, grass_height: 0.5, host_diffuse_share: 0.75}
plants:
  trbr: {coldest_winter: 11, leaf_carbon: 0.04, leaf_lifespan: 1.5, wilting_stress: 0.7, least_rest: 0.08}
  tebs: {mildest_winter: 15}
  tene: {coldest_winter: -4, least_warmth: 900}
  bone: {mildest_winter: 0}
  bobs: {coldest_winter: -40, mildest_winter: -2, least_warmth: 500}
