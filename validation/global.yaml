# The parameters that validation/calibrate_global.py fits, stage by stage, each with the range that it must keep to.
# The fit starts from cfg/pfts/*_global.yaml and plants.yaml. The ranges are recalled from the literature, and have
# not been checked against it. Those marked * are of quantities that nobody measures, and only bound the search.

# Under a host. Canopy trees die at 0.5 to 2.5% a year (Stephenson and van Mantgem 2005), to which ED adds its gaps.
red:
  bet-tr: {baseline_mortality: [0.005, 0.03]}
  bdt: {baseline_mortality: [0.005, 0.03]}
  net: {baseline_mortality: [0.005, 0.03]}
  tree: {seed_rain: [0.02, 0.5]}
seib:
  trbe: {baseline_mortality: [0.005, 0.03]}
  tebs: {baseline_mortality: [0.005, 0.03]}
  bone: {baseline_mortality: [0.005, 0.03]}
  tree: {establishment: [0.02, 0.5]}
ed:
  late-tropical: {baseline_mortality: [0.001, 0.025]}
  cold-deciduous: {baseline_mortality: [0.001, 0.025]}
  evergreen-needleleaf: {baseline_mortality: [0.001, 0.025]}
  tree: {seed_rain: [0.02, 0.5]}

# Respiration and allocation of forests. Leaves and fine roots take 40 to 75% of NPP (Malhi et al. 2011).
economy:
  tropical-broadleaf: {foliage_share: [0.4, 0.75]}
  evergreen-broadleaf: {foliage_share: [0.4, 0.75]}
  deciduous-broadleaf: {foliage_share: [0.4, 0.75], root_carbon: [0.02, 0.15]}
  needleleaf: {foliage_share: [0.4, 0.75], root_carbon: [0.02, 0.15]}
  ecology:
    stem_respiration: [0.0005, 0.006]
    root_respiration: [0.3, 3]
    acclimated_q10: [0.7, 2]  # below 1, production is less efficient in the cold (Collalti et al. 2020)
    dry_roots: [0.2, 5]  # root to shoot is up to five times as high in dry and cold biomes (Mokany et al. 2006)
    cold_roots: [0.5, 8]

# Grass, drought and fire.
biomes:
  tropical-broadleaf:
    seedling_drought: [200, 2000]  # *
    closing_deficit: [60, 600]  # *
  deciduous-broadleaf:
    seedling_drought: [100, 1000]  # *
  needleleaf:
    seedling_drought: [100, 1000]  # *
  c3-grass: {flammability: [0.1, 1]}
  grass: {least_lai: [0.2, 2]}
  ecology:
    seedling_years: [3, 25]
  wildfire:
    drought_onset: [50, 500]
    least_fuel: [0.02, 0.2]
    regrowth_years: [1, 8]
