# Written by validation/calibrate_global.py. On a bound: deciduous-broadleaf.root_carbon,
# ecology.root_respiration, ecology.acclimated_q10, c3-grass.root_carbon
parameters:
  tropical-broadleaf: {foliage_share: 0.561, least_lai: 0.927, wilting_stress: 0.376, seedling_drought: 1080.0,
    closing_deficit: 101.0}
  evergreen-broadleaf: {foliage_share: 0.493, least_lai: 0.805, seedling_drought: 890.0}
  deciduous-broadleaf: {foliage_share: 0.463, root_carbon: 0.0151, leaf_out_temperature: 4.74, seedling_drought: 343.0}
  needleleaf: {foliage_share: 0.515, leaf_lifespan: 3.14, least_lai: 0.766, coolest_summer: 8.91, seedling_drought: 229.0}
  ecology: {stem_respiration: 0.00133, root_respiration: 3.0, acclimated_q10: 0.7, dry_roots: 0.734, dry_spread: 2.51,
    nutrient_supply: 0.764, supply_power: 0.54, winter_mortality: 0.00409, dry_upkeep: 0.193, rooting_power: 0.878,
    seedling_years: 11.3, drought_power: 4.12, drought_adaptation: 0.733}
  c4-grass: {least_lai: 0.555, root_carbon: 0.0217, wilting_stress: 0.716}
  larch: {least_lai: 0.771, coolest_summer: 9.4, root_carbon: 0.0283, seedling_drought: 264.0}
  c3-grass: {least_lai: 0.369, root_carbon: 0.012, flammability: 0.499}
  wildfire: {ignitions: 3.24, least_fuel: 0.0301, regrowth_years: 2.42, closing_cover: 0.587}
  low-shrub: {closing_deficit: 70.5}
