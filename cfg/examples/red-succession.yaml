# One tropical cell from bare ground under synthetic, constant NPP: grass, then shrubs, then trees.
scheme: red
pfts: [bet-tr, c4, esh]
time: {start: 2000-01-01, years: 300}
grid:
  points: [{latitude: -3, longitude: -60}]
forcing:
  constant:
    npp: {bet-tr: 1.2 kg m-2 yr-1, c4: 0.9 kg m-2 yr-1, esh: 0.6 kg m-2 yr-1}
    local_litter: {bet-tr: 0.3 kg m-2 yr-1, c4: 0.4 kg m-2 yr-1, esh: 0.2 kg m-2 yr-1}
output:
  path: output.nc
