# The changes to ed.yaml that make the global set, before fitting. ed_global_fitted.yaml holds the fitted values.
# docs/parameters.md gives the sources.
parameters:
  tree: {mature_diameter: 80, height_scale: 2.8, height_exponent: 0.6, seedling_height: 2.8, crown_scale: 0.125,
    crown_exponent: 1.55, specific_leaf_area: 16, mature_wood_exponent: 2.1, seed_share: 0.1, seed_rain: 0.25,
    seedling_density: 0.0005, treefall_survival: 0.5, shade_mortality: 0.16, shade_light_exponent: 2,
    shade_size_exponent: 0.55,
    baseline_mortality: 0.003, old_diameter: 90, branch_share: 0.17, deficit_limit: 0.05}
  early-tropical: {mature_diameter: 45, shade_mortality: 0.6, baseline_mortality: 0.025, easy_assimilate: 0.45,
    branch_share: 0.1, specific_leaf_area: 19}
  mid-tropical: {mature_diameter: 70, crown_scale: 0.11, shade_mortality: 0.14, baseline_mortality: 0.005, old_diameter: 100,
    easy_assimilate: 0.45, branch_share: 0.1}
  late-tropical: {shade_mortality: 0.08, baseline_mortality: 0.005, old_diameter: 120, easy_assimilate: 0.45, branch_share: 0.1}
  cold-deciduous: {specific_leaf_area: 28}
  evergreen-needleleaf: {mature_diameter: 70, least_leaf: 0, crown_scale: 0.075, specific_leaf_area: 12,
    baseline_mortality: 0.0025, shade_mortality: 0.07, old_diameter: 200, branch_share: 0.1}
  grass: {height_scale: 1.2, seedling_height: 0.45, crown_scale: 0.186, crown_exponent: 1.57, wood_scale: 0.015,
    root_per_leaf: 0.3, seed_share: 0.5, dispersal: 0.1, seed_rain: 60, seedling_density: 1, treefall_survival: 1,
    seeding_assimilate: 0.25, shade_mortality: 3, baseline_mortality: 0.05}
  stand: {tropical_treefall: 0.007, temperate_treefall: 0.003, leaf_clumping: 0.8}
  decay: {slow_rate: 0.15, passive_share: 0.08}
  fire: {most_rate: 3}
  management: {crop_density: 30}
plants:
  # ED has no other evergreen broadleaf for mild winters. Its roots need as much ground as its tropical fellows'.
  mid-tropical: {mildest_winter: 100, closing_deficit: 84}
  # LPJmL's least warmth for a temperate hardwood, so that spruce and fir lead the taiga.
  cold-deciduous: {mildest_winter: 15, least_warmth: 1200}
  evergreen-needleleaf: {coldest_winter: -100}
