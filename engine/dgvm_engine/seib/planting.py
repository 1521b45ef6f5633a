"""Whole trees from measured stems: a trunk of that diameter, and the crown that there is room for."""

import math
from typing import NamedTuple

from dgvm_engine.numerics.arrays import Floats, Ints, Records
from dgvm_engine.numerics.jit import entry_kernel, routine
from dgvm_engine.seib.crowns import TOUCHING, find_around, survey
from dgvm_engine.seib.neighbours import Index, sort_trees
from dgvm_engine.seib.state import Setup, Stands, Workspace, stand_of
from dgvm_engine.seib.trees import most_leaf_area
from dgvm_engine.seib.trunks import disks_in, potential_crown_radius, potential_height, trunk_mass

CROWN_BASE = 0.6
"""The height of a measured tree's lowest leaves, over its own height."""
SAPWOOD_DEPTH = 0.02
"""The most sapwood that a measured tree is given, from the bark inwards [m]."""
CROWN_LAI = 8.0
"""A tree has sapwood for at most so much leaf over its crown's area. With more, a narrow crown starves."""


class Stems(NamedTuple):
    """The measured stems of one plot, at most one on each m². Lengths are in m."""

    pft: Ints
    diameter: Floats
    x: Floats
    y: Floats
    age: int


@routine
def share_room(trees: Records, index: Index, radii: Floats) -> None:
    """Two crowns that would overlap each give way by the same share of their radius."""
    widest = sort_trees(index, trees)
    for number in range(trees.size):
        tree, share = trees[number], 1.0
        for k in range(find_around(index, trees, tree.x, tree.y, tree.radius + widest)):
            other = trees[index.found[k]]
            if index.found[k] != number and other.bottom < tree.top and tree.bottom < other.top:
                share = min(share, math.hypot(index.east[k], index.north[k]) / (tree.radius + other.radius))
        radii[number] = tree.radius * share * (1.0 - TOUCHING)
    for number in range(trees.size):
        trees[number].radius = radii[number]


@entry_kernel
def plant(setup: Setup, stands: Stands, plot: int, stems: Stems, work: Workspace) -> None:
    """Put whole trees on a plot.

    Deciduous ones start leafless, with a stock from which to make their leaves.
    """
    stand = stand_of(stands, plot)
    stand.plot.trees = stems.pft.size
    trees = stand.trees[: stems.pft.size]
    for k in range(trees.size):
        tree, pft = trees[k], setup.pfts[stems.pft[k]]
        tree.pft, tree.diameter, tree.age = stems.pft[k], stems.diameter[k], stems.age
        tree.x = tree.crown_x = stems.x[k]
        tree.y = tree.crown_y = stems.y[k]
        tree.height = potential_height(pft, tree.diameter)
        tree.top = disks_in(tree.height)
        tree.bottom = int(CROWN_BASE * tree.top)
        tree.radius = min(potential_crown_radius(pft, tree.diameter), setup.side / 2.0)
        tree.trunk = trunk_mass(pft, tree.diameter, tree.height)
    share_room(trees, work.bins, work.tops)
    for tree in trees:
        pft = setup.pfts[tree.pft]
        tree.heartwood = max(tree.diameter - 2.0 * SAPWOOD_DEPTH, 0.0) ** 2
        leaf_area = min(most_leaf_area(tree, pft), CROWN_LAI * math.pi * tree.radius**2)
        tree.heartwood = max(tree.diameter**2 - 4.0 / math.pi * leaf_area / pft.leaf_per_sapwood, 0.0)
        full = leaf_area / pft.specific_leaf_area
        tree.leaf = full * stand.populations[tree.pft].in_leaf
        tree.root = full / pft.leaf_per_root
        tree.stock = full * pft.stock_per_leaf + (full - tree.leaf) * (pft.leaf_cost * pft.stock_cost - 1.0)
    survey(setup, stand, work.tops, work.owners)
