# SEIB grows a temperate deciduous forest from bare ground.
# The monthly means are made up to be typical, and the days are generated from them: the weather is synthetic.
scheme: seib
time: {start: 2000-01-01, years: 150}
grid:
  points: [{latitude: 49, longitude: 8, elevation: 200}]
forcing:
  climatology:
    air_temperature: [1, 2, 6, 10, 14, 17, 19, 18, 15, 10, 5, 2]
    precipitation: [60, 55, 60, 60, 80, 85, 80, 70, 60, 65, 65, 70]
    cloud: [80, 75, 70, 65, 65, 65, 60, 60, 65, 70, 80, 80]
  units: {air_temperature: degC, precipitation: mm, cloud: "%"}
output:
  path: output.nc
  every: 1 year
