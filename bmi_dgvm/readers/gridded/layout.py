"""Which of a variable's axes are time, tiles and space."""

from typing import Any, NamedTuple

import netCDF4
import numpy as np

from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.files.netcdf import numbers, text_attribute
from bmi_dgvm.readers.gridded.projection import grid_mapping, is_geographic, projected_axes, read_raster
from dgvm_engine.numerics.arrays import Floats, Ints

_SPELLINGS = {
    "latitude": ("latitude", "lat", "degrees_north"),
    "longitude": ("longitude", "lon", "degrees_east"),
}
_TIME_NAMES = ("time", "t", "month", "months", "date")
VERSIONS = "expver"
"""ERA5's axis for its final and its preliminary data, of which each time has one."""


class Layout(NamedTuple):
    """The roles of a variable's dimensions. Any other dimension has length 1."""

    time: str | None
    tile: str | None
    space: tuple[str, ...]

    def read(self, variable: Any, first: int, stop: int, faces: Ints | None) -> Any:
        """Records of a variable, as (record, tile, face). Only the box around the `faces` is read."""
        dimensions, ranges = variable.dimensions, {self.time: slice(first, stop)}
        if faces is not None and self.space:
            places = np.unravel_index(faces, [variable.shape[dimensions.index(d)] for d in self.space])
            ranges |= {
                d: slice(indices.min(), indices.max() + 1)
                for d, indices in zip(self.space, places, strict=True)
            }
            faces = np.ravel_multi_index(
                [indices - indices.min() for indices in places], [np.ptp(indices) + 1 for indices in places]
            )
        raw = np.ma.asarray(variable[tuple(ranges.get(d, slice(None)) for d in dimensions)])
        if VERSIONS in dimensions:
            raw = np.ma.masked_invalid(raw)
            versions = raw.max(axis=dimensions.index(VERSIONS), keepdims=True)
            if np.ma.filled(versions != raw.min(axis=dimensions.index(VERSIONS), keepdims=True), False).any():
                raise InputError(f"{variable.name} differs between its versions. Choose one {VERSIONS}")
            raw = versions
        order = [dimensions.index(d) for d in (self.time, self.tile, *self.space) if d in dimensions]
        order += [axis for axis in range(len(dimensions)) if axis not in order]
        tiles = variable.shape[dimensions.index(self.tile)] if self.tile else 1
        raw = raw.transpose(order).reshape(stop - first, tiles, -1)
        return raw if faces is None or np.array_equal(faces, np.arange(raw.shape[2])) else raw[:, :, faces]


def layout_of(file: netCDF4.Dataset, name: str, as_raster: bool = False) -> tuple[Layout, Grid]:
    """The layout of a variable, and the grid that it lies on, in the file's own order."""
    dimensions = file[name].dimensions
    space, grid = read_grid(file, dimensions, as_raster)
    time = next((d for d in dimensions if d not in space and _is_time(file, d)), None)
    others = [d for d in dimensions if d not in (time, *space, VERSIONS)]
    tiles = [d for d in others if len(file.dimensions[d]) > 1] or [d for d in others if d in ("pft", "tile")]
    if len(tiles) > 1:
        raise InputError(f"{name} has the axes {' and '.join(tiles)}. Only one, for PFTs, can be read")
    return Layout(time, tiles[0] if tiles else None, space), grid


