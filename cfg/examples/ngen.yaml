# One catchment under NOAA's ngen: hourly weather in, evapotranspiration and the canopy out.
# The climatology is synthetic, and serves only the spin-up: put your catchment's own in its place.
scheme: red
driver: weather
time: {start: 2015-12-01, years: 5, step: 1 hour}  # start as the realization does, and end no sooner
canopy: {step: 1 hour}
grid:
  points: [{latitude: 41.9, longitude: -79.3, elevation: 490}]
forcing:
  climatology:
    air_temperature: [1, 2, 6, 10, 14, 17, 19, 18, 15, 10, 5, 2]
    precipitation: [60, 55, 60, 60, 80, 85, 80, 70, 60, 65, 65, 70]
    cloud: [80, 75, 70, 65, 65, 65, 60, 60, 65, 70, 80, 80]
  units: {air_temperature: degC, precipitation: mm, cloud: "%"}
initial: {spin_up: 80}
bmi:
  time_units: s
  inputs:
    - atmosphere_water__liquid_equivalent_precipitation_rate
    - land_surface_air__temperature
    - land_surface_air__pressure
    - SPFH_2maboveground
    - land_surface_radiation~incoming~shortwave__energy_flux
    - land_surface_radiation~incoming~longwave__energy_flux
    - land_surface_wind__x_component_of_velocity
    - land_surface_wind__y_component_of_velocity
  outputs:
    - land_surface_water_evapotranspiration__volume_flux
    - land_surface_water_runoff__volume_flux
    - land_surface_water~vapor__conductance
    - land_vegetation__leaf-area_index
    - land_vegetation_root__depth
  aliases:
    atmosphere_water__liquid_equivalent_precipitation_rate: atmosphere_water_precipitation__leq_volume_flux
    SPFH_2maboveground: atmosphere_bottom_air_water~vapor__mass_fraction
    leaf_storage: canopy.leaf_storage  # these two for model_params
    field_capacity: soil_water__field-capacity_volume_fraction
output:
  path: output.nc
