"""The model that both the BMI and the command line drive."""

import math
import weakref
from collections.abc import Callable
from pathlib import Path

import numpy as np

from bmi_dgvm.assembly import assemble
from bmi_dgvm.config.schema import Config
from bmi_dgvm.dates import DAY
from bmi_dgvm.errors import InputError, concerning
from bmi_dgvm.inputs import MOST_SEGMENTS
from bmi_dgvm.notes import quietly
from bmi_dgvm.output_file import OutputFile, check_destination, columns
from bmi_dgvm.state_file import load_state, save_state
from bmi_dgvm.variables import VARIABLES
from dgvm_engine.budget import CarbonBudget, balances
from dgvm_engine.schedule import DAILY, YEARLY, Schedule, schedule
from dgvm_engine.scheme import Field

_NO_TIME = Schedule(np.zeros(1), np.zeros(1, np.int64))


class Model:
    """A case on its way through time."""

    def __init__(self, config: Config, path: Path | None = None) -> None:
        """Set up the initial state. No file is written until `open_output`."""
        with concerning(path or "the default config"):
            case = self.case = assemble(config, path)
            outputs = case.scheme.outputs
            self._fluxes = {
                f"{level}_{key}": array
                for level, arrays in outputs.levels().items()
                for key, array in arrays.items()
                if key in VARIABLES and VARIABLES[key].is_flux
            }
            self._origin: dict[str, Field] = {}
            if config.initial.restart:
                last_fluxes = load_state(config.initial.restart, case)
            else:
                self._origin, last_fluxes = case.kit.start(case), {}
            if config.initial.spin_up and not case.clock.now:
                case.notes.say(
                    "start", f"then {config.initial.spin_up:,} years of spin-up, which are not recorded"
                )
            self._make_outputs_current()
        for name in last_fluxes.keys() & self._fluxes.keys():
            self._fluxes[name][:] = last_fluxes[name]
        self.budget, self.balances = CarbonBudget(outputs), balances(outputs)
        self._output: OutputFile | None = None
        self._watched = [key for key in outputs.total if key in VARIABLES and VARIABLES[key].warning]

    def spin_up(self, on_progress: Callable[[float], None] = lambda share: None) -> None:
        """Take the state that `initial.spin_up` years of cycled forcing lead to, with the first CO2 held."""
        config, scheme = self.case.config, self.case.scheme
        if not config.initial.spin_up or self.case.clock.now > 0:
            return
        steady: dict[str, object] = {"cycle": True, "disturbances": []}
        if config.forcing.co2 is not None:
            steady["co2"] = {0: float(self.case.inputs.slots["co2"].current()[0, self.case.grid.land[0]])}
        time = config.time.model_copy(update={"end": None, "years": config.initial.spin_up})
        changes = {"time": time, "forcing": config.forcing.model_copy(update=steady)}
        with quietly():
            before = Model(self.case.kit.for_spin_up(config.model_copy(update=changes)))
            before.run(lambda now: on_progress(now / before.case.clock.end))
        scheme.set_state({name: field.values for name, field in before.case.scheme.get_state().items()})
        self._make_outputs_current()
        self.budget, self.balances = CarbonBudget(scheme.outputs), balances(scheme.outputs)

    def check_output(self) -> None:
        """Raise now if the files that the config asks for cannot be written without loss."""
        wanted = self.case.config.output
        columns(self.case)
        if wanted.path:
            check_destination(wanted.path, wanted.overwrite, self.case.sources)
        if wanted.trees:
            others = [path for path in (wanted.path, wanted.state) if path]
            check_destination(wanted.trees, wanted.overwrite, [*self.case.sources, *others])
        if wanted.state:
            self._check_state_destination(wanted.state, wanted.overwrite)

    def check_has_length(self) -> None:
        """Raise unless there is a stretch of time for `run` to go through."""
        clock = self.case.clock
        if math.isinf(clock.end):
            raise InputError("the run has no end. Set time.years or time.end")
        if clock.now == clock.end:
            raise InputError(
                f"the saved state is already at the end of the run, {clock.date(clock.end)}. Lengthen the "
                "run to carry on, or set initial.resume: false to start over from its vegetation"
            )

    def open_output(self) -> None:
        """Start the output file, if the config asks for one."""
        self.check_output()
        if path := self.case.config.output.path:
            self._output = OutputFile(self.case, path, self.case.scheme.fixed_fields() | self._origin)
            weakref.finalize(self, self._output.close)  # keep what was computed if nobody calls `close`

    def advance(self, stop: float) -> None:
        """Run until `stop` [s], and leave the fluxes as means since now. Bad input changes nothing."""
        clock, inputs = self.case.clock, self.case.inputs
        inputs.notice_writes()
        span = stop - clock.now
        if span == 0:
            return
        inputs.verify(clock.now, stop)
        seconds = self._advance_once(stop)
        if clock.now < stop:
            means = {name: flux * (seconds / span) for name, flux in self._fluxes.items()}
            while clock.now < stop:
                seconds = self._advance_once(stop)
                for name, flux in self._fluxes.items():
                    means[name] += flux * (seconds / span)
            for name, flux in self._fluxes.items():
                flux[:] = means[name]

    def run(self, on_progress: Callable[[float], None]) -> None:
        """Run to the end, reporting the time reached now and then."""
        clock = self.case.clock
        while clock.now < clock.end:
            self._advance_once(clock.end)
            on_progress(clock.now)

    def save_state(self, path: Path) -> None:
        """Write all that a restart needs."""
        self.case.inputs.notice_writes()
        self._check_state_destination(path, overwrite=True)
        save_state(path, self.case, self._fluxes)

    def close(self) -> None:
        """Finish the output, and save the state if the config asks for that."""
        last = self.case.kit.finish(self.case)
        if self._output:
            self._output.close(last)
        if self.case.config.output.state:
            self.save_state(self.case.config.output.state)

    def close_output(self) -> None:
        """Keep the output so far. Unless the run has reached its end, it is marked as unfinished."""
        if self._output:
            self._output.close()

    def _check_state_destination(self, path: Path, overwrite: bool) -> None:
        """A run may replace the state file that it started from, but no other file of its own."""
        restart, output = self.case.config.initial.restart, self.case.config.output.path
        others = [source for source in self.case.sources if not restart or source != restart.resolve()]
        check_destination(path, overwrite, others + ([output] if output else []))

    def _advance_once(self, stop: float) -> float:
        """Go towards `stop` as far as one call of the scheme can. Returns the seconds gone."""
        scheme, clock, inputs, output = self.case.scheme, self.case.clock, self.case.inputs, self._output
        start = clock.now
        if output:
            stop = min(stop, output.next_time())
        due = clock.due(scheme.processes, start, stop, MOST_SEGMENTS)
        edges = inputs.cut(start, stop, due)
        segments = schedule(edges, due)
        if scheme.processes & (DAILY | YEARLY):
            segments = segments._replace(season=clock.seasons(np.array(edges[1:]) - DAY / 2))
        scheme.advance(segments, inputs.series(edges), averaged=bool(output and output.needs_means))
        clock.now, clock.days = edges[-1], edges[-1] / DAY
        self.budget.check(clock.now - start)
        for balance in self.balances:
            balance.check(clock.now - start)
        self._warn(clock.now - start)
        inputs.show_latest()
        if output:
            output.take(clock.now - start)
        return clock.now - start

    def _warn(self, seconds: float) -> None:
        """Say, the first time, that the scheme has had to do what the user would not expect."""
        case = self.case
        for key in tuple(self._watched):
            variable = VARIABLES[key]
            values = case.scheme.outputs.total[key] * (seconds if variable.is_flux else 1.0)
            if values.max() > variable.warns_above:
                self._watched.remove(key)
                case.notes.warn(
                    key.replace("_", " "),
                    f"{variable.warning.format(values.max())}, by {case.clock.date(case.clock.now)} at "
                    f"{case.grid.place(int(values.argmax()))}. See the output {variable.file_name}",
                )

    def _make_outputs_current(self) -> None:
        """Report the state under the inputs that led up to it or, at the start, under the first."""
        inputs, now = self.case.inputs, self.case.clock.now
        moment = float(np.nextafter(now, 0))
        self.case.scheme.advance(_NO_TIME, inputs.series(inputs.cut(moment, moment + 1)[:2]), averaged=False)
        inputs.show_latest()
