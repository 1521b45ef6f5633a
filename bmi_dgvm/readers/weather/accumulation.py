"""ERA5's amounts of precipitation and radiation, which are sums up to their stamps, as rates.

In ERA5 an amount is that of the hour that ends at its stamp, however far apart the stamps are. In ERA5-Land
it is the sum since 00 UTC, and that stamped 00:00 is the whole of the day before (ECMWF's conversion table
for accumulated variables). The files do not say which they hold, but their values do.
"""

import re
from typing import NamedTuple

import numpy as np

from bmi_dgvm.core.dates import DAY
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.readers.weather.holdings import Holdings, Series
from dgvm_engine.numerics.arrays import Floats, Ints

HOUR = 3600.0
DAYS_EXAMINED, CELLS_EXAMINED = 30, 20
LAND_SPACING = "0.1"
"""ERA5-Land's grid [degrees], which decides where the values cannot."""


class Accumulation(NamedTuple):
    """How amounts that end at their stamps become rates in records of `step` seconds."""

    step: float
    is_since_midnight: bool
    lead: int
    """1 if records start at their stamps, so that each takes the amount stamped at the next; or else 0."""

    @property
    def words(self) -> str:
        """What a note says of it."""
        span = "since 00 UTC" if self.is_since_midnight else "over the hour before each stamp"
        return f" summed {span}" + ("; the last record repeats that of the day before" if self.lead else "")

    def rates(self, series: Series, first: int, stop: int, faces: Ints | None) -> Floats:
        """The amounts in each second of some records."""
        per_day, edges = round(DAY / self.step), series.records.edges
        assert edges is not None
        ends = np.arange(first, stop) + self.lead
        ends[ends >= series.records.count] -= per_day
        if self.is_since_midnight:
            ends[ends == 0] += per_day
        low = max(int(ends.min()) - 1, 0)
        amounts = series.read(low, int(ends.max()) + 1, faces)
        if not self.is_since_midnight:
            return amounts[ends - low] / HOUR
        starts_day = (edges[ends - self.lead] % DAY == 0)[:, None, None]
        return (
            np.maximum(amounts[ends - low] - np.where(starts_day, 0.0, amounts[ends - low - 1]), 0.0)
            / self.step
        )


def accumulation_of(files: Holdings, name: str, lead: int, notes: Notes) -> Accumulation | None:
    """How a variable of ERA5 or ERA5-Land is summed; None if its records are a day or more of ERA5."""
    records = files[name].records
    period = records.period() if records.count > 1 else None
    if not period or not period.seconds or DAY % period.seconds or records.edges is None:
        return None
    if records.count <= DAY / period.seconds:
        raise InputError("more than one day of it is needed")
    spacing = files.attribute(name, "GRIB_iDirectionIncrementInDegrees")
    is_land = spacing == LAND_SPACING
    if period.seconds < DAY:
        sunlight = files.known_as("shortwave")[:1]
        witnesses = {*files.known_as("longwave")[:1], *files.known_as("precipitation")[:1], *sunlight, name}
        verdicts = {own: _grows_through_each_day(files[own], lead) for own in witnesses}
        # Sunlight that is sampled every few hours only rises too, where 00 UTC is near noon.
        doubtful = sunlight if spacing and period.seconds > HOUR else []
        is_summed = any(verdict for own, verdict in verdicts.items() if own not in doubtful)
        is_land = False not in verdicts.values() and (is_summed or is_land)
    elif is_land and re.search(r"time: *mean", files.attribute(name, "cell_methods")):
        raise InputError(
            "it holds daily means of ERA5-Land's running sums, from which the days' totals cannot be had. "
            "Use the hourly values, or those of 00:00, unless it is truly a rate"
        )
    elif is_land:
        notes.warn(name, "each value is taken for the sum at 00:00. A daily mean of such sums is about half")
    if is_land and records.edges[0] % period.seconds:
        raise InputError("it is summed since 00 UTC, so the files need the records of 00:00")
    if not is_land and period.seconds == DAY:
        return None
    if not is_land and period.seconds > HOUR:
        notes.warn(name, f"each value is the sum of one hour, and stands for all of {period}")
    return Accumulation(period.seconds, is_land, lead if is_land or period.seconds == HOUR else 0)


def _grows_through_each_day(series: Series, lead: int) -> bool | None:
    """Whether the first days' values, in some cells, fall only just after midnight. None if none falls."""
    edges, land = series.records.edges, np.flatnonzero(np.isfinite(series.read(0, 1)[0, 0]))
    assert edges is not None
    count = int(np.searchsorted(edges[1:], edges[0] + DAYS_EXAMINED * DAY))
    faces = land[land.size // 2 :][:CELLS_EXAMINED] if land.size else None
    values = series.read(0, count, faces)[:, 0]
    falls = (np.diff(values, axis=0) < -0.01 * np.nanmax(values, initial=0.0)).any(axis=1)
    stamps = edges[1 - lead :][: falls.size]
    return not (stamps[falls] % DAY).any() if falls.any() else None
