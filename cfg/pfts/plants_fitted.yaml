# Written by validation/calibrate_global.py. On a bound: deciduous-broadleaf.root_carbon,
# ecology.acclimated_q10, c3-grass.root_carbon
parameters:
  tropical-broadleaf: {foliage_share: 0.561, least_lai: 0.962, wilting_stress: 0.198, seedling_drought: 1060.0,
    closing_deficit: 81.0}
  evergreen-broadleaf: {foliage_share: 0.489, least_lai: 0.854, seedling_drought: 1310.0}
  deciduous-broadleaf: {foliage_share: 0.441, root_carbon: 0.015, leaf_out_temperature: 4.73, seedling_drought: 232.0}
  needleleaf: {foliage_share: 0.502, leaf_lifespan: 3.27, least_lai: 0.756, coolest_summer: 8.91, seedling_drought: 210.0}
  ecology: {stem_respiration: 0.00127, root_respiration: 2.97, acclimated_q10: 0.7, dry_roots: 0.5, nutrient_supply: 0.81,
    supply_power: 0.552, winter_mortality: 0.00478, dry_upkeep: 0.229, rooting_power: 0.889, seedling_years: 12.3,
    drought_power: 4.42, drought_adaptation: 0.61}
  c4-grass: {least_lai: 0.628, root_carbon: 0.0276, wilting_stress: 0.818}
  larch: {least_lai: 0.893, coolest_summer: 9.72, root_carbon: 0.0281, seedling_drought: 235.0}
  c3-grass: {least_lai: 0.399, root_carbon: 0.012, flammability: 0.566}
  wildfire: {ignitions: 3.06, least_fuel: 0.094, regrowth_years: 2.47, closing_cover: 0.6}
  low-shrub: {closing_deficit: 86.4}
