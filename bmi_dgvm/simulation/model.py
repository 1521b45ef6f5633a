"""The model that both the BMI and the command line drive."""

import math
import weakref
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.dates import DAY
from bmi_dgvm.core.errors import concerning
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.inputs.settings import NO_SETTINGS, HostSettings
from bmi_dgvm.inputs.slot import MOST_SEGMENTS
from bmi_dgvm.output.census_table import CensusTable
from bmi_dgvm.output.destinations import check_state_destination
from bmi_dgvm.output.flat_state import flat_state
from bmi_dgvm.output.means import Means
from bmi_dgvm.output.output_file import OutputFile
from bmi_dgvm.output.state_file import load_state, save_state, saved_config, saved_settings
from bmi_dgvm.readers.host.vegetation import HostVegetation, read_host_vegetation
from bmi_dgvm.schemes import adapter_for
from bmi_dgvm.schemes.land_use import warn_of_saved_farmland
from bmi_dgvm.schemes.parameters import GLOBAL
from bmi_dgvm.simulation.assembly import assemble
from bmi_dgvm.simulation.start_checks import fit_saved_state, warn_of_far_start, warn_of_global_under_files
from bmi_dgvm.simulation.viability import AssimilateWatch
from dgvm_engine.core.budget import budgets
from dgvm_engine.core.schedule import CANOPY, DAILY, MONTHLY, YEARLY, Schedule, lengths_and_flags
from dgvm_engine.numerics.arrays import Floats, Ints
from dgvm_engine.scheme import Field, Outputs

_NO_TIME = Schedule(np.zeros(1), np.zeros(1, np.int64))


