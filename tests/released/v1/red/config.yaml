# Synthetic inputs.
scheme: red
pfts: [{name: oak, like: bdt}, c3]
time: {start: 1990-01-01, end: 2020-03-12, calendar: 360_day}
grid:
  points: [{latitude: 51, longitude: 10}, {latitude: -35, longitude: 148}]
forcing:
  constant: {npp: 0.9 kg m-2 yr-1, local_litter: 0.3 kg m-2 yr-1}
  disturbances: [{rate: 0.05 yr-1, start: 2000-01-01, pfts: tree, region: {north: 0}}]
initial: {state: equilibrium, cover: {oak: 0.7, c3: 0.2}}
output: {path: output.nc, every: 10 years, state: state.nc}
