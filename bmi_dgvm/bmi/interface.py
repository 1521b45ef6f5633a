"""The Basic Model Interface. docs/bmi.md gives the rules of exchange."""

import os
import sys
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from bmipy import Bmi
from numpy.typing import ArrayLike, NDArray

from bmi_dgvm.bmi.exchange import Exchange
from bmi_dgvm.bmi.mesh import Mesh
from bmi_dgvm.config.reading import ConfigLike, load_config
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.dates import DAY
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.output.destinations import check_destinations, check_disk_space
from bmi_dgvm.simulation.assembly import assemble
from bmi_dgvm.simulation.checkpoint_folder import refuse_if_running
from bmi_dgvm.simulation.model import Model
from bmi_dgvm.simulation.spin_up import SpinUp

Array = NDArray[Any]


class NotOnThisGridError(InputError, NotImplementedError):
    """A grid function was called that belongs to another type of grid."""


class _Running(NamedTuple):
    model: Model
    exchange: Exchange
    mesh: Mesh


@cache
def _default_variables() -> Exchange:
    """The variables of the default config, because pymt asks for names before it initializes."""
    return Exchange(assemble(Config()))


class BmiDgvm(Bmi):  # type: ignore[misc]
    """Forest demography as a BMI component.

    >>> model = BmiDgvm()
    >>> model.initialize("")  # one cell of bare ground
    >>> model.set_value("land_vegetation~bet-tr_carbon_net-primary-production__mass_flux", np.array([3e-8]))
    >>> model.update_until(36500.0)
    >>> bool(model.get_value_ptr("land_vegetation_canopy__area_fraction")[0] > 0.5)
    True
    >>> model.finalize()
    """

    METADATA = "pymt"

    def __init__(self) -> None:
        self._running: _Running | None = None

    @property
    def _run(self) -> _Running:
        if self._running is None:
            raise InputError("the model is not running: call initialize first")
        return self._running

    @property
    def _variables(self) -> Exchange:
        return self._running.exchange if self._running else _default_variables()

    # Control

    def initialize(self, config_file: ConfigLike | None = None) -> None:
        """Start a run from a YAML file or a dict; with neither, one cell of bare ground.

        A run that is under way is ended, unless the new config is refused.
        """
        config, path = load_config(config_file or {})
        if config.ensemble:
            with concerning(path):
                raise InputError(
                    "an ensemble is for bmi-dgvm run. Under the BMI, start a model for each member"
                )
        model = Model(config, path)
        check_destinations(model.case)
        if config.output.path:
            refuse_if_running(config.output.path)
        check_disk_space(model.case, copies=1, must_fit=False)  # a host may stop long before the end
        SpinUp(model).finish()
        self.finalize()
        check_destinations(model.case)  # the run that has just ended may have written one of them
        if config.output.path:
            refuse_if_running(config.output.path)  # or another may have started during the spin-up
        model.open_output()
        self._running = _Running(model, Exchange(model.case), Mesh(model.case.grid))

    def update(self) -> None:
        """Take one coupling step, or what is left of the run if that is less."""
        clock = self._run.model.case.clock
        if clock.now == clock.end:
            raise InputError(
                f"the run has reached its end, {clock.date(clock.end)}. See time.years and time.end"
            )
        self._advance(min(clock.end_of_step(), clock.end))

    def update_until(self, time: float) -> None:
        """Advance to exactly `time`, in days since the start."""
        clock = self._run.model.case.clock
        days = float(np.asarray(time).item())
        self._advance(clock.seconds_at(days))
        clock.days = days

    def save_state(self, path: str | os.PathLike[str]) -> None:
        """Write a restart file, for `initial: {state: restart, path: …}`."""
        self._run.model.save_state(Path(path))

    def finalize(self) -> None:
        """End the run and close its output."""
        if self._running:
            self._running.model.close()
            self._running = None

    def _advance(self, seconds: float) -> None:
        model, exchange, _ = self._run
        model.advance(seconds)
        exchange.publish()

    # Model and variable information

    def get_component_name(self) -> str:
        return "bmi-dgvm"

    def get_input_item_count(self) -> int:
        return len(self.get_input_var_names())

    def get_output_item_count(self) -> int:
        return len(self.get_output_var_names())

    def get_input_var_names(self) -> tuple[str, ...]:
        return tuple(name for name, exposed in self._variables.names.items() if exposed.is_input)

    def get_output_var_names(self) -> tuple[str, ...]:
        return tuple(name for name, exposed in self._variables.names.items() if not exposed.is_input)

    def get_var_grid(self, name: str) -> int:
        self._variables[name]
        return 0

    def get_var_type(self, name: str) -> str:
        self._variables[name]
        return "float64"

    def get_var_units(self, name: str) -> str:
        return self._variables[name].variable.units

    def get_var_itemsize(self, name: str) -> int:
        return np.dtype(self.get_var_type(name)).itemsize

    def get_var_nbytes(self, name: str) -> int:
        return self._run.exchange.size(name) * self.get_var_itemsize(name)

    def get_var_location(self, name: str) -> str:
        return "none" if self._variables[name].is_stacked else "face"

    # Time

    def get_start_time(self) -> float:
        return 0.0

    def get_current_time(self) -> float:
        return self._run.model.case.clock.days

    def get_end_time(self) -> float:
        """The length of the run in days, or the largest float if it has no end."""
        return min(self._run.model.case.clock.end / DAY, sys.float_info.max)

    def get_time_step(self) -> float:
        """The length of the next step. Months differ."""
        clock = self._run.model.case.clock
        stop = clock.end_of_step()
        return ((min(stop, clock.end) if clock.now < clock.end else stop) - clock.now) / DAY

    def get_time_units(self) -> str:
        return "d"

    # Values

    def get_value(self, name: str, dest: Array) -> Array:
        return _fill(dest, self._run.exchange.values(name), name)

    def get_value_ptr(self, name: str) -> Array:
        """An array that stays current until `finalize`.

        An input may be written through it; an output's is read-only.
        """
        return self._run.exchange.pointer(name)

    def get_value_at_indices(self, name: str, dest: Array, inds: ArrayLike) -> Array:
        values = self._run.exchange.values(name)
        with concerning(name):
            indices = self._run.exchange.indices(name, inds)
        return _fill(dest, values[indices], name)

    def set_value(self, name: str, src: ArrayLike) -> None:
        self._run.exchange.set(name, src)

    def set_value_at_indices(self, name: str, inds: ArrayLike, src: ArrayLike) -> None:
        self._run.exchange.set(name, src, inds)

    # Grid

    def _mesh(self, grid: int) -> Mesh:
        if grid != 0:
            raise InputError(f"there is no grid {grid}: every variable is on grid 0")
        return self._run.mesh

    def _axes(self, grid: int) -> tuple[Array, Array]:
        mesh = self._mesh(grid)
        if not mesh.is_rectilinear:
            raise NotOnThisGridError(
                "a list of points is an unstructured grid, with no shape, spacing or origin"
            )
        return mesh.y, mesh.x

    def get_grid_type(self, grid: int) -> str:
        return "rectilinear" if self._mesh(grid).is_rectilinear else "unstructured"

    def get_grid_rank(self, grid: int) -> int:
        self._mesh(grid)
        return 2

    def get_grid_size(self, grid: int) -> int:
        """The count of nodes. Values are on the faces."""
        return self._mesh(grid).nodes

    def get_grid_shape(self, grid: int, shape: Array) -> Array:
        return _fill(shape, np.array([axis.size for axis in self._axes(grid)]), "shape")

    def get_grid_spacing(self, grid: int, spacing: Array) -> Array:
        steps = [np.diff(axis) for axis in self._axes(grid)]
        if not all(np.allclose(step, step[0], rtol=1e-4) for step in steps):
            raise NotOnThisGridError("the grid is not evenly spaced: use get_grid_x and get_grid_y")
        return _fill(spacing, np.array([step.mean() for step in steps]), "spacing")

    def get_grid_origin(self, grid: int, origin: Array) -> Array:
        return _fill(origin, np.array([axis[0] for axis in self._axes(grid)]), "origin")

    def get_grid_x(self, grid: int, x: Array) -> Array:
        return _fill(x, self._mesh(grid).x, "x")

    def get_grid_y(self, grid: int, y: Array) -> Array:
        return _fill(y, self._mesh(grid).y, "y")

    def get_grid_z(self, grid: int, z: Array) -> Array:
        self._mesh(grid)
        raise NotOnThisGridError("the grid has rank 2, and so no z")

    def get_grid_node_count(self, grid: int) -> int:
        return self._mesh(grid).nodes

    def get_grid_edge_count(self, grid: int) -> int:
        return len(self._mesh(grid).edges[0])

    def get_grid_face_count(self, grid: int) -> int:
        return self._mesh(grid).faces

    def get_grid_edge_nodes(self, grid: int, edge_nodes: Array) -> Array:
        return _fill(edge_nodes, self._mesh(grid).edges[0], "edge_nodes")

    def get_grid_face_edges(self, grid: int, face_edges: Array) -> Array:
        return _fill(face_edges, self._mesh(grid).edges[1], "face_edges")

    def get_grid_face_nodes(self, grid: int, face_nodes: Array) -> Array:
        return _fill(face_nodes, self._mesh(grid).face_nodes, "face_nodes")

    def get_grid_nodes_per_face(self, grid: int, nodes_per_face: Array) -> Array:
        return _fill(nodes_per_face, np.full(self._mesh(grid).faces, 4), "nodes_per_face")


def _fill(buffer: Array, values: Array, name: str) -> Array:
    """Copy into the caller's own array, and return that."""
    if not isinstance(buffer, np.ndarray) or buffer.size != values.size:
        raise InputError(f"{name}: the buffer must be a NumPy array of {values.size} values")
    if buffer.dtype is not values.dtype and not np.can_cast(values.dtype, buffer.dtype, "same_kind"):
        raise InputError(f"{name}: a buffer of {buffer.dtype} cannot hold {values.dtype}")
    buffer[...] = values if buffer.ndim == values.ndim == 1 else values.reshape(buffer.shape)
    return buffer
