"""Turnover, and how a plant spends its gain: on living tissue first, then on seed and size."""

from typing import NamedTuple

from dgvm_engine.ed.allometry import foliage, update_allometry
from dgvm_engine.ed.litter import nitrogen_in, shed
from dgvm_engine.ed.soil import take_nitrogen
from dgvm_engine.ed.state import Setup, Stand
from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel


class Allocation(NamedTuple):
    """Carbon for each part of a plant."""

    active: float
    structural: float
    seed: float


@kernel
def allocate(cohort: Record, pft: Record, gain: float) -> Allocation:
    """Divide a plant's `gain` [kg]: living tissue is repaired first, and the rest goes to seed and growth.

    A loss is all borne by the living tissue.
    """
    repair = min(gain, max(cohort.full_active - cohort.active, 0.0))
    is_grown_grass = not pft.is_tree and cohort.diameter >= pft.mature_diameter
    seed = (gain - repair) * (1.0 if is_grown_grass else pft.seed_share)
    structural = (gain - repair - seed) / (1.0 + cohort.active_per_wood)
    return Allocation(gain - seed - structural, structural, seed)


@kernel
def nitrogen_for(setup: Setup, cohort: Record, parts: Allocation) -> float:
    """The nitrogen [kg] that one plant needs to build these `parts`. A loss of carbon frees nitrogen."""
    return nitrogen_in(setup, cohort.pft, parts.active + parts.seed, parts.structural)


@kernel
def limit_by_nitrogen(
    setup: Setup, stand: Stand, patch: Record, cohort: Record, parts: Allocation, years: float
) -> Allocation:
    """Limit growth by the mineral nitrogen, and set fN, the share of time that stomata open for it.

    Carbon for which there is no nitrogen left is respired.
    """
    pft = setup.pfts[cohort.pft]
    demand = nitrogen_for(setup, cohort, allocate(cohort, pft, cohort.fed_gain))
    supply = years * setup.decay[0].root_access * foliage(cohort) * pft.root_per_leaf * patch.mineral_nitrogen
    cohort.nitrogen_openness = supply / (supply + demand) if demand > 0.0 else 1.0
    needed = cohort.density * nitrogen_for(setup, cohort, parts)
    if needed <= patch.mineral_nitrogen:
        return parts
    share = patch.mineral_nitrogen / needed
    wasted = cohort.density * cohort.gain * (1.0 - share)
    stand.tallies[cohort.pft].respiration += patch.area * wasted
    patch.npp -= wasted
    return Allocation(parts.active * share, parts.structural * share, parts.seed * share)


@kernel
def turn_over(setup: Setup, stand: Stand, patch: Record, cohort: Record, years: float) -> None:
    """Shed the leaves and fine roots that so many `years` wear out, and book the month's carbon balance."""
    pft, month = setup.pfts[cohort.pft], stand.cell.months % 12
    rate = pft.leaf_turnover * (1 - cohort.leafless) + pft.root_turnover * pft.root_per_leaf
    turnover = foliage(cohort) * rate * years
    shed(setup, stand, patch, cohort, turnover)
    cohort.balance[month] += cohort.gain - turnover
    cohort.sunlit_balance[month] += cohort.sunlit_gain - turnover


@kernel
def spend_gain(setup: Setup, stand: Stand, patch: Record, cohort: Record, years: float) -> None:
    """Build living tissue, seed and wood from the carbon that a cohort has gained in so many `years`."""
    pft = setup.pfts[cohort.pft]
    parts = allocate(cohort, pft, cohort.gain)
    if setup.nitrogen_limits:
        parts = limit_by_nitrogen(setup, stand, patch, cohort, parts, years)
    else:
        cohort.nitrogen_openness = 1.0
    take_nitrogen(stand, patch, cohort.density * nitrogen_for(setup, cohort, parts))
    cohort.active += parts.active
    cohort.structural += parts.structural
    cohort.seed += parts.seed
    cohort.gain = cohort.sunlit_gain = cohort.fed_gain = 0.0
    if parts.structural > 0.0:
        update_allometry(cohort, pft, setup.stand_parameters[0])
