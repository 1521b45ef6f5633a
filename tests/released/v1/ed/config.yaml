# Synthetic weather.
scheme: ed
pfts: [cold-deciduous, c3-grass]
time: {start: 1990-01-01, end: 2020-07-12}
grid:
  points: [{latitude: 51, longitude: 10}]
land_use: {initial: {crop: 0.2, secondary: 0.3}}
demography: {patch_tolerance: 1, cohort_tolerance: 0.6}
forcing:
  climatology:
    air_temperature: [1, 2, 6, 10, 14, 17, 19, 18, 15, 10, 5, 2]
    precipitation: [60, 55, 60, 60, 80, 85, 80, 70, 60, 65, 65, 70]
    cloud: [80, 75, 70, 65, 65, 65, 60, 60, 65, 70, 80, 80]
  units: {air_temperature: degC, precipitation: mm, cloud: "%"}
output: {path: output.nc, every: 10 years, state: state.nc, variables: [cVeg, cVeg_pft, landCoverFrac, gpp, cSoil]}
