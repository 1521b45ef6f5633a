# A grid under pymt, with values on nodes so that quick_plot works. The NPP is synthetic.
scheme: red
pfts: [bet-tr, c4]
time: {start: 2000-01-01, years: 200}
grid:
  latitudes: [-4, -3, -2]
  longitudes: [-62, -61, -60, -59]
forcing:
  constant: {npp: 1.2 kg m-2 yr-1, local_litter: 0.4 kg m-2 yr-1}
bmi:
  grid: nodes
output:
  path: output.nc
  state: state.nc  # saved by finalize
