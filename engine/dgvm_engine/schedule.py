"""Which processes fall due, and when, in a span of time."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dgvm_engine.arrays import Floats, Ints

DAILY = 1
MONTHLY = 2
YEARLY = 4


class Schedule(NamedTuple):
    """A span of time, cut into segments in which every input is constant and no process falls due."""

    seconds: Floats
    """The length of each segment."""
    due: Ints
    """The processes that fall due at the end of each segment: DAILY | MONTHLY | YEARLY."""
    season: Floats = np.zeros(0)
    """With daily or yearly steps, the share of the year gone half a day before each segment ends."""


def schedule(edges: list[float], due: dict[float, int]) -> Schedule:
    """The schedule of the segments between `edges`, given what falls due at which times.

    >>> schedule([0.0, 10.0, 30.0], {30.0: MONTHLY})[:2]
    (array([10., 20.]), array([0, 2]))
    """
    seconds = np.array([end - start for start, end in pairwise(edges)], np.float64)
    return Schedule(seconds, np.array([due.get(end, 0) for end in edges[1:]], np.int64))
