"""The cuts and salvage of a run, and when each falls due: the config's `management`, and what a host asks."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bmi_dgvm.config.management import Treatment
from bmi_dgvm.core.clock import Ticks
from bmi_dgvm.core.dates import Duration
from bmi_dgvm.core.errors import InputError, concerning, listed
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.units import quantity
from bmi_dgvm.core.variables.management import WIDEST
from bmi_dgvm.inputs.constants import cells_in
from bmi_dgvm.inputs.inputs import Inputs
from bmi_dgvm.inputs.source import RunLayout
from dgvm_engine.core.schedule import MONTHLY
from dgvm_engine.disturbance.management import SALVAGE, Cut
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.scheme import values_in

_ONCE = (Cut._fields[0], SALVAGE)
"""The inputs that ask for something to be done, and are set back to 0 when it has been."""
NO_SALVAGE = "salvage needs parameter_set: global. The published models do not tell dead wood from litter"


class Planned(NamedTuple):
    """One item of `management`, on the run's clock."""

    first: float
    rotation: Ticks | None
    """The times after the `first` at which it is repeated."""
    last: float
    cut: Cut | None
    salvaged: Floats

    def next_from(self, time: float) -> float:
        """The first of its times that is not before `time`; infinite if there is none."""
        found = self.first
        if found < time:
            before = float(np.nextafter(time - self.first, 0.0))
            found = self.first + self.rotation.after(before) if self.rotation else math.inf
        return found if found <= self.last else math.inf


class Cuts:
    """Each is made as the monthly step ends in which its date lies."""

    def __init__(
        self, wanted: Sequence[Treatment], inputs: Inputs, run: RunLayout, may_salvage: bool, notes: Notes
    ) -> None:
        self._inputs, self._clock, self._may_salvage, self._plan = inputs, run.clock, may_salvage, []
        self._known = math.inf, math.inf
        """A span of time in which no step with a planned cut ends, but at its end."""
        for index, own in enumerate(wanted):
            with concerning(f"management.{index}"):
                if own.salvage and not may_salvage:
                    raise InputError(NO_SALVAGE)
                self._plan.append(_planned(own, run))
            first = self._plan[-1].next_from(0.0)
            if math.isinf(first) or run.clock.step_around(MONTHLY, first)[1] > run.clock.end:
                notes.warn(
                    "management", f"nothing is done for {own.date}, since no month of the run holds it"
                )
            else:
                notes.say("management", _described(own))

    def next_time(self) -> float:
        """When the next monthly step ends that has a cut or salvage."""
        clock = self._clock
        if self._asked(SALVAGE).any() and not self._may_salvage:
            raise InputError(NO_SALVAGE)
        if any(self._asked(key).any() for key in _ONCE):
            return clock.next_due(MONTHLY)
        if not self._known[0] <= clock.now < self._known[1]:
            began = clock.step_around(MONTHLY, clock.now)[0]
            date = min((own.next_from(began) for own in self._plan), default=math.inf)
            self._known = clock.now, clock.step_around(MONTHLY, date)[1] if math.isfinite(date) else date
        return self._known[1]

    def take_due(self) -> tuple[list[Cut], Floats | None]:
        """The cuts of the step that has just ended, and any share (cell) of the dead wood to salvage."""
        cuts, left = [], 1.0 - self._asked(SALVAGE)[0]
        began, now = self._clock.step_around(MONTHLY, float(np.nextafter(self._clock.now, 0.0)))
        for own in self._plan:
            time = own.next_from(began)
            while time < now:
                cuts += [own.cut] if own.cut else []
                left, time = left * (1.0 - own.salvaged), own.next_from(time + 1.0)
        asked = Cut._make(np.array(self._asked(key), order="C") for key in Cut._fields)
        if asked.felled_share.any():
            cuts.append(
                asked._replace(
                    most_diameter=np.where(asked.most_diameter < WIDEST, asked.most_diameter, np.inf)
                )
            )
        for slot in self._inputs.host_slots.values():
            if slot.variable.key.removesuffix("_by_tile") in _ONCE and slot.values.any():
                slot.set(slice(0, slot.values.size), np.zeros(slot.values.size))
        return cuts, 1.0 - left if (left < 1.0).any() else None

    def _asked(self, key: str) -> Floats:
        return values_in(self._inputs.slots[key].series(), 0)


def _planned(wanted: Treatment, run: RunLayout) -> Planned:
    clock, cells = run.clock, cells_in(wanted.region, run.grid).astype(float)
    with concerning("date"):
        moment = clock.calendar.parse(wanted.date)
    with concerning("until"):
        last = clock.calendar.parse(wanted.until) if wanted.until else math.inf
        if last < moment:
            raise InputError("it is before the date")
    rotation = Ticks(clock.calendar, moment, Duration.parse(wanted.every)) if wanted.every else None
    cut = None if wanted.share is None else _cut(wanted, run, cells)
    return Planned(moment - clock.start, rotation, last - clock.start, cut, (wanted.salvage or 0.0) * cells)


def _cut(wanted: Treatment, run: RunLayout, cells: Floats) -> Cut:
    named = np.zeros((len(run.pfts), 1))
    for word in wanted.pfts or ["tree"]:
        with concerning("pfts"):
            woody = [pft for pft in run.pfts.select(word) if run.pfts.groups[pft] != "grass"]
        if not woody:
            raise InputError(f"pfts: {word} has no stems to fell. To kill grass, see forcing.disturbances")
        named[woody] = 1.0
    limits = {"from": 0.0, "to": math.inf} | {
        key: quantity(text, "cm", 1.0) / 100.0 for key, text in (wanted.diameter or {}).items()
    }
    share = named * cells * (wanted.share or 0.0)
    return Cut(
        share, *(np.full_like(share, value) for value in (wanted.removed, limits["from"], limits["to"]))
    )


def _described(wanted: Treatment) -> str:
    when = (
        f"on {wanted.date}"
        + f" and every {wanted.every}" * bool(wanted.every)
        + f" until {wanted.until}" * bool(wanted.until)
    )
    work = [] if wanted.salvage is None else [f"{wanted.salvage:.0%} of the dead wood above ground is taken"]
    if wanted.share is not None:
        sizes = "".join(f" {key} {text}" for key, text in (wanted.diameter or {}).items())
        work.append(
            f"{wanted.share:.0%} of the stems of {listed(wanted.pfts or ['trees'])}{sizes} are felled, and "
            f"{wanted.removed:.0%} of their wood above ground is taken"
        )
    return f"{when}{' in its region' * bool(wanted.region)}: {'; '.join(work)}"
