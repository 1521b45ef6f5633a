"""Which record of a file holds at each time of the run."""

import math

import numpy as np

from bmi_dgvm.core.clock import Clock
from bmi_dgvm.core.dates import DAY
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.inputs.time_axis import UNDATED, TimeAxis
from dgvm_engine.numerics.arrays import Floats, Ints

NEARLY_A_YEAR_MONTHS = 0.04
"""A record this close to whole years, as 365 days of a leap year are, is cycled as whole years."""


class Timeline:
    """Records laid along a run. They are numbered on through every cycle, and back before the first."""

    def __init__(self, records: TimeAxis, clock: Clock, cycle: bool, notes: Notes, remedy: str = "") -> None:
        """`remedy` is for records that are too short, if cycling them would be the wrong one."""
        self.count, self._clock = records.count, clock
        self.is_constant = records.count == 1
        self.is_within_day = records.is_within_day
        self._cycles: dict[int, Floats] = {}
        if records.edges is None or self.is_constant:
            notes.say("forcing", "its one record holds for the whole run")
            return
        calendar = records.calendar or UNDATED
        self._months = calendar.in_months(records.edges)
        self._edges = (
            records.edges if calendar == clock.calendar else clock.calendar.from_months(self._months)
        )
        if records.remark:
            (notes.warn if records.is_guess else notes.say)("forcing", records.remark)
        if calendar != clock.calendar and records.calendar:
            notes.warn(
                "forcing",
                f"its calendar is {calendar.name} and the run's is {clock.calendar.name}. Each month keeps "
                "its rates per second, so totals change with the month's length",
            )

        self.is_cycled = cycle or records.is_climatology
        self._years = round((self._months[-1] - self._months[0]) / 12)
        excess = abs(self._months[-1] - self._months[0] - 12 * self._years)
        self._years *= bool(excess < NEARLY_A_YEAR_MONTHS)
        first, last = (calendar.format(edge) for edge in records.edges[[0, -1]])
        dates = "a climatology" if records.is_climatology else f"{first} to {last}"
        notes.say("forcing", f"{self.count:,} records, {dates}{(', cycled' if self.is_cycled else '')}")
        if self.is_cycled and not self._years:
            notes.warn("forcing", "it is not whole years, so cycling shifts its seasons")
        elif self.is_cycled and excess > 1e-6:
            notes.say("forcing", "its last record is fitted to the end of the year, so that seasons stay put")
        if (
            not self.is_cycled
            and not self._edges[0] <= clock.start <= clock.start + clock.end <= self._edges[-1]
        ):
            raise InputError(
                f"the forcing covers {dates}, but the run is from {clock.date(0)} to "
                f"{clock.date(clock.end)}. {remedy or 'Set forcing.cycle: true'}, or change time"
            )

    @property
    def span(self) -> float:
        """The seconds from the start of the run that take in every record once, or all that are left."""
        if self.is_constant:
            return DAY
        if not self.is_cycled:
            return self._edges[-1] - self._clock.start
        if self._years:
            return self._clock.calendar.add_months(self._clock.start, 12 * self._years) - self._clock.start
        return self._edges[-1] - self._edges[0]

    @property
    def first_seconds(self) -> float:
        """The length of the first of several records."""
        return float(self._edges[1] - self._edges[0])

    @property
    def starts_over(self) -> bool:
        """Whether the run may pass from the last record back to the first."""
        if self.is_constant or not self.is_cycled:
            return False
        end = self._clock.end
        return math.isinf(end) or self.number_at(end - 1) // self.count > self.number_at(0) // self.count

    def number_at(self, time: float) -> int:
        """The record that holds from `time` on."""
        if self.is_constant:
            return 0
        length = self._years * self._clock.calendar.year_seconds or self._edges[-1] - self._edges[0]
        cycle = math.floor((self._clock.start + time - self._edges[0]) / length) if self.is_cycled else 0
        while self.is_cycled and not (edges := self._cycle(cycle))[0] <= time < edges[-1]:
            cycle += 1 if time >= edges[-1] else -1
        return cycle * self.count + int(self._cycle(cycle)[1:-1].searchsorted(time, side="right"))

    def ends(self, first: int, most: int, stop: float) -> list[float]:
        """When the records from number `first` end: at `most` so many, and no more than reach `stop`."""
        if self.is_constant:
            return [math.inf]
        ends: list[float] = []
        while len(ends) < most and (not ends or ends[-1] < stop):
            cycle, record = divmod(first + len(ends), self.count)
            edges = self._cycle(cycle)[record + 1 :][: most - len(ends)]
            ends += edges[: edges.searchsorted(stop) + 1].tolist()
        return ends

    def records(self, first: int, ends: list[float], starts: Floats) -> Ints:
        """The record of the file for segments that have these `starts`, given the result of `ends`."""
        return (first + np.array(ends).searchsorted(starts, side="right")) % self.count

    def _cycle(self, cycle: int) -> Floats:
        """The edges of the records in one cycle, as times of the run."""
        if cycle not in self._cycles:
            if len(self._cycles) > 256:
                self._cycles.clear()
            if self.is_cycled and self._years:
                year_end = self._months[0] + 12 * self._years
                months = np.append(np.minimum(self._months[:-1], year_end), year_end)
                edges = self._clock.calendar.from_months(months + 12 * self._years * cycle)
            else:
                edges = self._edges + cycle * (self._edges[-1] - self._edges[0])
            self._cycles[cycle] = edges - self._clock.start
        return self._cycles[cycle]
