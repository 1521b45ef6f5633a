"""The outputs of water, snow, albedo and soil carbon, which are the same for every scheme under weather."""

from collections.abc import Mapping
from functools import reduce

import numpy as np

from dgvm_engine.land.hydrology import FLUXES
from dgvm_engine.land.soil_water import DEPTHS
from dgvm_engine.numerics.arrays import Floats, Record, Records
from dgvm_engine.numerics.jit import routine


@routine
def count_time(place: Record, populations: Records, tally: Record, tallies: Records, seconds: float) -> None:
    """Add a segment to the sums of a place's albedo, and of each PFT's leaf area and conductance."""
    tally.albedo_seconds += place.albedo * seconds
    for pft_index in range(populations.size):
        tallies[pft_index].leaf_area_seconds += populations[pft_index].leaf_area * seconds
        tallies[pft_index].conductance_seconds += populations[pft_index].conductance * seconds


def surface_outputs(tallies: Records, stores: Records, per_second: float) -> dict[str, Floats]:
    """Water fluxes [kg m-2 s-1], stores of water and snow, and albedo, each by place.

    `tallies` holds the amounts of the `FLUXES` and `albedo_seconds` since the call began, 1/`per_second`
    seconds ago. `stores` has the fields of `STORES`.
    """
    fluxes, water = {key: tallies[key] * per_second for key in FLUXES}, stores["water"]
    return {
        **fluxes,
        **{f"soil_moisture_{k + 1}": water[:, k] / depth for k, depth in enumerate(DEPTHS)},
        "evapotranspiration": fluxes["interception"] + fluxes["evaporation"] + fluxes["transpiration"],
        "runoff": fluxes["surface_runoff"] + fluxes["drainage"],
        "soil_water": water.sum(axis=1),
        "snow": stores["snow"],
        "albedo": stores["albedo"],
        "mean_albedo": tallies["albedo_seconds"] * per_second,
    }


def soil_carbon_outputs(places: Records, carbon_per_unit: float) -> dict[str, Floats]:
    """The carbon in litter and soil [kg m-2], from the pools of `soil_carbon` in a scheme's own units."""
    return {
        "litter_carbon": places["litter"] * carbon_per_unit,
        "soil_carbon": (places["fast_soil"] + places["slow_soil"]) * carbon_per_unit,
        "slow_soil_carbon": places["slow_soil"] * carbon_per_unit,
    }


def net_biome_production(fluxes: Mapping[str, Floats]) -> Floats:
    """NBP: NPP and seed from outside, less soil respiration and any fire or harvest that a scheme has."""
    losses = (fluxes[key] for key in ("soil_respiration", "fire_emission", "harvest") if key in fluxes)
    return reduce(np.subtract, losses, fluxes["npp"] + fluxes["seed_input"])
