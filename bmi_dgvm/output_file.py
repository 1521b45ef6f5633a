"""The output of a run, written as it goes."""

import math
import os
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bmi_dgvm import netcdf
from bmi_dgvm.case import Case
from bmi_dgvm.cf import Canvas, describe
from bmi_dgvm.dates import DAY, Duration
from bmi_dgvm.errors import InputError, unknown
from bmi_dgvm.variables import CLASS_AXES, VARIABLES, Variable
from dgvm_engine.arrays import Floats
from dgvm_engine.scheme import Field

OUTPUT_VERSION = 1
BUFFER_BYTES = 2**22
BUFFER_SECONDS = 5.0
"""Records wait in memory no longer than this, because many small writes are slow."""


class Column(NamedTuple):
    """One variable of the file, and the scheme's array that it is taken from."""

    variable: Variable
    source: Floats
    axes: tuple[str, ...]
    """Those before the cell's."""
    is_mean: bool
    """Whether it is a mean over each interval, or else the value at its end."""


def check_destination(path: Path, overwrite: bool, others: Sequence[Path]) -> None:
    """Refuse to write where something would be lost."""
    if path.resolve() in (other.resolve() for other in others):
        raise InputError(f"{path} is another file of this run, and would be lost. Choose another name")
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is a folder or a device. Give the name of a file")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"{path} cannot be written, because {folder} is not a folder open to writing")
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists. To replace it, pass --overwrite or set output.overwrite: true")


def columns(case: Case) -> dict[str, Column]:
    """What the config asks to have written, by its name in the file."""
    offered = dict(_offered(case))
    for name in case.config.output.variables or ():
        if name not in offered:
            raise InputError(f"output.variables: {unknown('variable', name, offered)}")
    usual = [
        name for name, column in offered.items() if column.source.ndim < 3 and not name.endswith("_spread")
    ]
    if case.config.plot and case.config.plot.replicates > 1:
        usual += [name for name in offered if name.endswith("_spread")]
    return {name: offered[name] for name in case.config.output.variables or usual}


def expected_bytes(case: Case) -> float:
    """The size of the finished file, before compression."""
    wanted, clock = case.config.output, case.clock
    records = (clock.end - clock.now) / clock.ticks(Duration.parse(wanted.every)).mean_seconds
    size = sum(column.source.size for column in columns(case).values())
    return records * size * (4 if wanted.precision == "single" else 8)


def _offered(case: Case) -> Iterator[tuple[str, Column]]:
    outputs = case.scheme.outputs
    for key, variable in VARIABLES.items():
        for name, axes, arrays in (
            (variable.file_name, (), outputs.total),
            (variable.file_name_by_pft, ("pft",), outputs.by_pft),
            (f"{variable.file_name}_by_{variable.axis}", ("pft", variable.axis), outputs.by_size),
            *(
                (f"{variable.file_name}_{axis}", (axis,), getattr(outputs, level))
                for level, axis in CLASS_AXES.items()
            ),
        ):
            if variable.file_name and key in arrays:
                has_mean = f"mean_{key}" in arrays
                source = arrays[f"mean_{key}" if has_mean else key]
                yield name, Column(variable, source, axes, variable.is_flux or has_mean)


