"""One site's weather, held in memory as daily or monthly values and given to every cell."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from bmi_dgvm.config.schema import Forcing, Point
from bmi_dgvm.core.dates import Calendar
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.units import check_per_cent, input_conversion
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.inputs.source import RecordedSource, RunLayout, Source, Window
from bmi_dgvm.inputs.time_axis import TimeAxis, twelve_months
from bmi_dgvm.inputs.timeline import Timeline
from bmi_dgvm.readers.gridded.archive import Archive
from bmi_dgvm.readers.model_output import VariableChoice
from bmi_dgvm.readers.weather import names
from bmi_dgvm.readers.weather.gaps import mend
from bmi_dgvm.readers.weather.plausibility import check_plausibility
from dgvm_engine.numerics.arrays import Floats, Ints, first_true

MEAN_YEAR = Calendar("standard").year_seconds
_SLACK = {"shortwave": 50.0, "vapour_deficit": 300.0, "relative_humidity": 0.05}
"""How far below zero an instrument's error may take a reading, which then counts as zero."""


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
        return np.repeat(self._values[records, None], self._cells, axis=1)

    def verify(self, start: float, stop: float) -> None:
        """All was checked when it was read."""


class SiteWeather(NamedTuple):
    """Values in the units of the registry. NaN is left only where the scheme derives the value."""

    records: TimeAxis
    values: Mapping[str, Floats]
    point: Point | None = None
    rain_is_monthly: bool = False
    """Whether precipitation was given as amounts in undated months, whose lengths the run decides."""

    def streams(self, run: RunLayout, cycle: bool, notes: Notes) -> dict[str, Source]:
        """The weather laid along a run."""
        timeline = Timeline(self.records, run.clock, cycle, notes)
        series = dict(self.values)
        check_plausibility(self.records, series, run.grid.domain.positions[:, 0], notes)
        if self.rain_is_monthly:
            amounts = series["precipitation"] * self.records.seconds(MEAN_YEAR)
            series["precipitation"] = amounts / self.records.seconds(run.clock.calendar.year_seconds)
        return {key: SiteSource(values, timeline, run.grid.land.size) for key, values in series.items()}


def converted(key: str, name: str, units: str, values: Floats, records: TimeAxis, notes: Notes) -> Floats:
    """A variable's values in the units of the registry, checked against its range."""
    variable, remedy = VARIABLES[key], f"State its units as forcing.units.{name}"
    try:
        (scale, offset), is_amount = input_conversion(units, variable, MEAN_YEAR)
        check_per_cent(values, scale, variable)
    except InputError as error:
        raise InputError(f"{name}: {error}. {remedy}") from None
    result = (values * scale + offset) / (records.seconds(MEAN_YEAR) if is_amount else 1.0)
    result[(result < 0) & (result > -_SLACK.get(key, 0.0))] = 0.0
    low, high = variable.valid
    if (k := first_true((result < low) | (result > high))) is not None:
        when = (
            records.calendar.format(records.edges[k])
            if records.calendar and records.edges is not None
            else f"record {k + 1}"
        )
        raise InputError(
            f"{name} is {values[k]:g} {units} at {when}, outside the valid "
            f"{low:g} to {high:g} {variable.units}. {remedy}"
        )
    notes.say(key, f"{name} [{units or '1'}]" + (" in each record" if is_amount else ""))
    return result


def from_climatology(forcing: Forcing, notes: Notes) -> SiteWeather:
    """The monthly values that the config lists."""
    given, records = forcing.climatology or {}, twelve_months()
    names.require([*given, *forcing.constant], "forcing.climatology")
    with concerning("forcing.climatology"):
        values = {
            key: converted(key, key, forcing.units.get(key, ""), np.array(months), records, notes)
            for key, months in given.items()
        }
    units = forcing.units.get("precipitation", "")
    is_amount = "precipitation" in given and input_conversion(units, VARIABLES["precipitation"], MEAN_YEAR)[1]
    return SiteWeather(records, values, rain_is_monthly=is_amount)


def from_netcdf(archive: Archive, choice: VariableChoice, forcing: Forcing, notes: Notes) -> SiteWeather:
    """The weather in files of one point, such as ALMA's. Their times without bounds start the records."""
    if "Tair" in archive and not forcing.time_stamp:
        archive = Archive(archive.paths, "start")
    fields = {key: [archive[name] for name in recipe["all"]] for key, recipe in choice.recipes.items()}
    leader = next(iter(fields.values()))[0]
    notes.say("forcing", str(archive))
    with concerning(archive):
        values: dict[str, Floats] = {}
        for key, parts in fields.items():
            for field in parts:
                if field.tiles or not np.array_equal(
                    np.asarray(field.records.edges), np.asarray(leader.records.edges)
                ):
                    raise InputError(f"{field.name} has other axes or times than {leader.name}")
                units, raw = forcing.units.get(field.name, field.units), field.read(0, field.count).ravel()
                values[key] = values.get(key, 0.0) + converted(
                    key, field.name, units, raw, leader.records, notes
                )
        records, values = mend(leader.records, values, forcing, notes)
    latitude, longitude = leader.grid.positions[0].tolist()
    elevation = archive["elevation"].read(0, 1).item() if "elevation" in archive else np.nan
    point = Point(
        latitude=latitude, longitude=longitude, elevation=None if np.isnan(elevation) else elevation
    )
    return SiteWeather(records, values, point)
