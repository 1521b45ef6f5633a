"""Finding the crowns near a place on a repeating plot, in time that does not grow with its size."""

import math
from typing import NamedTuple

import numpy as np

from dgvm_engine.numerics.arrays import Floats, Ints, Records
from dgvm_engine.numerics.jit import natural, routine

BIN_WIDTH = 2.0
"""The width of the square bins into which crowns are sorted [m]."""


class Index(NamedTuple):
    """Trees sorted into square bins by the centres of their crowns, and the result of the last search."""

    side: float
    bins: int
    """The count of bins along a side of the plot."""
    first: Ints
    """Where each bin starts in `order`."""
    order: Ints
    found: Ints
    east: Floats
    """From the place searched to the centre of each crown found, or of its image on a neighbouring plot."""
    north: Floats


def new_index(side: int) -> Index:
    """An empty index for a plot of this `side` [m], with room for a search of three plots each way."""
    bins, most = max(1, round(side / BIN_WIDTH)), min(5 * side, side + 160) ** 2 + 1
    first, order = np.zeros(bins * bins + 1, np.int64), np.zeros(side * side, np.int64)
    return Index(float(side), bins, first, order, np.empty(most, np.int64), np.empty(most), np.empty(most))


@routine
def _bin_of(index: Index, x: float, y: float) -> int:
    width = index.side / index.bins
    return min(int(x / width), index.bins - 1) * index.bins + min(int(y / width), index.bins - 1)


@routine
def sort_trees(index: Index, trees: Records) -> float:
    """Index the trees. Returns the radius of the widest crown."""
    widest = 0.0
    for place in range(index.first.size):
        index.first[place] = 0
    for tree in trees:
        index.first[_bin_of(index, tree.crown_x, tree.crown_y)] += 1
        widest = max(widest, tree.radius)
    for place in range(1, index.first.size):
        index.first[place] += index.first[place - 1]
    for number in range(trees.size - 1, -1, -1):
        place = _bin_of(index, trees[number].crown_x, trees[number].crown_y)
        index.first[place] -= 1
        index.order[index.first[place]] = number
    return widest


@routine
def search(index: Index, trees: Records, x: float, y: float, reach: float, south: float, north: float) -> int:
    """Find and count the crowns centred within `reach` east or west, and `south` to `north`, of a place."""
    width, count = index.side / index.bins, 0
    low, high = math.floor((y + south) / width), math.floor((y + north) / width)
    west, east = math.floor((x - reach) / width), math.floor((x + reach) / width)
    plots_east, column = divmod(west, index.bins)
    southmost, northmost = low // index.bins, high // index.bins
    for _ in range(west, east + 1):
        for plots_north in range(southmost, northmost + 1):
            first = column * index.bins + max(low - plots_north * index.bins, 0)
            last = column * index.bins + min(high - plots_north * index.bins, index.bins - 1)
            for place in range(index.first[natural(first)], index.first[natural(last + 1)]):
                number, k = natural(index.order[natural(place)]), natural(count)
                east_of = trees[number].crown_x + plots_east * index.side - x
                north_of = trees[number].crown_y + plots_north * index.side - y
                index.found[k], index.east[k], index.north[k] = number, east_of, north_of
                count += (abs(east_of) <= reach) & (south <= north_of) & (north_of < north)  # with no branch
        plots_east, column = (plots_east + 1, 0) if column + 1 == index.bins else (plots_east, column + 1)
    return count
