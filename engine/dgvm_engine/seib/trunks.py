"""A tree's month: seed, the trunk (eqs. 31, 32) and the width of the crown (eq. 33)."""

import math

from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel, routine
from dgvm_engine.seib.crowns import TOUCHING, ceiling_over, find_around, room_beside
from dgvm_engine.seib.neighbours import Index, sort_trees
from dgvm_engine.seib.state import DISK, Setup, Stand
from dgvm_engine.seib.tissues import build, soft_mass, to_litter


@kernel
def trunk_mass(pft: Record, diameter: float, height: float) -> float:
    """Dry mass of a trunk [g], as a cylinder of this diameter and height [m] (SEIB description, eq. 31)."""
    return pft.wood_density * math.pi / 4.0 * diameter**2 * height


@kernel
def potential_height(pft: Record, diameter: float) -> float:
    """Height of a tree that no neighbour limits [m], from its diameter (SEIB description, eq. 32)."""
    return 1.0 / (1.0 / (pft.height_slope * diameter) + 1.0 / pft.max_height)


@kernel
def potential_crown_radius(pft: Record, diameter: float) -> float:
    """Crown radius of a tree that no neighbour limits [m], from its diameter (SEIB description, eq. 33)."""
    return min(
        math.sqrt(pft.crown_allometry * diameter**pft.crown_exponent / math.pi), pft.max_crown_diameter / 2.0
    )


@kernel
def disks_in(height: float) -> int:
    """The count of whole crown disks below a height [m], and at least one."""
    return max(int(height / DISK + 1e-6), 1)


@kernel
def shape_trunk(tree: Record, pft: Record, ceiling: float) -> None:
    """Find the diameter and height that have the trunk's mass. Neither ever shrinks."""
    diameter = tree.diameter
    for _ in range(50):  # Newton's method, on the logarithms
        height = potential_height(pft, diameter)
        factor = (tree.trunk / trunk_mass(pft, diameter, height)) ** (1.0 / (3.0 - height / pft.max_height))
        diameter *= factor
        if abs(factor - 1.0) < 1e-12:
            break
    tallest = tree.trunk / trunk_mass(pft, max(diameter, tree.diameter), 1.0)
    tree.height = max(min(tallest, ceiling), tree.height)
    tree.diameter = max(math.sqrt(tree.trunk / trunk_mass(pft, 1.0, tree.height)), tree.diameter)
    tree.top = disks_in(tree.height)


@routine
def grow_wood(setup: Setup, stand: Stand, index: Index) -> None:
    """Spend what each tree has available, as far as its neighbours leave room."""
    trees, parameters = stand.trees[: stand.plot.trees], setup.stand_parameters[0]
    widest = sort_trees(index, trees)
    for number in range(trees.size):
        tree = trees[number]
        pft, population, tally = setup.pfts[tree.pft], stand.populations[tree.pft], stand.tallies[tree.pft]
        is_in_season = population.in_leaf and population.phase_days > parameters.woodless_days
        if not (setup.is_hosted or is_in_season) or tree.available <= 0.0:
            continue
        seed = (
            parameters.seed_share * tree.available * (soft_mass(tree) + tree.trunk > parameters.seeding_mass)
        )
        tree.available -= seed
        to_litter(stand.plot, tally, seed)
        wood = build(tree, tally, math.inf, 1.0 if setup.is_hosted else pft.wood_cost)
        tree.trunk += wood
        tally.above_ground += wood

        stoutest = math.sqrt(tree.trunk / trunk_mass(pft, 1.0, tree.height))
        reach = max(min(potential_crown_radius(pft, stoutest), index.side / 2.0), tree.radius) + widest
        found = find_around(index, trees, tree.crown_x, tree.crown_y, reach)
        shape_trunk(tree, pft, DISK * ceiling_over(index, trees, found, tree))
        room = room_beside(index, trees, found, number, tree.bottom, tree.top, 0.0, 0.0) - TOUCHING
        tree.radius = max(min(potential_crown_radius(pft, tree.diameter), room), tree.radius)
        widest = max(widest, tree.radius)
