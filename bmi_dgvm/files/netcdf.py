"""Opening and creating NetCDF files safely."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import cftime
import netCDF4
import numpy as np

from bmi_dgvm.core.dates import DAY, MONTHS_IN, SECONDS_IN, Calendar, time_unit
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.files.geotiff import as_netcdf, is_geotiff
from bmi_dgvm.files.in_memory import DataFile, InMemory
from bmi_dgvm.files.lock import NETCDF_LOCK
from bmi_dgvm.files.safe_writes import replacing
from dgvm_engine.numerics.arrays import Floats

UM_FILL = -1073741824.0
SMALLEST_FILL = 1e19
"""JULES, CMIP and xconv fill with ±1e20 and 2e20, and do not always declare it."""


MOST_KEPT = 128
"""The most files that `kept_open` holds: half of what a process may have open on macOS."""
_kept: ContextVar[dict[Path, netCDF4.Dataset] | None] = ContextVar("kept", default=None)


@contextmanager
def kept_open() -> Iterator[None]:
    """Meanwhile `reading` opens each file only once. Opening can take longer than reading a year of it."""
    files: dict[Path, netCDF4.Dataset] = {}
    token = _kept.set(files if (outer := _kept.get()) is None else outer)
    try:
        yield
    finally:
        _kept.reset(token)
        with NETCDF_LOCK:
            for file in files.values():
                file.close()


@contextmanager
def reading(path: DataFile) -> Iterator[netCDF4.Dataset]:
    """An open file, whose name goes in front of any InputError."""
    with NETCDF_LOCK, concerning(path):
        try:
            if isinstance(path, Path) and (kept := _kept.get()) is not None:
                if path not in kept and len(kept) < MOST_KEPT:
                    kept[path] = _opened(path)
                if path in kept:
                    yield kept[path]
                    return
            with _opened(path) as file:
                yield file
        except (OSError, RuntimeError) as error:
            raise InputError(f"cannot be read as NetCDF ({getattr(error, 'strerror', error)})") from None


def _opened(path: DataFile) -> netCDF4.Dataset:
    if isinstance(path, Path) and not path.is_file():
        raise InputError("no such file")
    if isinstance(path, Path) and is_geotiff(path):
        path = as_netcdf(path) or path
    file = netCDF4.Dataset(str(path), memory=path.content if isinstance(path, InMemory) else None)
    # The library reads the lost end of a classic file as zeros.
    if isinstance(path, Path) and file.disk_format == "NETCDF3" and path.stat().st_size < _least_bytes(file):
        file.close()
        raise InputError("is truncated. Copy it again")
    return file


def is_netcdf(path: DataFile) -> bool:
    """Whether a file is named or starts like one that `reading` opens: NetCDF or GeoTIFF."""
    if isinstance(path, InMemory):
        return path.is_netcdf
    if path.suffix.lower() in (".nc", ".nc4") or is_geotiff(path) or not path.is_file():
        return True
    with suppress(OSError), path.open("rb") as file:
        return file.read(4) in (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
    return True


def _least_bytes(file: netCDF4.Dataset) -> int:
    """The size of a classic file's header and data, in the format's most compact version."""

    def padded(value: Any) -> int:
        return -4 * (-(len(value) if isinstance(value, str) else np.asarray(value).nbytes) // 4)

    def attributes(holder: Any) -> int:
        return 8 + sum(12 + padded(name) + padded(holder.getncattr(name)) for name in holder.ncattrs())

    size = 24 + attributes(file) + sum(8 + padded(name) for name in file.dimensions)
    for name, variable in file.variables.items():
        size += 20 + padded(name) + 4 * variable.ndim + attributes(variable)
        size += int(variable.size) * variable.dtype.itemsize
    return int(size)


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


def moments_of(variable: Any, units: str, calendar: Calendar) -> Floats:
    """The moments of a calendar that a variable of times holds, in these `units`."""
    found = re.fullmatch(r"(\w+)\s+since\s+(.+)", units)
    unit = time_unit(found[1]) if found else ""
    try:
        if not found or unit not in SECONDS_IN | MONTHS_IN:
            raise ValueError(units)
        # cftime would drop an hour that has no minutes, or that follows two spaces.
        date = re.sub(r"^(\S+?[ T]\d\d?)(?![\d:])", r"\1:00", " ".join(found[2].split()))
        # Older releases would also drop a time zone of one digit.
        date = re.sub(
            r"(:\d\d(?:\.\d*)? ?[-+])(\d)(?::(\d\d))?$", lambda m: f"{m[1]}0{m[2]}:{m[3] or '00'}", date
        )
        origin = calendar.moment(cftime.num2date(0, f"days since {date}", calendar.name))
    except (ValueError, TypeError):
        raise InputError(f"cannot read the time units {units!r} in the {calendar.name} calendar") from None
    values = numbers(variable[...])
    if not np.isfinite(values).all():
        raise InputError(f"{variable.name} has missing values. Was the file written to its end?")
    if unit in MONTHS_IN:
        return calendar.from_months(calendar.in_months(np.array([origin])) + values * MONTHS_IN[unit])

    seconds = values * SECONDS_IN[unit]
    if variable.dtype == np.float32:  # JULES's times are 512 s apart after 160 years
        error = np.spacing(np.abs(values).astype(np.float32)) * SECONDS_IN[unit]
        for step in (DAY, 3600.0, 1800.0, 60.0):
            if (np.abs(np.round(seconds / step) * step - seconds) <= error).all():
                return origin + np.round(seconds / step) * step
    return origin + np.round(seconds)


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
