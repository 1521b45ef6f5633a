"""The periods that the records of an input cover."""

from dataclasses import dataclass

import numpy as np

from bmi_dgvm.core.dates import DAY, Calendar, Duration
from bmi_dgvm.core.errors import InputError
from dgvm_engine.numerics.arrays import Floats

UNDATED = Calendar("360_day")
UNDATED_YEAR = 2000
"""Where the twelve months of a climatology without dates are put."""


@dataclass(frozen=True)
class TimeAxis:
    """The periods of records that follow one another.

    `edges` are moments of the calendar; a lone record may have none.
    """

    count: int
    calendar: Calendar | None
    edges: Floats | None
    is_climatology: bool = False
    remark: str = ""
    is_guess: bool = False
    """Whether the remark tells of a habit that the file may not share."""

    def seconds(self, year_seconds: float) -> Floats:
        """The length of each record. Undated months are as long as in a year of so many seconds."""
        if self.edges is None:
            raise InputError("it is an amount, but its one record has no length")
        if self.calendar or year_seconds == UNDATED.year_seconds:
            return np.diff(self.edges)
        lengths = DAY * np.array([31.0, 0, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
        lengths[1] = year_seconds - lengths.sum()
        return lengths[np.round(UNDATED.in_months(self.edges[:-1])).astype(int) % 12]

    @property
    def is_within_day(self) -> bool:
        """Whether there are several records a day."""
        return self.count > 1 and self.edges is not None and bool(self.edges[1] - self.edges[0] < DAY)

    def date(self, record: int) -> str:
        """When a record starts, for messages."""
        if self.calendar and self.edges is not None:
            return self.calendar.format(self.edges[record])
        return f"record {record + 1}"

    def has_edges_of(self, other: "TimeAxis") -> bool:
        """Whether another axis has the same records."""
        return self.count == other.count and np.array_equal(np.asarray(self.edges), np.asarray(other.edges))

    def period(self) -> Duration | None:
        """The length of every record, if they are all as long."""
        if self.edges is None:
            return None
        months = np.diff((self.calendar or UNDATED).in_months(self.edges))
        if round(months[0]) >= 1 and np.allclose(months, round(months[0]), rtol=0, atol=1e-6):
            return Duration(months=round(months[0]))
        seconds = np.diff(self.edges)
        return Duration(seconds=float(seconds[0])) if np.ptp(seconds) == 0 else None


def twelve_months(first: float = 0) -> TimeAxis:
    """A climatology without dates, which starts `first` months after January."""
    months = 12 * UNDATED_YEAR + first + np.arange(13, dtype=np.float64)
    return TimeAxis(12, None, UNDATED.from_months(months), is_climatology=True)
