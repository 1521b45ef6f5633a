"""An xarray Dataset or pandas DataFrame as the bytes of a file, so that the readers of files can read it."""

import hashlib
import tempfile
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from bmi_dgvm.core.errors import InputError
from bmi_dgvm.files.lock import NETCDF_LOCK


@dataclass(frozen=True)
class InMemory:
    """The contents of a NetCDF or CSV file that has no path. It can be sent to a cluster's workers."""

    name: str
    """What messages call it."""
    content: bytes = field(repr=False)
    is_netcdf: bool

    @classmethod
    def of(cls, data: Any, name: str) -> "InMemory":
        """A copy of a Dataset or DataFrame. Neither library is imported until one is given."""
        if isinstance(data, InMemory):
            return data
        try:
            if hasattr(data, "data_vars"):
                return cls(name, _as_netcdf(data), is_netcdf=True)
            if hasattr(data, "columns") and hasattr(data, "to_csv"):
                return cls(name, _as_csv(data), is_netcdf=False)
        except (TypeError, ValueError) as error:
            raise InputError(f"it cannot be read, because it could not be saved as a file: {error}") from None
        raise InputError(f"expected a Dataset or DataFrame, not {type(data).__name__}. Give a file as path")

    def describe(self) -> str:
        """What an output records in place of the data: its kind and a digest."""
        return (
            f"{'Dataset' if self.is_netcdf else 'DataFrame'} {hashlib.sha256(self.content).hexdigest()[:16]}"
        )

    def __str__(self) -> str:
        return self.name


DataFile: TypeAlias = Path | InMemory


def _as_csv(frame: Any) -> bytes:
    """An index is a column if it has a name or holds dates."""
    is_dated = frame.index.dtype.kind == "M" or hasattr(frame.index, "to_timestamp")
    if is_dated and frame.index.name is None:
        frame = frame.rename_axis("time")
    has_index = any(name is not None and name not in frame.columns for name in frame.index.names)
    return frame.to_csv(index=has_index, na_rep="NaN").encode("utf-8")


def _as_netcdf(dataset: Any) -> bytes:
    """Values are stored as they are: packing them as their first file did could clip those changed since."""
    copy = dataset.copy()
    for variable in copy.variables.values():
        kept = ("units", "calendar", "dtype") if "units" in variable.encoding else ()
        variable.encoding = {key: value for key, value in variable.encoding.items() if key in kept}
    copy.encoding = {}
    with tempfile.TemporaryDirectory() as folder, NETCDF_LOCK, warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # xarray's remarks on the units that it gives to times
        copy.to_netcdf(Path(folder, "data.nc"), engine="netcdf4")
        return Path(folder, "data.nc").read_bytes()
