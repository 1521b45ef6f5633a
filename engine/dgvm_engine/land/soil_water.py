"""Snow and three layers of soil (eqs. 1 to 9, A38 to A43). Water is in mm, and fluxes in mm a day."""

import math

from dgvm_engine.numerics.arrays import Floats, Record
from dgvm_engine.numerics.jit import kernel

DEPTHS = (500.0, 1000.0, 1500.0)
SLICE = 100.0
"""The thickness of the slices in which the soil moisture of a host with other layers is kept."""
SLICES = int(sum(DEPTHS) / SLICE)


@kernel
def snow_share(temperature: float, land: Record) -> float:
    """The share of precipitation that falls as snow, at an air temperature in °C (eq. 1)."""
    return 1.0 / (
        1.0 + math.exp(land.snow_steepness * temperature - land.snow_steepness * land.snow_temperature)
    )


@kernel
def snowmelt(snow: float, soil_temperature: float, land: Record) -> float:
    """A day's melt [mm] of so much `snow` water [mm], logistic in soil temperature [°C] (eq. 4)."""
    return snow / (1.0 + math.exp(-land.melt_steepness * (soil_temperature - land.melt_temperature)))


@kernel
def infiltration(arriving: float, water: float, soil: Record, exponent: float) -> float:
    """The part [mm] of the `arriving` water that enters the top layer, as far as there is room (A38, A39)."""
    wetness = min(
        max(water / DEPTHS[0] - soil.matrix_point, 0.0) / (soil.saturation - soil.matrix_point), 1.0
    )
    return min(arriving * (1.0 - wetness**exponent), max(soil.saturation * DEPTHS[0] - water, 0.0))


@kernel
def percolation(water: float, layer: int, soil: Record, land: Record) -> float:
    """The water [mm d-1] that a layer would pass down: A42 up to field capacity and, on top of that, A41."""
    depth = DEPTHS[layer]
    slow = (land.unsaturated_rate_1, land.unsaturated_rate_2, land.unsaturated_rate_3)[layer]
    slow_power = (land.unsaturated_exponent_1, land.unsaturated_exponent_2, land.unsaturated_exponent_3)[
        layer
    ]
    fast = (land.saturated_rate_1, land.saturated_rate_2, land.saturated_rate_3)[layer]
    fast_power = (land.saturated_exponent_1, land.saturated_exponent_2, land.saturated_exponent_3)[layer]
    held = max(min(water / depth, soil.field_capacity) - soil.matrix_point, 0.0)
    free = max(water / depth - soil.field_capacity, 0.0)
    unsaturated = slow * held * (held / (soil.saturation - soil.matrix_point)) ** slow_power
    saturated = free * max(
        fast * (free / (soil.saturation - soil.field_capacity)) ** fast_power, land.free_drainage
    )
    return depth * (unsaturated + saturated)


@kernel
def percolate(water: Floats, soil: Record, land: Record, days: float) -> float:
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
def available_water(water: Floats, layer: int, soil: Record) -> float:
    """The water above the wilting point in one layer of soil [mm], which roots can take."""
    return max(water[layer] - soil.wilting_point * DEPTHS[layer], 0.0)


@kernel
def water_status(water: Floats, soil: Record, soil_temperature: float, deep_roots: float) -> float:
    """Soil water status, from 0 when wilted or frozen to 1 at field capacity (eq. 9, which has `deep_roots` =
    1).
    """
    wettest = max(
        available_water(water, 0, soil) / DEPTHS[0], deep_roots * available_water(water, 1, soil) / DEPTHS[1]
    )
    return min(wettest / (soil.field_capacity - soil.wilting_point), 1.0) if soil_temperature >= 0.0 else 0.0
