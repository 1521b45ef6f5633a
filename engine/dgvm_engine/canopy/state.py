"""What a place remembers for its canopy, and the column of air, leaves and soil that takes a step."""

from typing import Any, NamedTuple

from dgvm_engine.atmosphere.weather import INPUT_MEANS
from dgvm_engine.core.records import StateTable, real, whole
from dgvm_engine.numerics.arrays import Record, Records, floats
from dgvm_engine.numerics.jit import kernel, macro
from dgvm_engine.numerics.lane_records import load_lanes, room_for, store_lanes

MEMORY: StateTable = {
    **INPUT_MEANS,
    "days": whole("d", "Days that have ended"),
    "temperature": real("degC", "Growth temperature: a running mean of air temperature"),
    "hardening": real("degC", "The running mean of air temperature that cold hardening follows"),
    "daytime": real(
        "1", "Running means of temperature, photon flux and vapour deficit, weighted by light", 3
    ),
    "co2": real("Pa", "Running mean of the partial pressure of CO2"),
    "pressure": real("Pa", "Running mean of air pressure"),
    "cloud": real("1", "The cloud cover that the last day's light implies"),
    "noon": real(
        "W m-2", "Running means of light times the cosine and the sine of the clock's hour angle", 2
    ),
    "day_temperature": real("K d", "Sum of air temperature since the day began"),
    "day_shortwave": real("W m-2 d", "Sum of short-wave radiation since the day began"),
    "day_daytime": real("1", "Sums since the day began of that times the quantities of `daytime`", 3),
    "day_evapotranspiration": real("mm", "Evapotranspiration since the day began"),
    "last_evapotranspiration": real("mm", "Evapotranspiration on the last day"),
    "stored": real("mm", "Water on the leaves"),
    "surface_deficit": real("mm", "Water that the soil's surface has lost since it was last wet"),
    "deficit": real("mm", "Evapotranspiration less precipitation since the soil was last full"),
    "largest_deficit": real("mm", "The largest such deficit of recent years"),
    "root_capacity": real("mm", "Available water that the root zone is to hold"),
}

MOST_MOMENTS = 6
MOMENT = floats(
    *("seconds", "temperature", "deficit", "shortwave", "beam", "diffuse", "sun_height"),
    *("compensation", "co2_half", "carboxylation", "transport", "c3_yield", "c4_yield", "slope"),
)
"""The weather in a part of a step, and its meaning for leaves. `set_moment` and `set_kinetics` fill it."""

FOLIAGE = floats(
    *("light_share", "working_share", "leaf_area", "height", "carboxylation", "transport", "stomatal_slope"),
    *("hardiness", "root_depth", "stress", "gpp", "dark_respiration", "conductance", "absorbed"),
)
"""One PFT's part in a step on one piece of ground.

The scheme sets the first four: the share of diffuse light that it intercepts, the part of that which its
leaves can use, its leaf area index and its height [m]. `acclimation.acclimate` sets the next five. The step
gives the rest: `gpp` and `dark_respiration` as carbon [kg m-2] for a light share of 1, and the PFT's own
canopy `conductance` [m s-1]. `absorbed` is for the scheme to keep its light share under its own canopy.
"""


class Canopies(NamedTuple):
    """The parameters of the shared canopy, and the memory of every place."""

    traits: Records
    """The `LeafTraits` of each PFT."""
    parameters: Records
    """One record of `CanopyParameters`."""
    land: Records
    """One record of `SoilWater`, for snow, infiltration and percolation."""
    memories: Records
    step: float
    """The length of a step [s]."""


class Column(NamedTuple):
    """The air, leaves and soil of the cells in one set of lanes, as `lane_records`."""

    memory: Record
    site: Record
    cell: Record
    """It has the `STORES` of water."""
    fluxes: Record
    """The amounts of the `FLUXES` of water."""
    moments: Records
    foliage: Records
    """One record of `FOLIAGE` for each PFT."""


@macro
def new_column(canopies: Canopies, ground: Any) -> Column:
    """Room for some cells of a `ground` that has `sites`, `cells` and `cell_tallies`."""
    return Column(
        room_for(canopies.memories, 1)[0],
        room_for(ground.sites, 1)[0],
        room_for(ground.cells, 1)[0],
        room_for(ground.cell_tallies, 1)[0],
        room_for(MOMENT, MOST_MOMENTS),
        room_for(FOLIAGE, canopies.traits.size),
    )


@kernel
def load_column(column: Column, canopies: Canopies, ground: Any, start: int, stop: int) -> None:
    """Take up the cells from `start` on."""
    load_lanes(column.memory, canopies.memories, start, stop)
    load_lanes(column.site, ground.sites, start, stop)
    load_lanes(column.cell, ground.cells, start, stop)
    load_lanes(column.fluxes, ground.cell_tallies, start, stop)


@kernel
def store_column(column: Column, canopies: Canopies, ground: Any, start: int, stop: int) -> None:
    """Put them back."""
    store_lanes(column.memory, canopies.memories, start, stop)
    store_lanes(column.cell, ground.cells, start, stop)
    store_lanes(column.fluxes, ground.cell_tallies, start, stop)