class Model:
    """A case on its way through time."""

    def __init__(
        self,
        config: Config,
        path: Path | None = None,
        cells: Ints | None = None,
        state: Mapping[str, Floats] | None = None,
        settings: HostSettings = NO_SETTINGS,
        dump: DataFile | None = None,
    ) -> None:
        """Set up all `cells` or some, in the config's initial `state` or another. No file is written yet.

        A `dump` is a saved state that takes the place of the config's start.
        """
        restart = None if state is not None else dump or config.initial.restart
        with concerning(path):
            case = assemble(config, path, cells, settings)
            if restart and any(saved := saved_settings(restart, case)):
                case = assemble(config, path, cells, settings.over(saved))
            self.case = case
            self.adapter, outputs = adapter_for(config.scheme), case.scheme.outputs
            self._fluxes = _fluxes_of(outputs)
            self._fluxes |= (
                {f"by_tile_{key}": own for key, own in case.tiles.fluxes.items()} if case.tiles else {}
            )
            self._rates = _fluxes_of(case.survey.rates) if case.survey else {}
            self.origin: dict[str, Field] = {}
            """What the output records of how the run started."""
            last_fluxes, vegetation = {}, None
            if state is not None:
                case.scheme.set_state(state)
            elif restart:
                last_fluxes = load_state(restart, case, self.adapter.review_state)
                fit_saved_state(case, restart)
            elif config.initial.state != "host":
                self.origin = self.adapter.start(case)
            elif vegetation := read_host_vegetation(case):
                case.inputs.set_again(settings.start.inputs if settings.start else {}, case.grid)
                self.origin = self.adapter.start_as_host(case, vegetation)
            self.awaits_start = (
                config.initial.state == "host" and state is None and not (restart or vegetation)
            )
            """Whether it is bare ground only until a host has set its vegetation."""
            if config.initial.spin_up and not case.clock.now:
                most = "up to " if config.initial.drift else ""
                case.notes.say(
                    "start", f"then {most}{config.initial.spin_up:,} years of spin-up, which are not recorded"
                )
            self.start_afresh()
            if restart and not case.clock.now:
                warn_of_saved_farmland(case)
            if state is None and not (case.clock.now or self.awaits_start):
                self._check_start(vegetation)
        case.diagnostics.last_call[:] = last_fluxes.get("seconds", 0.0)
        for name in last_fluxes.keys() & self._fluxes.keys():
            self._fluxes[name][:] = last_fluxes[name]
        if restart and (classes := case.config.output.diameter_classes):
            is_alike = saved_config(restart).get("output", {}).get("diameter_classes") == classes
            for name in last_fluxes.keys() & self._rates.keys() if is_alike else ():
                self._rates[name][:] = last_fluxes[name]
        self._output: OutputFile | None = None
        self.means: Means | None = None
        """What gathers the outputs through time: the output file, or a calibration."""
        with concerning(path):
            self._watch = AssimilateWatch(case)
            self._table = CensusTable(case, self.adapter.plant_table) if config.output.table else None
        self._open_table: CensusTable | None = None

    def _check_start(self, vegetation: HostVegetation | None) -> None:
        case = self.case
        if not case.config.initial.spin_up:
            warn_of_far_start(case, vegetation.total if vegetation else None)
        is_held = vegetation and self.adapter.start_follows_inputs
        if case.config.parameter_set == GLOBAL and "npp" in case.inputs.streams and not is_held:
            warn_of_global_under_files(case, self.adapter.carbon_as_published(case))

    def start_afresh(self) -> None:
        """Report the state under the inputs that led up to it, or the first, and open its budgets."""
        case = self.case
        if case.management:
            case.management[0].unbook()
        self._recount()
        if case.management:
            case.management[0].follow(0.0, False, (), None, self._recount)
        case.inputs.show_latest()
        if case.tiles:
            case.tiles.follow_plants()
            if not case.clock.now:
                case.tiles.pass_on_all()
        if case.survey:
            case.survey.start()
        self.budgets = budgets(case.scheme.outputs)
        self._watched = [
            key for key in case.scheme.outputs.total if key in VARIABLES and VARIABLES[key].warning
        ]

    def _recount(self) -> None:
        """Take the scheme through no time, under the inputs that led up to now."""
        inputs, moment = self.case.inputs, float(np.nextafter(self.case.clock.now, 0))
        self.case.scheme.advance(_NO_TIME, inputs.series(inputs.cut(moment, moment + 1)[:2]), averaged=False)

    def open_output(self, checkpoints: Path | None = None) -> OutputFile | None:
        """Start the output file, if the config asks for one, in place of any that is there.

        A table's censuses wait in any folder of `checkpoints`.
        """
        if self._table:
            self._table.open(checkpoints)
            self._open_table = self._table
        if path := self.case.config.output.path:
            carbon = Field(("cell",), self.budgets[0].ledger[0], "kg m-2", "Vegetation carbon at the start")
            fixed = self.case.scheme.fixed_fields() | self.origin | {"cVeg_initial": carbon}
            self._output = self.means = OutputFile(self.case, path, fixed)
            weakref.finalize(self, self._output.abandon)  # keep what was computed if nobody calls `close`
        return self._output

    def advance(self, stop: float, host_span: float | None = None) -> None:
        """Run until `stop` [s], and leave the fluxes as means since now. Bad input changes nothing.

        With a `host_span` [s] they are the same amounts, as means over that.
        """
        clock, inputs = self.case.clock, self.case.inputs
        inputs.notice_writes()
        span = stop - clock.now
        host_span = span if host_span is None else host_span
        if span:
            self._run_until(stop, span)
        if host_span:
            self.case.diagnostics.last_call[0] = host_span
        if host_span != span:
            for flux in self._fluxes.values():
                flux *= span / host_span

    def _run_until(self, stop: float, span: float) -> None:
        clock = self.case.clock
        self.case.inputs.verify(clock.now, stop)
        seconds = self.advance_once(stop)
        if clock.now < stop:
            means = {name: flux * (seconds / span) for name, flux in self._fluxes.items()}
            while clock.now < stop:
                seconds = self.advance_once(stop)
                for name, flux in self._fluxes.items():
                    means[name] += flux * (seconds / span)
            for name, flux in self._fluxes.items():
                flux[:] = means[name]
        if self.case.survey:
            self.case.survey.end_interval(span)

    def save_state(self, path: Path) -> None:
        """Write all that a restart needs."""
        check_state_destination(self.case, path, overwrite=True)
        save_state(path, self.case, self._last_call())

    def dump(self) -> Floats:
        """All that a restart needs, as a flat array."""
        return flat_state(self.case, self._last_call())

    def _last_call(self) -> dict[str, Floats]:
        self.case.inputs.notice_writes()
        return self._fluxes | self._rates | {"seconds": self.case.diagnostics.last_call.reshape(())}

    def close(self) -> None:
        """Finish the output, and save the state if the config asks for that."""
        last = self.adapter.finish(self.case)
        if self._open_table and (table := self.case.config.output.table):
            self._open_table.close(table)
            self._open_table = None
        if self._output:
            if self._output.is_displaced:
                self.case.notes.warn(
                    "output", f"{self.case.config.output.path} was removed or replaced during the run"
                )
            self._output.close(last)
        if self.case.config.output.state:
            self.save_state(self.case.config.output.state)

    def close_output(self) -> None:
        """Keep the output so far. Unless the run has reached its end, it is marked as unfinished."""
        if self._output:
            self._output.abandon()

    def advance_once(self, stop: float) -> float:
        """Go towards `stop` as far as one call of the scheme can. Returns the seconds gone."""
        scheme, clock, inputs, output = self.case.scheme, self.case.clock, self.case.inputs, self.means
        start = clock.now
        if output:
            stop = min(stop, output.next_time())
        if self._open_table:
            stop = min(stop, self._open_table.next_time())
        if tiles := inputs.tiles:
            tiles.catch_up()
            stop = min(stop, step := clock.next_due(MONTHLY))
        if self.case.management:
            forester, cuts = self.case.management
            stop = min(stop, cutting := cuts.next_time(), year_end := clock.next_due(YEARLY))
            forester.unbook()
        due = clock.due(scheme.processes, start, stop, MOST_SEGMENTS)
        edges = inputs.cut(start, stop, due)
        segments = self._schedule(edges, due)
        series = inputs.series(edges)
        scheme.advance(segments, series, averaged=bool(output and output.needs_means))
        if self._watch.is_watching:
            self._watch.take(series, segments.seconds)
        clock.now, clock.days = edges[-1], edges[-1] / DAY
        if self.case.management:
            work = cuts.take_due() if clock.now == cutting else ([], None)
            forester.follow(clock.now - start, clock.now == year_end, *work, self._recount)
        for budget in self.budgets:
            budget.check(clock.now - start)
        if self._watched:
            self._warn(clock.now - start)
        inputs.show_latest()
        if tiles:
            tiles.book(has_stepped=clock.now == step)
        if self.case.survey:
            self.case.survey.follow(output.survey if output else None)
        if self._open_table:
            self._open_table.take()
        if output:
            output.take(clock.now - start)
        return clock.now - start

    def _schedule(self, edges: list[float], due: dict[float, int]) -> Schedule:
        """The segments between `edges`, with as much of the calendar as the scheme's processes need."""
        clock, processes, ends = self.case.clock, self.case.scheme.processes, edges[1:]
        seconds, flags = lengths_and_flags(edges, due)
        if processes & CANOPY:
            seasons = clock.seasons([(math.ceil(end / DAY) - 0.5) * DAY for end in ends])
            daily_means = self.case.inputs.daily_means(clock.steps.mean_seconds >= DAY)
            times, light = (
                np.array([clock.start + end for end in ends]),
                self.case.inputs.light_records(edges),
            )
            return Schedule(seconds, flags, seasons, times, daily_means, clock.start + light)
        if processes & (DAILY | YEARLY):
            return Schedule(seconds, flags, clock.seasons([end - DAY / 2 for end in ends]))
        return Schedule(seconds, flags)

    def _warn(self, seconds: float) -> None:
        """Say, the first time, that the scheme has had to do what the user would not expect."""
        case = self.case
        for key in tuple(self._watched):
            variable, values = VARIABLES[key], case.scheme.outputs.total[key]
            most = (values.item() if values.size == 1 else values.max()) * (
                seconds if variable.is_flux else 1.0
            )
            if most > variable.warns_above:
                self._watched.remove(key)
                if any(note.is_warning and note.topic == key.replace("_", " ") for note in case.notes):
                    continue
                case.notes.warn(
                    key.replace("_", " "),
                    f"{variable.warning.format(most)}, by {case.clock.date(case.clock.now)} at "
                    f"{case.grid.place(int(values.argmax()))}. See the output {variable.file_name}",
                )


def _fluxes_of(outputs: Outputs) -> dict[str, Floats]:
    """The outputs that are means over the last call, by their names in a state file."""
    return {
        f"{level}_{key}": array
        for level, arrays in outputs.levels().items()
        for key, array in arrays.items()
        if key in VARIABLES and VARIABLES[key].is_flux
    }
