scheme:
  description: The demography scheme, "red", "seib" or "ed"
  value: {type: string, default: red}
driver:
  description: >-
    "host" to be given NPP and litter, or "weather" to compute them. If left empty it is "host",
    unless there is a weather_file and no npp
  value: {type: string, default: ""}
parameter_set:
  description: '"global", "calibrated" or "published"; leave empty for the default'
  value: {type: string, default: ""}
weather_file:
  description: The absolute path of a weather file to cycle; leave empty to set the weather yourself
  value: {type: string, default: ""}
pfts:
  description: PFT names, as a list or separated by spaces; leave empty for all of the scheme's
  value: {type: string, default: ""}
start:
  description: The date at time 0
  value: {type: string, default: "2000-01-01"}
years:
  description: The length of the run
  value: {type: float, default: 1000.0, units: year}
calendar:
  description: A CF calendar
  value: {type: string, default: standard}
step:
  description: The coupling step, such as "30 minutes", "1 day" or "1 month"
  value: {type: string, default: 1 month}
latitude:
  description: The latitude of the cell
  value: {type: float, default: 0.0, units: degrees_north}
longitude:
  description: The longitude of the cell
  value: {type: float, default: 0.0, units: degrees_east}
latitudes:
  description: For a grid of cells, the ascending latitudes of its rows
  value: {type: string, default: ""}
longitudes:
  description: For a grid of cells, the ascending longitudes of its columns
  value: {type: string, default: ""}
grid_file:
  description: Or else the absolute path of a NetCDF or GeoTIFF file that has the grid
  value: {type: string, default: ""}
basis:
  description: Whether a PFT's inputs are per m2 of its own canopy ("pft") or of the land ("cell")
  value: {type: string, default: pft}
initial_state:
  description: '"bare", or for RED "equilibrium" with the NPP and local litter below'
  value: {type: string, default: bare}
spin_up:
  description: Years to run first, on the weather file or the NPP and local litter below
  value: {type: int, default: 0, units: year}
npp:
  description: Every PFT's NPP until the host sets another
  value: {type: float, default: 0.0, units: kg m-2 yr-1}
local_litter:
  description: Every PFT's local litter until the host sets another
  value: {type: float, default: 0.0, units: kg m-2 yr-1}
restart_file:
  description: The absolute path of a saved state to start from
  value: {type: string, default: ""}
state_file:
  description: A file in which finalize saves the state; leave empty for none
  value: {type: string, default: ""}
output_file:
  description: A NetCDF file to write; leave empty for none
  value: {type: string, default: ""}
