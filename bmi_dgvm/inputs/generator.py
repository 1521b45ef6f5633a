"""Daily weather from monthly means. It is synthetic, and every month keeps its mean.

A day's weather depends only on the seed, the place and the date.
"""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.dates import DAY, Duration
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.core.variables.air import HUMIDITY, LIGHT
from bmi_dgvm.inputs.sky import DRYNESS, sky_and_air
from bmi_dgvm.inputs.source import CHUNK_BYTES, RecordedSource, RunLayout, Source, Window
from bmi_dgvm.inputs.time_axis import TimeAxis
from dgvm_engine.atmosphere.air import FREEZING_POINT
from dgvm_engine.atmosphere.means import sun_above_the_air
from dgvm_engine.numerics.arrays import Floats, Ints, row_sum
from dgvm_engine.numerics.randomness import cell_keys, mixed, uniform

PERSISTENCE = 0.7
"""The correlation of one day's temperature anomaly with the last's."""
WET_PERSISTENCE = 0.4
MOST_WET_DAYS = 0.7
"""The share of the days of a very wet month on which it rains."""
WET_MONTH = 110.0
"""The month's rain [mm] that brings 63% of `MOST_WET_DAYS`."""
LIGHT_SWING = 0.9
"""How much of the room that the mean leaves is used between the dullest day and the brightest."""
MONTH_BYTES = 5000
"""The memory that making one month of one cell takes."""
_DAYS = np.arange(31)[:, None, None]


def needs_generator(records: TimeAxis) -> bool:
    """Whether records are monthly. Longer ones are refused."""
    period = records.period() if records.count > 1 else None
    if period and (period.months > 1 or period.seconds > 31 * DAY):
        raise InputError(f"forcing: weather every {period} is too coarse. It must be at least monthly")
    return period == Duration(months=1)


def generated(
    monthly: Mapping[str, Source], run: RunLayout, places: Floats, config: Config, notes: Notes
) -> dict[str, Source]:
    """The streams with daily temperature, precipitation and light, and humidity if there is none.

    Cells that have the same of the `places` (cell, 2) have their wet and warm spells together.
    """
    forcing, is_global = config.forcing, config.parameter_set == "global"
    varied = {
        key: stream
        for key, stream in monthly.items()
        if key in ("air_temperature", "precipitation", *LIGHT, *DRYNESS * is_global)
        and isinstance(stream, RecordedSource)
    }
    if not {"air_temperature", "precipitation"} <= varied.keys():
        raise InputError("forcing: the weather generator needs monthly air_temperature and precipitation")
    leader = varied["air_temperature"].timeline
    varied = {
        key: own for key, own in varied.items() if key not in DRYNESS or own.timeline.count == leader.count
    }
    if any(stream.timeline.count != leader.count for stream in varied.values()):
        raise InputError("forcing: temperature, precipitation and light must all have the same months")
    lacks_humidity = not any(key in monthly or key in forcing.constant for key in HUMIDITY)
    notes.say("weather", f"synthetic: days are generated from the monthly means, with the seed {run.seed}")
    if lacks_humidity:
        notes.say("weather", "humidity is estimated from the monthly means")
    generator = Generator(varied, run, places, is_global)
    return {
        **monthly,
        **{key: Generated(generator, key) for key in (*varied, *["relative_humidity"] * lacks_humidity)},
    }


class Days(NamedTuple):
    """The weather of some months."""

    edges: Floats
    values: dict[str, Floats]
    """Each variable's values (day, 1, cell)."""


