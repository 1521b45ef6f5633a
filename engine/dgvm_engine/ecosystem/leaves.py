"""How much leaf a PFT carries: through the seasons, and from one year to the next."""

import math

from dgvm_engine.ecosystem.state import YEAR_DAYS
from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel

FIRST_LAI = 3.0
"""The leaf area index at full leaf until a year has shown what pays."""
CROWN_DAYS = 90.0
"""The lag with which the leaf area at full leaf follows what the last year paid for."""


@kernel
def ramp(value: float, start: float, width: float) -> float:
    """0 up to `start`, and 1 from `width` beyond it."""
    return min(max((value - start) / width, 0.0), 1.0) if width > 0.0 else 1.0


@kernel
def follow_season(
    leaves: Record, traits: Record, ecology: Record, temperature: float, stress: float
) -> float:
    """A day of phenology: leaves follow warmth and water. Returns the share of a full crown that fell.

    `temperature` is lagged [°C], and `stress` is the share of photosynthesis that soil water allows.
    """
    wanted = ramp(temperature, traits.leaf_out_temperature, ecology.leaf_out_range)
    wanted *= ramp(stress, 0.0, traits.wilting_stress)
    lag = ecology.flush_days if wanted > leaves.leafiness else ecology.fall_days
    change = (wanted - leaves.leafiness) / lag
    leaves.leafiness += change
    leaves.full_lai += (leaves.wanted_lai - leaves.full_lai) / CROWN_DAYS
    return max(-change, 0.0)


@kernel
def turnover_pace(ecology: Record, growth_temperature: float) -> float:
    """The years at 25 °C that a day counts for in the life of leaves and roots: Q10^((T − 25)/10)/365.

    Turnover also slows from 5 °C down, and stops at −5 °C.
    """
    thawed = ramp(growth_temperature, -5.0, 10.0)
    return thawed * ecology.turnover_q10 ** ((growth_temperature - 25.0) / 10.0) / YEAR_DAYS


@kernel
def affordable_lai(
    lai: float, gain: float, upkeep: float, litter: float, share: float, extinction: float
) -> float:
    """The leaf area index at which the `litter` of leaves and fine roots is a `share` of NPP.

    NPP is `gain` less `upkeep`. All three are of a year with this `lai`. Gain follows the light that is
    intercepted, 1 − exp(−k LAI), and the other two are in proportion to leaf area.
    """
    in_full_light = share * max(gain, 0.0) / -math.expm1(-extinction * lai)
    most = in_full_light * lai / (litter + share * upkeep)
    found = most
    for _ in range(8):
        found = -most * math.expm1(-extinction * found)
    return found


@kernel
def review_leaves(leaves: Record, traits: Record, extinction: float, memory_years: float) -> None:
    """End a PFT's year. Its leaf area goes half way to what the year paid for, since more would use more
    water.
    """
    if leaves.year_lai > 0.0:
        lai = leaves.year_lai / leaves.year_days
        paid = affordable_lai(
            lai, leaves.year_gain, leaves.year_upkeep, leaves.year_litter, traits.foliage_share, extinction
        )
        leaves.wanted_lai += (min(max(paid, traits.least_lai), traits.most_lai) - leaves.wanted_lai) / 2.0
        leaves.rest += (1.0 - leaves.year_leafiness / leaves.year_days - leaves.rest) / memory_years
    leaves.fuel, leaves.last_npp = leaves.year_leaf_litter, leaves.year_npp
    leaves.year_days = leaves.year_gain = leaves.year_upkeep = leaves.year_litter = leaves.year_npp = 0.0
    leaves.year_leaf_litter = leaves.year_lai = leaves.year_leafiness = 0.0
