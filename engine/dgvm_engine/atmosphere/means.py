"""The sun and the air in NumPy, for those who look at means over a day or more before any kernel runs."""

from typing import Any

import numpy as np

from dgvm_engine.atmosphere.air import (
    AIR_WEIGHT,
    FREEZING_POINT,
    OVER_WATER,
    SATURATION_AT_FREEZING,
    SEA_LEVEL_PRESSURE,
)
from dgvm_engine.atmosphere.sun import SOLAR_CONSTANT
from dgvm_engine.numerics.arrays import Floats


def daylight_share(latitudes: Floats, year_share: Floats) -> Floats:
    """The share of the day for which the sun is up. `year_share` runs from 0 on 1 January to 1."""
    return np.arccos(np.clip(-np.tan(np.radians(latitudes)) * np.tan(_tilt(year_share)), -1, 1)) / np.pi


def sun_above_the_air(latitudes: Floats, year_share: Floats) -> Floats:
    """The daily mean of short-wave radiation at the top of the atmosphere [W m-2] (FAO-56, eqs. 21 to 25)."""
    north, tilt, sunset = (
        np.radians(latitudes),
        _tilt(year_share),
        np.pi * daylight_share(latitudes, year_share),
    )
    height = sunset * np.sin(north) * np.sin(tilt) + np.cos(north) * np.cos(tilt) * np.sin(sunset)
    return SOLAR_CONSTANT / np.pi * (1 + 0.033 * np.cos(2 * np.pi * year_share)) * height


def _tilt(year_share: Floats) -> Floats:
    return 0.409 * np.sin(2 * np.pi * year_share - 1.39)


def standard_pressure(elevation: Any) -> Any:
    """Air pressure [Pa] at an elevation [m] in the standard atmosphere: p₀ (1 − 0.0065 z/288.15)^5.256."""
    return SEA_LEVEL_PRESSURE * (1 - 0.0065 * elevation / 288.15) ** 5.256


def pressure_at(elevation: Floats, temperature: Floats) -> Floats:
    """The air pressure [Pa] that a run derives: that of an atmosphere of one temperature [K]."""
    return SEA_LEVEL_PRESSURE * np.exp(-AIR_WEIGHT * elevation / (8.3144 * temperature))


def vapour_pressure_at(dew_point: Floats) -> Floats:
    """Vapour pressure [Pa] from the dew point [K]: Tetens' saturation pressure over water."""
    celsius, (base, slope, offset) = dew_point - FREEZING_POINT, OVER_WATER
    return SATURATION_AT_FREEZING * base ** (slope * celsius / (offset + celsius))


def relative_humidity(form: str, humidity: Any, saturated: Any, pressure: Any) -> Any:
    """Relative humidity from the input of this name, under a `saturated` vapour `pressure` and the air's."""
    if form == "specific_humidity":
        return humidity * pressure / (0.622 + 0.378 * humidity) / saturated
    share = humidity / saturated
    return {"vapour_deficit": 1 - share, "vapour_pressure": share}.get(form, humidity)
