"""The dates of a weather table's rows."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.core.dates import DAY, Calendar
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.files.tables import Table, fold
from bmi_dgvm.inputs.time_axis import TimeAxis, twelve_months
from dgvm_engine.numerics.arrays import Floats, Ints, first_true

CALENDAR = Calendar("standard")
MOST_RECORDS = 2e7
DAY_OF_YEAR = ("doy", "yday", "day_of_year", "dayofyear", "jday", "julian_day")
_DATES = (
    *("timestamp_start", "timestamp_end", "timestamp", "date time", "date", "datetime", "date_time"),
    *("valid_time", "time", "yyyymmdd"),
    *("year month day", "year mnth day", "year mo dy", *(f"year {day}" for day in DAY_OF_YEAR)),
    *("year day", "year month", "yyyy mm dd", "yyyy mm", "month"),
)
"""The columns that date a row, from the best down."""
_CLOCK = (("hour", "hr"), ("minute",))
TIME_NAMES = tuple(name for name in dict.fromkeys(" ".join(_DATES).split()) if name not in ("mm", "dd"))
_MIDNIGHT = r"(?<=[ T])24:00"
_COMPACT = {6: "%Y%m", 8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M"}


def time_columns(table: Table) -> list[str]:
    """The columns that date a table's rows; none if they are not known."""
    columns = next((names for names in map(str.split, _DATES) if all(name in table for name in names)), [])
    for spellings in _CLOCK if len(columns) > 1 and columns[0] == "year" and columns[-1] != "month" else ():
        if not (found := [name for name in spellings if name in table]):
            break
        columns.append(found[0])
    if columns == ["date"] and "hour" in table and table.text("date").duplicated().any():
        columns.append("hour")
    return columns


def read_records(
    tables: Mapping[DataFile, Table], columns: Sequence[str], forcing: Forcing, notes: Notes
) -> tuple[TimeAxis, Ints]:
    """Evenly spaced records for some tables, and the record that each row fills."""
    parts = []
    for path, table in tables.items():
        with concerning(path if len(tables) > 1 else None):
            parts.append(_dates(table, columns, forcing.date_order))
    dates = pd.concat(parts, ignore_index=True)
    if dates.dtype.kind != "M":
        if sorted(set(dates)) != list(range(1, 13)):
            raise InputError("a table of months must have each of 1 to 12")
        return twelve_months(), dates.to_numpy().astype(int) - 1
    times = dates.to_numpy("datetime64[s]").astype(np.float64) + CALENDAR.parse("1970-01-01")
    calendar = (
        CALENDAR if times.min() > CALENDAR.parse("1583") else Calendar("proleptic_gregorian")
    )  # as pandas
    year, day = dates.dt.year.to_numpy(), dates.dt.day_of_year.to_numpy()
    if _counts_days(table, columns) and day.max() == 365 and (dates.dt.is_leap_year & (day == 365)).any():
        calendar = Calendar("noleap")
        times = calendar.parse("2000") + (365 * (year - 2000) + day - 1) * DAY + times % DAY
        notes.say("forcing", "every year has 365 days, so the calendar is noleap")
    return _regular(times, calendar, _time_stamp(times, columns, forcing, notes))


def _time_stamp(times: Floats, columns: Sequence[str], forcing: Forcing, notes: Notes) -> str | None:
    """Where in its record each time lies. Rows within the day that stop at midnight are end stamps."""
    own = {"timestamp_start": "start", "timestamp_end": "end"}.get(fold(columns[0]))
    if own and forcing.time_stamp not in (None, own):
        notes.warn(
            "forcing",
            f"its times are in {columns[0].upper()}, but forcing.time_stamp says {forcing.time_stamp}",
        )
    step = np.diff(np.unique(times)).min(initial=DAY)
    if (
        not (forcing.time_stamp or own)
        and 0 < step < DAY
        and (times.min() % DAY, times.max() % DAY) == (step, 0)
    ):
        notes.say("forcing", "its times run up to midnight, so each ends its record (forcing.time_stamp)")
        return "end"
    return forcing.time_stamp or own


def _counts_days(table: Table, columns: Sequence[str]) -> bool:
    """Whether the second column is the day of the year."""
    return len(columns) > 1 and fold(columns[1]) in (*DAY_OF_YEAR, "day") and _is_year(table.text(columns[0]))


def _is_year(text: "pd.Series[str]") -> bool:
    return bool(text.str.fullmatch(r"\d{4}(\.0*)?").all())


