"""The period that each record of a file covers."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import netCDF4
import numpy as np

from bmi_dgvm.core.dates import DAY, Calendar
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.files.netcdf import moments_of, numbers, text_attribute
from bmi_dgvm.inputs.time_axis import TimeAxis, twelve_months
from dgvm_engine.numerics.arrays import Floats, first_true

WEATHER_HABIT = "as weather files have it"
"""The habit of stamping times that `_weather_stamp` knows."""


class FileTimes(NamedTuple):
    """The time axis of one file. Without a calendar, `times` only counts the records."""

    path: DataFile
    calendar: Calendar | None
    times: Floats
    bounds: Floats | None = None
    is_climatology: bool = False
    is_jules: bool = False

    def part(self, first: int, stop: int) -> "FileTimes":
        """A range of the records."""
        bounds = None if self.bounds is None else self.bounds[first:stop]
        return self._replace(times=self.times[first:stop], bounds=bounds)


def read_file_times(path: DataFile, file: netCDF4.Dataset, name: str, dimension: str | None) -> FileTimes:
    """The times of a variable, as moments. With no `dimension` of time it may still have one date."""
    count = len(file.dimensions[dimension]) if dimension else 1
    dated = [
        variable
        for variable in file.variables.values()
        if " since " in text_attribute(variable, "units")
        and (
            variable.dimensions == (dimension,)
            if dimension
            else (variable.name, variable.ndim) == ("time", 0)
        )
    ]
    time = min(dated, key=lambda variable: variable.name not in (dimension, "time"), default=None)
    if time is None and dimension in file.variables and (implied := _implied(path, file[dimension])):
        return implied
    if time is None and count == 12 and dimension in file.variables:
        return FileTimes(path, None, _month_numbers(file[dimension], name))
    if time is None or count == 0 or text_attribute(time, "calendar") == "none":
        return FileTimes(path, None, np.arange(float(count)))

    calendar = Calendar.named(text_attribute(time, "calendar") or "standard")
    units, climatology = text_attribute(time, "units"), text_attribute(time, "climatology")
    if count == 1 and re.search(r"since\s+\d+-\d+-0+\b", units):  # Xconv's day 0. One record needs no date.
        return FileTimes(path, None, np.zeros(1))
    bounds = _bounds(file, time, climatology or text_attribute(time, "bounds"), calendar)
    # cdo's ymonmean marks its months only by bounds that span all the years.
    spans_years = bounds is not None and (np.diff(np.sort(calendar.in_months(bounds[:, 0]) % 12)) > 0.9).all()
    spans_years = spans_years and bounds is not None and (np.diff(bounds) > calendar.year_seconds).all()
    is_jules = "latitude" in file.variables and file["latitude"].dimensions == ("y", "x")
    times = moments_of(time, units, calendar).reshape(-1)
    return FileTimes(
        path, calendar, times, bounds, count == 12 and bool(climatology or spans_years), is_jules
    )


def _implied(path: DataFile, time: Any) -> FileTimes | None:
    """Times with no origin: integers such as 20220101, or all of the year that ends the file's name."""
    calendar = Calendar.named(text_attribute(time, "calendar").replace("none", "") or "standard")
    values = numbers(time[:]) if time.dtype is not str else np.zeros(0)
    if values.size and all(re.fullmatch(r"[12]\d{3}[01]\d[0-3]\d", f"{value:.0f}") for value in values):
        dates = (f"{value // 1e4:.0f}-{value // 100 % 100:02.0f}-{value % 100:02.0f}" for value in values)
        return FileTimes(path, calendar, np.array([calendar.parse(date) for date in dates]))
    if values.size and (year := re.search(r"[._]([12]\d{3})\.nc4?$", path.name)):
        start, end = (calendar.month_start(12 * (int(year[1]) + later)) for later in (0, 1))
        if values.size % ((end - start) / DAY) == 0:
            edges = np.linspace(start, end, values.size + 1)
            return FileTimes(path, calendar, edges[:-1], np.column_stack([edges[:-1], edges[1:]]))
    return None


def _month_numbers(coordinate: Any, name: str) -> Floats:
    """The months, from 0, of twelve records that are numbered and not dated."""
    values = numbers(coordinate[:])
    months = values - values.min()
    if values.min() not in (0, 1) or (np.diff(months) % 12 != 1).any() or months.max() != 11:
        raise InputError(
            f"the times of {name} are neither dates nor the months 1 to 12 in order. "
            f"Give {coordinate.name} units like 'days since 1990-01-01'"
        )
    return months


def _bounds(file: netCDF4.Dataset, time: Any, name: str, calendar: Calendar) -> Floats | None:
    named = (file[n] for n in (name, "time_bounds", "time_bnds") if n in file.variables)
    variable = next(
        (v for v in named if v.name == name or time.size == 1 or time.dimensions[0] in v.dimensions), None
    )
    if variable is None or variable.size != 2 * time.size:
        return None
    bounds = moments_of(
        variable, text_attribute(variable, "units") or text_attribute(time, "units"), calendar
    )
    is_turned = variable.shape[-1] != 2 or variable.dimensions[-1] in time.dimensions
    bounds = (bounds.T if is_turned else bounds).reshape(-1, 2)
    return bounds if (bounds[:, 1] > bounds[:, 0]).all() else None


