# SEIB grows a tropical rain forest from bare ground.
# The monthly means are made up to be typical, and the days are generated from them: the weather is synthetic.
scheme: seib
time: {start: 2000-01-01, years: 150}
grid:
  points: [{latitude: -3, longitude: -60, elevation: 80}]
forcing:
  climatology:
    air_temperature: [26, 26, 26, 26, 26, 26, 26, 27, 27, 28, 27, 27]
    precipitation: [270, 280, 310, 300, 240, 120, 90, 70, 90, 130, 180, 230]
    cloud: [80, 80, 80, 80, 75, 65, 60, 55, 65, 70, 75, 80]
  units: {air_temperature: degC, precipitation: mm, cloud: "%"}
output:
  path: output.nc
  every: 1 year
