"""Names for the array types that cross the engine's edge. Cells are always the last axis."""

from functools import reduce
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Records = NDArray[Any]
"""An array with named fields, which a kernel reads as attributes."""
Record = Any
"""One element of `Records`. Setting its attributes changes the array."""
Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]


def ratio(part: Floats, whole: Floats) -> Floats:
    """0 where there is no whole."""
    return np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)


def row_sum(values: Floats) -> Floats:
    """Over the first axis, added in order. NumPy's own sum gives a lone cell other bits than one of many."""
    return values.cumsum(axis=0)[-1] if values[0].size == 1 else reduce(np.add, values)
