"""A set of NetCDF files, and the variables in them."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import netCDF4
import numpy as np

from bmi_dgvm.core.errors import InputError, listed, unknown
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.files.netcdf import READ_VALUES, numbers, reading, text_attribute
from bmi_dgvm.files.paths import expand
from bmi_dgvm.inputs.time_axis import TimeAxis
from bmi_dgvm.readers.gridded.layout import Layout, layout_of, tile_labels
from bmi_dgvm.readers.gridded.time_axis import FileTimes, join, read_file_times
from dgvm_engine.numerics.arrays import Flags, Floats, Ints

_TELLING = ("standard_name", "cell_methods", "GRIB_stepType", "GRIB_iDirectionIncrementInDegrees")
_STASH = {3291: "npp", 19101: "npp_n", 3262: "npp_gb", 19102: "npp_n_gb", 19004: "lit_c", 19013: "frac"}
_STASH |= {216: "frac", 3261: "gpp_gb", 19002: "cv"}


class Archive:
    """Files that may split a data set by time, by variable or both."""

    def __init__(
        self, patterns: Sequence[DataFile], time_stamp: str | None = None, as_raster: bool = False
    ) -> None:
        """With `as_raster`, a projected grid is a raster even if it has latitudes and longitudes too."""
        self.paths = expand(patterns)
        self._time_stamp, self._as_raster = time_stamp, as_raster
        self._holders: dict[str, list[tuple[DataFile, str]]] = {}
        self._fields: dict[str, FileVariable] = {}
        self.habit: str | None = None
        """Where a time without bounds lies in its record, unless the config says. Set it before reading."""
        self.attributes: dict[str, dict[str, str]] = {}
        """Those attributes of each variable that say what it holds."""
        self.title = ""
        """The global attributes of the first file, as lines of text."""
        self.is_ours = self.is_for_cmip = False
        """Whether they are our own output, and whether that has CMIP's conventions."""
        self.data_names: list[str] = []
        """The variables that are neither coordinates nor their bounds."""
        self.largest = ""
        """The variable with the most axes and values: the only one that matters in a simple map."""
        sizes = {}
        for path in self.paths:
            with reading(path) as file:
                self.title = self.title or "\n".join(text_attribute(file, key) for key in file.ncattrs())
                self.is_ours |= "bmi_dgvm_version" in file.ncattrs()
                self.is_for_cmip |= "output_conventions" in file.ncattrs()
                for name, variable in file.variables.items():
                    if name not in sizes:
                        self.attributes[name] = {key: text_attribute(variable, key) for key in _TELLING}
                        self.data_names += [name] if holds_data(file, variable) else []
                    sizes[name] = (variable.ndim, int(variable.size))
                    alias = _jules_name(variable)
                    for known_as in (name, *([alias] if alias and alias not in file.variables else [])):
                        self._holders.setdefault(known_as, []).append((path, name))
        largest = [name for name in sizes if sizes[name] == max(sizes.values())]
        self.largest = largest[0] if len(largest) == 1 else ""

    def __contains__(self, name: str) -> bool:
        return name in self._holders

    def __getitem__(self, name: str) -> "FileVariable":
        if name not in self._holders:
            raise InputError(f"{self}: {unknown('variable', name, self._holders)}")
        if name not in self._fields:
            self._fields[name] = FileVariable(
                name, self._holders[name], self._time_stamp, self.habit, self._as_raster
            )
        return self._fields[name]

    def __str__(self) -> str:
        return listed(self.paths, 1)


def holds_data(file: netCDF4.Dataset, variable: Any) -> bool:
    """Whether a variable has numbers, and is neither a coordinate nor the bounds of one."""
    is_numeric = variable.dtype is not str and variable.dtype.kind in "fiu"
    is_coordinate = re.fullmatch(r"lat(itude)?|lon(gitude)?|time|.*_(bnds|bounds)", variable.name.lower())
    return bool(is_numeric and variable.ndim and variable.name not in file.dimensions and not is_coordinate)


def _jules_name(variable: Any) -> str | None:
    """The JULES name of a Unified Model field."""
    for text in (variable.name, *(text_attribute(variable, key) for key in ("um_stash_source", "STASH"))):
        if found := re.search(r"s(\d\d)i(\d\d\d)", text):
            return _STASH.get(int(found[1] + found[2]))
    if (code := text_attribute(variable, "stash_code")).isdecimal():
        return _STASH.get(int(code))
    return (
        "npp_gb"
        if text_attribute(variable, "standard_name") == "net_primary_productivity_of_carbon"
        else None
    )


class _Part(NamedTuple):
    """Records that follow one another in one file, from its `first` on."""

    times: FileTimes
    name: str
    layout: Layout
    first: int


