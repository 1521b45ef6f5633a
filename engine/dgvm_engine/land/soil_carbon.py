"""The decay of litter and of two pools of soil organic matter (eqs. 41 to 44)."""

import math

from dgvm_engine.arrays import Record, Records, ratio
from dgvm_engine.jit import kernel

SUMS = {
    "humus_sum": (
        "1",
        "Decayed litter that has entered the soil since it was last settled, in the units of the pools",
    ),
    "activity_sum": ("yr", "The soil's activity × time since then"),
}
"""What the state of a place must hold for this module, besides its pools."""


@kernel
def litter_decay(evapotranspiration: float) -> float:
    """[yr-1], from a year's evapotranspiration in mm (eq. 41)."""
    return min(10.0 ** (-1.4553 + 0.0014175 * evapotranspiration), 1.0)


@kernel
def soil_activity(temperature: float, saturation: float, reference: float) -> float:
    """g × f (eqs. 43, 44)."""
    warmth = math.exp(308.56 * (1.0 / reference - 1.0 / (max(temperature, -45.0) + 46.02)))
    return warmth * (0.25 + 0.75 * saturation)


@kernel
def decompose(place: Record, land: Record, evapotranspiration: float, activity: float) -> float:
    """Take a month's step of `litter`, `fast_soil` and `slow_soil`. Returns what is respired."""
    litter = place.litter * litter_decay(evapotranspiration) / 12.0
    fast = place.fast_soil * min(activity / (12.0 * land.fast_soil_years), 1.0)
    slow = place.slow_soil * min(activity / (12.0 * land.slow_soil_years), 1.0)
    humus = litter * (1.0 - land.litter_respired)
    place.humus_sum += humus
    place.activity_sum += activity / 12.0
    place.litter -= litter
    place.fast_soil += humus * (1.0 - land.slow_share) - fast
    place.slow_soil += humus * land.slow_share - slow
    return litter * land.litter_respired + fast + slow


def settle(places: Records, land: Record) -> None:
    """Give each pool the size at which it would lose what it has gained on average."""
    supply = ratio(places["humus_sum"], places["activity_sum"])
    places["fast_soil"] = supply * (1 - land["slow_share"]) * land["fast_soil_years"]
    places["slow_soil"] = supply * land["slow_share"] * land["slow_soil_years"]
    places["humus_sum"] = places["activity_sum"] = 0.0
