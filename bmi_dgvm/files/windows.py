"""The part of a large map that a run needs, so that work and memory follow the run and not the file."""

from pathlib import Path

import numpy as np

from bmi_dgvm.core.errors import concerning
from bmi_dgvm.files.geotiff import Box, as_netcdf, is_geotiff
from bmi_dgvm.files.in_memory import DataFile, InMemory
from bmi_dgvm.files.lock import NETCDF_LOCK
from bmi_dgvm.files.netcdf import READ_VALUES, numbers, reading

LARGEST_SHARE = 0.25
"""A window that has more of a NetCDF file than this is not worth a copy."""
MARGIN = 2
"""The rows and columns that are kept beyond each side of a box."""


def window_of(path: DataFile, box: Box) -> DataFile:
    """What a large GeoTIFF, or NetCDF file on latitudes and longitudes, has in a box. Any other is kept."""
    if not (isinstance(path, Path) and path.is_file()):
        return path
    if is_geotiff(path):
        with concerning(path):
            return as_netcdf(path, box, READ_VALUES) or path
    with reading(path) as file:
        names = [own for own in file.dimensions if own in file.variables]
        axes = {own: numbers(file[own][:]) for own in names if own.lower() in ("lat", "latitude")}
        axes |= {own: numbers(file[own][:]) for own in names if own.lower() in ("lon", "longitude")}
    if len(axes) != 2 or np.prod([axis.size for axis in axes.values()]) <= READ_VALUES:
        return path
    (south, north, west, east), (latitudes, longitudes) = box, axes.values()
    height, width = (MARGIN * np.abs(np.diff(axis)).min() for axis in (latitudes, longitudes))
    rows = (latitudes >= south - height) & (latitudes <= north + height)
    eastward = (longitudes - west + width) % 360
    columns = np.flatnonzero(eastward <= east - west + 2 * width)
    if not (rows.any() and columns.size):
        rows[:2], columns = True, np.arange(2)  # enough to say that it lies elsewhere
    if rows.mean() * columns.size > LARGEST_SHARE * longitudes.size:
        return path
    import xarray as xr  # which loads slowly

    with NETCDF_LOCK, xr.open_dataset(path, engine="netcdf4", decode_times=False) as whole:
        part = whole.isel(dict(zip(axes, (rows, columns), strict=True))).load()
    return InMemory.of(part.isel({list(axes)[1]: np.argsort(eastward[columns])}), str(path))
