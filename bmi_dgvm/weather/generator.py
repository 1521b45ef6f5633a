"""Daily weather from monthly means. It is synthetic, and every month keeps its mean.

A day's weather depends only on the seed, the place and the date.
"""

from collections.abc import Mapping

import numpy as np

from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.dates import DAY, Duration
from bmi_dgvm.errors import InputError
from bmi_dgvm.esm.stamps import Records
from bmi_dgvm.forcing.files import Receiver
from bmi_dgvm.forcing.stream import Source, Stream, Window
from bmi_dgvm.notes import Notes
from bmi_dgvm.variables import VARIABLES
from bmi_dgvm.weather.names import HUMIDITY, LIGHT
from bmi_dgvm.weather.site import SiteStream
from dgvm_engine.arrays import Floats, Ints, row_sum
from dgvm_engine.land.air import FREEZING_POINT
from dgvm_engine.randomness import cell_keys, mixed, uniform

PERSISTENCE = 0.7
"""The correlation of one day's temperature anomaly with the last's."""
WET_PERSISTENCE = 0.4
MOST_WET_DAYS = 0.7
"""Their share of a very wet month."""
WET_MONTH = 110.0
"""The rain [mm] that brings 63% of those."""
LIGHT_SWING = 0.9
"""How much of the room that the mean leaves is used between the dullest day and the brightest."""


def needs_generator(records: Records) -> bool:
    """Whether records are monthly. Longer ones are refused."""
    period = records.period() if records.count > 1 else None
    if period and (period.months > 1 or period.seconds > 31 * DAY):
        raise InputError(f"forcing: weather every {period} is too coarse. It must be at least monthly")
    return period == Duration(months=1)


def generated(
    monthly: Mapping[str, Source], run: Receiver, forcing: Forcing, notes: Notes
) -> dict[str, Source]:
    """The streams with daily temperature, precipitation and light, and humidity if there is none."""
    varied = {
        key: stream
        for key, stream in monthly.items()
        if key in ("air_temperature", "precipitation", *LIGHT) and isinstance(stream, Stream | SiteStream)
    }
    if not {"air_temperature", "precipitation"} <= varied.keys():
        raise InputError("forcing: the weather generator needs monthly air_temperature and precipitation")
    leader = varied["air_temperature"].playback
    if any(stream.playback.count != leader.count for stream in varied.values()):
        raise InputError("forcing: temperature, precipitation and light must all have the same months")
    lacks_humidity = not any(key in monthly or key in forcing.constant for key in HUMIDITY)
    notes.say("weather", f"synthetic: days are generated from the monthly means, with the seed {run.seed}")
    if lacks_humidity:
        notes.say("weather", "humidity is estimated from each month's rain and temperature")
    generator = Generator(varied, run)
    return {
        **monthly,
        **{key: Generated(generator, key) for key in (*varied, *["relative_humidity"] * lacks_humidity)},
    }


