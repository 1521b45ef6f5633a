# Synthetic inputs.
scheme: seib
driver: weather
time: {start: 1990-01-01, end: 1996-07-12}
plot: {size: 15}
grid:
  points: [{latitude: 62, longitude: 10, elevation: 300}]
forcing:
  climatology:
    air_temperature: [-31, -27, -16, -4, 7, 15, 19, 15, 6, -6, -21, -28]
    precipitation: [15, 12, 12, 20, 35, 55, 65, 60, 45, 30, 22, 18]
    cloud: [60, 55, 50, 55, 60, 60, 60, 60, 65, 70, 70, 65]
  units: {air_temperature: degC, precipitation: mm, cloud: "%"}
  constant: {co2: 380 ppm}
  disturbances: [{rate: 0.2 yr-1, start: 1993-01-01, end: 1994-01-01, pfts: tree}]
output: {path: output.nc, every: 1 year,
  variables: [cVeg_pft, lai_pft, gpp_pft, landCoverFrac, cSoil, cLitter, fFire, evspsbl, mrro, snw]}
