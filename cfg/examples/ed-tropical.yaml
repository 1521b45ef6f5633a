# ED regrows a wet tropical forest, in which early trees give way to late ones.
# The monthly means are made up to be typical, and the days are generated from them: the weather is synthetic.
scheme: ed
time: {start: 2000-01-01, years: 200}
grid:
  points: [{latitude: 2, longitude: -67, elevation: 120}]
forcing:
  climatology:
    air_temperature: [26, 26, 26, 26, 26, 25, 25, 26, 26, 27, 27, 26]
    precipitation: [230, 220, 260, 340, 400, 380, 330, 300, 240, 230, 230, 220]
    cloud: [70, 70, 70, 75, 80, 80, 75, 70, 65, 65, 65, 70]
  units: {air_temperature: degC, precipitation: mm, cloud: "%"}
output:
  path: output.nc
  every: 1 year
