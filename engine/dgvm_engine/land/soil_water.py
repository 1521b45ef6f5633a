"""Snow and three layers of soil (eqs. 1 to 9, A38 to A43). Water is in mm, and fluxes in mm a day."""

import math

from dgvm_engine.arrays import Floats, Record
from dgvm_engine.jit import kernel

DEPTHS = (500.0, 1000.0, 1500.0)
PERCOLATION = ((0.8, 2.5, 0.3, 2.0), (0.15, 3.0, 0.3, 3.0), (0.01, 10.0, 0.3, 10.0))
"""Ku1, Ku2, Ks1 and Ks2 of each layer (Table B8)."""


@kernel
def snow_share(temperature: float) -> float:
    """Of precipitation (eq. 1)."""
    return 1.0 / (1.0 + math.exp(0.75 * temperature - 1.5))


@kernel
def snowmelt(snow: float, soil_temperature: float) -> float:
    """Eq. 4."""
    return snow / (1.0 + math.exp(-0.3 * (soil_temperature - 10.0)))


@kernel
def infiltration(arriving: float, water: float, soil: Record, exponent: float) -> float:
    """What enters the top layer: A38, and A39 right up to saturation, as far as there is room."""
    wetness = min(
        max(water / DEPTHS[0] - soil.matrix_point, 0.0) / (soil.saturation - soil.matrix_point), 1.0
    )
    return min(arriving * (1.0 - wetness**exponent), max(soil.saturation * DEPTHS[0] - water, 0.0))


@kernel
def percolation(water: float, layer: int, soil: Record, free_drainage: float) -> float:
    """What a layer would pass down: A42 up to field capacity and, on top of that, A41."""
    depth, (slow, slow_power, fast, fast_power) = DEPTHS[layer], PERCOLATION[layer]
    held = max(min(water / depth, soil.field_capacity) - soil.matrix_point, 0.0)
    free = max(water / depth - soil.field_capacity, 0.0)
    unsaturated = slow * held * (held / (soil.saturation - soil.matrix_point)) ** slow_power
    saturated = free * max(
        fast * (free / (soil.saturation - soil.field_capacity)) ** fast_power, free_drainage
    )
    return depth * (unsaturated + saturated)


@kernel
def percolate(water: Floats, soil: Record, free_drainage: float) -> float:
    """Move water down through the layers. Returns what leaves the lowest."""
    flux = 0.0
    for layer in range(3):
        flux = percolation(water[layer], layer, soil, free_drainage)
        if layer < 2:
            flux = min(flux, max(soil.saturation * DEPTHS[layer + 1] - water[layer + 1], 0.0))
            water[layer + 1] += flux
        water[layer] -= flux
    return flux


@kernel
def available(water: Floats, layer: int, soil: Record) -> float:
    """What roots can take from a layer."""
    return max(water[layer] - soil.wilting_point * DEPTHS[layer], 0.0)


@kernel
def water_status(water: Floats, soil: Record, soil_temperature: float, deep_roots: float) -> float:
    """From 0 when wilted or frozen to 1 at field capacity (eq. 9, which has `deep_roots` = 1)."""
    wettest = max(available(water, 0, soil) / DEPTHS[0], deep_roots * available(water, 1, soil) / DEPTHS[1])
    return min(wettest / (soil.field_capacity - soil.wilting_point), 1.0) if soil_temperature >= 0.0 else 0.0
