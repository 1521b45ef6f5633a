"""Properties of the air near the ground, for every scheme under either driver (SEIB description, A1 to A8).

Temperatures are in K and pressures in Pa. A function that has a `unit` takes and gives pressures in that many
Pa instead. The papers' daily physics passes `HECTOPASCAL`, where converting would be simpler, because SEIB
and ED magnify a change in the last bit into another forest, and a published run must be repeatable.
"""

import math
from typing import NamedTuple

from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Real, maximum, where

FREEZING_POINT = 273.15  # K
GAS_CONSTANT = 8.314462618  # J mol-1 K-1
SEA_LEVEL_PRESSURE = 101325.0  # Pa
SATURATION_AT_FREEZING = 610.78  # Pa
HECTOPASCAL = 100.0  # Pa
AIR_WEIGHT = 0.2838472  # N mol-1


class Tetens(NamedTuple):
    """The coefficients of Tetens' formula, e = 610.78 Pa × base^(slope t/(offset + t)), with t in °C."""

    base: float
    slope: Real
    offset: Real


OVER_WATER, OVER_ICE = Tetens(10.0, 7.5, 237.3), Tetens(10.0, 9.5, 265.3)
OVER_WATER_ROUNDED = Tetens(math.e, 17.27, 237.3)
"""The usual exponential form, which differs from `OVER_WATER` by 6e-5 at 25 °C."""


@kernel
def tetens_pressure(celsius: Real, fit: Tetens, unit: float) -> Real:
    """Saturation vapour pressure by Tetens' formula, at a temperature in °C."""
    return SATURATION_AT_FREEZING / unit * fit.base ** (fit.slope * celsius / (fit.offset + celsius))


@kernel
def saturation_at_celsius(celsius: Real, unit: float = 1.0) -> Real:
    """Saturation vapour pressure at a temperature in °C: over water above 0 (A3), and over ice below (A4)."""
    slope = where(celsius > 0.0, OVER_WATER.slope, OVER_ICE.slope)
    offset = where(celsius > 0.0, OVER_WATER.offset, OVER_ICE.offset)
    return tetens_pressure(celsius, Tetens(OVER_WATER.base, slope, offset), unit)


@kernel
def saturation_vapour_pressure(temperature: Real, unit: float = 1.0) -> Real:
    """Saturation vapour pressure: over water above freezing, and over ice below."""
    return saturation_at_celsius(temperature - FREEZING_POINT, unit)


@kernel
def saturation_slope(temperature: Real, unit: float = 1.0) -> Real:
    """The rise of saturation vapour pressure with each K, by Clausius–Clapeyron: e L/(Rv T²) (A6, A7)."""
    celsius = temperature - FREEZING_POINT
    latent_heat = where(celsius > 0.0, 2500.0 - 2.4 * celsius, 2834.0)  # kJ kg-1
    return saturation_vapour_pressure(temperature, unit) * latent_heat / (0.4615 * temperature**2)


@kernel
def vapour_pressure_deficit(temperature: Real, relative_humidity: Real) -> Real:
    """Vapour pressure deficit [Pa], from a relative humidity that refers to liquid water."""
    saturated = tetens_pressure(temperature - FREEZING_POINT, OVER_WATER_ROUNDED, 1.0)
    return maximum(1.0 - relative_humidity, 0.0) * saturated


@kernel
def vapour_pressure_of(specific_humidity: Real, pressure: Real) -> Real:
    """Vapour pressure, in the units of `pressure`, from specific humidity q: p q/(0.622 + 0.378 q) (A2)."""
    return pressure * specific_humidity / (0.622 + 0.378 * specific_humidity)


@kernel
def pressure_at(elevation: Real, temperature: Real, unit: float = 1.0) -> Real:
    """Air pressure at an elevation [m], in an atmosphere of one temperature (A1)."""
    return SEA_LEVEL_PRESSURE / unit * math.exp(-AIR_WEIGHT * elevation / (8.3144 * temperature))


@kernel
def molar_volume(temperature: Real, pressure: Real) -> Real:
    """Volume of a mole of air, R T/p [m3 mol-1]. It turns a conductance in mol m-2 s-1 into one in m s-1."""
    return GAS_CONSTANT * temperature / pressure
