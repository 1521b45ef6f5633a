"""Weather in tables: those of FLUXNET and ICOS, or any other with a map of its columns."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.core.dates import DAY, Calendar
from bmi_dgvm.core.errors import InputError, concerning, unknown
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.files.tables import Table, fold
from bmi_dgvm.inputs.time_axis import TimeAxis, twelve_months
from bmi_dgvm.readers.weather import names
from bmi_dgvm.readers.weather.gaps import mend
from bmi_dgvm.readers.weather.site import SiteWeather, converted
from dgvm_engine.numerics.arrays import Floats, first_true

CALENDAR = Calendar("standard")
MOST_RECORDS = 2e7
_TIME_COLUMNS = (
    ["TIMESTAMP_START"],
    ["TIMESTAMP"],
    ["date", "time"],
    ["date"],
    ["datetime"],
    ["time"],
    ["year", "month", "day", "hour"],
    ["year", "month", "day"],
    ["year", "month"],
    ["month"],
)
_COMPACT = {6: "%Y%m", 8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M"}


def read_tables(paths: Sequence[DataFile], forcing: Forcing, notes: Notes) -> SiteWeather:
    """One site's weather from tables that follow one another in time."""
    landmarks = forcing.time_column or [name for columns in _TIME_COLUMNS for name in columns]
    source = str(paths[0]) + (f" and {len(paths) - 1} more" if len(paths) > 1 else "")
    notes.say("forcing", source)
    tables, starts = [], []
    for path in paths:
        with concerning(path):
            tables.append(Table(path, landmarks))
            starts.append(read_times(tables[-1], forcing.time_column, forcing.date_order))
    is_fluxnet = "TIMESTAMP" in tables[0] or "TIMESTAMP_START" in tables[0]
    stated = {fold(name): units for name, units in forcing.units.items()}

    def find(key: str) -> list[str]:
        known = (key, *names.FLUXNET.get(key, ("",))[1:]) if is_fluxnet else (key,)
        return [name for name in known if name in tables[0]][:1]

    with concerning(source):
        for name in stated.keys() - set(tables[0].names):
            raise InputError(f"forcing.units: {unknown('column', name, tables[0].names)}")
        records, rows = _regular(np.concatenate(starts), forcing.time_stamp)
        columns = names.pick(find, forcing, "it")
    values = {}
    for key, parts_named in columns.items():
        parts = []
        for name in parts_named:
            raw = np.full(records.count, np.nan)
            raw[rows] = _joined(paths, tables, name)
            units = (
                stated.get(fold(name))
                or tables[0].units(name)
                or is_fluxnet * _fluxnet_units(key, name, records)
            )
            with concerning(source):
                parts.append(converted(key, name, units, raw, records, notes))
        values[key] = np.sum(parts, axis=0) if key == "precipitation" else np.mean(parts, axis=0)
    with concerning(source):
        return SiteWeather(*mend(records, values, forcing, notes))


def _joined(paths: Sequence[DataFile], tables: Sequence[Table], name: str) -> Floats:
    parts = []
    for path, table in zip(paths, tables, strict=True):
        with concerning(path):
            parts.append(table.numbers(name))
            if table.units(name) != tables[0].units(name):
                raise InputError(f"{name} has other units than in {paths[0]}")
    return np.concatenate(parts)


def _fluxnet_units(key: str, name: str, records: TimeAxis) -> str:
    units, *known = names.FLUXNET.get(key, ("",))
    is_daily_mean = key == "precipitation" and records.seconds(365 * DAY).min() > DAY
    return ("mm d-1" if is_daily_mean else units) if name.upper() in known else ""


def read_times(table: Table, chosen: Sequence[str] | None = None, order: str | None = None) -> Floats:
    """The moment of each row or, in a table with nothing but months, the month from 1 to 12."""
    columns = chosen or next(
        (candidate for candidate in _TIME_COLUMNS if all(name in table for name in candidate)), None
    )
    if not columns:
        raise InputError(
            "has no column of dates. Name it, or those of year, month and day, as forcing.time_column"
        )
    text = table.text(columns[0])
    if len(columns) == 1 and text.str.fullmatch(r"\d\d?").all():
        return table.numbers(columns[0])
    if len(columns) > 1 and text.str.fullmatch(r"\d{4}(\.0*)?").all():
        parts = dict(
            zip(("year", "month", "day", "hour", "minute"), map(table.numbers, columns), strict=False)
        )
        dates = pd.to_datetime({"day": np.ones(len(text))} | parts, errors="coerce")
    else:
        for name in columns[1:]:
            text = text + " " + table.text(name)
        dates = _parsed(text.str.replace(r"^(\d+)\.0+$", r"\1", regex=True), order)
    if (row := first_true(dates.isna())) is not None:
        raise InputError(
            f"line {table.line(row)}: {text[row]!r} is not a date like those before it, or like 2001-12-31"
        )
    return dates.to_numpy("datetime64[s]").astype(np.float64) + CALENDAR.parse("1970-01-01")


def _parsed(text: "pd.Series[str]", order: str | None) -> "pd.Series[pd.Timestamp]":
    """Local times stay as they are: a tower's day is its own."""
    text = text.str.replace(r"(?<=:\d\d)\s*(Z|UTC|[-+]\d\d:?\d\d)$", "", regex=True)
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


def _regular(times: Floats, time_stamp: str | None) -> tuple[TimeAxis, np.ndarray]:
    """Evenly spaced records, and the one that each row fills. Rows that are left out become gaps."""
    if times.max() <= 12:
        if sorted(times) != list(range(1, 13)):
            raise InputError("a table of months must have each of 1 to 12 once")
        return twelve_months(), times.astype(int) - 1
    ordered = np.sort(times)
    calendar = (
        CALENDAR if ordered[0] > CALENDAR.parse("1583") else Calendar("proleptic_gregorian")
    )  # as pandas
    if (k := first_true(np.diff(ordered) == 0)) is not None:
        raise InputError(f"has two rows for {calendar.format(ordered[k])}")
    if times.size < 2:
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
