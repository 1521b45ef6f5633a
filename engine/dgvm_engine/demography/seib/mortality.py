"""The death of trees by chance, old age, shade and size, and of trees and grass by the month's exposure."""

import math

from dgvm_engine.demography.seib.allometry import potential_crown_radius, soft_mass
from dgvm_engine.demography.seib.crowns import SCATTER
from dgvm_engine.demography.seib.litter import to_litter
from dgvm_engine.demography.seib.state import STRATA, Setup, Stand
from dgvm_engine.demography.sizes import SIZE_STEP, SIZES, class_of
from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel, routine
from dgvm_engine.numerics.randomness import draw
from dgvm_engine.plants.mortality import Cause, old_age_mortality, shade_mortality


@routine
def kill_tree(stand: Stand, number: int) -> None:
    """Turn a tree into litter. The last tree takes its place in the list."""
    tree = stand.trees[number]
    to_litter(stand.plot, stand.tallies[tree.pft], soft_mass(tree) + tree.trunk)
    stand.tallies[tree.pft].woody_litter += tree.trunk
    stand.plot.trees -= 1
    stand.trees[number] = stand.trees[stand.plot.trees]


@kernel
def dies(stand: Stand, tree: Record, chance: float) -> bool:
    """Whether a tree with this `chance` dies, by systematic sampling from a random start.

    The chances of a plot's trees of like size are summed, month after month, and one dies whenever the sum
    passes a whole number. So a plot has its due count of deaths, and far fewer plots give a sound mean.
    """
    stratum, left = 0, stand.plot.until_death
    while stratum < STRATA - 1 and tree.diameter >= SIZE_STEP * (1 << stratum):
        stratum += 1
    if left[stratum] == 0.0:  # the stands of one place share their random numbers, but not their start
        left[stratum] = 1.0 - (draw(stand.site.key, stand.plot) + SCATTER[0] * stand.plot.trees) % 1.0
    left[stratum] -= chance
    is_due = left[stratum] <= 0.0
    left[stratum] += is_due
    return is_due


@routine
def disturb(stand: Stand, is_systematic: bool) -> None:
    """Each tree dies with the chance that its exposure gives, and grass loses that share of itself.

    The published model draws for each tree, where the global set samples them systematically.
    """
    for number in range(stand.plot.trees - 1, -1, -1):
        tree = stand.trees[number]
        exposure = stand.populations[tree.pft].exposure[class_of(tree.diameter)]
        chance = -math.expm1(-exposure)
        if chance > 0.0 and (
            dies(stand, tree, chance) if is_systematic else draw(stand.site.key, stand.plot) < chance
        ):
            stand.tallies[tree.pft].felled[class_of(tree.diameter)] += soft_mass(tree) + tree.trunk
            stand.tallies[tree.pft].felled_wood[class_of(tree.diameter)] += tree.trunk
            kill_tree(stand, number)
    for pft_index in range(stand.populations.size):
        grass = stand.populations[pft_index]
        before, kept = soft_mass(grass), math.exp(-grass.exposure[0])
        grass.leaf, grass.root = grass.leaf * kept, grass.root * kept
        grass.stock, grass.available = grass.stock * kept, grass.available * kept
        to_litter(stand.plot, stand.tallies[pft_index], before - soft_mass(grass))
        stand.tallies[pft_index].felled[0] += before - soft_mass(grass)
        for size in range(SIZES):
            grass.exposure[size] = 0.0


@kernel
def count_dead(stand: Stand, tree: Record, cause: int, share: float) -> None:
    """Put a `share` of a tree that is about to die down to a `cause`."""
    stand.tallies[tree.pft].dead[cause] += share * (soft_mass(tree) + tree.trunk)


@routine
def thin(setup: Setup, stand: Stand, years: float) -> None:
    """A month's deaths. Trees die sooner in shade or a cramped crown, and surely if they are too stout."""
    plot, stoutest = stand.plot, min(setup.stand_parameters[0].max_diameter, setup.side / 10.0)
    for number in range(plot.trees - 1, -1, -1):
        tree = stand.trees[number]
        pft = setup.pfts[tree.pft]
        room = tree.radius / min(potential_crown_radius(pft, tree.diameter), setup.side / 2.0)
        of_shade = shade_mortality(pft, room * tree.top_profit / plot.year_days, 100.0 * tree.diameter)
        background = pft.baseline_mortality + old_age_mortality(pft, 100.0 * tree.diameter)
        rate = background + of_shade
        if dies(stand, tree, -math.expm1(-rate * years)):
            count_dead(stand, tree, Cause.background.value, background / rate)
            count_dead(stand, tree, Cause.shade.value, of_shade / rate)
            kill_tree(stand, number)
        elif tree.diameter > stoutest:
            count_dead(stand, tree, Cause.size_limit.value, 1.0)
            kill_tree(stand, number)
