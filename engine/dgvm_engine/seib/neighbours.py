"""Finding the crowns near a place on a plot that repeats for ever, in time that does not grow with the plot."""

import math
from typing import NamedTuple

import numpy as np

from dgvm_engine.arrays import Floats, Ints, Records
from dgvm_engine.jit import routine

BIN_WIDTH = 3.0
"""[m]"""


class Index(NamedTuple):
    """Trees sorted into square bins by the centres of their crowns, and the result of the last search."""

    side: float
    bins: int
    """Along a side."""
    first: Ints
    """Where each bin starts in `order`."""
    order: Ints
    found: Ints
    east: Floats
    """From the place searched to the centre of each crown found, or of its image on a neighbouring plot."""
    north: Floats


def new_index(side: int) -> Index:
    """Room for any search of up to three plots each way."""
    bins, most = max(1, round(side / BIN_WIDTH)), min(5 * side, side + 160) ** 2
    return Index(
        float(side),
        bins,
        np.zeros(bins * bins + 1, np.int64),
        np.zeros(side * side, np.int64),
        np.empty(most, np.int64),
        np.empty(most),
        np.empty(most),
    )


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
    """Find the crowns centred within `reach` east or west of a place, from `south` up to `north` of it.

    Returns how many there are.
    """
    width, count = index.side / index.bins, 0
    for column in range(math.floor((x - reach) / width), math.floor((x + reach) / width) + 1):
        for row in range(math.floor((y + south) / width), math.floor((y + north) / width) + 1):
            place = column % index.bins * index.bins + row % index.bins
            plots_east, plots_north = column // index.bins, row // index.bins
            for number in index.order[index.first[place] : index.first[place + 1]]:
                east_of = trees[number].crown_x + plots_east * index.side - x
                north_of = trees[number].crown_y + plots_north * index.side - y
                if abs(east_of) <= reach and south <= north_of < north:
                    index.found[count], index.east[count], index.north[count] = number, east_of, north_of
                    count += 1
    return count