class OutputFile:
    """A CF NetCDF file with one record for each output interval."""

    def __init__(self, case: Case, path: Path, fixed: Mapping[str, Field]) -> None:
        wanted = case.config.output
        self._case, self._columns = case, columns(case)
        self.needs_means = any(
            column.is_mean and not column.variable.is_flux for column in self._columns.values()
        )
        self._ticks = case.clock.ticks(Duration.parse(wanted.every))
        self._sums = {name: np.zeros_like(c.source) for name, c in self._columns.items() if c.is_mean}
        self._since = case.clock.now
        self._buffer: list[dict[str, Floats]] = []
        self._flushed_at = time.monotonic()
        with netcdf.LOCK:
            if path.is_file():
                path.unlink()  # so that a reader who has the old file open does not block us
            self._file = netcdf.create(path)
            describe(self._file, case, "Vegetation demography")
            self._file.setncatts({"output_format_version": OUTPUT_VERSION, "status": "unfinished"})
            self._canvas = Canvas(self._file, case)
            self._declare_records("f4" if wanted.precision == "single" else "f8")
            carbon = Field(
                ("cell",), case.scheme.outputs.total["carbon"], "kg m-2", "Vegetation carbon at the start"
            )
            for name, field in {**fixed, "cVeg_initial": carbon}.items():
                self._canvas.put(name, field)
            self._file.sync()

    def next_time(self) -> float:
        """When the current interval ends."""
        return min(self._ticks.after(self._since), self._case.clock.end)

    def take(self, seconds: float) -> None:
        """Count in the scheme's outputs, which are those of the last `seconds`."""
        for name, total in self._sums.items():
            total += self._columns[name].source * seconds
        if self._case.clock.now >= self.next_time():
            self._end_interval()
            waiting = len(self._buffer) * sum(values.nbytes for values in self._buffer[0].values())
            if waiting > BUFFER_BYTES or time.monotonic() - self._flushed_at > BUFFER_SECONDS:
                self._flush()

    def close(self, last: Mapping[str, Field] | None = None) -> None:
        """Write what is left and, if the run was ended on purpose, the scheme's `last` fields.

        The file is finished if the run reached its end, or has none and was ended on purpose.
        """
        clock = self._case.clock
        with netcdf.LOCK:
            if not self._file.isopen():
                return
            if clock.now > self._since:
                self._end_interval()
            self._flush()
            for key, values in self._case.scheme.outputs.by_size.items():
                variable = VARIABLES[key]
                field = Field(
                    ("pft", variable.axis, "cell"),
                    values,
                    variable.units,
                    f"{variable.description} at the end",
                )
                self._canvas.put(f"{variable.file_name}_{variable.axis}", field)
            for name, field in (last or {}).items():
                self._canvas.put(name, field)
            self._file.notes = self._case.notes.as_text()
            if clock.now == clock.end or (last is not None and math.isinf(clock.end)):
                self._file.status = "finished"
            self._file.close()

    def _declare_records(self, dtype: str) -> None:
        clock = self._case.clock
        self._file.createDimension("time", None)
        self._canvas.declare(
            "time",
            ("time",),
            "f8",
            standard_name="time",
            axis="T",
            units=f"days since {clock.date(0)}",
            calendar=clock.calendar.name,
            bounds="time_bnds",
        )
        self._canvas.declare("time_bnds", ("time", "bnds"), "f8")
        for name, (variable, _, axes, is_mean) in self._columns.items():
            is_total, codes = not axes, self._case.scheme.outputs.codes.get(variable.key, ())
            self._canvas.declare(
                name,
                ("time", *axes, "cell"),
                dtype,
                long_name=variable.description,
                standard_name=variable.cf_name * is_total,
                units="%" if variable.percent_in_file else variable.units,
                cell_methods="time: mean" * is_mean,
                flag_values=np.arange(len(codes), dtype=dtype),
                flag_meanings=" ".join(codes),
                comment="The value at the upper time bound" * (not is_mean),
            )

    def _end_interval(self) -> None:
        now = self._case.clock.now
        bounds = np.array([self._since, now]) / DAY
        record = {"time": bounds.mean(), "time_bnds": bounds}
        for name, (variable, source, _, is_mean) in self._columns.items():
            scale = 100.0 if variable.percent_in_file else 1.0
            record[name] = self._sums[name] * (scale / (now - self._since)) if is_mean else source * scale
        for total in self._sums.values():
            total[:] = 0.0
        self._buffer.append(record)
        self._since = now

    def _flush(self) -> None:
        with netcdf.LOCK:
            first = len(self._file.dimensions["time"])
            for name in self._buffer[0] if self._buffer else ():
                values = np.stack([record[name] for record in self._buffer])
                self._file[name][first:] = self._canvas.lay_out(values) if name in self._columns else values
            self._file.sync()
        self._buffer, self._flushed_at = [], time.monotonic()