class Generator:
    """Makes one month at a time, for all cells."""

    def __init__(self, monthly: Mapping[str, Stream | SiteStream], run: Receiver) -> None:
        self.monthly, self._clock = monthly, run.clock
        self.playback = monthly["air_temperature"].playback
        self._keys = mixed(cell_keys(run.seed, run.grid.positions), np.full(1, 2**62, np.uint64))
        self._swing = 1.0 + 3.0 * np.minimum(np.abs(run.grid.positions[:, 0]) / 60, 1.0)
        """The standard deviation of daily temperature [K], from the equator to 60°."""
        self._made: tuple[int | None, dict[str, Floats]] = (None, {})

    def edges(self, number: int) -> Floats:
        """Those of the days of a month."""
        start, end = self.playback.ends(number - 1, 2, np.inf)
        return np.round(np.linspace(start, end, round((end - start) / DAY) + 1))

    def month(self, number: int) -> dict[str, Floats]:
        """(day, cell) for each variable."""
        if self._made[0] != number:
            self._made = (number, self._make(number))
        return self._made[1]

    def _mean(self, key: str, number: int) -> Floats:
        number = number if self.playback.is_cycled else min(max(number, 0), self.playback.count - 1)
        values, records = self.monthly[key].series(Window(number, [np.inf]), np.zeros(1))
        return values[records[0], 0]

    def _trend(self, key: str, number: int, days: int) -> Floats:
        """Departures from the month's mean that lead from the last month's to the next's."""
        before, now, after = (self._mean(key, number + shift) for shift in (-1, 0, 1))
        place = ((np.arange(days) + 0.5) / days - 0.5)[:, None]
        return place * np.where(place < 0, now - before, after - now)

    def _make(self, number: int) -> dict[str, Floats]:
        edges = self.edges(number)
        days, date = edges.size - 1, self._clock.calendar.month_of(self._clock.start + edges.mean())
        counts = (256 * date + np.arange(5 * days)).astype(np.uint64).reshape(5, days, 1)
        random = uniform(self._keys, counts)
        warmth = _persistent(random[0], random[1], PERSISTENCE)
        wetness = _persistent(random[2], random[3], WET_PERSISTENCE)
        rank = (wetness.argsort(axis=0).argsort(axis=0) + 0.5) / days

        temperature, rate = self._mean("air_temperature", number), self._mean("precipitation", number)
        rain = rate * days * DAY
        is_wet = rank > 1 - np.maximum(MOST_WET_DAYS * -np.expm1(-rain / WET_MONTH), 1 / days)
        amounts = -np.log(random[4]) * is_wet
        anomaly = self._trend("air_temperature", number, days) + self._swing * warmth
        humidity = 0.35 + 0.5 * rain / (rain + 1.5 * np.maximum(temperature - FREEZING_POINT, 0) + 3)
        made = {
            "air_temperature": temperature + anomaly - _over_days(anomaly),
            "precipitation": rate * amounts / _over_days(amounts),
            "relative_humidity": humidity + 0.2 * (rank - 0.5),
        }
        for key in self.monthly.keys() & set(LIGHT):
            mean, duller = self._mean(key, number), LIGHT_SWING * (rank - 0.5)
            if key == "shortwave":
                shape = np.maximum(mean + self._trend(key, number, days), 1e-9) * (1 - duller)
                made[key] = mean * shape / _over_days(shape)
            else:
                made[key] = mean + 2 * np.minimum(mean, 1 - mean) * duller * (1 if key == "cloud" else -1)
        return {key: np.clip(values, *VARIABLES[key].valid) for key, values in made.items()}


def _over_days(values: Floats) -> Floats:
    return row_sum(values) / len(values)


def _persistent(radius: Floats, angle: Floats, memory: float) -> Floats:
    """A standard normal series (day, cell) with this correlation between days, from uniform numbers."""
    series = np.sqrt(-2 * np.log(radius)) * np.cos(2 * np.pi * angle)
    for day in range(1, len(series)):
        series[day] = memory * series[day - 1] + np.sqrt(1 - memory**2) * series[day]
    return series


class Generated:
    """One of a generator's variables."""

    def __init__(self, generator: Generator, key: str) -> None:
        self._generator, self._key = generator, key
        self._monthly = generator.monthly.get(key, generator.monthly["precipitation"])
        self.memory = self._monthly.memory

    def window(self, start: float, stop: float, most: int) -> Window:
        number = self._generator.playback.number_at(start)
        return Window(number, self._generator.edges(number)[1:].tolist())

    def series(self, window: Window, starts: Floats) -> tuple[Floats, Ints]:
        values = self._generator.month(window.first)[self._key][:, None]
        return values, np.minimum(np.searchsorted(window.ends, starts, side="right"), len(values) - 1)

    def verify(self, start: float, stop: float) -> None:
        self._monthly.verify(start, stop)
