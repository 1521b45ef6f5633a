"""The light and humidity of generated days under the global set: bright days are dry, and dull ones moist.

Photosynthesis levels off with light and falls with dry air, so days that vary too little give too much of it.
The constants are round figures for what 37 flux towers have in their warm months.
"""

from collections.abc import Mapping

import numpy as np

from dgvm_engine.atmosphere.sun import CLEAR_SKY, OVERCAST
from dgvm_engine.numerics.arrays import Floats, Ints, ratio, row_sum

DRYNESS = ("vapour_deficit", "relative_humidity")
"""The forms of humidity that are varied. The others change little from day to day."""
DULLEST, CLEAREST = 0.1, 0.76
"""The range of a day's clearness, which is its short-wave radiation over that above the air."""
DRYING = 1.8
"""The relative rise in a day's deficit of vapour with its clearness."""
HUMIDITY_BY = (0.94, 0.33, -0.99)
"""A month's relative humidity: a constant, and factors on what its rain implies and on its clearness."""


def sky_and_air(
    means: Mapping[str, Floats],
    made: Mapping[str, Floats],
    rank: Floats,
    days: Ints,
    above_air: Floats,
    light_trend: Floats,
) -> dict[str, Floats]:
    """Light and humidity (day, month, cell) that keep their `means`, on days of this `rank` in light."""
    is_day, found = days > np.arange(len(rank))[:, None, None], {}

    def with_mean(mean: Floats, shape: Floats) -> Floats:
        return mean * ratio(shape, row_sum(shape * is_day) / days)

    def spread(mean: Floats) -> Floats:
        """Days from 0 to 1 about a `mean`, which are the more alike the nearer that is to either end."""
        held = np.clip(mean, 0.05, 0.95)
        shape = with_mean(held, np.maximum(rank, 1e-9) ** ((1 - held) / held)) - held
        return mean + shape * np.minimum(ratio(1 - mean, (shape * is_day).max(axis=0)), mean / held).clip(
            max=1
        )

    clearness = np.full_like(rank, (CLEAR_SKY + OVERCAST) / 2)
    for key in (key for key in ("sunshine", "cloud") if key in means):
        sunshine = spread(means[key] if key == "sunshine" else 1 - means[key])
        found[key] = sunshine if key == "sunshine" else 1 - sunshine
        clearness = OVERCAST + (CLEAR_SKY - OVERCAST) * sunshine
    if "shortwave" in means:
        usual = (ratio(means["shortwave"], above_air) - DULLEST) / (CLEAREST - DULLEST)
        clearness = DULLEST + (CLEAREST - DULLEST) * spread(usual.clip(0, 1))
        found["shortwave"] = with_mean(means["shortwave"], clearness * light_trend)
    usual = row_sum(clearness * is_day) / days
    drying = np.maximum(1 + DRYING * (clearness - usual), 0.05)
    if "vapour_deficit" in means:
        warmth = np.exp(0.065 * (made["air_temperature"] - means["air_temperature"]))
        found["vapour_deficit"] = with_mean(means["vapour_deficit"], drying * warmth)
    by_rain = row_sum(made["relative_humidity"] * is_day) / days
    estimate = np.clip(HUMIDITY_BY[0] + HUMIDITY_BY[1] * by_rain + HUMIDITY_BY[2] * usual, 0.15, 0.9)
    lack = 1 - means.get("relative_humidity", estimate)
    swing = with_mean(lack, drying) - lack
    room = np.minimum(ratio(1 - lack, (swing * is_day).max(axis=0)), 1.0)
    return found | {"relative_humidity": 1 - lack - swing * room}
