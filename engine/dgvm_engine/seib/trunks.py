"""A tree's month: seed, the trunk (eqs. 31, 32) and the width of the crown (eq. 33)."""

import math

from dgvm_engine.arrays import Record
from dgvm_engine.jit import kernel, routine
from dgvm_engine.seib.crowns import TOUCHING, ceiling_over, find_around, room_beside
from dgvm_engine.seib.neighbours import Index, sort_trees
from dgvm_engine.seib.state import DISK, Setup, Stand
from dgvm_engine.seib.tissues import build, soft_mass, to_litter

RESTING_DAYS = 21
"""For so long after leaf-out a deciduous tree grows no wood."""


@kernel
def trunk_mass(kind: Record, diameter: float, height: float) -> float:
    """Eq. 31."""
    return kind.wood_density * math.pi / 4.0 * diameter**2 * height


@kernel
def free_height(kind: Record, diameter: float) -> float:
    """Eq. 32."""
    return 1.0 / (1.0 / (kind.height_slope * diameter) + 1.0 / kind.max_height)


@kernel
def free_radius(kind: Record, diameter: float) -> float:
    """Eq. 33."""
    return min(math.sqrt(kind.crown_allometry * diameter**1.6 / math.pi), kind.max_crown_diameter / 2.0)


@kernel
def disks_in(height: float) -> int:
    """The whole disks below a height."""
    return max(int(height / DISK + 1e-6), 1)


@kernel
def shape_trunk(tree: Record, kind: Record, ceiling: float) -> None:
    """Find the diameter and height that have the trunk's mass. Neither ever shrinks."""
    diameter = tree.diameter
    for _ in range(50):  # Newton's method, on the logarithms
        height = free_height(kind, diameter)
        factor = (tree.trunk / trunk_mass(kind, diameter, height)) ** (1.0 / (3.0 - height / kind.max_height))
        diameter *= factor
        if abs(factor - 1.0) < 1e-12:
            break
    tallest = tree.trunk / trunk_mass(kind, max(diameter, tree.diameter), 1.0)
    tree.height = max(min(tallest, ceiling), tree.height)
    tree.diameter = max(math.sqrt(tree.trunk / trunk_mass(kind, 1.0, tree.height)), tree.diameter)
    tree.top = disks_in(tree.height)


@routine
def grow_wood(setup: Setup, stand: Stand, index: Index) -> None:
    """Spend what each tree has available, as far as its neighbours leave room."""
    trees, rules = stand.trees[: stand.plot.trees], setup.rules[0]
    widest = sort_trees(index, trees)
    for number in range(trees.size):
        tree = trees[number]
        kind, population, tally = setup.kinds[tree.pft], stand.populations[tree.pft], stand.tallies[tree.pft]
        if not population.in_leaf or population.phase_days <= RESTING_DAYS or tree.available <= 0.0:
            continue
        seed = rules.seed_share * tree.available * (soft_mass(tree) + tree.trunk > rules.seeding_mass)
        tree.available -= seed
        to_litter(stand.plot, tally, seed)
        wood = build(tree, tally, math.inf, kind.wood_cost)
        tree.trunk += wood
        tally.above_ground += wood

        stoutest = math.sqrt(tree.trunk / trunk_mass(kind, 1.0, tree.height))
        reach = max(min(free_radius(kind, stoutest), index.side / 2.0), tree.radius) + widest
        found = find_around(index, trees, tree.crown_x, tree.crown_y, reach)
        shape_trunk(tree, kind, DISK * ceiling_over(index, trees, found, tree))
        room = room_beside(index, trees, found, number, tree.bottom, tree.top, 0.0, 0.0) - TOUCHING
        tree.radius = max(min(free_radius(kind, tree.diameter), room), tree.radius)
        widest = max(widest, tree.radius)
