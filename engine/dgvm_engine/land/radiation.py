"""Net radiation (A20 to A24) [W m-2]."""

import math

from dgvm_engine.land.air import FREEZING_POINT
from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel

STEFAN_BOLTZMANN = 5.67e-8


@kernel
def black_body(temperature: float) -> float:
    """Long-wave radiation [W m-2] that a black body emits at a temperature in °C: σ T⁴."""
    return STEFAN_BOLTZMANN * (temperature + FREEZING_POINT) ** 4


@kernel
def longwave_loss(temperature: float, vapour_pressure: float, cloud: float) -> float:
    """Net long-wave loss [W m-2], from air temperature [°C], vapour pressure [hPa] and cloud (A24).

    It has Brunt's term for humidity: the printed equation loses two or three times too much.
    """
    return (
        black_body(temperature) * (1.0 - 0.65 * cloud) * max(0.39 - 0.05 * math.sqrt(vapour_pressure), 0.05)
    )


@kernel
def ground_albedo(soil_albedo: float, snow: float, land: Record) -> float:
    """Albedo of the ground, which goes from the soil's to the snow's as `snow` water [mm] deepens (A23)."""
    patchiness = math.exp(-land.snow_cover_steepness * (snow - land.snow_cover_depth))
    return soil_albedo + (land.snow_albedo - soil_albedo) / (1.0 + patchiness)


@kernel
def daytime_net(noon: float, albedo: float, loss: float) -> float:
    """Mean net radiation from sunrise to sunset [W m-2] (A20, A21).

    Only the short wave follows sin², so only its value at `noon` is halved.
    """
    return 0.5 * noon * (1.0 - albedo) - loss
