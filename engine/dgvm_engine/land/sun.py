"""Where the sun is, and how much of its light arrives at noon (A9 to A19)."""

import math
from typing import NamedTuple

from dgvm_engine.numerics.jit import kernel

SOLAR_CONSTANT = 1367.0
MOST_CLOUD = 0.8
"""The largest cloud cover for which A14 holds."""


class Sun(NamedTuple):
    """The sun on one day."""

    hours: float
    height: float
    """The sine of its elevation at noon; 0 in the polar night."""
    northward: float
    """1 if it stands to the north at noon, and −1 if to the south."""
    above_air: float
    """Short-wave radiation at the top of the atmosphere at noon [W m-2]."""


@kernel
def sun_on(day_of_year: float, latitude: float) -> Sun:
    """The length of a day (1 to 365) and the sun at its noon, at a latitude in degrees (A9 to A13)."""
    declination = math.radians(23.4) * math.sin(2 * math.pi * (day_of_year - 81.0) / 365.0)
    north = math.radians(latitude)
    height = max(math.cos(north - declination), 0.0)
    sunrise = math.acos(min(max(-math.tan(north) * math.tan(declination), -1.0), 1.0))
    x = 2 * math.pi * day_of_year / 365.0
    nearness = 1.000111 + 0.034221 * math.cos(x) + 0.00128 * math.sin(x)
    nearness += 0.000719 * math.cos(2 * x) + 0.000077 * math.sin(2 * x)
    side = 1.0 if declination > north else -1.0
    return Sun(24.0 * sunrise / math.pi, height, side, SOLAR_CONSTANT * height * nearness)


@kernel
def noon_under_cloud(sun: Sun, cloud: float) -> float:
    """Short-wave radiation at the ground at noon [W m-2], under a share of `cloud` (A14)."""
    return sun.above_air * (0.8964 - 0.5392 * min(cloud, MOST_CLOUD))


@kernel
def cloud_from_noon(sun: Sun, noon: float) -> float:
    """The cloud cover that a short-wave radiation at `noon` [W m-2] implies: the inverse of A14, within its
    range.
    """
    return min(max((0.8964 - noon / sun.above_air) / 0.5392, 0.0), MOST_CLOUD) if sun.above_air > 0.0 else 0.5


@kernel
def noon_from_mean(sun: Sun, daily_mean: float) -> float:
    """The noon value of the sin² day (eq. 16) that has a measured mean. Twilight alone does not count."""
    return min(daily_mean * 48.0 / sun.hours, 2.0 * sun.above_air) if sun.hours > 0.0 else 0.0


@kernel
def split_light(sun: Sun, noon: float) -> tuple[float, float]:
    """Direct and diffuse PAR at noon [µmol m-2 s-1] (A15 to A18)."""
    diffuse = noon * max(0.958 - 0.982 * noon / sun.above_air, 0.0) if noon > 0.0 else 0.0
    return 4.6 * 0.43 * (noon - diffuse), 4.2 * 0.57 * diffuse
