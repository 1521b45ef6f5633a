"""The output of a run, written as it goes."""

import math
import os
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

import netCDF4
import numpy as np

from bmi_dgvm.core.dates import DAY, Duration
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.files import netcdf
from bmi_dgvm.files.lock import NETCDF_LOCK, file_lock
from bmi_dgvm.files.safe_writes import written
from bmi_dgvm.output.cf import FILL, CfWriter, describe
from bmi_dgvm.output.columns import columns
from bmi_dgvm.output.means import Means, in_file
from bmi_dgvm.readers.case import Case
from dgvm_engine.drivers.driver import Driver
from dgvm_engine.drivers.survey import SurveyReport
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.scheme import Field

OUTPUT_VERSION = 1
BUFFER_BYTES = 2**22
BUFFER_SECONDS = 5.0
"""Records wait in memory no longer than this, because many small writes are slow."""


def writing_lock(path: Path) -> Path:
    """The lock that a model holds while it has an output open."""
    return path.with_name(f".{path.name}.open.lock")


class OutputFile(Means):
    """A CF NetCDF file with one record for each output interval."""

    def __init__(self, case: Case, path: Path, fixed: Mapping[str, Field]) -> None:
        wanted = case.config.output
        survey = SurveyReport(case.scheme, FILL) if case.survey and isinstance(case.scheme, Driver) else None
        super().__init__(case, columns(case, survey), survey)
        self._ticks = case.clock.ticks(Duration.parse(wanted.every))
        self._initial = {
            name: c.present * c.scale
            for name, c in self._columns.items()
            if (case.config.initial.state == "inventory" if wanted.initial is None else wanted.initial)
            and not c.variable.is_flux
            and f"{name}_initial" not in fixed
        }
        self._since = np.array(case.clock.now)
        self.progress = {"output_since": self._since}
        """What it has gathered towards its next record, and has kept of the start."""
        parts = {
            "sum": self.sums,
            "initial": self._initial,
            "survey": self.survey.interval.progress if self.survey else {},
        }
        self.progress |= {
            f"{part}_{name}": values for part, own in parts.items() for name, values in own.items()
        }
        self.record_names = ("time", "time_bnds", *self._columns)
        self._path, self._flushed_at, self._is_abandoned = path, time.monotonic(), False
        self._buffer: list[dict[str, Floats]] = []
        self._totals: dict[str, list[Floats]] = {}
        """Those of the last records over the land. They are small, so may wait longer than their maps."""
        self._totalled_at = self._flushed_at
        with NETCDF_LOCK, written(path):
            if path.is_file():
                path.unlink()  # so that a reader who has the old file open does not block us
            path.parent.mkdir(parents=True, exist_ok=True)
            self._claim = ExitStack()
            self._claim.enter_context(file_lock(writing_lock(path)))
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
        with suppress(OSError):
            return not os.path.samestat(self._path.stat(), self._status)
        return True

    def next_time(self) -> float:
        """When it must next `take` the outputs: as its interval ends or, for the mean of a stock, sooner."""
        return min(self._interval_end(), super().next_time())

    def _interval_end(self) -> float:
        return min(self._ticks.after(float(self._since)), self._case.clock.end)

    def take(self, seconds: float) -> None:
        """Count in the scheme's outputs, which are those of the last `seconds`."""
        super().take(seconds)
        if self._case.clock.now >= self._interval_end():
            self._end_interval()
            waiting = len(self._buffer) * sum(values.nbytes for values in self._buffer[0].values())
            if waiting > BUFFER_BYTES or time.monotonic() - self._flushed_at > BUFFER_SECONDS:
                self._flush()

    def close(self, last: Mapping[str, Field] | None = None) -> None:
        """Write what is left and, if the run was ended on purpose, the scheme's `last` fields.

        The file is finished if the run reached its end, or has none and was ended on purpose.
        """
        clock = self._case.clock
        with self._claim, NETCDF_LOCK, written(self._path):
            if not self._file.isopen():
                return
            if clock.now > self._since:
                self._end_interval()
            self._flush()
            self._write_totals()
            for key, values in self._case.scheme.outputs.by_size.items():
                variable = VARIABLES[key]
                field = Field(
                    ("pft", variable.axis, "cell"),
                    values,
                    variable.units,
                    f"{variable.description} at the end",
                )
                self._writer.put(f"{variable.file_name}_{variable.axis}", field)
            for name, values in self._initial.items():
                variable, _, axes, *_ = self._columns[name]
                units = "%" if variable.percent_in_file else variable.units
                field = Field((*axes, "cell"), values, units, f"{variable.description}; at the start")
                self._writer.put(f"{name}_initial", field)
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
                if name in self._columns:
                    self._writer.write_map(name, slice(first, first + len(values)), values)
                    if (total := self._writer.total(name, values)) is not None:
                        self._totals.setdefault(f"{name}_domain", []).append(total)
                else:
                    self._file[name][first:] = values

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
        for name, (variable, _, axes, is_mean, *_) in self._columns.items():
            is_total, codes = not axes, self._case.scheme.outputs.codes.get(variable.key, ())
            self._writer.declare(
                name,
                ("time", *axes, "cell"),
                dtype,
                long_name=variable.description,
                standard_name=variable.cf_name if is_total else "",
                units="%" if variable.percent_in_file else variable.units,
                cell_methods=self._columns[name].cell_methods,
                flag_values=np.arange(len(codes), dtype=dtype),
                flag_meanings=" ".join(codes),
                comment="The value at the upper time bound" if not is_mean else "",
            )

    def _end_interval(self) -> None:
        now = self._case.clock.now
        bounds = np.array([self._since, now]) / DAY
        record = {"time": bounds.mean(), "time_bnds": bounds}
        if self.survey:
            self.survey.end_interval(now - float(self._since))
        for name, column in self._columns.items():
            is_mean, seconds = name in self.sums, now - float(self._since)
            record[name] = (
                in_file(column, self.sums[name], seconds) if is_mean else column.source * column.scale
            )
        for total in self.sums.values():
            total[:] = 0.0
        self._buffer.append(record)
        self._since[...] = now

    def _flush(self) -> None:
        if self._buffer:
            self.append(
                {name: np.stack([record[name] for record in self._buffer]) for name in self.record_names}
            )
        with NETCDF_LOCK, written(self._path):
            if time.monotonic() - self._totalled_at > BUFFER_SECONDS:
                self._write_totals()
            self._file.sync()
        self._buffer, self._flushed_at = [], time.monotonic()

    def _write_totals(self) -> None:
        for name, waiting in self._totals.items():
            totals = np.concatenate(waiting)
            self._file[name][len(self._file.dimensions["time"]) - len(totals) :] = totals
        self._totals, self._totalled_at = {}, time.monotonic()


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
