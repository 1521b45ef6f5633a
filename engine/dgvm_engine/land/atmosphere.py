"""The state of the air (A1 to A8). Temperatures are in °C and pressures in hPa."""

import math

from dgvm_engine.jit import kernel
from dgvm_engine.land.air import FREEZING_POINT

SEA_LEVEL_PRESSURE = 1013.25


@kernel
def pressure_at(elevation: float, temperature: float) -> float:
    """A1."""
    return SEA_LEVEL_PRESSURE * math.exp(-0.2838472 * elevation / (8.3144 * (temperature + FREEZING_POINT)))


@kernel
def vapour_pressure_of(specific_humidity: float, pressure: float) -> float:
    """A2."""
    return pressure * specific_humidity / (0.622 + 0.378 * specific_humidity)


@kernel
def saturation_pressure(temperature: float) -> float:
    """Over water above 0 °C (A3), and over ice below (A4)."""
    if temperature > 0.0:
        return 6.1078 * 10.0 ** (7.5 * temperature / (237.3 + temperature))
    return 6.1078 * 10.0 ** (9.5 * temperature / (265.3 + temperature))


@kernel
def saturation_slope(temperature: float) -> float:
    """[hPa K-1] (A6, A7)."""
    latent_heat = 2500.0 - 2.4 * temperature if temperature > 0.0 else 2834.0
    return saturation_pressure(temperature) * latent_heat / (0.4615 * (temperature + FREEZING_POINT) ** 2)


@kernel
def air_density(temperature: float, pressure: float, vapour_pressure: float) -> float:
    """[kg m-3] (A8)."""
    dry = 1.293 * FREEZING_POINT / (temperature + FREEZING_POINT) * pressure / SEA_LEVEL_PRESSURE
    return dry * (1.0 - 0.378 * vapour_pressure / pressure)
