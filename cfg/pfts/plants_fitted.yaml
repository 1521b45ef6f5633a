# Written by validation/calibrate_global.py.
parameters:
  tropical-broadleaf: {foliage_share: 0.551, seedling_drought: 635.0, closing_deficit: 95.3}
  evergreen-broadleaf: {foliage_share: 0.567}
  deciduous-broadleaf: {foliage_share: 0.466, root_carbon: 0.0237, seedling_drought: 183.0}
  needleleaf: {foliage_share: 0.573, root_carbon: 0.0517, seedling_drought: 199.0}
  ecology: {stem_respiration: 0.00286, root_respiration: 2.15, acclimated_q10: 1.25, dry_roots: 1.28, cold_roots: 4.76,
    seedling_years: 13.0}
  c3-grass: {flammability: 0.504}
  grass: {least_lai: 0.5}
  wildfire: {drought_onset: 170.0, least_fuel: 0.0556, regrowth_years: 4.0}
