"""The time of a run, in seconds since its start."""

import math
from collections.abc import Sequence

import numpy as np

from bmi_dgvm.core.dates import DAY, Calendar, Duration
from bmi_dgvm.core.errors import InputError
from dgvm_engine.core.schedule import CANOPY, DAILY, MONTHLY, YEARLY
from dgvm_engine.numerics.arrays import Floats

_PERIODS = {DAILY: Duration(seconds=DAY), MONTHLY: Duration(months=1), YEARLY: Duration(months=12)}
LONGEST_RUN_YEARS = 1e6
DRIFT = 1e-9
"""The relative error of a host's sum of ten million steps."""


class Ticks:
    """The times that lie a whole number of periods after the start."""

    def __init__(self, calendar: Calendar, start: float, period: Duration) -> None:
        self._calendar, self._start, self.period = calendar, start, period
        self.mean_seconds = period.seconds or period.months * calendar.year_seconds / 12
        self._count, self._around = 0, (0.0, self.at(1))

    def at(self, count: int) -> float:
        """The time of a tick."""
        if self.period.months:
            return self._calendar.add_months(self._start, count * self.period.months) - self._start
        return count * self.period.seconds

    def around(self, time: float) -> tuple[float, float]:
        """The last tick up to `time`, and the first after it."""
        if time == self._around[1]:
            self._count += 1
            self._around = (time, self.at(self._count + 1))
        elif not self._around[0] <= time < self._around[1]:
            count = int(time // self.mean_seconds)
            while (before := self.at(count)) > time:
                count -= 1
            while (after := self.at(count + 1)) <= time:
                count, before = count + 1, after
            self._count, self._around = count, (before, after)
        return self._around

    def after(self, time: float) -> float:
        """The first tick after `time`."""
        before, after = self._around
        return after if before <= time < after else self.around(time)[1]

    def within(self, start: float, stop: float, most: int) -> list[float]:
        """The first ticks after `start`, up to `stop`: at `most` so many."""
        times: list[float] = []
        time = self.after(start)
        while time <= stop and len(times) < most:
            times.append(time)
            time = self.after(time) if self.period.months else time + self.period.seconds
        return times


class YearsOfSteps(Ticks):
    """The first of some steps of so many `seconds` to end on or after each anniversary of the start."""

    def __init__(self, calendar: Calendar, start: float, seconds: float) -> None:
        self._seconds = seconds
        super().__init__(calendar, start, _PERIODS[YEARLY])

    def at(self, count: int) -> float:
        return math.ceil(super().at(count) / self._seconds) * self._seconds


class Clock:
    """Where a run is, where it ends, and when steps and processes fall. Months count from the start date."""

    def __init__(
        self, calendar: Calendar, start: float, end: float, step: Duration, canopy_seconds: float = DAY
    ) -> None:
        """`start` and `end` are moments of the calendar. An open-ended run ends at infinity."""
        self.calendar, self.start, self.end = calendar, start, end - start
        self.now = 0.0
        self.days = 0.0
        """`now` as the caller gave it, so that a host finds exactly the time it asked for."""
        self.steps = self.ticks(step)
        self._year = (0.0, 0.0)
        """The start and end of the calendar year that was last asked about."""
        self._processes = {
            flag: self.ticks(period)
            for flag, period in (_PERIODS | {CANOPY: Duration(seconds=canopy_seconds)}).items()
        }

    def step_demography(self, period: Duration) -> None:
        """Have the monthly processes fall due at a host's own step, and the yearly ones with one of those."""
        self._processes[MONTHLY] = self.ticks(period)
        if period.seconds:
            self._processes[YEARLY] = YearsOfSteps(self.calendar, self.start, period.seconds)

    def next_due(self, process: int) -> float:
        """When a process next falls due."""
        return self._processes[process].after(self.now)

    def step_around(self, process: int, time: float) -> tuple[float, float]:
        """When a process last fell due, up to a `time`, and when it next does."""
        return self._processes[process].around(time)

    def ticks(self, period: Duration) -> Ticks:
        """Regular times from the start of this run."""
        return Ticks(self.calendar, self.start, period)

    def date(self, time: float) -> str:
        """A time of the run as a date."""
        return self.calendar.format(self.start + time)

    def check_has_length(self) -> None:
        """Raise unless there is a stretch of time to run through."""
        if math.isinf(self.end):
            raise InputError("the run has no end. Set time.years or time.end")
        if self.now == self.end:
            raise InputError(
                f"the saved state is already at the end of the run, {self.date(self.end)}. Lengthen the "
                "run to carry on, or set initial.resume: false to start over from its vegetation"
            )

    def end_of_step(self) -> float:
        """The time one coupling step from now: the same part of the way through the next period."""
        before, after = self.steps.around(self.now)
        if self.now == before:
            return after
        return _snap(after + (self.now - before) / (after - before) * (self.steps.after(after) - after))

    def seconds_at(self, days: float, offset: float = 0.0) -> float:
        """A time in days that the run may advance to, in seconds. A host counts from `offset` s earlier.

        A sum of steps drifts. So a time that is very near a whole minute is that minute, if the span up to it
        is then the host's own, or if something falls due then.
        """
        if not days * DAY < LONGEST_RUN_YEARS * self.calendar.year_seconds or days < 0:
            raise InputError(f"cannot advance to day {days}: give days since the start of the run")
        time = _snap(days * DAY)
        minute = 60.0 * round(time / 60)
        if time % 1 and abs(time - minute) <= min(DRIFT * (time + abs(offset)), 5.0):
            keeps_span = abs((days - self.days) * DAY - (minute - self.now)) <= rounding(time + abs(offset))
            ticks = (self.steps, *self._processes.values())
            if keeps_span or minute == self.end or any(own.around(minute)[0] == minute for own in ticks):
                time = minute
        if time < self.now:
            raise InputError(f"cannot go back to day {days}: the model is at day {self.days}")
        if time > self.end:
            raise InputError(
                f"day {days} is past the end of the run, {self.date(self.end)} (day {self.end / DAY:g}). "
                "Lengthen it with time.years or time.end"
            )
        return time

    def seasons(self, times: Sequence[float]) -> Floats:
        """The share of the calendar year that has gone at each time."""
        shares = []
        for time in times:
            if not self._year[0] <= time < self._year[1]:
                january = self.calendar.month_of(self.start + time) // 12 * 12
                first, last = (
                    self.calendar.month_start(month) - self.start for month in (january, january + 12)
                )
                self._year = first, last
            shares.append((time - self._year[0]) / (self._year[1] - self._year[0]))
        return np.array(shares)

    def due(self, processes: int, start: float, stop: float, most: int) -> dict[float, int]:
        """The first `most` times after `start`, up to `stop`, at which `processes` fall due."""
        due: dict[float, int] = {}
        for flag, ticks in self._processes.items():
            if flag & processes and (first := ticks.after(start)) <= stop:
                times = [first] if first == stop else ticks.within(start, stop, most)
                stop = times[-1] if len(times) == most else stop
                for time in times:
                    due[time] = due.get(time, 0) | flag
        return due


def rounding(seconds: float) -> float:
    """The error [s] of a span that a host works out from two of its times near so many `seconds`."""
    return 4 * math.ulp(seconds)


def _snap(seconds: float) -> float:
    """The whole second that is meant, where a host's sum of steps has missed it by rounding."""
    whole = float(round(seconds))
    return whole if abs(seconds - whole) <= max(1e-4, 8 * math.ulp(seconds)) else seconds
