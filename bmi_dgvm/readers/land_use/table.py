"""Flows of land use from a table: a row for each flow and year, or a column for each flow."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from itertools import pairwise
from pathlib import Path

import numpy as np

from bmi_dgvm.core.errors import InputError, concerning, listed, unknown
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.matching import match
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.rows import looks_numeric
from bmi_dgvm.files.tables import Table, fold
from dgvm_engine.disturbance.land_use import FLOWS, RANGELAND, Use
from dgvm_engine.numerics.arrays import Floats, Ints, first_true

_KEYS = {pair: key for key, pair in FLOWS.items() if key != RANGELAND}
_SYNONYMS = {"natural_harvest": "natural_to_secondary"}
_SPELLINGS = {
    "year": ("start_year", "first_year", "year_start", "from_year"),
    "until": ("end_year", "last_year", "year_end", "to_year", "end"),
    "latitude": ("lat",),
    "longitude": ("lon", "long", "lng"),
}
"""The other names of the columns that place a row in time and space."""
_NOT_FLOWS = tuple(_SPELLINGS)
_SCALES = dict.fromkeys(("", "1", "-", "fraction", "yr-1", "1/yr"), 1.0)
_SCALES |= dict.fromkeys(("%", "% yr-1", "%/yr"), 0.01)
LONGEST_SPAN = 100_000
"""The most years that one row may hold for."""


class FlowTable:
    """Shares of a cell's land in a year. A row holds for its `year` alone, or `until` another, inclusive."""

    def __init__(self, path: Path, grid: Grid, notes: Notes) -> None:
        table = Table(path, ["year", *_SPELLINGS["year"]], ["from", "to"])
        for name, spellings in _SPELLINGS.items():
            table.also_call(name, spellings)
        first = table.numbers("year")
        last = (
            np.where(np.isnan(until := table.numbers("until")), first, until) if "until" in table else first
        )
        is_wrong = (first % 1 != 0) | (last % 1 != 0) | (last < first) | (last - first > LONGEST_SPAN)
        if (row := first_true(is_wrong)) is not None:
            raise InputError(
                f"line {table.line(row)}: it needs a whole year, and an until that is not before it"
            )
        places, self._place_of_cell = _places(table, grid, notes)
        spans: dict[str, dict[tuple[float, ...], int]] = {}
        for row, key, share in _long(table) if "from" in table else _wide(table):
            if not 0 <= share <= 1:
                raise InputError(
                    f"line {table.line(row)}: {key} is {share:g}, not a share of the land from 0 to 1"
                )
            if spans.setdefault(key, {}).setdefault((places[row], first[row], last[row], share), row) != row:
                notes.warn("land use", "some rows are there twice with the same values, and count once")
        for key, rows in spans.items():
            for earlier, later in pairwise(sorted(rows)):
                if earlier[0] == later[0] and later[1] <= earlier[2]:
                    line = table.line(max(rows[earlier], rows[later]))
                    raise InputError(f"line {line}: {key} is given twice for {later[1]:.0f}")
        self._flows = {key: np.array(list(rows)).T for key, rows in spans.items()}
        """For each flow, the place, the first and last year and the share of each of its rows."""
        if not self._flows:
            raise InputError(
                "has no flows. Give the columns from, to and fraction, or columns such as natural_to_crop"
            )
        of_flows = ["from", "to", _share_column(table)] if "from" in table else _flow_columns(table)
        used = [*_NOT_FLOWS, *of_flows]
        table.account("land use", used, notes)
        for name in table.other_than(used):
            if re.search(r"year|(^|_)(yr|lat|lon|x|y|stop|until)($|_)", fold(name)):
                notes.warn("land use", f"{name} is not used. A row is placed by {listed(_NOT_FLOWS)}")
        self.keys = list(self._flows)
        periods = {(int(span[1]), int(span[2]) + 1) for rows in spans.values() for span in rows}
        self.years = set().union(*(range(*period) for period in periods))

    def flow_in(self, key: str, year: int) -> Floats | float:
        """The share of each cell's land that a flow moves in a year."""
        places, first, last, shares = self._flows[key]
        in_year = shares * ((first <= year) & (year <= last))
        by_place = np.bincount(places.astype(int), in_year, self._place_of_cell.max() + 1)
        return np.asarray(by_place[self._place_of_cell], np.float64)


