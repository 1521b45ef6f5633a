# The fit of the shared canopy, without its cases: validation/calibrate_canopy.py adds one for each tower.
# Each range is that which has been measured, in the study named beside it. They are quoted unchecked.
parameters:
  evergreen-broadleaf:
    quantum_efficiency: &c3_efficiency [0.08, 0.115]  # without photorespiration: Long et al. 1993; Skillman 2008
    water_cost: &broadleaf_cost [85, 770]  # g1 of 2 to 6 kPa^0.5 at 25 °C: Lin et al. 2015
    dormant_temperature: &dormant [-10, 5]  # of conifers, for want of others: Mäkelä et al. 2004, 2008
    drought_threshold: &threshold [0.2, 0.8]  # Granier et al. 1999; FAO-56, table 22
  tropical-broadleaf:
    quantum_efficiency: *c3_efficiency
    water_cost: *broadleaf_cost
    drought_threshold: *threshold
  deciduous-broadleaf:
    quantum_efficiency: *c3_efficiency
    water_cost: *broadleaf_cost
    dormant_temperature: *dormant
    drought_threshold: *threshold
  needleleaf:
    quantum_efficiency: *c3_efficiency
    water_cost: [21, 260]  # g1 of 1 to 3.5: Lin et al. 2015; Medlyn et al. 2017
    dormant_temperature: *dormant
    drought_threshold: *threshold
  c3-grass:
    quantum_efficiency: *c3_efficiency
    water_cost: *broadleaf_cost
    dormant_temperature: *dormant
  c4-grass:
    quantum_efficiency: [0.045, 0.08]  # Ehleringer and Pearcy 1983; Skillman 2008
    water_cost: [10, 85]  # g1 of 0.7 to 2: Lin et al. 2015
  tree:
    hardening_range: &recovery [8, 25]  # Mäkelä et al. 2004, 2008
    deepest_roots: [1, 3]  # Canadell et al. 1996; our soil ends at 3 m
  grass:
    hardening_range: *recovery
    drought_threshold: *threshold
    deepest_roots: [0.5, 2.6]  # Canadell et al. 1996; Schenk and Jackson 2002
  canopy:
    capacity_factor: [0.6, 1.4]  # measured Vcmax over the optimal: Smith et al. 2019
    light_acclimation: [0.3, 1]  # Vcmax about doubles for four times the light: Poorter et al. 2019; in proportion: Smith et al. 2019
    scattered_share: [0.1, 0.3]  # leaves scatter 10 to 30% of PAR: Sellers 1985; de Pury and Farquhar 1997
    hardening_days: [2, 20]  # Mäkelä et al. 2004, 2008; Kolari et al. 2007
    least_conductance: [0.0005, 0.02]  # Duursma et al. 2019
    drought_closure: [0, 0.9]  # Zhou et al. 2013
    shallowest_roots: [0.5, 1.5]  # Schenk and Jackson 2002
    root_margin: [1, 3]  # root zones hold the deficit of one drought in 10 to 40 years: Gao et al. 2014
    leaf_storage: [0.05, 0.4]  # Breuer et al. 2003
    excess_resistance: [0, 6]  # Verma 1989; Rigden et al. 2018
    wet_soil_conductance: [0.002, 0.02]  # Sellers et al. 1992; Best et al. 2011
    evaporable_water: [6, 29]  # FAO-56, table 19
mean_weight: 3
prior_weight: 0.3
outlier_error: 0.2
iterations: 12
