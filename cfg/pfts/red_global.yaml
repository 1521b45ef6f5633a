# The changes to red.yaml that make the global set, before fitting. red_global_fitted.yaml holds the fitted values.
# A crown's area is its sunlit part, so that the crowns of a closed forest sum to 1. docs/parameters.md gives the sources.
parameters:
  tree: {seedling_mass: 0.1, class_ratio: 3.6, seedling_crown_area: 0.15, crown_exponent: 0.62, growth_exponent: 0.83,
    seedling_height: 3.0, height_exponent: 0.27, seedling_lai: 2.6, lai_exponent: 0.1, seed_rain: 0.25, shade_mortality: 0.15,
    baseline_mortality: 0.006, understorey_mortality: 0.075,
    shade_size_exponent: 0.5, old_diameter: 95, branch_share: 0.12, deficit_limit: 0.05}
  bet-tr: {easy_assimilate: 0.45, baseline_mortality: 0.011, old_diameter: 150, branch_share: 0.1, growth_exponent: 0.78}
  bet-te: {seedling_crown_area: 0.11}
  net: &conifer {seedling_crown_area: 0.12, seedling_lai: 2.4, growth_exponent: 0.79, baseline_mortality: 0.0055,
    understorey_mortality: 0.025, old_diameter: 200, branch_share: 0.08}
  ndt: {<<: *conifer, seedling_lai: 2.2}
  shrub: {seedling_mass: 0.05, class_ratio: 2, seedling_crown_area: 0.2, seedling_height: 0.5, seedling_lai: 2,
    lai_exponent: 0.1, seed_fraction: 0.15, seed_rain: 0.05, shade_mortality: 0.3, baseline_mortality: 0.06}
  grass: {seedling_mass: 0.06, seedling_height: 0.5, seedling_lai: 3.5, seed_fraction: 0.99, seed_rain: 4,
    seeding_assimilate: 0.25, shade_mortality: 2, baseline_mortality: 0.05}
plants:
  dsh: {coldest_winter: -100, mildest_winter: 5, leaf_out_temperature: 2, leaf_carbon: 0.035, leaf_lifespan: 3}
  # By trial at Tapajós: RED's top classes are taller than the other schemes' trees, and so more exposed.
  bet-tr: {drought_mortality: 0.16}
