"""Allocation: the leaf area that production pays for, the roots that leaves need, and grass's reserve."""

import math

from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.plants.climate import aridity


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
def adjust_leaf_area(leaves: Record, traits: Record, extinction: float, memory_years: float) -> None:
    """End a PFT's year. Its leaf area goes half way to what the year paid for, as more takes more water."""
    if leaves.year_lai > 0.0:
        lai = leaves.year_lai / leaves.year_days
        gain, upkeep, litter = leaves.year_gain, leaves.year_upkeep, leaves.year_litter
        paid = affordable_lai(lai, gain, upkeep, litter, traits.foliage_share, extinction)
        leaves.wanted_lai += (min(max(paid, traits.least_lai), traits.most_lai) - leaves.wanted_lai) / 2.0
        leaves.rest += (1.0 - leaves.year_leafiness / leaves.year_days - leaves.rest) / memory_years
    leaves.fuel, leaves.last_npp = leaves.year_leaf_litter, leaves.year_npp
    leaves.year_days = leaves.year_gain = leaves.year_upkeep = leaves.year_litter = leaves.year_npp = 0.0
    leaves.year_leaf_litter = leaves.year_lai = leaves.year_leafiness = 0.0


@kernel
def root_need(traits: Record, ecology: Record, cell: Record) -> float:
    """The factor on a tree's fine roots. Its leaves need more where water is short."""
    arid = aridity(cell.usual_deficit, cell.usual_demand, ecology.full_aridity)
    return 1.0 + traits.is_tree * ecology.dry_roots * arid


@kernel
def reserve_spent(
    store: float, deficit: float, traits: Record, ecology: Record, bare: float, years: float
) -> float:
    """What a PFT hands to its plants as a month ends [kg m-2].

    Woody plants hand over all. Grass keeps a reserve in its roots, which turns over as they do. It repays any
    `deficit` from that, and spends on seed and tillers, the more so the more ground is `bare`.
    """
    if store <= 0.0 or not traits.is_grass:
        return store
    repaid = min(max(deficit, 0.0), store)
    seeding = ecology.grass_seeding + ecology.grass_colonising * max(bare, 0.0)
    return repaid - (store - repaid) * math.expm1(-years * seeding)
