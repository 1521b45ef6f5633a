"""Opening and creating NetCDF files safely."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.files.geotiff import as_netcdf, is_geotiff
from bmi_dgvm.files.in_memory import DataFile, InMemory
from bmi_dgvm.files.lock import NETCDF_LOCK
from bmi_dgvm.files.safe_writes import replacing
from dgvm_engine.numerics.arrays import Floats

UM_FILL = -1073741824.0
SMALLEST_FILL = 1e19
"""JULES, CMIP and xconv fill with ±1e20 and 2e20, and do not always declare it."""


@contextmanager
def reading(path: DataFile) -> Iterator[netCDF4.Dataset]:
    """An open file, whose name goes in front of any InputError."""
    with NETCDF_LOCK, concerning(path):
        if isinstance(path, Path) and not path.is_file():
            raise InputError("no such file")
        if isinstance(path, Path) and is_geotiff(path):
            path = as_netcdf(path)
        try:
            content = path.content if isinstance(path, InMemory) else None
            with netCDF4.Dataset(str(path), memory=content) as file:
                # The library reads the lost end of a classic file as zeros.
                if (
                    isinstance(path, Path)
                    and file.disk_format == "NETCDF3"
                    and path.stat().st_size < _data_bytes(file)
                ):
                    raise InputError("is truncated. Copy it again")
                yield file
        except (OSError, RuntimeError) as error:
            raise InputError(f"cannot be read as NetCDF ({getattr(error, 'strerror', error)})") from None


def is_netcdf(path: DataFile) -> bool:
    """Whether a file is named or starts like one that `reading` opens: NetCDF or GeoTIFF."""
    if isinstance(path, InMemory):
        return path.is_netcdf
    if path.suffix.lower() in (".nc", ".nc4") or is_geotiff(path) or not path.is_file():
        return True
    with suppress(OSError), path.open("rb") as file:
        return file.read(4) in (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
    return True


def _data_bytes(file: netCDF4.Dataset) -> int:
    return sum(int(variable.size) * variable.dtype.itemsize for variable in file.variables.values())


@contextmanager
def writing(path: Path) -> Iterator[netCDF4.Dataset]:
    """A file that appears under its name only once it is whole."""
    with NETCDF_LOCK, replacing(path) as partial, netCDF4.Dataset(partial, "w") as file:
        yield file


def numbers(raw: Any) -> Floats:
    """What was read from a variable, as float64 with NaN for every kind of missing value."""
    stored = np.ma.getdata(raw)
    values = np.array(stored, np.float64)
    known = stored if stored.dtype.kind == "f" else values  # single precision is quicker to look through
    if np.ma.is_masked(raw) or not UM_FILL < known.min(initial=0) <= known.max(initial=0) < SMALLEST_FILL:
        values[np.ma.getmaskarray(raw) | (np.abs(values) >= SMALLEST_FILL) | (values == UM_FILL)] = np.nan
    return values


def text_attribute(holder: Any, name: str) -> str:
    """An attribute of a file or variable, or "" if it has none."""
    return str(holder.getncattr(name)).strip() if name in holder.ncattrs() else ""


def check_format(file: netCDF4.Dataset, kind: str, newest: int) -> None:
    """Refuse a file that is not ours, or is from a later release."""
    version = text_attribute(file, f"{kind}_format_version")
    if not version.isdigit():
        raise InputError(f"is not a bmi-dgvm {kind} file")
    if int(version) > newest:
        raise InputError(f"has {kind} format {version}, newer than this release reads. Upgrade bmi-dgvm")


READ_VALUES = 4_000_000
"""The most values taken from a file at once."""
