"""A set of NetCDF files, and the variables in them."""

import re
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from bmi_dgvm.errors import InputError, unknown
from bmi_dgvm.esm.layout import layout_of, tile_labels
from bmi_dgvm.esm.stamps import Records, join, read_stamps
from bmi_dgvm.netcdf import numbers, reading, text_attribute
from dgvm_engine.arrays import Floats, Ints

READ_VALUES = 4_000_000
"""The most values taken from a file at once."""

_EXTREME = re.compile(r"time: *(maximum|minimum)")
_STASH = {3291: "npp", 19101: "npp_n", 3262: "npp_gb", 19102: "npp_n_gb", 19004: "lit_c", 19013: "frac"}


def expand(patterns: Sequence[Path]) -> list[Path]:
    """The files that paths and globs stand for, each once."""
    paths: list[Path] = []
    for pattern in patterns:
        if pattern.is_dir():
            raise InputError(f"{pattern} is a folder. Name its files, as in {pattern / '*.nc'}")
        found = [pattern] if pattern.exists() else _matches(pattern)
        if not found:
            raise InputError(f"{pattern}: no such file. Paths are relative to the config file")
        paths += found
    return list(dict.fromkeys(path.resolve() for path in paths))


def _matches(pattern: Path) -> list[Path]:
    folder = next(parent for parent in pattern.parents if parent.is_dir())  # its name may hold brackets
    try:
        return sorted(folder.glob(str(pattern.relative_to(folder))))
    except ValueError as error:
        raise InputError(f"{pattern}: {error}") from None


class Archive:
    """Files that may split a data set by time, by variable or both."""

    def __init__(self, patterns: Sequence[Path], time_stamp: str | None = None) -> None:
        self.paths = expand(patterns)
        self._time_stamp = time_stamp
        self._holders: dict[str, list[tuple[Path, str]]] = {}
        self._fields: dict[str, Field] = {}
        self.standard_names: dict[str, str] = {}
        """Of all variables but maxima and minima, which share the name of the mean."""
        self.largest = ""
        """The variable with the most axes and values: the only one that matters in a simple map."""
        sizes = {}
        for path in self.paths:
            with reading(path) as file:
                for name, variable in file.variables.items():
                    sizes[name] = (variable.ndim, int(variable.size))
                    if not _EXTREME.search(text_attribute(variable, "cell_methods")):
                        self.standard_names[name] = text_attribute(variable, "standard_name")
                    alias = _jules_name(variable)
                    for known_as in (name, *([alias] if alias and alias not in file.variables else [])):
                        self._holders.setdefault(known_as, []).append((path, name))
        largest = [name for name in sizes if sizes[name] == max(sizes.values())]
        self.largest = largest[0] if len(largest) == 1 else ""

    def __contains__(self, name: str) -> bool:
        return name in self._holders

    def __getitem__(self, name: str) -> "Field":
        if name not in self._holders:
            raise InputError(f"{self}: {unknown('variable', name, self._holders)}")
        if name not in self._fields:
            self._fields[name] = Field(name, self._holders[name], self._time_stamp)
        return self._fields[name]

    def __str__(self) -> str:
        return str(self.paths[0]) + f" and {len(self.paths) - 1} more" * (len(self.paths) > 1)


def _jules_name(variable: Any) -> str | None:
    """The JULES name of a Unified Model field."""
    for text in (variable.name, *(text_attribute(variable, key) for key in ("um_stash_source", "STASH"))):
        if found := re.search(r"s(\d\d)i(\d\d\d)", text):
            return _STASH.get(int(found[1] + found[2]))
    return None


class Field:
    """One variable, through all the files that hold it."""

    def __init__(self, name: str, holders: list[tuple[Path, str]], time_stamp: str | None) -> None:
        self.name, self._time_stamp = name, time_stamp
        self._parts = []
        for index, (path, own_name) in enumerate(holders):
            with reading(path) as file:
                layout, grid = layout_of(file, own_name)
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
                stamps = read_stamps(file, own_name, layout.time)
            if stamps.times.size:
                self._parts.append((stamps, own_name, layout))
        if not self._parts:
            raise InputError(
                f"{self.path}: {name} has no time records. For the file's cells alone, use grid.path"
            )
        self._parts.sort(key=lambda part: part[0].times[0])
        self._firsts = np.cumsum([0] + [len(stamps.times) for stamps, _, _ in self._parts]).tolist()
        self.count: int = self._firsts[-1]

    @cached_property
    def records(self) -> Records:
        """The period of each record."""
        return join([stamps for stamps, _, _ in self._parts], self._time_stamp)

    def path_of(self, record: int) -> Path:
        """The file that holds a record."""
        return self._parts[int(np.searchsorted(self._firsts, record, side="right")) - 1][0].path

    def read(self, first: int, stop: int, faces: Ints | None = None) -> Floats:
        """(record, tile, face), with NaN where a value is missing."""
        at_once = max(1, READ_VALUES // (max(self.tiles, 1) * self.grid.faces))
        blocks = []
        for (stamps, name, layout), offset in zip(self._parts, self._firsts, strict=False):
            low, high = max(first - offset, 0), min(stop - offset, len(stamps.times))
            if low < high:
                with reading(stamps.path) as file:
                    for start in range(low, high, at_once):
                        blocks.append(
                            numbers(layout.read(file[name], start, min(start + at_once, high), faces))
                        )
        return blocks[0] if len(blocks) == 1 else np.concatenate(blocks)

    def __str__(self) -> str:
        return f"{self.path}: {self.name}"
