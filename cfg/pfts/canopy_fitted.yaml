# Written by bmi-dgvm calibrate. Median errors, relative to the observed mean:
#                    bias before  bias after  RMSE before  RMSE after  cases
# role     variable
# fitted   evspsbl         17.6%       12.9%        40.8%       32.5%     34
#          gpp             18.9%       11.1%        53.3%       33.9%     34
# held out evspsbl         26.7%       31.2%        44.6%       41.5%      7
#          gpp             41.1%       32.6%        71.5%       46.8%      7
# On a bound: evergreen-broadleaf.water_cost (lower), canopy.least_conductance (lower)
parameters:
  evergreen-broadleaf:
    quantum_efficiency: 0.08113
    water_cost: 85.0
    dormant_temperature: -0.2505
    drought_threshold: 0.7151
  deciduous-broadleaf:
    quantum_efficiency: 0.08833
    water_cost: 93.62
    dormant_temperature: 0.7713
    drought_threshold: 0.54
  needleleaf:
    quantum_efficiency: 0.08885
    water_cost: 42.48
    dormant_temperature: -5.67
    drought_threshold: 0.503
  c3-grass:
    quantum_efficiency: 0.08234
    water_cost: 217.1
    dormant_temperature: 1.011
  c4-grass:
    quantum_efficiency: 0.05598
    water_cost: 26.22
  tree:
    hardening_range: 13.54
    deepest_roots: 2.818
  grass:
    hardening_range: 11.48
    drought_threshold: 0.7319
    deepest_roots: 0.9835
  canopy:
    capacity_factor: 0.8214
    scattered_share: 0.1162
    hardening_days: 13.9
    least_conductance: 0.0005028
    drought_closure: 0.4586
    shallowest_roots: 1.012
    root_margin: 1.933
    leaf_storage: 0.1358
    excess_resistance: 2.177
    wet_soil_conductance: 0.00341
    evaporable_water: 22.87
