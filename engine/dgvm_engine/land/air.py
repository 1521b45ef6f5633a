"""Properties of the air near the ground."""

from dgvm_engine.jit import kernel
from dgvm_engine.lanes import Lanes, expm1, maximum

FREEZING_POINT = 273.15  # K
GAS_CONSTANT = 8.314462618  # J mol-1 K-1


@kernel
def saturation_vapour_pressure(temperature: Lanes) -> Lanes:
    """Over liquid water [Pa], at a temperature in K (Tetens' formula)."""
    celsius = temperature - FREEZING_POINT
    return 610.78 * (1.0 + expm1(17.27 * celsius / (237.3 + celsius)))


@kernel
def vapour_deficit(temperature: Lanes, relative_humidity: Lanes) -> Lanes:
    """[Pa]"""
    return maximum(1.0 - relative_humidity, 0.0) * saturation_vapour_pressure(temperature)


@kernel
def molar_volume(temperature: Lanes, pressure: Lanes) -> Lanes:
    """[m3 mol-1]. It turns a conductance in mol m-2 s-1 into one in m s-1."""
    return GAS_CONSTANT * temperature / pressure
