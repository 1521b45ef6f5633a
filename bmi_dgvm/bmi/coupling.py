"""A run under the BMI: its model, and the names, grids and time by which a host sees that."""

import math
from collections.abc import Callable
from pathlib import Path

from bmi_dgvm.bmi.exchange import Exchange
from bmi_dgvm.bmi.host_time import HostTime
from bmi_dgvm.bmi.mesh import SCALAR, Mesh
from bmi_dgvm.config.framework import Framework
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.notes import quietly
from bmi_dgvm.output.destinations import check_destinations, check_disk_space
from bmi_dgvm.simulation.checkpoint_folder import refuse_if_running
from bmi_dgvm.simulation.model import Model
from bmi_dgvm.simulation.spin_up import SpinUp


class Coupling:
    """One run, from `initialize` to `finalize`."""

    def __init__(self, config: Config, path: Path | None, end_last_run: Callable[[], None]) -> None:
        """Start a run. `end_last_run` is called only once the config has been accepted."""
        self._config, self._path, wanted = config, path, config.bmi or Framework()
        if config.ensemble:
            with concerning(path):
                raise InputError(
                    "an ensemble is for bmi-dgvm run. Under the BMI, start a model for each member"
                )
        model = self.model = Model(config, path)
        with concerning(path):
            self.exchange, self.time = (
                Exchange(model.case, config),
                HostTime(model.case.clock, wanted.time_units),
            )
        self._has_nodes = wanted.grid == "nodes"
        self.meshes = [(Mesh.of_centres if self._has_nodes else Mesh.of_corners)(model.case.grid)]
        self._grids = {1: 0}
        """The grid for each count of values in a cell. A parameter has the count 0."""
        for name in (*self.exchange.names.inputs, *self.exchange.names.outputs):
            self.grid_of(name)
        self._check_destinations()
        check_disk_space(model.case, copies=1, must_fit=False)  # a host may stop long before the end
        SpinUp(model).finish()
        end_last_run()
        self._check_destinations()  # that run may have written one, or another may have started since
        model.open_output()

    def _check_destinations(self) -> None:
        check_destinations(self.model.case)
        if self._config.output.path:
            refuse_if_running(self._config.output.path)

    def settled(self) -> "Coupling":
        """The run, built and spun up again if the host has changed its soil, elevation or parameters."""
        settings = self.exchange.settings
        if settings.is_pending:
            self.model.case.inputs.notice_writes()
            with quietly():
                model = Model(self._config, self._path, settings=settings.wanted)
                SpinUp(model).finish()
            model.case.notes.log_all_but(self.model.case.notes)
            model.case.notes.say(
                "host", f"it has set {', '.join([*settings.wanted.sites, *settings.wanted.parameters])}"
            )
            self.model.close_output()
            self.model, self.time.clock = model, model.case.clock
            self.exchange.adopt(model.case)
            model.open_output()
        return self

    def showing(self, name: str) -> Exchange:
        """The exchange, ready to show a name. The run is built again only if its values may need that."""
        exchange = self.exchange
        if exchange.settings.is_pending and not exchange.settings.knows(exchange.names[name]):
            self.settled()
        return exchange

    def advance(self, seconds: float) -> None:
        """Run until a time [s]."""
        is_step = seconds > self.model.case.clock.now
        self.model.advance(seconds)
        self.exchange.settings.is_closed |= is_step
        self.exchange.publish()

    def is_on_nodes(self, name: str) -> bool:
        """Whether a variable has a value for each node of its grid."""
        return self._has_nodes and (self.meshes[0].is_rectilinear or not self.exchange.names[name].is_stacked)

    def grid_of(self, name: str) -> int:
        """The grid of a variable. On nodes, a stacked one has a grid of rank 3, and a parameter a scalar."""
        if not self.is_on_nodes(name):
            return 0
        count = (
            0 if self.exchange.names[name].setting == "parameter" else math.prod(self.exchange.shape(name))
        )
        if count not in self._grids:
            self._grids[count] = len(self.meshes)
            self.meshes.append(self.meshes[0].stacked(count) if count else SCALAR)
        return self._grids[count]
