# SEIB grows a boreal conifer forest from bare ground.
# The monthly means are made up to be typical, and the days are generated from them: the weather is synthetic.
scheme: seib
time: {start: 2000-01-01, years: 200}
grid:
  points: [{latitude: 63, longitude: 26, elevation: 150}]
forcing:
  climatology:
    air_temperature: [-10, -9, -5, 1, 8, 13, 16, 14, 8, 3, -3, -7]
    precipitation: [40, 30, 35, 35, 45, 65, 80, 80, 60, 60, 55, 45]
    cloud: [80, 75, 70, 65, 65, 65, 65, 70, 75, 80, 80, 80]
  units: {air_temperature: degC, precipitation: mm, cloud: "%"}
output:
  path: output.nc
  every: 1 year
