"""The years that lead to a run's first state: cycled forcing, with the first CO2 held."""

from collections.abc import Iterator

import numpy as np

from bmi_dgvm.config.schema import Config, Output
from bmi_dgvm.core.clock import Ticks
from bmi_dgvm.core.dates import Duration
from bmi_dgvm.core.notes import quietly
from bmi_dgvm.schemes import adapter_for
from bmi_dgvm.simulation.model import Model
from bmi_dgvm.simulation.spin_up_period import period_start
from bmi_dgvm.simulation.start_checks import warn_of_barred_trees, warn_of_far_start
from dgvm_engine.core.cells import merged, pick
from dgvm_engine.drivers.weather.driver import WeatherDriver
from dgvm_engine.drivers.weather.held_stand import HeldStand
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.scheme import Field

POOLS = (("carbon",), ("litter_carbon", "soil_carbon"))
"""The sums of outputs whose drift decides whether a cell has settled: vegetation, and litter with soil."""
SLIGHT_CARBON = 1.0
"""Drift is relative to the carbon plus this [kg m-2], so that a desert can pass."""


class SpinUp:
    """The spin-up of a model.

    With `initial.drift`, each cell stops when it has settled, whatever the others do.
    """

    def __init__(self, model: Model) -> None:
        self._model, self._wanted = model, model.case.config.initial
        self._running: Model | None = None
        cells = model.case.grid.land.size
        self.progress: dict[str, Floats] = {
            "seconds": np.zeros(()),
            "years": np.zeros(cells),
            "is_settled": np.zeros(cells),
            "sums": np.zeros((len(POOLS), cells)),
            "last_means": np.full((len(POOLS), cells), np.inf),
        }
        """With the model's state after `hand_over`, all that carrying on needs."""

    def steps(self) -> Iterator[float]:
        """Run, and yield the share that is done whenever a checkpoint could be taken."""
        model, wanted, progress = self._model, self._wanted, self.progress
        if model.case.held_years and not model.case.clock.now:
            self._hold_stand()
        if not wanted.spin_up or model.case.clock.now > 0 or model.awaits_start:
            return
        config, calendar = self._config(), model.case.clock.calendar
        years = Ticks(calendar, calendar.parse(str(config.time.start)), Duration(months=12))
        cycles, rest = divmod(wanted.spin_up, int(config.time.years or 1))
        length = years.at(int(config.time.years or 1))
        end = cycles * length + years.at(rest)
        while progress["seconds"] < end and not progress["is_settled"].all():
            running = self._running = self._running or self._start(config)
            now = running.case.clock.now = float(progress["seconds"]) % length
            before = float(progress["seconds"]) - now
            stop = years.after(now) if wanted.drift else min(length, end - before)
            with quietly():
                running.advance_once(stop)
            progress["seconds"][...] = before + running.case.clock.now
            if wanted.drift and running.case.clock.now == stop:
                self._end_year(running, wanted.drift)
            yield float(progress["seconds"] / end)
        self.hand_over()
        model.start_afresh()
        warn_of_far_start(model.case)
        if wanted.drift:
            self._report()
        self.record()

    def finish(self) -> None:
        """Run all that is left."""
        for _ in self.steps():
            pass

    def hand_over(self) -> None:
        """Give the model the state that has been reached."""
        if self._running:
            scheme = self._model.case.scheme
            scheme.set_state(merged(scheme.get_state(), self._running.case.scheme.get_state(), self._cells))

    def record(self) -> None:
        """Have the output say how long each cell took."""
        if self._wanted.drift:
            self._model.origin["spin_up_years"] = Field(
                ("cell",), self.progress["years"], "yr", "Length of the spin-up"
            )

    def _hold_stand(self) -> None:
        running = self._running = self._start(self._config())
        clock, cycle = running.case.clock, self._model.case.held_years
        years = clock.ticks(Duration(months=12))

        def live_year(number: int) -> None:
            clock.now, stop = years.at(number % cycle), years.at(number % cycle + 1)
            running.start_afresh()
            while clock.now < stop:
                running.advance_once(stop)

        assert isinstance(running.case.scheme, WeatherDriver)
        with quietly():
            HeldStand(running.case.scheme, live_year).settle(self._wanted.spin_up_soil)
        self.hand_over()
        self._running = None
        self._model.start_afresh()
        warn_of_barred_trees(self._model.case, running.case.scheme.land.ground.leaves["suitability"].T)

    def _config(self) -> Config:
        """The config of one cycle. Only the disturbances and changes that have no dates are part of it."""
        case = self._model.case
        steady: dict[str, object] = {"cycle": True}
        for key in ("disturbances", "changes"):
            steady[key] = [own for own in getattr(case.config.forcing, key) if not (own.start or own.end)]
        if case.config.forcing.co2 is not None:
            steady["co2"] = {0: float(case.inputs.slots["co2"].current()[0, case.grid.land[0]])}
        start, years = case.clock.start, self._wanted.spin_up or case.held_years
        if period := self._wanted.spin_up_period:
            start, years = period_start(period, case.clock), period[1] - period[0] + 1
        dates = {"start": case.clock.calendar.format(start), "end": None, "years": years}
        time = case.config.time.model_copy(update=dates)
        changes: dict[str, object] = {"time": time, "forcing": case.config.forcing.model_copy(update=steady)}
        changes |= {"output": Output(), "bmi": None}  # so that it has no survey and writes no table
        changes["management"] = None if case.config.management is None else []
        changes["initial"] = self._wanted.model_copy(update={"spin_up": 0, "spin_up_period": None})
        return adapter_for(case.config.scheme).for_spin_up(case.config.model_copy(update=changes))

    def _start(self, config: Config) -> Model:
        case, self._cells = self._model.case, np.flatnonzero(self.progress["is_settled"] == 0)
        members = case.grid.members[self._cells]
        with quietly():
            return Model(config, None, members, pick(case.scheme.get_state(), self._cells), case.settings)

    def _end_year(self, running: Model, drift: float) -> None:
        progress, cells, total = self.progress, self._cells, running.case.scheme.outputs.total
        progress["years"][cells] += 1
        for sums, keys in zip(progress["sums"], POOLS, strict=True):
            sums[cells] += sum(total[key] for key in keys if key in total)
        if progress["years"][cells[0]] % self._wanted.drift_years:
            return
        means = progress["sums"][:, cells] / self._wanted.drift_years
        is_settled = (
            np.abs(means - progress["last_means"][:, cells]) <= drift * (means + SLIGHT_CARBON)
        ).all(axis=0)
        progress["last_means"][:, cells], progress["sums"][:, cells] = means, 0.0
        running.case.scheme.settle_soil()
        running.start_afresh()
        if is_settled.any():
            self.hand_over()
            progress["is_settled"][cells], self._running = is_settled, None

    def _report(self) -> None:
        years, notes = self.progress["years"], self._model.case.notes
        notes.say("spin-up", f"it took {years.min():,.0f} to {years.max():,.0f} years, by cell")
        if drifting := int((self.progress["is_settled"] == 0).sum()):
            notes.warn(
                "spin-up", f"{drifting:,} cells still drift after initial.spin_up years. See spin_up_years"
            )
