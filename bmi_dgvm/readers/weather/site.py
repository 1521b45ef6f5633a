"""One site's weather, held in memory as daily or monthly values and given to every cell."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.inputs.source import RecordedSource, RunLayout, Source, Window
from bmi_dgvm.inputs.time_axis import UNDATED, TimeAxis
from bmi_dgvm.inputs.timeline import Timeline
from bmi_dgvm.readers.weather.choice import Recipe
from bmi_dgvm.readers.weather.field import MEAN_YEAR, WeatherField, unless_a_guess
from bmi_dgvm.readers.weather.gaps import mend, refuse_long_gaps
from bmi_dgvm.readers.weather.holdings import Holdings
from bmi_dgvm.readers.weather.plausibility import check_plausibility
from bmi_dgvm.readers.weather.quantities import ESSENTIAL
from dgvm_engine.atmosphere.means import daylight_share
from dgvm_engine.numerics.arrays import Floats, Ints, ratio


class SiteSource(RecordedSource):
    """One variable's records."""

    def __init__(self, values: Floats, timeline: Timeline, cells: int) -> None:
        self._values, self.timeline, self._cells = values, timeline, cells

    @property
    def memory(self) -> int:
        return self._values.nbytes

    def window(self, start: float, stop: float, most: int) -> Window:
        first = self.timeline.number_at(start)
        return Window(first, self.timeline.ends(first, most, stop))

    def series(self, window: Window, starts: Floats) -> tuple[Floats, Ints]:
        records = self.timeline.records(window.first, window.ends, starts)
        return self.at(records)[:, None], np.arange(len(starts))

    def at(self, records: Ints) -> Floats:
        """Some records (record, cell)."""
        return self._values[records, None].repeat(self._cells, axis=1)

    def verify(self, start: float, stop: float) -> None:
        """All was checked when it was read."""


class SiteWeather(NamedTuple):
    """Values in the units of the registry. NaN is left only where the scheme derives the value."""

    records: TimeAxis
    values: Mapping[str, Floats]
    was_within_day: bool = False
    """Whether the files had several records a day."""
    rain_is_monthly: bool = False
    """Whether precipitation was given as amounts in undated months, whose lengths the run decides."""
    sunshine_is_duration: bool = False
    """Whether sunshine is a share of all the time, which the run's latitude turns into one of daylight."""

    def streams(self, run: RunLayout, cycle: bool, notes: Notes) -> dict[str, Source]:
        """The weather laid along a run."""
        timeline = Timeline(self.records, run.clock, cycle, notes)
        series = dict(self.values)
        latitudes = np.median(run.grid.domain.positions[:, :1], axis=0)
        elevation = np.nan if run.elevations is None or run.grid.members[0] else run.elevations.mean()
        columns = {key: values[:, None] for key, values in series.items()}
        check_plausibility(self.records, columns, latitudes, elevation, notes)
        if self.sunshine_is_duration and self.records.edges is not None and not self.records.is_within_day:
            months = (self.records.calendar or UNDATED).in_months(self.records.edges)
            daylight = daylight_share(latitudes, (months[:-1] + months[1:]) / 24)
            series["sunshine"] = np.minimum(ratio(series["sunshine"], daylight), 1.0)
            notes.say("sunshine", "its hours are divided by the length of the day")
        if self.rain_is_monthly:
            amounts = series["precipitation"] * self.records.seconds(MEAN_YEAR)
            series["precipitation"] = amounts / self.records.seconds(run.clock.calendar.year_seconds)
        return {key: SiteSource(values, timeline, run.grid.land.size) for key, values in series.items()}


def read_site(
    files: Holdings, recipes: Mapping[str, Recipe], forcing: Forcing, notes: Notes, as_days: bool = True
) -> SiteWeather:
    """The whole record of files that hold one site, with its gaps mended, and if `as_days` made daily."""
    values, leader = {}, files[next(iter(recipes.values())).ingredients[0].name]
    in_hours = False
    for key, recipe in recipes.items():
        with unless_a_guess(recipe, notes):
            field = WeatherField(files, recipe, forcing, notes)
            series = field.read_site()
            if series.size != leader.records.count or not field.records.has_edges_of(leader.records):
                raise InputError(f"{field.name} has other axes or times than {leader.name}")
            if recipe.is_guess and key in ESSENTIAL:
                refuse_long_gaps(field.records, series, forcing)
            field.describe(notes)
            values[key], in_hours = series, in_hours or field.parts[0].is_duration
    mended = mend(leader.records, values, forcing, notes, as_days)
    return SiteWeather(*mended, leader.records.is_within_day, sunshine_is_duration=in_hours)
