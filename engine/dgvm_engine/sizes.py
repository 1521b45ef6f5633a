"""Diameter classes, by which the schemes that have trunks report stems and take disturbance."""

import numpy as np

from dgvm_engine.arrays import Records
from dgvm_engine.jit import kernel, routine
from dgvm_engine.scheme import Field, Series, is_given, read_one

SIZES = 21
SIZE_STEP = 0.05
"""The width of a class [m]. The last has no upper limit."""
CLASS_DIAMETERS = Field(
    ("size",), SIZE_STEP * np.arange(SIZES, dtype=np.float64), "m", "Smallest diameter of each class"
)


@kernel
def class_of(diameter: float) -> int:
    """That of a diameter in m."""
    return min(int(diameter / SIZE_STEP), SIZES - 1)


@routine
def expose(
    populations: Records, by_pft: Series, by_size: Series, segment: int, cell: int, seconds: float
) -> None:
    """Add a segment's disturbance to each PFT's `exposure`."""
    if is_given(by_pft) or is_given(by_size):
        for pft in range(populations.size):
            for size in range(SIZES):
                rate = read_one(by_pft, segment, pft, cell)
                rate += read_one(by_size, segment, pft * SIZES + size, cell)
                populations[pft].exposure[size] += rate * seconds
