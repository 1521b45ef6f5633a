# A grid under eWaterCycle: values on nodes, and time since 1970. The weather is synthetic.
# What the host does not set stays synthetic: with only pr and tas, that includes light and humidity.
scheme: red
driver: weather
time: {start: 2000-01-01, years: 10, step: 1 day}
grid:
  latitudes: [48.5, 49, 49.5]
  longitudes: [7.5, 8, 8.5, 9]
forcing:
  climatology:
    air_temperature: [1, 2, 6, 10, 14, 17, 19, 18, 15, 10, 5, 2]
    precipitation: [60, 55, 60, 60, 80, 85, 80, 70, 60, 65, 65, 70]
    cloud: [80, 75, 70, 65, 65, 65, 60, 60, 65, 70, 80, 80]
  units: {air_temperature: degC, precipitation: mm, cloud: "%"}
initial: {spin_up: 80}
bmi:
  grid: nodes
  time_units: seconds since 1970-01-01 00:00:00
  aliases:
    pr: atmosphere_water__precipitation_mass_flux
    tas: atmosphere_bottom_air__temperature
    lai: land_vegetation__leaf-area_index
