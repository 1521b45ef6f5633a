# The parameters that validation/calibrate_global.py fits, stage by stage, each with the range that it must keep to.
# The first guesses are in cfg/pfts/*_global.yaml and plants.yaml. The ranges are ours: recalled from the literature,
# and not checked against it. Those marked * are of quantities that nobody measures, and only bound the search.

# Respiration and allocation of forests. Leaves and fine roots take 40 to 75% of NPP.
economy:
  tropical-broadleaf: {foliage_share: &foliage [0.4, 0.75]}
  evergreen-broadleaf: {foliage_share: *foliage}
  deciduous-broadleaf: {foliage_share: *foliage, root_carbon: &tree_roots [0.015, 0.15], leaf_out_temperature: [2, 10]}
  # A free root_carbon thins the conifers' canopy to cut boreal NPP, until it evaporates less than a deciduous one.
  needleleaf: {foliage_share: *foliage, leaf_lifespan: [2, 8]}
  ecology:
    stem_respiration: [0.0005, 0.006]
    root_respiration: [0.3, 3]
    acclimated_q10: [0.7, 2]  # below 1, production is less efficient in the cold
    dry_roots: [0.2, 5]  # root to shoot is up to five times as high in dry and cold biomes
    dry_spread: [0.5, 4]  # *
    nutrient_supply: [0.4, 2]  # *
    supply_power: [0.3, 1.2]  # *
    winter_mortality: [0.002, 0.02]  # *

desert:
  c4-grass: {least_lai: &least_lai [0.2, 2], root_carbon: &grass_roots [0.012, 0.1], wilting_stress: [0.2, 1]}
  ecology:
    dry_upkeep: [0.1, 0.7]  # of roots in dry soil

treeline:
  needleleaf: {least_lai: *least_lai, coolest_summer: &treeline [7, 12]}
  larch: {least_lai: *least_lai, coolest_summer: *treeline, root_carbon: *tree_roots}
  c3-grass: {least_lai: *least_lai, root_carbon: *grass_roots}

savanna:
  tropical-broadleaf:
    least_lai: *least_lai
    wilting_stress: [0.05, 0.5]  # *
    seedling_drought: [200, 2500]  # *
    closing_deficit: [50, 400]  # *
  evergreen-broadleaf:
    least_lai: *least_lai
    seedling_drought: [200, 2500]  # *
  ecology:
    rooting_power: [0.4, 1.5]  # *
    seedling_years: [3, 25]
  wildfire:
    ignitions: [0.5, 10]  # *
    least_fuel: [0.02, 0.2]  # 1 to 4 t of dry grass a hectare
    regrowth_years: [1, 2.5]  # whole regions burn a third of their land a year (GFED5)

steppe:
  deciduous-broadleaf:
    seedling_drought: [100, 1000]  # *
  needleleaf:
    seedling_drought: [100, 1000]  # *
  larch:
    seedling_drought: [100, 1000]  # *
  c3-grass: {flammability: [0.1, 1]}
  ecology:
    drought_power: [2, 8]  # *
    drought_adaptation: [0.1, 1.5]  # *

# Fire stops spreading at about 40% tree cover as a satellite sees it, which is less than our crown cover.
woodland:
  wildfire: {closing_cover: [0.4, 0.7]}
  low-shrub:
    closing_deficit: [30, 200]  # *

# Canopy trees die at 0.2 to 2.5% a year, to which ED adds its gaps. Branches take 5 to 30% of wood production.
red:
  bet-tr: {baseline_mortality: &mortality [0.002, 0.025]}
  bet-te: {seedling_crown_area: &sapling_crown [0.06, 0.3]}
  net: &red
    {baseline_mortality: *mortality, understorey_mortality: [0.01, 0.15], seedling_crown_area: *sapling_crown,
     growth_exponent: [0.7, 0.95], branch_share: &branches [0.05, 0.3]}
  bdt: {<<: *red, old_diameter: &old [50, 150]}
  tree: {seed_rain: [0.02, 0.5]}
ed:
  # No target tells its tropical trees apart, and left free they lose their order of succession.
  stand: {tropical_treefall: [0.003, 0.014]}
  evergreen-needleleaf: &ed
    {baseline_mortality: [0.001, 0.025], shade_mortality: &shade [0.03, 0.4], crown_scale: [0.05, 0.25], branch_share: *branches}
  cold-deciduous: {<<: *ed, old_diameter: *old}
seib:
  trbe: {baseline_mortality: *mortality}
  tebs: {baseline_mortality: *mortality, shade_mortality: *shade, crown_allometry: &crown_area [40, 200], branch_share: *branches}
  tene: {crown_allometry: *crown_area}
  bone: {baseline_mortality: *mortality, crown_allometry: *crown_area}
