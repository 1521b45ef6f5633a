"""The respiration of stems and fine roots, and of growth. That of leaves follows their capacity."""

import math
from typing import NamedTuple

from dgvm_engine.atmosphere.weather import DAY_SECONDS
from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Real

YEAR_SECONDS = 365 * DAY_SECONDS


class Upkeep(NamedTuple):
    """The carbon [kg] that maintenance takes in some span of time."""

    stem: Real
    """For each m² of leaf at full leaf and m of height, since sapwood is a pipe to the leaves."""
    root: Real
    """For each kg of carbon in fine roots."""


@kernel
def upkeep_over(seconds: float, air: Real, soil: Real, memory: Record, ecology: Record) -> Upkeep:
    """Maintenance at the temperatures [°C] of air and soil. It acclimates to the growth temperature Tg.

    It is the rate at 15 °C × Q10a^((Tg − 15)/10) × Q10^((T − Tg)/10), where Q10a is `acclimated_q10`.
    """
    slow, fast = math.log(ecology.acclimated_q10) / 10.0, math.log(ecology.respiration_q10) / 10.0
    growth = max(memory.temperature, ecology.coldest_acclimation)
    base, years = slow * (growth - 15.0) - fast * growth, seconds / YEAR_SECONDS
    of_stems = years * ecology.stem_respiration * math.exp(base + fast * air)
    return Upkeep(of_stems, years * ecology.root_respiration * math.exp(base + fast * soil))


@kernel
def drought_dormancy(stress: Real, ecology: Record) -> Real:
    """The factor on maintenance where soil water allows the share `stress` of photosynthesis.

    Roots in dry soil take up nothing and respire little, so it falls from 1 to `dry_upkeep`.
    """
    return ecology.dry_upkeep + (1.0 - ecology.dry_upkeep) * stress


@kernel
def net_production(gpp: Real, maintenance: Real, leaves: Record, ecology: Record) -> Real:
    """NPP: GPP less maintenance, less the shares of that which go on nutrients and on growth respiration.

    Those also apply to a loss, so that a year's NPP is the same at any step.
    """
    return (gpp - maintenance) * (1.0 - leaves.nutrient_cost) * (1.0 - ecology.growth_respiration)