def _places(table: Table, grid: Grid, notes: Notes) -> tuple[Ints, Ints]:
    """The place of each row, and that of each cell. A table with no positions holds for all cells."""
    if "latitude" not in table and "longitude" not in table:
        return np.zeros(len(table), np.int64), np.zeros(grid.land.size, np.int64)
    positions = np.column_stack([table.numbers("latitude"), table.numbers("longitude") % 360])
    if (row := first_true(np.isnan(positions).any(axis=1))) is not None:
        raise InputError(f"line {table.line(row)} has no position")
    unique, places = np.unique(positions, axis=0, return_inverse=True)
    found = match(grid, rows := Grid.of_points(*unique.T))
    if (cell := first_true(~found.found)) is not None:
        raise InputError(f"has no row for the cell at {grid.place(cell)}. Give it one, if only of zero")
    if grid.has_areas and np.delete(match(rows, grid, min(grid.spacing) / 2).found, found.faces[:, 0]).any():
        notes.warn(
            "land use",
            "the table has several places in one cell, which takes the rows nearest its centre and not their "
            "mean. Average the table over the run's cells first",
        )
    return places.reshape(-1), found.faces[:, 0]


def _shares(table: Table, column: str) -> Floats:
    if (units := table.units(column).lower()) not in _SCALES:
        raise InputError(f"{column} is in {units!r}. Give shares of the cell's land in a year, or per cent")
    return table.numbers(column) * _SCALES[units]


def _key(source: str, target: str) -> str:
    if f"{source}_to_{target}" == RANGELAND:
        return RANGELAND
    for name in (source, target):
        if name not in Use.__members__:
            raise unknown("land use", name, Use.__members__)
    if (Use[source], Use[target]) not in _KEYS:
        reason = (
            "nothing returns to natural, and its harvest is natural to secondary"
            if target == "natural"
            else "it is farmed every year"
        )
        raise InputError(f"there is no flow from {source} to {target}: {reason}")
    return _KEYS[Use[source], Use[target]]


def _share_column(table: Table) -> str:
    return next((name for name in ("fraction", "share", "rate", "area") if name in table), "fraction")


def _long(table: Table) -> Iterator[tuple[int, str, float]]:
    for name in table.names:  # other columns are passed over, but not a misspelt one of ours
        if name not in _NOT_FLOWS and set(get_close_matches(name, _NOT_FLOWS, cutoff=0.8)) - {*table.names}:
            raise unknown("column", name, _NOT_FLOWS)
    for row, (source, target, share) in enumerate(
        zip(table.text("from"), table.text("to"), _shares(table, _share_column(table)), strict=True)
    ):
        with concerning(f"line {table.line(row)}"):
            key = _key(fold(source), fold(target))
        yield row, key, share


def _flow_columns(table: Table) -> list[str]:
    """The columns of a wide table that should be flows: all but those of time, place and remarks."""
    return [
        name
        for name in table.names
        if name not in ("", *_NOT_FLOWS)
        and ("_to_" in name or "harvest" in name or any(map(looks_numeric, table.text(name))))
    ]


def _wide(table: Table) -> Iterator[tuple[int, str, float]]:
    for name in _flow_columns(table):
        key = _key(*name.split("_to_", 1)) if "_to_" in name else _SYNONYMS.get(name, name)
        if key not in FLOWS:
            raise unknown("column", name, (*FLOWS, *_NOT_FLOWS))
        shares = _shares(table, name)
        yield from ((int(row), key, shares[row]) for row in np.flatnonzero(~np.isnan(shares)))
