"""The water of three layers of soil (SEIB description, eqs. 6 to 8, A38 to A43), in mm and mm a day."""

import math

import numpy as np

from dgvm_engine.core.records import StateTable, real
from dgvm_engine.numerics.arrays import Floats, Record, Records
from dgvm_engine.numerics.jit import kernel, routine
from dgvm_engine.numerics.lanes import Real, given_or, where

DEPTHS = (500.0, 1000.0, 1500.0)
SLICE = 100.0
"""The thickness of the slices in which the soil moisture of a host with other layers is kept."""
SLICES = int(sum(DEPTHS) / SLICE)
STORES: StateTable = {
    "snow": real("mm", "Water in snow"),
    "water": real("mm", "Water in each soil layer", 3),
    "albedo": real("1", "Albedo of the surface"),
}
"""What the state of a place must hold for this module."""
FLUXES = (
    *("precipitation", "interception", "evaporation", "transpiration", "surface_runoff", "drainage"),
    *("host_water", "uptake_1", "uptake_2", "uptake_3"),
)


@kernel
def infiltration(arriving: Real, water: Real, soil: Record, exponent: float) -> Real:
    """The part [mm] of the `arriving` water that enters the top layer, as far as there is room (A38, A39)."""
    mobile = max(water / DEPTHS[0] - soil.matrix_point, 0.0)
    wetness = min(mobile / (soil.saturation - soil.matrix_point), 1.0)
    return min(arriving * (1.0 - wetness**exponent), max(soil.saturation * DEPTHS[0] - water, 0.0))


@kernel
def percolation(water: Real, layer: int, soil: Record, land: Record) -> Real:
    """The water [mm d-1] that a layer would pass down: A42 up to field capacity and, on top of that, A41."""
    depth = DEPTHS[layer]
    slow = (land.unsaturated_rate_1, land.unsaturated_rate_2, land.unsaturated_rate_3)[layer]
    slow_powers = land.unsaturated_exponent_1, land.unsaturated_exponent_2, land.unsaturated_exponent_3
    slow_power = slow_powers[layer]
    fast = (land.saturated_rate_1, land.saturated_rate_2, land.saturated_rate_3)[layer]
    fast_power = (land.saturated_exponent_1, land.saturated_exponent_2, land.saturated_exponent_3)[layer]
    held = max(min(water / depth, soil.field_capacity) - soil.matrix_point, 0.0)
    free = max(water / depth - soil.field_capacity, 0.0)
    unsaturated = slow * held * (held / (soil.saturation - soil.matrix_point)) ** slow_power
    fullness = free / (soil.saturation - soil.field_capacity)
    saturated = free * max(fast * fullness**fast_power, land.free_drainage)
    return depth * (unsaturated + saturated)


@kernel
def percolate(water: Floats, soil: Record, land: Record, days: float) -> Real:
    """Move water down through the layers for up to a day. Returns the drainage from the lowest [mm]."""
    flux = 0.0
    for layer in range(3):
        flux = days * percolation(water[layer], layer, soil, land)
        if layer < 2:
            flux = min(flux, max(soil.saturation * DEPTHS[layer + 1] - water[layer + 1], 0.0))
            water[layer + 1] += flux
        water[layer] -= flux
    return flux


@kernel
def available_water(water: Floats, layer: int, soil: Record) -> Real:
    """The water above the wilting point in one layer of soil [mm], which roots can take."""
    return max(water[layer] - soil.wilting_point * DEPTHS[layer], 0.0)


@routine
def adopt_moisture(place: Record, soil: Record, moisture: Real, fluxes: Record, weight: float) -> Real:
    """Give each layer the host's water content [m3 m-3], if there is one, up to saturation.

    It is the host's for that layer or, failing that, its `moisture` of the whole root zone. Returns the
    water that this adds [mm].
    """
    added = 0.0
    for layer in range(len(DEPTHS)):
        content = given_or(soil.host_moisture[layer], moisture)
        water = where(math.isnan(content), place.water[layer], min(content, soil.saturation) * DEPTHS[layer])
        fluxes.host_water += weight * (water - place.water[layer])
        added += water - place.water[layer]
        place.water[layer] = water
    return added


def start_at_field_capacity(places: Records, sites: Records) -> None:
    """Give new `places` no snow, the albedo of bare soil, and every layer of soil at field capacity."""
    places["water"] = np.multiply.outer(sites["field_capacity"], DEPTHS)
    places["albedo"] = sites["albedo"]
