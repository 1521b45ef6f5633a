"""Death by disturbance, shade and old age. Baseline mortality is part of the equation of growth (eq. 12)."""

import math

from dgvm_engine.demography.layers import LAYERS, layer_of
from dgvm_engine.demography.red.counts import count_dead, count_deaths
from dgvm_engine.demography.red.parameters import GROUPS
from dgvm_engine.demography.red.state import MonthlyAmounts, Stands, State
from dgvm_engine.numerics.arrays import Floats, Records
from dgvm_engine.numerics.curves import raised
from dgvm_engine.numerics.jit import kernel, routine
from dgvm_engine.numerics.lanes import Cells, Lanes, minimum
from dgvm_engine.numerics.tiles import Tile, clear
from dgvm_engine.plants.mortality import Cause, old_age_mortality, smallness

MOST_SUBSTEPS = 1000.0
"""Growth and mortality are each held to what this many sub-steps can carry, so that a step always ends."""


@kernel
def class_hazard(state: State, pft: int, size: int, cells: Cells) -> Lanes:
    """What the disturbance of one class adds to its PFT's γ Δt (eq. 9)."""
    return minimum(state.exposure_by_size[pft, size, cells], MOST_SUBSTEPS)


@kernel
def crown_area(stands: Stands, pft: int, size: int, cell: int) -> float:
    """That of one plant of a class [m2], with any factor that its cell has on it."""
    scale, usual = stands.state.crown_scale, stands.traits.plant[pft, size].crown_area
    return usual * scale[pft, cell] if scale.shape[0] else usual


@kernel
def layer_of_class(stands: Stands, pft: int, size: int) -> tuple[int, float]:
    """`layer_of` a class's crowns. All trees are above all shrubs, and those above all grass."""
    lower, upper_share = layer_of(stands.traits.plant[pft, size].height)
    return lower + LAYERS * (len(GROUPS) - 1 - stands.traits.pft[pft].layer), upper_share


@routine
def fell(stands: Stands, exposure: Floats, years: float, amounts: MonthlyAmounts, tile: Tile) -> None:
    """Kill the share of each class that the month's `exposure` (rate × time) takes."""
    stems = stands.state.stems
    for pft in range(stands.traits.pft.size):
        for size in range(stands.traits.pft[pft].classes):
            for cell in range(tile.first, tile.stop):
                hazard = exposure[pft, size, cell]
                felled = -stems[pft, size, cell] * math.expm1(-hazard) if hazard > 0.0 else 0.0
                stems[pft, size, cell] -= felled
                amounts.felled[pft, size, cell] = felled * stands.traits.plant[pft, size].mass
                amounts.dead[pft, cell] += amounts.felled[pft, size, cell]
                count_deaths(stands.state.counts, pft, size, cell, felled, years)


@routine
def stack_crowns(stands: Stands, crowns: Floats, tile: Tile) -> None:
    """Fill in the `crowns` (layer, cell of the tile) that are in each layer or above it, per m² of land."""
    clear(crowns, Tile(0, tile.stop - tile.first))
    for pft in range(stands.traits.pft.size):
        for size in range(stands.traits.pft[pft].classes):
            lower, upper_share = layer_of_class(stands, pft, size)
            for cell in range(tile.first, tile.stop):
                area = stands.state.stems[pft, size, cell] * crown_area(stands, pft, size, cell)
                crowns[lower, cell - tile.first] += (1.0 - upper_share) * area
                crowns[lower + 1, cell - tile.first] += upper_share * area
    for layer in range(crowns.shape[0] - 2, -1, -1):
        for k in range(tile.stop - tile.first):
            crowns[layer, k] += crowns[layer + 1, k]


@routine
def thin(
    stands: Stands, pfts: Records, years: float, by_size: bool, dead: Floats, crowns: Floats, tile: Tile
) -> None:
    """Kill by shade. Crowns fill the land from the tallest down, and those that find no room are overtopped.

    If mortality goes `by_size`, a plant also dies as more of the land has taller crowns, and of old age.
    """
    stems, counts = stands.state.stems, stands.state.counts
    stack_crowns(stands, crowns, tile)
    for pft in range(pfts.size):
        own, if_overtopped = pfts[pft], -math.expm1(-pfts[pft].shade_mortality * years)
        for size in range(own.classes):
            plant, (lower, upper_share) = stands.traits.plant[pft, size], layer_of_class(stands, pft, size)
            if_covered = -math.expm1(
                -by_size * own.understorey_mortality * smallness(own, plant.diameter) * years
            )
            of_age = -math.expm1(-years * by_size * old_age_mortality(own, plant.diameter))
            for cell in range(tile.first, tile.stop):
                room, overtopped, covered = max(stands.state.room[cell], 1e-300), 0.0, 0.0
                for layer, share in ((lower, 1.0 - upper_share), (lower + 1, upper_share)):
                    through, above = crowns[layer, cell - tile.first], crowns[layer + 1, cell - tile.first]
                    overtopped += share * min(max(through - room, 0.0) / max(through - above, 1e-300), 1.0)
                    covered += share * min((through + above) / (2.0 * room), 1.0)
                shaded = if_covered * raised(covered, own.shade_light_exponent)
                thinned = stems[pft, size, cell] * (1.0 - (1.0 - if_overtopped * overtopped) * (1.0 - shaded))
                aged = (stems[pft, size, cell] - thinned) * of_age
                stems[pft, size, cell] -= thinned + aged
                dead[pft, cell] += (thinned + aged) * plant.mass
                count_deaths(counts, pft, size, cell, thinned + aged, years)
                count_dead(counts, pft, Cause.background.value, cell, aged * plant.mass)
                count_dead(counts, pft, Cause.shade.value, cell, thinned * plant.mass)
