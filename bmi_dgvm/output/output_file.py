"""The output of a run, written as it goes."""

import math
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import netCDF4
import numpy as np

from bmi_dgvm.core.dates import DAY, Duration
from bmi_dgvm.core.errors import InputError, unknown
from bmi_dgvm.core.variables import CLASS_AXES, VARIABLES, Variable
from bmi_dgvm.files import netcdf
from bmi_dgvm.files.holding import is_same_file
from bmi_dgvm.files.lock import NETCDF_LOCK
from bmi_dgvm.files.safe_writes import written
from bmi_dgvm.output.cf import CfWriter, describe
from bmi_dgvm.readers.case import Case
from dgvm_engine.numerics.arrays import Floats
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
    """The axes in front of that of the cells."""
    is_mean: bool
    """Whether it is a mean over each interval, or else the value at its end."""


def columns(case: Case) -> dict[str, Column]:
    """What the config asks to have written, by its name in the file."""
    offered = offered_columns(case)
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
    """The size of the finished output before compression [bytes]."""
    wanted, clock = case.config.output, case.clock
    records = (clock.end - clock.now) / clock.ticks(Duration.parse(wanted.every)).mean_seconds
    size = sum(column.source.size for column in columns(case).values())
    return records * size * (4 if wanted.precision == "single" else 8)


def offered_columns(case: Case) -> dict[str, Column]:
    """All that could be written, by its name in the file."""
    return dict(_offered(case))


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
        self._since = np.array(case.clock.now)
        self.progress = {"output_since": self._since} | {
            f"sum_{name}": total for name, total in self._sums.items()
        }
        """What it has gathered towards its next record."""
        self.record_names = ("time", "time_bnds", *self._columns)
        self._path, self._flushed_at, self._is_abandoned = path, time.monotonic(), False
        self._buffer: list[dict[str, Floats]] = []
        with NETCDF_LOCK, written(path):
            if path.is_file():
                path.unlink()  # so that a reader who has the old file open does not block us
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = netCDF4.Dataset(path, "w")
            self._status = path.stat()
            describe(self._file, case, "Vegetation demography")
            self._file.setncatts({"output_format_version": OUTPUT_VERSION, "status": "unfinished"})
            self._writer = CfWriter(self._file, case)
            self._declare_records("f4" if wanted.precision == "single" else "f8")
            for name, field in fixed.items():
                self._writer.put(name, field)
            self._file.sync()

    @property
    def is_displaced(self) -> bool:
        """Whether something else has removed the file, or put another in its place."""
        return not is_same_file(self._path, self._status)

    def next_time(self) -> float:
        """When the current interval ends."""
        return min(self._ticks.after(float(self._since)), self._case.clock.end)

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
        with NETCDF_LOCK, written(self._path):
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
                self._writer.put(f"{variable.file_name}_{variable.axis}", field)
            for name, field in (last or {}).items():
                self._writer.put(name, field)
            self._file.notes = self._case.notes.as_text()
            if clock.now == clock.end or (last is not None and math.isinf(clock.end)):
                self._file.status = "finished"
            self._file.close()

    def abandon(self) -> None:
        """Close as far as the disk allows, while another error is on its way."""
        if not self._is_abandoned:
            self._is_abandoned = True
            with suppress(InputError):
                self.close()

    def records_from(self, first: int) -> Iterator[dict[str, Floats]]:
        """The records that are written, a few at a time and by cell, as `append` takes them."""
        self._flush()
        step = max(1, BUFFER_BYTES // sum(column.source.nbytes for column in self._columns.values()))
        with NETCDF_LOCK:
            count = len(self._file.dimensions["time"])
        for start in range(first, count, step):
            with NETCDF_LOCK:
                records = {
                    name: np.ma.getdata(self._file[name][start : start + step]) for name in self.record_names
                }
            yield records | {name: self._writer.by_cell(records[name]) for name in self._columns}

    def append(self, records: Mapping[str, Floats]) -> None:
        """Write some records."""
        with NETCDF_LOCK, written(self._path):
            first = len(self._file.dimensions["time"])
            for name, values in records.items():
                self._file[name][first:] = self._writer.lay_out(values) if name in self._columns else values

    def _declare_records(self, dtype: str) -> None:
        clock = self._case.clock
        self._file.createDimension("time", None)
        self._writer.declare(
            "time",
            ("time",),
            "f8",
            standard_name="time",
            axis="T",
            units=f"days since {clock.date(0)}",
            calendar=clock.calendar.name,
            bounds="time_bnds",
        )
        self._writer.declare("time_bnds", ("time", "bnds"), "f8")
        for name, (variable, _, axes, is_mean) in self._columns.items():
            is_total, codes = not axes, self._case.scheme.outputs.codes.get(variable.key, ())
            self._writer.declare(
                name,
                ("time", *axes, "cell"),
                dtype,
                long_name=variable.description,
                standard_name=variable.cf_name if is_total else "",
                units="%" if variable.percent_in_file else variable.units,
                cell_methods="time: mean" if is_mean else "",
                flag_values=np.arange(len(codes), dtype=dtype),
                flag_meanings=" ".join(codes),
                comment="The value at the upper time bound" if not is_mean else "",
            )

    def _end_interval(self) -> None:
        now = self._case.clock.now
        bounds = np.array([self._since, now]) / DAY
        record = {"time": bounds.mean(), "time_bnds": bounds}
        for name, (variable, source, _, is_mean) in self._columns.items():
            scale = 100.0 if variable.percent_in_file else 1.0
            record[name] = (
                self._sums[name] * (scale / (now - float(self._since))) if is_mean else source * scale
            )
        for total in self._sums.values():
            total[:] = 0.0
        self._buffer.append(record)
        self._since[...] = now

    def _flush(self) -> None:
        if self._buffer:
            self.append(
                {name: np.stack([record[name] for record in self._buffer]) for name in self.record_names}
            )
        with NETCDF_LOCK, written(self._path):
            self._file.sync()
        self._buffer, self._flushed_at = [], time.monotonic()


def write_steady_state(
    path: Path, case: Case, fields: Mapping[str, Field], attributes: Mapping[str, str]
) -> None:
    """Write an output file that has no time axis."""
    with netcdf.writing(path) as file:
        describe(file, case, "Steady state")
        file.setncatts({"output_format_version": OUTPUT_VERSION, "status": "finished", **attributes})
        writer = CfWriter(file, case)
        for name, field in fields.items():
            writer.put(name, field)