class Generator:
    """Makes daily weather up to a year at a time, for all cells, on arrays (day, month, cell) of 31 days."""

    def __init__(
        self, monthly: Mapping[str, RecordedSource], run: RunLayout, places: Floats, is_global: bool
    ) -> None:
        """The published models keep the light and humidity that they were calibrated under."""
        self._latitudes = places[:, 0] if is_global else None
        self.monthly, self._clock = monthly, run.clock
        self._playback = monthly["air_temperature"].timeline
        self._keys = mixed(cell_keys(run.seed, places), np.full(1, 2**62, np.uint64))
        self._swing = 1.0 + 3.0 * np.minimum(np.abs(places[:, 0]) / 60, 1.0)
        """The standard deviation of daily temperature [K], from the equator to 60°."""
        # By the whole domain, as a stream's chunks are.
        self._months = min(max(CHUNK_BYTES // (MONTH_BYTES * run.grid.domain.land.size), 1), 12)
        self._made = Days(np.zeros(1), {})

    def around(self, time: float) -> Days:
        """The days that take in a time."""
        if not self._made.edges[0] <= time < self._made.edges[-1]:
            self._made = self._make(self._playback.number_at(time) // self._months * self._months)
        return self._made

    def _make(self, first: int) -> Days:
        timeline = self._playback
        months = self._months if timeline.is_cycled else min(self._months, timeline.count - first)
        bounds = timeline.ends(first - 1, months + 1, np.inf)
        days = np.round(np.diff(bounds) / DAY).astype(np.int64)[:, None]
        numbers = np.arange(first - 1, first + months + 1)
        records = numbers % timeline.count if timeline.is_cycled else numbers.clip(0, timeline.count - 1)
        means = {key: stream.at(records) for key, stream in self.monthly.items()}
        calendar, start = self._clock.calendar, self._clock.start
        dates = np.array([[calendar.month_of(start + (a + b) / 2)] for a, b in pairwise(bounds)])
        counts = 256 * dates + np.arange(5)[:, None, None, None] * days + _DAYS
        made, rank = _vary(means, uniform(self._keys, counts.astype(np.uint64)), days, self._swing)
        if self._latitudes is not None:
            own = {key: values[1:-1] for key, values in means.items()}
            trend = made["shortwave"] / (1 - LIGHT_SWING * (rank - 0.5)) if "shortwave" in made else rank
            above_air = sun_above_the_air(self._latitudes, (dates % 12 + 0.5) / 12)
            made |= sky_and_air(own, made, 1 - rank, days, above_air, trend)

        month, day = np.nonzero(_DAYS[:, 0, 0] < days)
        starts = np.take(bounds, month) + day * (np.diff(bounds) / days[:, 0])[month]
        return Days(
            np.round(np.append(starts, bounds[-1])),
            {key: np.clip(values[day, month, None], *VARIABLES[key].valid) for key, values in made.items()},
        )


def _vary(
    means: Mapping[str, Floats], random: Floats, days: Ints, swing: Floats
) -> tuple[dict[str, Floats], Floats]:
    """Days from `means` (month, cell) that run from the month before to that after, and their ranks."""
    is_day, place = days > _DAYS, (_DAYS + 0.5) / days - 0.5

    def over_days(values: Floats) -> Floats:
        return row_sum(values * is_day) / days

    def trend(key: str) -> Floats:
        """Departures from each month's mean that lead from the last month's to the next's."""
        rises = np.diff(means[key], axis=0)
        return place * np.where(place < 0, rises[:-1], rises[1:])

    warmth, wetness = _persistent(random[0:4:2], random[1:4:2], np.array([PERSISTENCE, WET_PERSISTENCE]))
    rank = (np.where(is_day, wetness, np.inf).argsort(axis=0).argsort(axis=0) + 0.5) / days
    temperature, rate = means["air_temperature"][1:-1], means["precipitation"][1:-1]
    rain = rate * days * DAY
    is_wet = rank > 1 - np.maximum(MOST_WET_DAYS * -np.expm1(-rain / WET_MONTH), 1 / days)
    amounts, anomaly = -np.log(random[4]) * is_wet, trend("air_temperature") + swing * warmth
    humidity = 0.35 + 0.5 * rain / (rain + 1.5 * np.maximum(temperature - FREEZING_POINT, 0) + 3)
    made = {
        "air_temperature": temperature + anomaly - over_days(anomaly),
        "precipitation": rate * amounts / over_days(amounts),
        "relative_humidity": humidity + 0.2 * (rank - 0.5),
    }
    for key in means.keys() & set(LIGHT):
        mean, duller = means[key][1:-1], LIGHT_SWING * (rank - 0.5)
        if key == "shortwave":
            shape = np.maximum(mean + trend(key), 1e-9) * (1 - duller)
            made[key] = mean * shape / over_days(shape)
        else:
            made[key] = mean + 2 * np.minimum(mean, 1 - mean) * duller * (1 if key == "cloud" else -1)
    return made, rank


def _persistent(radius: Floats, angle: Floats, memories: Floats) -> Floats:
    """Standard normal series from uniform numbers, each with its own correlation between days."""
    series, memory = np.sqrt(-2 * np.log(radius)) * np.cos(2 * np.pi * angle), memories[:, None, None]
    series[:, 1:] *= np.sqrt(1 - memory[..., None] ** 2)
    for day in range(1, len(_DAYS)):
        series[:, day] += memory * series[:, day - 1]
    return series


class Generated:
    """One of a generator's variables, as a `Source`."""

    def __init__(self, generator: Generator, key: str) -> None:
        self._generator, self._key = generator, key
        self._monthly = generator.monthly.get(key, generator.monthly["precipitation"])
        self.memory = self._monthly.memory

    def window(self, start: float, stop: float, most: int) -> Window:
        ends = self._generator.around(start).edges[1:]
        first = min(int(ends.searchsorted(start, side="right")), ends.size - 1)
        return Window(first, ends[first : ends.searchsorted(stop) + 1].tolist())

    def series(self, window: Window, starts: Floats) -> tuple[Floats, Ints]:
        edges, values = self._generator.around(starts[0])
        return values[self._key], edges[1:-1].searchsorted(starts, side="right")

    def verify(self, start: float, stop: float) -> None:
        self._monthly.verify(start, stop)
