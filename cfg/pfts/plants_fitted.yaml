# Written by validation/calibrate_global.py. On a bound: deciduous-broadleaf.root_carbon,
# ecology.acclimated_q10, c3-grass.root_carbon
parameters:
  tropical-broadleaf: {foliage_share: 0.536, least_lai: 0.962, wilting_stress: 0.198, seedling_drought: 1060.0,
    closing_deficit: 81.0}
  evergreen-broadleaf: {foliage_share: 0.525, least_lai: 0.854, seedling_drought: 1310.0}
  deciduous-broadleaf: {foliage_share: 0.439, root_carbon: 0.015, leaf_out_temperature: 3.3, seedling_drought: 232.0}
  needleleaf: {foliage_share: 0.516, leaf_lifespan: 2.76, least_lai: 0.764, coolest_summer: 9.66, seedling_drought: 210.0}
  ecology: {stem_respiration: 0.00157, root_respiration: 2.74, acclimated_q10: 0.7, dry_roots: 0.4, nutrient_supply: 0.887,
    supply_power: 0.503, winter_mortality: 0.00518, dry_upkeep: 0.296, rooting_power: 0.889, seedling_years: 12.3,
    drought_power: 4.42, drought_adaptation: 0.61}
  c4-grass: {least_lai: 0.679, root_carbon: 0.0256, wilting_stress: 0.764}
  larch: {least_lai: 0.904, coolest_summer: 9.65, root_carbon: 0.033, seedling_drought: 235.0}
  c3-grass: {least_lai: 0.38, root_carbon: 0.012, flammability: 0.566}
  wildfire: {ignitions: 3.06, least_fuel: 0.094, regrowth_years: 2.47, closing_cover: 0.6}
  low-shrub: {closing_deficit: 86.4}
