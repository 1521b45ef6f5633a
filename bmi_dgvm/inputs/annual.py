"""Inputs that have one value for each calendar year, such as CO2."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bmi_dgvm.core.clock import Clock
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.units import conversion
from bmi_dgvm.core.variables import VARIABLES, Variable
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
        """The series in a config's mapping of years, or in the first of the `columns` that a table has."""
        if isinstance(given, Path):
            years, values, units = _read(given, columns, topic, notes)
        else:
            (years, values), units = np.array(list(given.items())).T, ""
        return cls(np.sort(years), values[np.argsort(years)], units)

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
    notes.say(key, f"{annual}{(f', in {variable.units}' if variable.units != '1' else '')}")
    if not annual.covers(years_of(run.clock)):
        notes.warn(key, "the run goes beyond the series, whose first and last values are held")
    return AnnualSource(annual.at, run)


def _read(path: Path, columns: Sequence[str], topic: str, notes: Notes) -> tuple[Floats, Floats, str]:
    from bmi_dgvm.files.tables import Table  # pandas loads slowly

    table = Table(path, ["year"])
    column = next((name for name in columns if name in table), columns[0])
    years, values = table.numbers("year"), table.numbers(column)
    if not np.isfinite(years).all() or (years % 1).any() or np.unique(years).size < years.size:
        raise InputError("each row must have a whole year of its own")
    if np.isnan(values).all():
        raise InputError(f"{column} has no values")
    table.account(topic, ["year", column], notes)
    if missing := np.isnan(values).sum():
        notes.say(topic, f"left out {missing:,} rows with no {column}")
    return years[~np.isnan(values)], values[~np.isnan(values)], table.units(column)
