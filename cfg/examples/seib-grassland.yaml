# SEIB on a steppe that is too dry for trees to establish.
# The monthly means are made up to be typical, and the days are generated from them: the weather is synthetic.
scheme: seib
time: {start: 2000-01-01, years: 50}
grid:
  points: [{latitude: 38, longitude: 63, elevation: 300}]
forcing:
  climatology:
    air_temperature: [2, 4, 10, 17, 23, 28, 30, 28, 22, 15, 9, 4]
    precipitation: [25, 28, 40, 35, 20, 5, 2, 1, 2, 8, 16, 24]
    cloud: [60, 60, 60, 55, 40, 20, 15, 10, 10, 25, 45, 60]
  units: {air_temperature: degC, precipitation: mm, cloud: "%"}
output:
  path: output.nc
  every: 1 year
