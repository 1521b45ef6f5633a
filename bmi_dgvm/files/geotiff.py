"""A GeoTIFF as the CF NetCDF that the readers of maps take."""

import warnings
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from bmi_dgvm.core import memory
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.raster import WGS84, gis_library
from bmi_dgvm.files.in_memory import DataFile, InMemory

Box: TypeAlias = tuple[float, float, float, float]
"""South, north, west and east [degrees], with west the lesser."""
PIXEL_BYTES = 100
"""The memory that a pixel takes, with its position, on its way to a run's cells."""
_UNITS = {"US survey foot": "US_survey_foot"}
"""GDAL's names for the units of a vertical CRS, where UDUNITS spells them otherwise."""


def is_geotiff(path: DataFile) -> bool:
    """Whether a file is named like a GeoTIFF."""
    return isinstance(path, Path) and path.suffix.lower() in (".tif", ".tiff")


def as_netcdf(path: Path, box: Box | None = None, if_over: int = 0) -> InMemory | None:
    """Each band as a variable, named by its description or else by the file. No-data is missing.

    With a `box` it has only the pixels in and beside that, and is None unless the file has `if_over` so many.
    """
    status = path.stat()
    return _converted(path, box, if_over, status.st_mtime_ns, status.st_size)


def _window(file: Any, box: Box) -> dict[str, slice]:
    """The rows and columns of an open file that a box covers, with two more on each side."""
    south, north, west, east = box
    if file.crs.is_geographic:
        turns = 360 * round(((file.bounds.left + file.bounds.right) - (west + east)) / 720)
        left, bottom, right, top = west + turns, south, east + turns, north
    else:
        warp = gis_library("rasterio.warp", "A GeoTIFF")
        left, bottom, right, top = warp.transform_bounds(WGS84, file.crs, west, south, east, north)
    corners = np.array([~file.transform * (left, top), ~file.transform * (right, bottom)])
    window = {}
    for axis, ends, size in zip("xy", np.sort(corners, axis=0).T, (file.width, file.height), strict=True):
        is_cut = np.isfinite(ends).all() and not (axis == "x" and _wraps(file, left, right))
        first = int(np.clip(ends[0] - 2, 0, size - 2)) if is_cut else 0
        window[axis] = slice(first, max(int(ends[1]) + 3, first + 2) if is_cut else size)
    return window


def _wraps(file: Any, left: float, right: float) -> bool:
    """Whether a span of longitudes crosses the seam of a file that goes round the Earth."""
    is_global = file.crs.is_geographic and file.bounds.right - file.bounds.left > 359
    return bool(is_global and (left < file.bounds.left or right > file.bounds.right))


@lru_cache(maxsize=8)
def _converted(path: Path, box: Box | None, if_over: int, *version: int) -> InMemory | None:
    rioxarray, rasterio = (gis_library(name, "A GeoTIFF") for name in ("rioxarray", "rasterio"))
    try:
        with warnings.catch_warnings(action="ignore"), rasterio.open(path, driver="GTiff") as file:
            if not file.crs or file.transform.is_identity:
                raise InputError("has no CRS or no position, so its cells cannot be placed")
            if file.transform.b or file.transform.d:
                raise InputError("is rotated. Warp it so that its rows run from west to east")
            if file.width * file.height <= if_over:
                return None
            bands = rioxarray.open_rasterio(file, mask_and_scale=True).isel(_window(file, box) if box else {})
            memory.require(PIXEL_BYTES * bands.size, "Cut the file to the run's cells, or set grid.region")
            bands = bands.load()
            names, is_geographic = file.descriptions, file.crs.is_geographic
            # rioxarray writes the attribute `units` as a tag, and not as the unit of the band.
            units = [
                unit or file.tags(band).get("units") or file.tags().get("units")
                for band, unit in enumerate(file.units, 1)
            ]
            title = file.tags().get("title", "")
    except rasterio.errors.RasterioError as error:
        raise InputError(f"cannot be read as a GeoTIFF ({error})") from None
    maps = bands.coords.to_dataset().drop_vars("band").assign_attrs(title=title)
    for k, (name, unit) in enumerate(zip(names, units, strict=True)):
        label = (name or (path.stem if len(names) == 1 else f"band_{k + 1}")).replace("/", "_")
        attributes = {"grid_mapping": "spatial_ref"} | ({"units": _UNITS.get(unit, unit)} if unit else {})
        maps[label] = (("y", "x"), bands.values[k], attributes)
    return InMemory.of(maps.rename(y="lat", x="lon") if is_geographic else maps, str(path))
