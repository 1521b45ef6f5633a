# 1850 to 2100 on a synthetic globe: equilibrium, the host's land use, rising NPP and a drought in Amazonia.
# The forcing is made up. Put the path of your own JULES output in its place, and give grid.land_fraction.
scheme: red
forcing:
  path: synthetic_history.nc
  pft_order: jules-es-13
  litter_share: 0.6
  disturbances:
    - rate: 0.04 yr-1
      start: 2061-01-01
      end: 2068-01-01
      pfts: tree
      region: {south: -16, north: 6, west: -76, east: -44}
land_use: {follow: host}
initial:
  state: equilibrium
  cover: frac
output:
  path: output.nc
  every: 1 year
  precision: single
  variables: [cVeg, landCoverFrac, npp, fLocalLitter, fDemographicLitter,
              landFrac_land_use, fLandUse, fLandUseEmission, cProduct]
