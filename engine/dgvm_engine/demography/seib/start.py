"""Whole trees from measured stems: a trunk of that diameter, and the crown that there is room for."""

import math
from typing import NamedTuple

from dgvm_engine.demography.seib import allometry
from dgvm_engine.demography.seib.crowns import TOUCHING, find_around, map_cover, move_crowns, room_beside
from dgvm_engine.demography.seib.neighbours import Index, sort_trees
from dgvm_engine.demography.seib.state import Setup, Stand, Stands, Workspace, stand_of
from dgvm_engine.numerics.arrays import Floats, Ints, Records
from dgvm_engine.numerics.jit import entry_kernel, routine

CROWN_BASE = 0.9
"""The height of a measured tree's lowest leaves, over its own: about what self-pruning leaves in a forest."""
LEANING_YEARS = 12
"""For so long the crowns of measured trees have leant towards open space, and spread into it."""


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


@routine
def place_trees(setup: Setup, stand: Stand, stems: Stems, crown_base: float, work: Workspace) -> None:
    """Put trees on a plot, with crowns above the share `crown_base` of their height, but no leaves."""
    stand.plot.trees = stems.pft.size
    trees = stand.trees[: stems.pft.size]
    for k in range(trees.size):
        tree, pft = trees[k], setup.pfts[stems.pft[k]]
        tree.pft, tree.diameter, tree.age = stems.pft[k], stems.diameter[k], stems.age
        tree.x = tree.crown_x = stems.x[k]
        tree.y = tree.crown_y = stems.y[k]
        tree.height = allometry.potential_height(pft, tree.diameter)
        tree.top = allometry.disks_in(tree.height)
        tree.bottom = int(crown_base * tree.top)
        tree.radius = min(allometry.potential_crown_radius(pft, tree.diameter), setup.side / 2.0)
        tree.trunk = allometry.trunk_mass(pft, tree.diameter, tree.height)
    share_room(trees, work.bins, work.tops)


@routine
def spread_crowns(setup: Setup, trees: Records, index: Index) -> None:
    """Widen each crown to its full size, or as far as its neighbours leave room."""
    widest = sort_trees(index, trees)
    for number in range(trees.size):
        tree = trees[number]
        full = min(allometry.potential_crown_radius(setup.pfts[tree.pft], tree.diameter), setup.side / 2.0)
        if tree.radius < full:
            found = find_around(index, trees, tree.crown_x, tree.crown_y, full + widest)
            room = room_beside(index, trees, found, number, tree.bottom, tree.top, 0.0, 0.0) - TOUCHING
            tree.radius = max(min(full, room), tree.radius)
            widest = max(widest, tree.radius)


@entry_kernel
def plant(setup: Setup, stands: Stands, plot: int, stems: Stems, work: Workspace) -> None:
    """Put whole trees on a plot."""
    stand = stand_of(stands, plot)
    place_trees(setup, stand, stems, CROWN_BASE, work)
    for _ in range(LEANING_YEARS):
        move_crowns(setup, stand.trees[: stand.plot.trees], work.bins)
        spread_crowns(setup, stand.trees[: stand.plot.trees], work.bins)
    for tree in stand.trees[: stand.plot.trees]:
        pft = setup.pfts[tree.pft]
        tree.leaf = allometry.crown_leaf_area(tree, pft) / pft.specific_leaf_area
        tree.root, tree.stock = tree.leaf / pft.leaf_per_root, tree.leaf * pft.stock_per_leaf
    map_cover(setup, stand, work.tops, work.owners)
