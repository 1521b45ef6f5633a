"""Long-wave radiation [W m-2], and the diffuse share of sunlight."""

import math

from dgvm_engine.atmosphere.air import FREEZING_POINT
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Real, where

STEFAN_BOLTZMANN = 5.67e-8
LOWEST_SUN = 0.05
"""The sine of the sun's height below which all light counts as diffuse."""


@kernel
def black_body(temperature: Real) -> Real:
    """Long-wave radiation [W m-2] that a black body emits at a temperature in °C: σ T⁴."""
    return STEFAN_BOLTZMANN * (temperature + FREEZING_POINT) ** 4


@kernel
def longwave_loss(temperature: Real, vapour_pressure: Real, cloud: Real) -> Real:
    """Net long-wave loss [W m-2], from air temperature [°C], vapour pressure [hPa] and cloud (A24).

    It has Brunt's term for humidity: the printed equation loses two or three times too much.
    """
    clear_sky = max(0.39 - 0.05 * math.sqrt(vapour_pressure), 0.05)
    return black_body(temperature) * (1.0 - 0.65 * cloud) * clear_sky


@kernel
def diffuse_fraction(clearness: Real) -> Real:
    """The diffuse share of light, from short-wave radiation over that above the air (Erbs et al. 1982)."""
    k = min(clearness, 0.8)
    brighter = 0.9511 + k * (-0.1604 + k * (4.388 + k * (-16.638 + 12.336 * k)))
    return where(clearness <= 0.22, 1.0 - 0.09 * clearness, brighter)