def _dates(table: Table, columns: Sequence[str], order: str | None) -> "pd.Series[Any]":
    """The date of each row or, in a table with nothing but months, the month from 1 to 12."""
    text = table.text(columns[0])
    if len(columns) == 1 and text.str.fullmatch(r"\d\d?").all():
        return pd.Series(table.numbers(columns[0]))
    if len(columns) > 1 and _is_year(text):
        counts_days = _counts_days(table, columns)
        keys = (
            ("year", "doy", "hour", "minute") if counts_days else ("year", "month", "day", "hour", "minute")
        )
        parts = {"month": 1.0, "day": 1.0} | dict(zip(keys, map(table.numbers, columns), strict=False))
        days = parts.pop("doy", 1.0) - np.ones(len(text))
        dates = pd.to_datetime(pd.DataFrame(parts), errors="coerce")
        is_inside = (days >= 0) & (days < 365 + dates.dt.is_leap_year)
        dates = (dates + pd.to_timedelta(np.where(is_inside, days, np.nan), "D")).dt.round("s")
    elif len(columns) == 2 and table.text(columns[1]).str.fullmatch(r"\d\d?(\.\d*)?").all():
        dates = _parsed(text, order) + pd.to_timedelta(table.numbers(columns[1]), "h")
    else:
        for name in columns[1:]:
            text = text + " " + table.text(name)
        plain = text.str.replace(r"^(\d+)\.0+$", r"\1", regex=True)
        ends_day = plain.str.contains(_MIDNIGHT)
        dates = _parsed(plain.str.replace(_MIDNIGHT, "00:00", regex=True), order) + pd.to_timedelta(
            ends_day * 1, "D"
        )
    if (row := first_true(dates.isna())) is not None:
        written = " ".join(table.text(name)[row] for name in columns)
        raise InputError(
            f"line {table.line(row)}: {written!r} is not a date like those before it, or like 2001-12-31"
        )
    return dates


def _parsed(text: "pd.Series[str]", order: str | None) -> "pd.Series[pd.Timestamp]":
    """Local times stay as they are, since a tower's day is its own. Summer time becomes standard time."""
    zones = text.str.extract(r":\d\d\s*([-+])(\d\d):?(\d\d)$").fillna("0")
    hours = np.where(zones[0] == "-", -1, 1) * (zones[1].astype(int) + zones[2].astype(int) / 60)
    local = _local(text.str.replace(r"(?<=:\d\d)\s*(Z|UTC|[-+]\d\d:?\d\d)$", "", regex=True), order)
    return local - pd.to_timedelta(hours - hours.min(), "h") if local.dt.hour.nunique() > 1 else local


def _local(text: "pd.Series[str]", order: str | None) -> "pd.Series[pd.Timestamp]":
    if text[0].isdigit() and len(text[0]) in _COMPACT:
        return pd.to_datetime(text, format=_COMPACT[len(text[0])], errors="coerce")
    if not re.match(r"\d\d?[-/.]\d\d?[-/.]\d", text[0]):
        return pd.to_datetime(
            text, format="ISO8601" if re.match(r"\d{4}\D\d", text[0]) else "mixed", errors="coerce"
        )
    fields = text.str.extract(r"(\d+)[-/.](\d+)[-/.](\d{4})(.*)")
    day_first, month_first = (
        pd.to_datetime(
            fields[2] + "-" + fields[month] + "-" + fields[day] + fields[3], format="mixed", errors="coerce"
        )
        for month, day in ((1, 0), (0, 1))
    )
    if order:
        return day_first if order == "day-first" else month_first
    if day_first.notna().all() and month_first.notna().all() and not day_first.equals(month_first):
        raise InputError(
            f"dates like {text[0]} could have the day or the month first. "
            "Set forcing.date_order to day-first or month-first"
        )
    return day_first if day_first.notna().sum() >= month_first.notna().sum() else month_first


def _regular(times: Floats, calendar: Calendar, time_stamp: str | None) -> tuple[TimeAxis, Ints]:
    """Evenly spaced records, and the one that each row fills. Rows that are left out become gaps."""
    if (ordered := np.unique(times)).size < 2:
        raise InputError("has only one row. Give unchanging weather as forcing.constant")
    step = float(np.median(np.diff(ordered)))
    if 27 * DAY < step < 32 * DAY:
        months = np.floor(calendar.in_months(times))
        rows, edges = (
            (months - months.min()).astype(int),
            calendar.from_months(np.arange(months.min(), months.max() + 2)),
        )
    elif step > DAY or (ordered[-1] - ordered[0]) / step > MOST_RECORDS:
        raise InputError(
            f"its rows are {step / DAY:g} days apart. They must be monthly, daily or within the day"
        )
    else:
        if (k := first_true((ordered - ordered[0]) % step)) is not None:
            raise InputError(
                f"{calendar.format(ordered[k])} is not a whole number of steps after the first row"
            )
        rows = ((times - ordered[0]) // step).astype(int)
        shift = {"end": step, "middle": step / 2}.get(
            time_stamp or "", ordered[0] % DAY if step == DAY else 0.0
        )
        edges = ordered[0] - shift + step * np.arange(rows.max() + 2)
    return TimeAxis(len(edges) - 1, calendar, edges), rows
