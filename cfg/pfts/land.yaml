# Radiation and water, for every scheme that is driven by weather. docs/seib.md gives meanings and units.
forest_albedo: 0.15
open_albedo: 0.24
snow_albedo: 0.7
lowest_sun: 0.3
storm_interception: 3
calm_conductance: 0.004
wind_response: 0.537
soil_conductance: 0.0015
infiltration_exponent: 1.4
free_drainage: 0.5
soil_warming_days: 7
# Soil carbon, for SEIB and RED.
litter_respired: 0.7
slow_share: 0.015
fast_soil_years: 15
slow_soil_years: 750
decay_reference: 66.02
