"""The decay of litter and of two pools of soil organic matter (eqs. 41 to 44)."""

import math

from dgvm_engine.core.records import StateTable, real
from dgvm_engine.numerics.arrays import Record, Records, ratio
from dgvm_engine.numerics.jit import kernel

SUMS: StateTable = {
    "humus_sum": real(
        "1", "Decayed litter that has entered the soil since it was last settled, in the units of the pools"
    ),
    "activity_sum": real("yr", "The soil's activity × time since then"),
}
"""What the state of a place must hold for this module, besides its pools."""


@kernel
def litter_decay(evapotranspiration: float, land: Record) -> float:
    """The decay rate of litter [yr-1], from a year's evapotranspiration [mm] (eq. 41)."""
    return min(10.0 ** (land.litter_decay_intercept + land.litter_decay_slope * evapotranspiration), 1.0)


@kernel
def soil_activity(temperature: float, saturation: float, land: Record) -> float:
    """The factor of soil temperature [°C] and saturation on the decay of soil carbon, g × f (eqs. 43, 44)."""
    above_limit = max(temperature, -45.0) + 46.02
    warmth = math.exp(land.decay_activation * (1.0 / land.decay_reference - 1.0 / above_limit))
    return warmth * (land.dry_soil_activity + (1.0 - land.dry_soil_activity) * saturation)


@kernel
def decompose(
    place: Record, land: Record, evapotranspiration: float, activity: float, steps: float, rotted: float = 0.0
) -> float:
    """Decay litter and soil carbon for one of so many `steps` a year. Returns heterotrophic respiration.

    Dead wood that has `rotted` goes the way of decayed litter.
    """
    litter = place.litter * litter_decay(evapotranspiration, land) / steps
    fast = place.fast_soil * min(activity / (steps * land.fast_soil_years), 1.0)
    slow = place.slow_soil * min(activity / (steps * land.slow_soil_years), 1.0)
    humus = (litter + rotted) * (1.0 - land.litter_respired)
    place.humus_sum += humus
    place.activity_sum += activity / steps
    place.litter -= litter
    place.fast_soil += humus * (1.0 - land.slow_share) - fast
    place.slow_soil += humus * land.slow_share - slow
    return (litter + rotted) * land.litter_respired + fast + slow


def settle(places: Records, land: Record) -> None:
    """Put each soil pool in its steady state, in which it loses what it has gained on average."""
    supply = ratio(places["humus_sum"], places["activity_sum"])
    places["fast_soil"] = supply * (1 - land["slow_share"]) * land["fast_soil_years"]
    places["slow_soil"] = supply * land["slow_share"] * land["slow_soil_years"]
    places["humus_sum"] = places["activity_sum"] = 0.0
