"""CO2 from a series of years."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from bmi_dgvm.errors import InputError, concerning
from bmi_dgvm.forcing.files import Receiver
from bmi_dgvm.forcing.stream import Window
from bmi_dgvm.notes import Notes
from bmi_dgvm.variables import VARIABLES
from dgvm_engine.arrays import Floats, Ints


class YearlyCo2:
    """One value for each calendar year. Years between those given are interpolated, and the ends are held."""

    memory = 0

    def __init__(self, series: Path | Mapping[int, float], run: Receiver, notes: Notes) -> None:
        with concerning(series if isinstance(series, Path) else "forcing.co2"):
            years, values = _read(series) if isinstance(series, Path) else np.array(list(series.items())).T
            low, high = VARIABLES["co2"].valid
            for k in np.flatnonzero((values < low) | (values > high))[:1]:
                raise InputError(VARIABLES["co2"].out_of_range(values[k], f" in {years[k]:g}"))
        self._years, self._values = np.sort(years), values[np.argsort(years)]
        self._clock, self._cells = run.clock, run.grid.land.size
        span = f"{self._values[0]:g} ppm in {self._years[0]:g} to {self._values[-1]:g} in {self._years[-1]:g}"
        notes.say("co2", span)
        last = self._year_at(min(run.clock.end - 1, 1e12))
        if self._year_at(0.0) < self._years[0] or last > self._years[-1]:
            notes.warn("co2", "the run goes beyond the series, whose first and last values are held")

    def _year_at(self, time: float) -> int:
        return self._clock.calendar.month_of(self._clock.start + time) // 12

    def window(self, start: float, stop: float, most: int) -> Window:
        year = self._year_at(start)
        return Window(year, [self._clock.calendar.month_start(12 * (year + 1)) - self._clock.start])

    def series(self, window: Window, starts: Floats) -> tuple[Floats, Ints]:
        value = np.interp(window.first, self._years, self._values)
        return np.full((1, 1, self._cells), value), np.zeros(len(starts), np.int64)

    def verify(self, start: float, stop: float) -> None:
        """All was checked when it was read."""


def _read(path: Path) -> tuple[Floats, Floats]:
    from bmi_dgvm.tables import Table  # pandas loads slowly

    table = Table(path, ["year"])
    column = next((name for name in ("co2", "mean", "ppm") if name in table), "co2")
    years, values = table.numbers("year"), table.numbers(column)
    if not np.isfinite(years).all() or (years % 1).any() or np.unique(years).size < years.size:
        raise InputError("each row must have a whole year of its own")
    if np.isnan(values).all():
        raise InputError(f"{column} has no values")
    return years[~np.isnan(values)], values[~np.isnan(values)]
