# Illustrative: ED with clearing from 1700, and with abandonment and fire suppression after 1900.
# The history and the weather are synthetic. They resemble the eastern United States, but are no estimate for it.
# So moist a climate hardly burns, and the suppression matters only if you make it drier.
scheme: ed
time: {start: 1650-01-01, years: 350, calendar: noleap}
grid:
  points: [{latitude: 37, longitude: -88, elevation: 150}]
forcing:
  climatology:
    air_temperature: [1, 3, 8, 14, 19, 23, 26, 25, 21, 15, 8, 3]
    precipitation: [85, 85, 105, 105, 110, 90, 85, 75, 70, 75, 95, 95]
    cloud: [65, 65, 60, 55, 55, 50, 45, 45, 45, 45, 55, 65]
  units: {air_temperature: degC, precipitation: mm, cloud: "%"}
  constant: {co2: 300 ppm}
initial: {spin_up: 600}
land_use: {path: ed-land-use_synthetic.csv}
fire:
  suppression: {1650: 1, 1900: 1, 1960: 0.05, 2000: 0.05}
output:
  path: output.nc
  every: 1 year
