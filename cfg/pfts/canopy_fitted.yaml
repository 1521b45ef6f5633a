# Written by bmi-dgvm calibrate. Median errors, relative to the observed mean:
#                    bias before  bias after  RMSE before  RMSE after  cases
# role     variable
# fitted   evspsbl         17.6%       10.9%        40.8%       31.0%     34
#          gpp             18.9%       10.5%        53.3%       33.0%     34
# held out evspsbl         26.7%       31.2%        44.6%       41.5%      7
#          gpp             41.1%       32.7%        71.5%       46.6%      7
# On a bound: evergreen-broadleaf.quantum_efficiency (lower), evergreen-broadleaf.water_cost (lower),
# tropical-broadleaf.water_cost (lower), canopy.least_conductance (lower)
parameters:
  evergreen-broadleaf:
    quantum_efficiency: 0.08
    water_cost: 85.0
    dormant_temperature: -1.364
    drought_threshold: 0.7764
  tropical-broadleaf:
    quantum_efficiency: 0.09896
    water_cost: 87.53
    drought_threshold: 0.4517
  deciduous-broadleaf:
    quantum_efficiency: 0.08963
    water_cost: 100.1
    dormant_temperature: 1.171
    drought_threshold: 0.5416
  needleleaf:
    quantum_efficiency: 0.08982
    water_cost: 47.67
    dormant_temperature: -5.449
    drought_threshold: 0.5044
  c3-grass:
    quantum_efficiency: 0.08309
    water_cost: 217.0
    dormant_temperature: 0.9798
  c4-grass:
    quantum_efficiency: 0.05569
    water_cost: 26.85
  tree:
    hardening_range: 12.55
    deepest_roots: 2.802
  grass:
    hardening_range: 11.27
    drought_threshold: 0.7017
    deepest_roots: 0.9669
  canopy:
    capacity_factor: 0.7817
    scattered_share: 0.1164
    hardening_days: 13.91
    least_conductance: 0.0005016
    drought_closure: 0.4941
    shallowest_roots: 1.002
    root_margin: 2.076
    leaf_storage: 0.1227
    excess_resistance: 2.32
    wet_soil_conductance: 0.003262
    evaporable_water: 23.08
