"""Cuts of single trees."""

from dgvm_engine.demography.seib.allometry import soft_mass
from dgvm_engine.demography.seib.crowns import map_cover
from dgvm_engine.demography.seib.mortality import count_dead, kill_tree
from dgvm_engine.demography.seib.state import Setup, Stands, Workspace, stand_of
from dgvm_engine.disturbance.management import Cut
from dgvm_engine.numerics.arrays import Floats, Records, floats
from dgvm_engine.numerics.jit import entry_kernel
from dgvm_engine.numerics.randomness import draw
from dgvm_engine.plants.mortality import Cause

FELLED = floats("carbon", "wood", "removed")
"""The dry mass [g] of the fields of a `Felling`."""


@entry_kernel
def cut_trees(
    setup: Setup,
    stands: Stands,
    cut: Cut,
    owed: Floats,
    felled: Records,
    work: Workspace,
    first: int,
    stop: int,
) -> None:
    """Make a cut on some plots, and add to what is `felled` (plot, pft). The slash is left in their litter.

    The trees that it names are marked at even steps from a random start, so its share is met to one tree.
    """
    for k in range(first, stop):
        stand, cell, marks = stand_of(stands, k), stands.sites[k].cell, work.by_pft
        for pft in range(marks.size):
            marks[pft] = draw(stand.site.key, stand.plot) if cut.felled_share[pft, cell] > 0.0 else 0.0
        standing = stand.plot.trees
        for number in range(standing - 1, -1, -1):
            tree, pft = stand.trees[number], stand.trees[number].pft
            if cut.least_diameter[pft, cell] <= tree.diameter < cut.most_diameter[pft, cell]:
                marks[pft] += cut.felled_share[pft, cell]
            if marks[pft] >= 1.0:
                marks[pft] -= 1.0
                mass, wood = soft_mass(tree) + tree.trunk, (1.0 - owed[pft, cell]) * tree.trunk
                removed = wood * cut.removed_share[pft, cell] * setup.stand_parameters[0].above_ground_share
                felled[k, pft].carbon += mass
                felled[k, pft].wood += wood
                felled[k, pft].removed += removed
                count_dead(stand, tree, Cause.land_use.value, 1.0)
                kill_tree(stand, number)
                stand.plot.litter -= removed + owed[pft, cell] * mass
        if stand.plot.trees < standing:
            map_cover(setup, stand, work.tops, work.owners)
