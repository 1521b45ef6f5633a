"""What our CF NetCDF files have in common: the axes of PFT and space, and the record of their making."""

import json
from collections.abc import Mapping
from typing import Any

import netCDF4
import numpy as np
import yaml

from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.variables import CLASS_AXES, VARIABLES
from bmi_dgvm.core.version import __version__
from bmi_dgvm.readers.case import Case
from dgvm_engine.land.land_use import Use
from dgvm_engine.scheme import Field

FILL = 1e20
SMALLEST_CHUNK = 512
"""Records of fewer values than this are stored several to a chunk."""


def config_as_text(config: Mapping[str, Any]) -> str:
    """A resolved config as the YAML that a file's attribute `config` holds."""
    return yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None)


def describe(file: netCDF4.Dataset, case: Case, title: str) -> None:
    """Give a file the attributes that say what made it: the version, the resolved config and the notes."""
    config = case.config.model_dump(mode="json", exclude_none=True)
    file.setncatts(
        {
            "Conventions": "CF-1.8",
            "title": title + (" (synthetic data)" if case.synthetic else ""),
            "source": f"bmi-dgvm {__version__}",
            "history": f"Created by bmi-dgvm {__version__}",
            "bmi_dgvm_version": __version__,
            "scheme": case.config.scheme,
            "config": config_as_text(config),
            "notes": case.notes.as_text(),
        }
    )
    if case.fingerprints:
        file.input_files = json.dumps(case.fingerprints, indent=0)


def add_pfts(file: netCDF4.Dataset, case: Case) -> None:
    """The axis of PFTs, labelled with their names."""
    file.createDimension("pft", len(case.pfts))
    _label(file, "pft", "Plant functional type", case.pfts.names)


def _label(file: netCDF4.Dataset, axis: str, meaning: str, names: tuple[str, ...], name: str = "") -> None:
    """Name the places on an axis, in characters: CF would take strings for coordinates, which must be
    numbers.
    """
    encoded = np.array([text.encode("ascii", "replace") for text in names])
    length = file.createDimension(f"{axis}_name_length", encoded.itemsize)
    labels = file.createVariable(name or axis, "S1", (axis, length.name))
    labels.setncatts({"long_name": meaning, "_Encoding": "ascii"})
    labels[:] = encoded


class CfWriter:
    """Declares and writes the variables of a CF file, with values by cell laid out on the grid of a case."""

    def __init__(self, file: netCDF4.Dataset, case: Case, grid: Grid | None = None) -> None:
        self._file, self._grid = file, grid or case.grid
        self._space = ("lat", "lon") if self._grid.axes else ("cell",)
        add_pfts(file, case)
        for axis in {VARIABLES[key].axis for key in case.scheme.outputs.by_size}:
            file.createDimension(axis, case.scheme.sizes)
        for level, axis in CLASS_AXES.items():
            if arrays := case.scheme.outputs.levels()[level]:
                file.createDimension(axis, len(arrays["area"]))
        if "land_use" in file.dimensions:
            _label(file, "land_use", "Land use", tuple(Use.__members__))
        file.createDimension("bnds", 2)
        self._add_positions(self._grid)
        plots = case.config.initial.inventory and case.config.initial.inventory.plot
        if plots and self._space == ("cell",) and not self._grid.part_of and len(plots) == self._grid.faces:
            _label(file, "cell", "Plot of the inventory", tuple(plots), "plot")

    def declare(self, name: str, axes: tuple[str, ...], dtype: str, **attributes: Any) -> Any:
        """A new variable, whose last axis may be "cell"."""
        is_map = axes[-1:] == ("cell",)
        dimensions = (*axes[:-1], *self._space) if is_map else axes
        chunks = None
        if axes[0] == "time":
            record = [len(self._file.dimensions[dimension]) for dimension in dimensions[1:]]
            record[: "ensemble" in axes] = [1] * ("ensemble" in axes)
            chunks = [max(1, SMALLEST_CHUNK // int(np.prod(record))), *record]
        is_sparse = self._grid.land.size < self._grid.faces / 2
        variable = self._file.createVariable(
            name,
            dtype,
            dimensions,
            compression="zlib" if is_map and is_sparse else None,
            complevel=1,
            chunksizes=chunks,
            fill_value=(-1 if dtype == "i1" else FILL) if is_map else None,
        )
        variable.set_var_chunk_cache(size=2**16)  # nothing is read back, and the default is 16 MB each
        if is_map and not self._grid.axes:
            attributes["coordinates"] = "lat lon"
        variable.setncatts({key: value for key, value in attributes.items() if np.size(value) and str(value)})
        return variable

    def lay_out(self, values: Any, fill: float = FILL) -> Any:
        """Values whose last axis is by cell, in the shape of the grid."""
        by_face = self._grid.spread(values, fill) if self._grid.is_masked else values
        return by_face.reshape(*values.shape[:-1], *self._grid.shape)

    def by_cell(self, values: Any) -> Any:
        """The inverse of `lay_out`."""
        return values.reshape(*values.shape[: -len(self._space)], -1)[..., self._grid.land]

    def add_dimensions(self, axes: tuple[str, ...], shape: tuple[int, ...]) -> None:
        """Create those of the `axes` that the file lacks, with the lengths in `shape`."""
        for axis, length in zip(axes, shape, strict=True):
            if axis != "cell" and axis not in self._file.dimensions:
                self._file.createDimension(axis, length)

    def put(self, name: str, field: Field) -> None:
        """Write a field that has no time axis. NaN becomes the fill value."""
        self.add_dimensions(field.axes, field.values.shape)
        is_flag = bool(field.flags)
        variable = self.declare(
            name,
            field.axes,
            "i1" if is_flag else "f8",
            long_name=field.description,
            units=field.units,
            flag_values=np.arange(len(field.flags), dtype=np.int8),
            flag_meanings=" ".join(field.flags),
        )
        values = np.where(np.isnan(field.values), FILL, field.values)
        variable[:] = self.lay_out(values, -1 if is_flag else FILL) if field.axes[-1] == "cell" else values

    def _add_positions(self, grid: Grid) -> None:
        for dimension, length in zip(self._space, grid.shape, strict=True):
            self._file.createDimension(dimension, length)
        names = (("lat", "latitude", "degrees_north"), ("lon", "longitude", "degrees_east"))
        for index, (name, standard_name, units) in enumerate(names):
            variable = self._file.createVariable(name, "f8", (name,) if grid.axes else ("cell",))
            variable.setncatts({"standard_name": standard_name, "units": units})
            variable[:] = (grid.axes or (grid.latitude, grid.longitude))[index]
            if grid.axes:
                edges = grid.edges()[index]
                variable.bounds = f"{name}_bnds"
                self._file.createVariable(f"{name}_bnds", "f8", (name, "bnds"))[:] = np.c_[
                    edges[:-1], edges[1:]
                ]