def join(files: Sequence[FileTimes], time_stamp: str | None, habit: str | None = None) -> TimeAxis:
    """The records of files that are in order.

    A time that has no bounds is placed by `time_stamp`, or else by the `habit` of the files' source.
    """
    first, count = files[0], sum(len(file.times) for file in files)
    calendar = first.calendar
    for file in files[1:]:
        if calendar is None or file.calendar != calendar:
            raise InputError(f"{first.path} and {file.path} are not dated in one calendar")
    if calendar is None:
        if count not in (1, 12):
            raise InputError(f"{first.path}: {count} records have no dates. Give its time units")
        return twelve_months(first.times[0]) if count == 12 else TimeAxis(1, None, None)

    times = np.concatenate([file.times for file in files])
    if first.is_climatology and count == 12:
        month = calendar.month_of(times[0] if first.bounds is None else first.bounds[0, 0])
        return TimeAxis(
            12, calendar, calendar.from_months(month + np.arange(13, dtype=np.float64)), is_climatology=True
        )
    paths = [file.path for file in files for _ in file.times]
    if all(file.bounds is not None for file in files):
        bounds = np.concatenate([file.bounds for file in files if file.bounds is not None])
        gaps = bounds[1:, 0] - bounds[:-1, 1]
        if count > 2 and np.ptp(gaps) == 0 and gaps[0] in (1, DAY) and np.diff(bounds).min() > 20 * gaps[0]:
            bounds[:, 1] += gaps[0]  # each upper bound is the last day, or second, inside its record
        if (k := first_true(bounds[1:, 0] != bounds[:-1, 1])) is not None:
            raise _broken(
                calendar, paths[k], bounds[k, 1], paths[k + 1], bounds[k + 1, 0], "ends at", "starts at"
            )
        return TimeAxis(count, calendar, np.append(bounds[:, 0], bounds[-1, 1]))
    if count == 1:
        return TimeAxis(1, calendar, None)
    return _without_bounds(calendar, times, paths, time_stamp, habit, first.is_jules)


def _without_bounds(
    calendar: Calendar,
    times: Floats,
    paths: list[DataFile],
    stated: str | None,
    habit: str | None,
    is_jules: bool,
) -> TimeAxis:
    step = float(np.median(np.diff(times)))
    months = round(12 * step / calendar.year_seconds) if step > 27 * DAY else 0
    positions = calendar.in_months(times) if months else times
    if months and np.ptp(np.diff(times)) == 0 and np.ptp(positions - months * np.arange(len(times))) > 0.08:
        months, positions = 0, times  # so many days, which drift through the months
    step = months or step
    if (k := first_true(~(np.abs(np.diff(positions) - step) < 0.1 * step))) is not None:
        raise _broken(calendar, paths[k], times[k], paths[k + 1], times[k + 1], "is dated", "is dated")

    is_central = (months or step <= DAY) and abs(positions[0] % step / step - 0.5) < 0.1
    is_guess = is_jules and habit in (None, WEATHER_HABIT) and not stated and not (is_central and months)
    if habit == WEATHER_HABIT:
        habit = _weather_stamp(positions, step, bool(months))
    stamp = stated or ("end" if is_guess else "middle" if is_central else habit)
    if not stamp:
        raise InputError(
            f"{paths[0]}: time has no bounds, and {calendar.format(times[0])} could be the start or the end "
            "of the first record. Set forcing.time_stamp to start, middle or end"
        )
    start = positions[0] - step * {"start": 0, "middle": 0.5, "end": 1}[stamp]
    if months and (stamp == "middle" or abs(start - round(start)) < 0.05):
        start = round(start)
    edges = start + step * np.arange(len(times) + 1.0)
    remark = f"time has no bounds; each stamp is taken as the {stamp} of its record (forcing.time_stamp)"
    edges = calendar.from_months(edges) if months else edges
    return TimeAxis(len(times), calendar, edges, remark=remark, is_guess=is_guess)


def _weather_stamp(positions: Floats, step: float, in_months: bool) -> str | None:
    """Where weather files put a stamp, if these times leave little doubt.

    A record that begins with a day, or monthly with a year, is stamped at its starts. One within the day
    that stops at midnight, or monthly on each last day, is stamped at its ends.
    """
    if in_months:
        return "end" if positions[0] % 1 > 0.95 else "start" if positions[0] % 12 < 0.05 else None
    if step <= DAY and positions[0] % DAY == 0:
        return "start"
    return "end" if step < DAY and (positions[0] % DAY, positions[-1] % DAY) == (step, 0) else None


def _broken(
    calendar: Calendar,
    path: DataFile,
    time: float,
    next_path: DataFile,
    next_time: float,
    verb: str,
    next_verb: str,
) -> InputError:
    elsewhere = f", in {next_path}," if next_path != path else ""
    return InputError(
        f"{path}: a record {verb} {calendar.format(time)} and the next{elsewhere} {next_verb} "
        f"{calendar.format(next_time)}. Records must follow one another with no gap or overlap"
    )
