# Written by bmi-dgvm calibrate. Median errors, relative to the observed mean:
#                    bias before  bias after  RMSE before  RMSE after  cases
# role     variable
# fitted   evspsbl         17.6%       11.8%        40.8%       31.1%     34
#          gpp             18.9%       11.8%        53.3%       33.8%     34
# held out evspsbl         26.7%       30.4%        44.6%       41.7%      7
#          gpp             41.1%       32.2%        71.5%       46.7%      7
# On a bound: evergreen-broadleaf.water_cost (lower), canopy.least_conductance (lower)
parameters:
  evergreen-broadleaf:
    quantum_efficiency: 0.08395
    water_cost: 48.0
    dormant_temperature: 0.4195
    drought_threshold: 0.6743
  deciduous-broadleaf:
    quantum_efficiency: 0.08784
    water_cost: 75.14
    dormant_temperature: 0.4968
    drought_threshold: 0.5415
  needleleaf:
    quantum_efficiency: 0.08841
    water_cost: 34.13
    dormant_temperature: -5.843
    drought_threshold: 0.5029
  c3-grass:
    quantum_efficiency: 0.08185
    water_cost: 197.3
    dormant_temperature: 1.196
  c4-grass:
    quantum_efficiency: 0.05547
    water_cost: 26.57
  tree:
    hardening_range: 14.22
    deepest_roots: 2.812
  grass:
    hardening_range: 11.37
    drought_threshold: 0.7537
    deepest_roots: 0.9727
  canopy:
    capacity_factor: 0.8682
    scattered_share: 0.1169
    hardening_days: 13.83
    least_conductance: 0.0005002
    drought_closure: 0.4183
    shallowest_roots: 1.001
    root_margin: 2.049
    leaf_storage: 0.17
    excess_resistance: 2.395
    wet_soil_conductance: 0.003464
    evaporable_water: 23.53
