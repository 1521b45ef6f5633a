"""Phenology and turnover: how much of its full leaf a PFT carries, and how fast leaves and roots die."""

import math
from typing import NamedTuple

from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.curves import ramp
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Real, anywhere, where
from dgvm_engine.plants.state import YEAR_DAYS

FIRST_LAI = 3.0
"""The leaf area index at full leaf until a year has shown what pays."""


class Season(NamedTuple):
    """What tells a plant the time of year."""

    temperature: Real
    """The air's, lagged [°C]."""
    day_length: Real
    """[h]"""
    chill: Real
    """The cold days of late."""


@kernel
def follow_season(
    leaves: Record, traits: Record, ecology: Record, season: Season, stress: Real, days: Real = 1.0
) -> Real:
    """A day of phenology: leaves follow warmth, day length and water. Returns the share of a crown that fell.

    `stress` is the share of photosynthesis that soil water allows. Buds that have had little chill need more
    warmth to open. `days` is 0 where the PFT is absent.
    """
    allowed = ramp(stress, 0.0, traits.wilting_stress)
    if traits.shortest_day > 0.0:
        allowed *= ramp(season.day_length, traits.shortest_day, ecology.day_range)
    wanted = allowed * ramp(season.temperature, traits.leaf_out_temperature, ecology.leaf_out_range)
    if traits.unchilled_warmth > 0.0 and anywhere(wanted > leaves.leafiness):
        felt = season.temperature - traits.unchilled_warmth * math.exp(-season.chill / ecology.chilling_days)
        opened = allowed * ramp(felt, traits.leaf_out_temperature, ecology.leaf_out_range)
        wanted = where(wanted > leaves.leafiness, max(opened, leaves.leafiness), wanted)
    pace = where(wanted > leaves.leafiness, 1.0 / ecology.flush_days, 1.0 / ecology.fall_days)
    change = days * pace * (wanted - leaves.leafiness)
    leaves.leafiness += change
    leaves.full_lai += days * (leaves.wanted_lai - leaves.full_lai) * (1.0 / ecology.crown_days)
    return max(-change, 0.0)


@kernel
def turnover_pace(ecology: Record, growth_temperature: Real) -> Real:
    """The years at 25 °C that a day counts for in the life of leaves and roots: Q10^((T − 25)/10)/365.

    Turnover also slows towards frost, and stops in it.
    """
    thawed = ramp(growth_temperature, ecology.turnover_frost, ecology.turnover_thaw_range)
    return thawed * ecology.turnover_q10 ** ((growth_temperature - 25.0) / 10.0) / YEAR_DAYS
