"""Inputs that have one value for each calendar year, such as CO2."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bmi_dgvm.core.clock import Clock
from bmi_dgvm.core.dates import Calendar
from bmi_dgvm.core.errors import InputError, concerning, listed
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.units import conversion
from bmi_dgvm.core.variables import VARIABLES, Variable
from bmi_dgvm.files import netcdf
from bmi_dgvm.inputs.source import RunLayout, Window
from dgvm_engine.numerics.arrays import Floats, Ints, first_true


class AnnualSource:
    """A `Source` whose values, one for all cells or one for each, are a function of the year."""

    memory = 0

    def __init__(
        self, value_in: Callable[[int], Floats | float], run: RunLayout, is_amount: bool = False
    ) -> None:
        """`value_in` gives the value of a year. If that `is_amount`, it is spread over the year's seconds."""
        self._value_in, self._clock, self._cells, self._is_amount = (
            value_in,
            run.clock,
            run.grid.land.size,
            is_amount,
        )

    def window(self, start: float, stop: float, most: int) -> Window:
        year = year_at(self._clock, start)
        return Window(year, [self._clock.calendar.month_start(12 * (year + 1)) - self._clock.start])

    def series(self, window: Window, starts: Floats) -> tuple[Floats, Ints]:
        first, last = (self._clock.calendar.month_start(12 * (window.first + k)) for k in (0, 1))
        value = self._value_in(window.first) / (last - first if self._is_amount else 1.0)
        return np.full((1, 1, self._cells), value), np.zeros(len(starts), np.int64)

    def verify(self, start: float, stop: float) -> None:
        """All was checked when it was read."""


def year_at(clock: Clock, time: float) -> int:
    """The calendar year at a time of the run."""
    return clock.calendar.month_of(clock.start + time) // 12


def years_of(clock: Clock) -> range:
    """The calendar years that a run touches."""
    return range(year_at(clock, 0.0), year_at(clock, min(clock.end - 1, 1e12)) + 1)


class AnnualSeries(NamedTuple):
    """Values by ascending year."""

    years: Floats
    values: Floats
    units: str = ""

    @classmethod
    def read(
        cls, given: Path | Mapping[int, float], columns: Sequence[str], topic: str, notes: Notes
    ) -> "AnnualSeries":
        """The series in a config's mapping of years, or in the first of the `columns` that a file has.

        A year of a monthly series has a value for each month, until it is `averaged`.
        """
        if not isinstance(given, Path):
            return cls(*np.array(sorted(given.items())).T)
        *series, units = _read(given, columns, topic, notes)
        rows = np.unique(np.column_stack(series), axis=0)
        if (k := first_true((np.diff(rows[:, :2], axis=0) == 0).all(axis=1))) is not None:
            raise InputError(f"it has two values for the same time in {rows[k, 0]:g}. Keep one")
        if len(rows) < series[0].size:
            notes.warn(topic, "some rows are there twice with the same values, and count once")
        return cls(rows[:, 0], rows[:, 2], units)

    def averaged(self) -> "AnnualSeries":
        """The mean of each year."""
        years, which, counts = np.unique(self.years, return_inverse=True, return_counts=True)
        return self._replace(years=years, values=np.bincount(which, self.values) / counts)

    def check(self, variable: Variable) -> None:
        """Refuse what is not valid for an input."""
        low, high = variable.valid
        if (k := first_true((self.values < low) | (self.values > high))) is not None:
            raise InputError(variable.out_of_range(self.values[k], f" in {self.years[k]:g}"))

    def at(self, year: int) -> float:
        """The value of a year. Years between those given are interpolated, and the ends are held."""
        return float(np.interp(year, self.years, self.values))

    def covers(self, years: range) -> bool:
        """Whether none of the years lies beyond the ends."""
        return bool(self.years[0] <= years[0] and years[-1] <= self.years[-1])

    def __str__(self) -> str:
        return f"{self.values[0]:g} in {self.years[0]:g} to {self.values[-1]:g} in {self.years[-1]:g}"


def held_series(
    given: Path | Mapping[int, float], key: str, columns: Sequence[str], run: RunLayout, notes: Notes
) -> AnnualSource:
    """An input by year, whose first and last values hold before and after its series."""
    variable = VARIABLES[key]
    with concerning(given if isinstance(given, Path) else key):
        annual = AnnualSeries.read(given, columns, key, notes)
        if annual.units:
            scale = conversion(annual.units, variable.units, run.clock.calendar.year_seconds).scale
            annual = annual._replace(values=annual.values * scale)
        annual.check(variable)
    annual = annual.averaged()
    notes.say(key, f"{annual}{(f', in {variable.units}' if variable.units != '1' else '')}")
    if not annual.covers(years_of(run.clock)):
        notes.warn(key, "the run goes beyond the series, whose first and last values are held")
    return AnnualSource(annual.at, run)


def _read(path: Path, columns: Sequence[str], topic: str, notes: Notes) -> tuple[Floats, Floats, Floats, str]:
    """The year, the month or 0, and the value of each row or record; and the units."""
    if netcdf.is_netcdf(path) and path.is_file():
        return _read_netcdf(path, columns, topic)
    from bmi_dgvm.files.tables import Table  # pandas loads slowly

    table = Table(path, ["year"])
    if not (column := next((name for name in columns if name in table), None)):
        raise InputError(f"it has the columns {listed(table.other_than(()))}. Name one of them {columns[0]}")
    years, values = table.numbers("year"), table.numbers(column)
    months = table.numbers("month") if "month" in table else np.zeros(len(table))
    if not np.isfinite(years + months).all() or (years % 1).any():
        raise InputError("each row must have a whole year")
    if (is_missing := np.isnan(values)).all():
        raise InputError(f"{column} has no values")
    table.account(topic, ["year", "month", column], notes)
    if is_missing.any():
        notes.say(topic, f"left out {is_missing.sum():,} rows with no {column}")
    return years[~is_missing], months[~is_missing], values[~is_missing], table.units(column)


def _read_netcdf(path: Path, names: Sequence[str], topic: str) -> tuple[Floats, Floats, Floats, str]:
    """One value for each time. Of the sectors of an input4MIPs file, the first is the globe."""
    with netcdf.reading(path) as file:
        variable = next((own for own in file.variables.values() if own.name.lower() in names), None)
        if variable is None or variable.dimensions[0] not in file.variables:
            raise InputError(f"it has no series named {names[0]}")
        time, values = file[variable.dimensions[0]], netcdf.numbers(variable[:])
        if values.size > time.size and variable.dimensions[1:] != ("sector",):
            raise InputError(f"{variable.name} varies in space. Give it as forcing.variables.{topic}")
        calendar = Calendar.named(netcdf.text_attribute(time, "calendar") or "standard")
        moments = netcdf.moments_of(time, netcdf.text_attribute(time, "units"), calendar)
        years, months = np.divmod(calendar.in_months(moments), 12)
        first = values.reshape(time.size, -1)[:, 0]
        known = ~np.isnan(first)
        return years[known], months[known], first[known], netcdf.text_attribute(variable, "units")
