"""The sun's path through a day (FAO-56, eqs. 23 to 28).

An hour angle runs from −π at midnight to 0 at noon.
"""

import math
from typing import NamedTuple

import numpy as np

from dgvm_engine.atmosphere.weather import UNKNOWN_CLOUD
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Real, where

CLEAR_SKY, OVERCAST = 0.75, 0.25
"""Short-wave radiation at the ground over that above the air (Ångström; FAO-56, eq. 35)."""
SOLAR_CONSTANT = 1367.0


class SunPath(NamedTuple):
    """The sine of the sun's height is `offset` + `swing` × the cosine of the hour angle."""

    offset: Real
    swing: Real
    sunset: Real
    """The hour angle of sunset."""
    mean_height: Real
    """The mean over the day of that sine, with the night as 0."""
    above_air: float
    """Short-wave radiation on a plane that faces the sun, above the air [W m-2]."""


@kernel
def sun_path(season: float, latitude: Real) -> SunPath:
    """The path on the day at which the share `season` of the year has gone, at a latitude in degrees."""
    angle, north = 2.0 * math.pi * (season + 0.5 / 365.0), latitude * (math.pi / 180.0)
    tilt = math.sin(0.409 * math.sin(angle - 1.39))
    offset, swing = math.sin(north) * tilt, max(math.cos(north) * math.sqrt(1.0 - tilt**2), 1e-9)
    sunset = math.acos(min(max(-offset / swing, -1.0), 1.0))
    mean = max(offset * sunset + swing * math.sin(sunset), 0.0) / math.pi
    return SunPath(offset, swing, sunset, mean, SOLAR_CONSTANT * (1.0 + 0.033 * math.cos(angle)))


@kernel
def _height_integral(sun: SunPath, angle: Real) -> Real:
    days = np.floor(angle * (0.5 / math.pi) + 0.5)
    lit = min(max(angle - 2.0 * math.pi * days, -sun.sunset), sun.sunset)
    return 2.0 * math.pi * days * sun.mean_height + sun.offset * lit + sun.swing * math.sin(lit)


@kernel
def mean_height(sun: SunPath, start: Real, end: Real) -> Real:
    """The mean sine of the sun's height between two hour angles, with the night as 0."""
    return max(_height_integral(sun, end) - _height_integral(sun, start), 0.0) / (end - start)


@kernel
def light_under_cloud(cloud: Real, sun: SunPath) -> Real:
    """A day's mean short-wave radiation at the ground [W m-2], under a share of `cloud`."""
    return (CLEAR_SKY - (CLEAR_SKY - OVERCAST) * cloud) * sun.above_air * sun.mean_height


@kernel
def cloud_from_light(shortwave: Real, sun: SunPath) -> Real:
    """The cloud cover that a day's mean short-wave radiation implies: the inverse of `light_under_cloud`."""
    clearness = shortwave / (sun.above_air * sun.mean_height)
    cloud = min(max((CLEAR_SKY - clearness) / (CLEAR_SKY - OVERCAST), 0.0), 1.0)
    return where(sun.mean_height > 0.0, cloud, UNKNOWN_CLOUD)