class FileVariable:
    """One variable, through all the files that hold it."""

    def __init__(
        self,
        name: str,
        holders: list[tuple[DataFile, str]],
        time_stamp: str | None,
        habit: str | None,
        as_raster: bool,
    ) -> None:
        self.name, self._time_stamp, self._habit = name, time_stamp, habit
        self.own_name = holders[0][1]
        """What the first file calls it, which may not be its name in JULES."""
        self._parts: list[_Part] = []
        for index, (path, own_name) in enumerate(holders):
            with reading(path) as file:
                layout, grid = layout_of(file, own_name, as_raster)
                tiles = len(file.dimensions[layout.tile]) if layout.tile else 0
                units = text_attribute(file[own_name], "units")
                if index == 0:
                    self.path, self.grid, self.units, self.tiles = path, grid, units, tiles
                    self.labels = tile_labels(file, layout)
                for what, same in (
                    ("cells", self.grid.same_cells(grid.positions)),
                    ("tiles", tiles == self.tiles and tile_labels(file, layout) == self.labels),
                    ("units", units == self.units),
                ):
                    if not same:
                        raise InputError(f"{name} has other {what} than in {self.path}. Are they of one run?")
                file_times = read_file_times(path, file, own_name, layout.time)
            if file_times.times.size:
                self._parts.append(_Part(file_times, own_name, layout, 0))
        if not self._parts:
            raise InputError(
                f"{self.path}: {name} has no time records. For the file's cells alone, use grid.path"
            )
        self._parts.sort(key=lambda part: part.times.times[0])
        self._keep(None)
        self._repeats = self._drop_repeats() if self._parts[0].times.calendar else 0
        self.first_time = float(self._parts[0].times.times[0])
        """The stamp of the first record, which is a moment if the records have a calendar."""

    def _keep(self, is_kept: Flags | None) -> None:
        """Leave out all but some records, if any are named, and number those that stay."""
        if is_kept is not None:
            parts, self._parts = self._parts, []
            for part, kept in zip(parts, np.split(is_kept, self._firsts[1:-1]), strict=True):
                for first, stop in np.flatnonzero(np.diff(kept, prepend=False, append=False)).reshape(-1, 2):
                    self._parts.append(
                        part._replace(times=part.times.part(first, stop), first=part.first + first)
                    )
        self._firsts: list[int] = np.cumsum([0] + [len(part.times.times) for part in self._parts]).tolist()
        self.count: int = self._firsts[-1]

    def _drop_repeats(self) -> int:
        """Keep one of the records that have the same time and values. Returns the count of the others."""
        times = np.concatenate([part.times.times for part in self._parts])
        _, firsts, which = np.unique(times, return_index=True, return_inverse=True)
        for record in (repeats := np.flatnonzero(firsts[which] != np.arange(times.size)).tolist()):
            earlier = int(firsts[which[record]])
            if not np.array_equal(
                self.read(record, record + 1), self.read(earlier, earlier + 1), equal_nan=True
            ):
                raise InputError(
                    f"{self.path_of(earlier)} and {self.path_of(record)} overlap, with other values of "
                    f"{self.name} at the same time. If they are versions or members, list the files of one"
                )
        self._keep(firsts[which] == np.arange(times.size) if repeats else None)
        return len(repeats)

    def cut_to(self, start: float, end: float) -> None:
        """Keep only the records between two moments."""
        edges = np.asarray(self.records.edges)
        self._keep(is_kept := (edges[:-1] >= start) & (edges[1:] <= end))
        self.records = replace(
            self.records, count=self.count, edges=edges[is_kept.argmax() :][: self.count + 1]
        )

    @cached_property
    def records(self) -> TimeAxis:
        """The period of each record."""
        records = join([part.times for part in self._parts], self._time_stamp, self._habit)
        repeated = f"{self._repeats:,} records are there twice, alike, and count once. {records.remark}"
        return replace(records, remark=repeated.strip(". "), is_guess=True) if self._repeats else records

    def path_of(self, record: int) -> DataFile:
        """The file that holds a record."""
        return self._parts[bisect_right(self._firsts, record) - 1].times.path

    def end_of_file(self, record: int) -> int:
        """The first record after the file that holds this one."""
        return self._firsts[bisect_right(self._firsts, record)]

    def read(self, first: int, stop: int, faces: Ints | None = None) -> Floats:
        """The records from `first` up to `stop` as (record, tile, face), with NaN for missing values."""
        at_once = max(1, READ_VALUES // (max(self.tiles, 1) * self.grid.faces))
        blocks = []
        for (times, name, layout, skipped), offset in zip(self._parts, self._firsts, strict=False):
            low, high = skipped + max(first - offset, 0), skipped + min(stop - offset, len(times.times))
            if low < high:
                with reading(times.path) as file:
                    for start in range(low, high, at_once):
                        blocks.append(
                            numbers(layout.read(file[name], start, min(start + at_once, high), faces))
                        )
        return blocks[0] if len(blocks) == 1 else np.concatenate(blocks)

    def __str__(self) -> str:
        return f"{self.path}: {self.name}"
