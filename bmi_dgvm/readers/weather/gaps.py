"""Mending one site's record: empty years dropped, short gaps filled, and sub-daily values made daily."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.core.dates import DAY, Calendar, Duration
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.inputs.time_axis import TimeAxis
from bmi_dgvm.readers.weather.quantities import ESSENTIAL
from dgvm_engine.numerics.arrays import Flags, Floats

_DERIVED = ("longwave", "soil_temperature", "air_pressure")
"""The scheme works these out on the days that lack them."""


def mend(
    records: TimeAxis, values: Mapping[str, Floats], forcing: Forcing, notes: Notes, as_days: bool
) -> tuple[TimeAxis, dict[str, Floats]]:
    """Whole days, or months, with no gap in anything that the scheme needs; if `as_days`, daily means."""
    calendar, edges = records.calendar, records.edges
    if calendar is None or edges is None:
        for key in values:
            if np.isnan(values[key]).any():
                raise InputError(f"{key} has missing values")
        return records, dict(values)
    step = float(np.diff(edges).min())
    per_day = round(DAY / step) if step < DAY else 1
    if step < DAY and (per_day * step != DAY or np.ptp(np.diff(edges))):
        raise InputError("its records do not divide the day evenly")

    first, stop = _kept(calendar, edges, values, forcing, notes)
    if per_day > 1:
        count = stop - first
        first += int(-edges[first] % DAY // step)
        stop -= (stop - first) % per_day
        if count > stop - first:
            notes.say("forcing", f"left out {count - stop + first:,} records of part days at its ends")
    if stop <= first:
        raise InputError("has no whole day of weather")
    edges = edges[first : stop + 1]
    longest, merged = _longest(forcing), per_day if as_days else 1
    mended = {
        key: _filled(key, series[first:stop].copy(), calendar, edges, per_day, longest, notes)
        .reshape(-1, merged)
        .mean(axis=1)
        for key, series in values.items()
        if key in ESSENTIAL or not np.isnan(series[first:stop]).all()
    }
    if merged > 1:
        notes.say("forcing", f"its {per_day} records a day are averaged")
    return replace(records, count=(stop - first) // merged, edges=edges[::merged]), mended


def refuse_long_gaps(records: TimeAxis, values: Floats, forcing: Forcing) -> None:
    """Raise if a record has a gap that is too long to fill, within `forcing.years`."""
    if not np.isnan(values).any():
        return
    if records.calendar is None or records.edges is None:
        raise InputError("It has missing values")
    years, (first, last) = records.calendar.in_months(records.edges[:-1]) // 12, forcing.years or (0, np.inf)
    for start, stop in _gaps(np.isnan(values) & (years >= first) & (years <= last)):
        if records.edges[stop] - records.edges[start] > _longest(forcing):
            raise InputError(f"It has a long gap from {records.date(start)}")


def _longest(forcing: Forcing) -> float:
    gap = Duration.parse(forcing.longest_gap)
    return gap.seconds or gap.months * 31 * DAY


def _kept(
    calendar: Calendar, edges: Floats, values: Mapping[str, Floats], forcing: Forcing, notes: Notes
) -> tuple[int, int]:
    """The range of records in the years that were asked for, less the empty years at either end."""
    years = (calendar.in_months(edges[:-1]) // 12).astype(int)
    low, high = forcing.years or (years[0], years[-1])
    if not years[0] <= low <= high <= years[-1]:
        raise InputError(
            f"has the years {years[0]} to {years[-1]}, but forcing.years asks for {low} to {high}"
        )
    first, last = low, high
    for key in (key for key in values if key in ESSENTIAL):
        with_data = years[~np.isnan(values[key]) & (years >= low) & (years <= high)]
        if not with_data.size:
            raise InputError(f"{key} has no values. Name another variable with forcing.variables")
        first, last = max(first, with_data[0]), min(last, with_data[-1])
    if (low, high) != (years[0], years[-1]):
        notes.say(
            "forcing", f"left out {((years < low) | (years > high)).sum():,} records outside forcing.years"
        )
    if dropped := [*range(low, first), *range(last + 1, high + 1)]:
        notes.warn("forcing", f"dropped for want of weather: {', '.join(map(str, dropped))}")
    return int(np.searchsorted(years, first)), int(np.searchsorted(years, last, side="right"))


def _gaps(is_missing: Flags) -> Iterator[tuple[int, int]]:
    changes = np.flatnonzero(np.diff(is_missing, prepend=False, append=False)).tolist()
    return zip(changes[::2], changes[1::2], strict=True)


def _filled(
    key: str, series: Floats, calendar: Calendar, edges: Floats, per_day: int, longest: float, notes: Notes
) -> Floats:
    """Interpolate between the same times of other days. Precipitation takes the record's mean."""
    is_missing, is_long = np.isnan(series), np.zeros(series.size, bool)
    if not is_missing.any():
        return series
    for start, stop in _gaps(is_missing):
        is_long[start:stop] = edges[stop] - edges[start] > longest
        if is_long[start] and key in ESSENTIAL:
            raise InputError(
                f"{key} is missing from {calendar.format(edges[start])} until "
                f"{calendar.format(edges[stop])}. Choose other years with forcing.years, "
                "or raise forcing.longest_gap"
            )
    mean = np.nanmean(series)
    for same_time in series.reshape(-1, per_day).T:
        days = np.arange(same_time.size)
        known = ~np.isnan(same_time)
        if not known.any():
            raise InputError(f"{key} is missing at the same time on every day")
        same_time[~known] = (
            mean if key == "precipitation" else np.interp(days[~known], days[known], same_time[known])
        )
    series[is_long] = np.nan if key in _DERIVED else mean

    if count := int((is_missing & ~is_long).sum()):
        first = calendar.format(edges[np.argmax(is_missing & ~is_long)])
        how = "with the record's mean" if key == "precipitation" else "by interpolation"
        if all("-02-29" in calendar.format(edge) for edge in edges[:-1][is_missing]):
            notes.say(key, f"its years have 365 days, and each 29 February was filled {how}")
        else:
            notes.warn(key, f"{count:,} missing values were filled {how}, the first at {first}")
    if is_long.any():
        fate = "derived" if key in _DERIVED else "its mean"
        notes.say(key, f"in long gaps ({is_long.mean():.0%} of the record) it is {fate}")
    return series
