"""Tiles: ranges of cells that a kernel takes through many steps while they are in the processor's cache."""

from typing import NamedTuple

from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import WIDTH, lanes_at, spread


class Tile(NamedTuple):
    """A range of cells whose state fits in the processor's cache."""

    first: int
    stop: int


@kernel
def clear(array: Floats, tile: Tile) -> None:
    """Set the cells of a tile to zero in every row of an array (row, cell)."""
    for row in range(array.shape[0]):
        for start in range(tile.first, tile.stop, WIDTH):
            array[row, lanes_at(start, tile.stop)] = spread(0.0)


@kernel
def add_up(array: Floats, tile: Tile) -> None:
    """Put the sum over PFTs in the last row of an array (pft + 1, cell), for the cells of a tile."""
    pfts = array.shape[0] - 1
    for start in range(tile.first, tile.stop, WIDTH):
        cells = lanes_at(start, tile.stop)
        total = spread(0.0)
        for pft in range(pfts):
            total += array[pft, cells]
        array[pfts, cells] = total
