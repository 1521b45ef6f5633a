"""One site's weather in tables, which are joined by their times."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import pairwise

import numpy as np

from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.core.errors import InputError, concerning, listed
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.files.tables import Table, fold
from bmi_dgvm.inputs.time_axis import TimeAxis
from bmi_dgvm.readers.weather.gaps import refuse_long_gaps
from bmi_dgvm.readers.weather.place import Place
from bmi_dgvm.readers.weather.sources import own_names, recognise, sensor_level
from bmi_dgvm.readers.weather.table_times import TIME_NAMES, read_records, time_columns
from dgvm_engine.numerics.arrays import Floats, Ints, first_true

_PLACE_COLUMNS = {
    "latitude": ("latitude", "lat"),
    "longitude": ("longitude", "lon", "long"),
    "elevation": ("elevation", "elev", "altitude"),
}
_LANDMARKS = (*TIME_NAMES, "air_temperature", "precipitation", "tmax", "tair", "precip")


class Column:
    """A column through the tables that have it, as a `Series`. A record that no row fills is missing."""

    def __init__(self, tables: "WeatherTables", name: str) -> None:
        self._tables, self._holders = (
            tables,
            {path: own for path, own in tables.by_path.items() if name in own},
        )
        self.name = next(iter(self._holders.values()), tables.first).spelling(name)
        stated = {self._units_in(table) for table in self._holders.values()}
        if len(stated) > 1:
            raise InputError(f"{name} has other units in some of the tables: {listed(sorted(stated))}")
        self.units = stated.pop()

    @property
    def records(self) -> TimeAxis:
        return self._tables.dated[0]

    @cached_property
    def by_row(self) -> Floats:
        """Its value in each row of all the tables."""
        parts = []
        for path, table in self._tables.by_path.items():
            with concerning(path if len(self._tables.by_path) > 1 else None):
                parts.append(
                    table.numbers(self.name) if path in self._holders else np.full(len(table), np.nan)
                )
        return np.concatenate(parts)

    def read(self, first: int, stop: int, faces: Ints | None = None) -> Floats:
        rows, values = np.flatnonzero(~np.isnan(self.by_row)), np.full(self.records.count, np.nan)
        values[(records := self._tables.dated[1][rows])] = self.by_row[rows]
        if (k := first_true(values[records] != self.by_row[rows])) is not None:
            raise InputError(
                f"has two rows for {self.records.date(records[k])} that differ in {self.name}. If they are "
                "of several stations, sensors or versions, choose one, as in forcing.rows: {COLUMN: VALUE}"
            )
        if repeats := records.size - np.unique(records).size:
            self._tables.notes.warn(
                "forcing", f"{repeats:,} rows repeat a time and its values, and count once"
            )
        return values[first:stop, None, None]

    def _units_in(self, table: Table) -> str:
        pattern = self._tables.source.units_line.replace("{name}", re.escape(self.name))
        found = pattern and re.search(pattern, table.title, re.MULTILINE | re.IGNORECASE)
        return table.units(self.name) or (found[1] if found else "")


class WeatherTables:
    """Tables of weather, as `Holdings`."""

    kind = "columns"

    def __init__(self, paths: Sequence[DataFile], forcing: Forcing, notes: Notes) -> None:
        self._forcing, self.notes = forcing, notes
        self._columns: dict[str, Column] = {}
        self.by_path: dict[DataFile, Table] = {}
        named = [name for by_pft in forcing.variables.values() for names in by_pft.values() for name in names]
        for path in paths:
            with concerning(path):
                self.by_path[path] = Table(path, forcing.time_column or (*_LANDMARKS, *named))
                for name, wanted in (forcing.rows or {}).items():
                    self.by_path[path].keep(name, wanted)
        self.first = self.by_path[paths[0]]
        self.names = list(dict.fromkeys(name for own in self.by_path.values() for name in own.other_than(())))
        self.source = recognise(self.__contains__, self.first.title, is_netcdf=False)
        self.time_columns = forcing.time_column or time_columns(self.first)

    def __str__(self) -> str:
        return listed(list(self.by_path), 1)

    def __contains__(self, name: str) -> bool:
        return any(name in table for table in self.by_path.values())

    def __getitem__(self, name: str) -> Column:
        if fold(name) not in self._columns:
            self._columns[fold(name)] = Column(self, name)
        return self._columns[fold(name)]

    @cached_property
    def dated(self) -> tuple[TimeAxis, Ints]:
        """The records, and the one that each row fills."""
        return read_records(self.by_path, self.time_columns, self._forcing, self.notes)

    def known_as(self, quantity: str) -> list[str]:
        """Of a tower's sensors, the highest with few and short gaps comes first, or else the fullest."""
        found = own_names(self.source, quantity, self.names)
        if self.source.qualifiers and len(found) > 1 and not re.search("_(F|ERA)$", found[0], re.IGNORECASE):
            found.sort(key=lambda name: (self._level_if_whole(name), -round(self.coverage(name), 1)))
        return ([self[quantity].name] if quantity in self else []) + found

    def _level_if_whole(self, name: str) -> float:
        with suppress(InputError):
            refuse_long_gaps(self.dated[0], self[name].read(0, self.dated[0].count).ravel(), self._forcing)
            return sensor_level(name) if self.coverage(name) > 2 / 3 else np.inf
        return np.inf

    def coverage(self, name: str) -> float:
        try:
            return float(np.isfinite(self[name].by_row).mean())
        except InputError:
            return 1.0  # so that its fault is reported if it is chosen

    def attribute(self, name: str, key: str) -> str:
        return ""

    def place(self) -> Place:
        """Where the title lines, or columns that never change, say that the site is."""
        found, lines = (
            {},
            [re.split("[,;\t]", line.replace('"', "")) for line in self.first.title.split("\n")],
        )
        heading = {fold(name): cell for pair in pairwise(lines) for name, cell in zip(*pair, strict=False)}
        for key, spellings in _PLACE_COLUMNS.items():
            if match := re.search(getattr(self.source, key), self.first.title, re.IGNORECASE | re.MULTILINE):
                number = float(match[1].rstrip("NSEWnsew° \t\n"))
                found[key] = -abs(number) if match[1][-1] in "SWsw" else number
            with suppress(KeyError, ValueError):  # a small table of its own may head the file
                found[key] = float(heading[key])
            for name in (name for name in spellings if name in self and self[name].units != "ft"):
                with suppress(InputError):
                    if np.ptp(values := self[name].by_row) == 0:
                        found[key] = float(values[0])
        return Place(**found)

    def account(self, used: Iterable[str]) -> None:
        """Say what became of every line and column."""
        placing = [name for names in _PLACE_COLUMNS.values() for name in names]
        used = [
            *used,
            *self.time_columns,
            *(self._forcing.rows or ()),
            *(placing if self.place().latitude is not None else ()),
        ]
        for table in self.by_path.values():
            table.account("forcing", used, self.notes)
