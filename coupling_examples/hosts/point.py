"""What a small BMI component of one place need not write itself."""

from pathlib import Path
from typing import Any

import numpy as np
import yaml
from bmipy import Bmi
from numpy.typing import NDArray

Array = NDArray[Any]


class PointBmi(Bmi):
    """A subclass lists its variables with their units, and writes `start` and `step`."""

    INPUTS: dict[str, str]
    OUTPUTS: dict[str, str]
    STEP_DAYS: float

    def start(self, **config: Any) -> None:
        """Fill `values` with an array for each variable."""
        raise NotImplementedError

    def step(self) -> None:
        """Write the outputs of one step into `values`."""
        raise NotImplementedError

    def initialize(self, config_file: str) -> None:
        self.values: dict[str, Array] = {}
        self.steps = 0
        self.start(**yaml.safe_load(Path(config_file).read_text("utf-8")))

    def update(self) -> None:
        self.step()
        self.steps += 1

    def update_until(self, time: float) -> None:
        if time % self.STEP_DAYS:
            raise ValueError(f"this model takes whole steps of {self.STEP_DAYS:g} days")
        while self.get_current_time() < time:
            self.update()

    def finalize(self) -> None:
        self.values.clear()

    def get_component_name(self) -> str:
        return type(self).__name__

    def get_input_item_count(self) -> int:
        return len(self.INPUTS)

    def get_output_item_count(self) -> int:
        return len(self.OUTPUTS)

    def get_input_var_names(self) -> tuple[str, ...]:
        return tuple(self.INPUTS)

    def get_output_var_names(self) -> tuple[str, ...]:
        return tuple(self.OUTPUTS)

    def get_var_grid(self, name: str) -> int:
        return 0

    def get_var_type(self, name: str) -> str:
        return str(self.values[name].dtype)

    def get_var_units(self, name: str) -> str:
        return (self.INPUTS | self.OUTPUTS)[name]

    def get_var_itemsize(self, name: str) -> int:
        return self.values[name].itemsize

    def get_var_nbytes(self, name: str) -> int:
        return self.values[name].nbytes

    def get_var_location(self, name: str) -> str:
        return "none"

    def get_start_time(self) -> float:
        return 0.0

    def get_current_time(self) -> float:
        return self.steps * self.STEP_DAYS

    def get_end_time(self) -> float:
        return float(np.finfo(float).max)

    def get_time_step(self) -> float:
        return self.STEP_DAYS

    def get_time_units(self) -> str:
        return "d"

    def get_value(self, name: str, dest: Array) -> Array:
        dest[:] = self.values[name]
        return dest

    def get_value_ptr(self, name: str) -> Array:
        return self.values[name]

    def get_value_at_indices(self, name: str, dest: Array, inds: Array) -> Array:
        dest[:] = self.values[name][inds]
        return dest

    def set_value(self, name: str, src: Array) -> None:
        self.values[name][:] = src

    def set_value_at_indices(self, name: str, inds: Array, src: Array) -> None:
        self.values[name][inds] = src

    def get_grid_type(self, grid: int) -> str:
        return "scalar"

    def get_grid_rank(self, grid: int) -> int:
        return 0

    def get_grid_size(self, grid: int) -> int:
        return 1

    def _no_geometry(self, *arguments: Any) -> Any:
        raise NotImplementedError("a scalar grid has no geometry")

    get_grid_shape = get_grid_spacing = get_grid_origin = get_grid_x = get_grid_y = get_grid_z = _no_geometry
    get_grid_node_count = get_grid_edge_count = get_grid_face_count = get_grid_nodes_per_face = _no_geometry
    get_grid_edge_nodes = get_grid_face_edges = get_grid_face_nodes = _no_geometry


def send(source: Any, target: Any, names: Any, host: PointBmi) -> None:
    """Copy variables from one model to another. Either may be wrapped by pymt."""
    for name in names:
        target.set_value(name, source.get_value(name, np.empty_like(host.values[name])))


def configured(model: Any, path: Path, **config: Any) -> Any:
    """Write a config, and initialize a model with it."""
    path.write_text(yaml.safe_dump(config), "utf-8")
    model.initialize(str(path))
    return model