def read_grid(
    file: netCDF4.Dataset, within: tuple[str, ...] | None = None, as_raster: bool = False
) -> tuple[tuple[str, ...], Grid]:
    """The dimensions of space and their grid, from coordinates that lie `within` some dimensions.

    A projected grid that has latitudes and longitudes too is a list of points, unless `as_raster`.
    """
    y, x = (_coordinate(file, name, within) for name in _SPELLINGS)
    axes, has_degrees = projected_axes(file, within), y is not None and x is not None
    if axes and (as_raster or not has_degrees) and (mapping := grid_mapping(file)):
        space = (axes[0].name, axes[1].name)
        is_placed = has_degrees and y.dimensions == x.dimensions == space
        positions = (_degrees(y).ravel(), _degrees(x).ravel()) if is_placed else None
        return space, Grid.of_raster(read_raster(axes[0], axes[1], mapping), positions)
    if not has_degrees and axes and is_geographic(file):
        y, x = axes
    elif not has_degrees:
        hint = ". Its x and y need a CRS: a CF grid_mapping, as rio.write_crs adds" if axes else ""
        name = "latitude" if y is None else "longitude"
        raise InputError(f"has no {name} coordinate, so its cells cannot be placed{hint}")
    latitude, longitude = _degrees(y), _degrees(x)
    if (np.abs(latitude) > 90.001).any() or not np.isfinite(latitude).any():
        raise InputError(f"{y.name} does not hold latitudes between -90 and 90")
    if y.dimensions != x.dimensions:
        if y.ndim > 1 or x.ndim > 1:
            raise InputError(f"{y.name} and {x.name} do not lie on the same axes")
        return y.dimensions + x.dimensions, Grid.of_axes(latitude.ravel(), longitude.ravel())
    if y.ndim == 2 and min(y.shape) > 1:
        for turn in (1, -1):
            rows = _constant_along_rows(latitude.transpose((0, 1)[::turn]), y.dtype)
            columns = _constant_along_rows(longitude.transpose((1, 0)[::turn]), x.dtype)
            if rows is not None and columns is not None:
                return y.dimensions[::turn], Grid.of_axes(rows, columns)
    return y.dimensions, Grid.of_points(latitude.ravel(), longitude.ravel())


def tile_labels(file: netCDF4.Dataset, layout: Layout) -> list[str]:
    """What the file calls its tiles: names or pseudo-level numbers. Most files call them nothing."""
    found: list[str] = []
    for variable in file.variables.values():
        if layout.tile and variable.dimensions[:1] == (layout.tile,):
            if variable.dtype is str or variable.dtype.kind == "S":
                values = np.ma.filled(variable[:], b"")
                names = netCDF4.chartostring(values) if values.ndim == 2 else values
                return [str(name).strip().lower() for name in names]
            if variable.name == layout.tile:
                found = [f"{number:g}" for number in numbers(variable[:]).ravel()]
    return found


def _coordinate(file: netCDF4.Dataset, name: str, within: tuple[str, ...] | None) -> Any:
    candidates = [v for v in file.variables.values() if within is None or set(v.dimensions) <= set(within)]
    candidates = [v for v in candidates if text_attribute(v, "standard_name") != f"grid_{name}"]  # rotated
    for variable in candidates:
        if variable.name.lower() in _SPELLINGS[name]:
            return variable
    for variable in candidates:
        if {text_attribute(variable, key) for key in ("standard_name", "units")} & set(_SPELLINGS[name]):
            return variable
    return None


def _degrees(coordinate: Any) -> Floats:
    values = numbers(coordinate[...])
    return np.degrees(values) if text_attribute(coordinate, "units").lower().startswith("rad") else values


def _constant_along_rows(values: Floats, dtype: Any) -> Floats | None:
    """The axis that a 2-D coordinate repeats, if it does.

    A small projected grid nearly does so too, near its central meridian. So the finer the rows, the more
    exactly they must agree, and in single precision the finest cannot be told from a projection.
    """
    low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
    step, spread = np.abs(np.diff(np.sort(low))).min(), (high - low).max()
    is_exact = spread == 0 and (dtype == np.float64 or step >= 0.009)
    return low if step > 0 and (is_exact or (spread < 1e-4 and step >= 0.09)) else None


def _is_time(file: netCDF4.Dataset, dimension: str) -> bool:
    dated = dimension in file.variables and " since " in text_attribute(file[dimension], "units")
    return dated or dimension.lower() in _TIME_NAMES
