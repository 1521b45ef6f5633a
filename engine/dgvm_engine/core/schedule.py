"""Which processes fall due, and when, in a span of time."""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dgvm_engine.numerics.arrays import Floats, Ints
from dgvm_engine.numerics.jit import kernel

DAILY = 1
MONTHLY = 2
"""The step of the demography: a month, unless a host has a step of its own."""
YEARLY = 4
CANOPY = 8
"""The step of the shared canopy, where that is shorter than a day."""


class Schedule(NamedTuple):
    """A span of time, cut into segments in which every input is constant and no process falls due."""

    seconds: Floats
    """The length of each segment."""
    due: Ints
    """The processes that fall due at the end of each segment: DAILY | MONTHLY | YEARLY."""
    season: Floats = np.zeros(0)
    """With daily or yearly steps, the share of the year gone half a day before each segment ends."""
    clock: Floats = np.zeros(0)
    """With canopy steps, when each segment ends [s since some midnight]. `season` is then its day's."""
    daily_means: int = 0
    """With canopy steps, a bit for each weather input that is a mean over the day, in the order of `Input`.
    """
    light_records: Floats = np.zeros((0, 2))
    """Where light comes in records of some hours: the start and end of each segment's, on the `clock`."""

    @property
    def span(self) -> float:
        """The length of the whole [s]."""
        return float(self.seconds[0] if self.seconds.size == 1 else self.seconds.sum())

    def part(self, first: int, stop: int) -> "Schedule":
        """A range of the segments."""
        cut = slice(first, stop)
        by_segment = self.seconds[cut], self.due[cut], self.season[cut], self.clock[cut]
        return Schedule(*by_segment, self.daily_means, self.light_records[cut])


def lengths_and_flags(edges: list[float], due: dict[float, int]) -> tuple[Floats, Ints]:
    """The `seconds` and `due` of the segments between `edges`, given what falls due at which times.

    >>> lengths_and_flags([0.0, 10.0, 30.0], {30.0: MONTHLY})
    (array([10., 20.]), array([0, 2]))
    """
    if len(edges) == 2:
        return _one_segment(edges[1] - edges[0], due.get(edges[1], 0))
    seconds = np.array([end - start for start, end in pairwise(edges)], np.float64)
    return seconds, np.array([due.get(end, 0) for end in edges[1:]], np.int64)


@lru_cache
def _one_segment(seconds: float, due: int) -> tuple[Floats, Ints]:
    """Shared by the many steps of a coupled run that are alike. No scheme writes to a schedule."""
    return np.array([seconds], np.float64), np.array([due], np.int64)


@kernel
def total_seconds(schedule: Schedule) -> float:
    """The length of a whole schedule [s]."""
    span = 0.0
    for seconds in schedule.seconds:
        span += seconds
    return span


def parts_between(schedule: Schedule, process: int) -> list[tuple[int, int]]:
    """The ranges of segments that each end where a `process` falls due, or with the schedule.

    >>> parts_between(Schedule(np.ones(3), np.array([0, MONTHLY, 0])), MONTHLY)
    [(0, 2), (2, 3)]
    """
    if schedule.due.size == 1:
        return [(0, 1)]
    ends = (np.flatnonzero(schedule.due & process) + 1).tolist()
    return list(pairwise(dict.fromkeys([0, *ends, len(schedule.due)])))
