"""The columns of a table of stems, and of the tables of plots or species that go with it."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from bmi_dgvm.config.schema import Inventory
from bmi_dgvm.core.errors import InputError, concerning, unknown
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.tables import Table, fold
from bmi_dgvm.readers.inventory.sources import COMMON_COLUMNS, SOURCES, UNKNOWN
from bmi_dgvm.readers.inventory.stems import Words
from dgvm_engine.numerics.arrays import Floats, Ints

_LOOKALIKES = {
    "count": ["stems", "trees", "number", "freq", "abundance", "tally", "weight"],
    "density": ["expansion", "ef", "sph"],
    "status": ["alive", "dead", "live", "condition", "vitality"],
    "census": ["visit", "remeasurement"],
}
"""Names too doubtful to be used unasked."""
_DATE = r"(\d\d?[-/.]\d\d?[-/.])?(19|20)\d\d([-/.]\d\d?){0,2}"


def identifier(text: str) -> str:
    """A code as it is compared: in lower case, and without the zeros that spreadsheets add to numbers.

    >>> identifier("0541.0"), identifier("HARV_033"), identifier("NA")
    ('541', 'harv_033', '')
    """
    number = re.fullmatch(r"0*(\d+)(\.0*)?", text := text.strip().lower())
    return number[1] if number else "" if text in ("na", "nan") else text


class StemColumns:
    """Columns by their role, each with a value for every row of stems, whichever table holds it."""

    def __init__(self, path: Path, wanted: Inventory) -> None:
        stated = {str(role): name for role, name in wanted.columns.items()}
        known = [COMMON_COLUMNS, *(source.columns for source in SOURCES)]
        diameters = [name for columns in known for name in columns.get("diameter", "").split()]
        values = [
            name for role in ("species", "count", "density", "year") for name in COMMON_COLUMNS[role].split()
        ]
        named = [name for name in stated.values() if name]
        self.stems = Table(path, [*diameters, *named, "species"], values)
        self.source = next(
            (s for s in SOURCES if all(name in self.stems for name in s.mark.split())), UNKNOWN
        )
        self._tables: list[tuple[Table, Ints]] = [(self.stems, np.arange(len(self.stems)))]
        self._keys: list[tuple[Table, list[str]]] = []
        self._used: set[str] = set()
        self.found: dict[str, str] = {}
        """The column of each role."""
        self._find(stated)
        for other in wanted.tables or ():
            with concerning(other):
                self._join(other)
        self._find(stated)

    def __len__(self) -> int:
        return len(self.stems)

    def __contains__(self, name: str) -> bool:
        return any(name in table for table, _ in self._tables)

    @property
    def names(self) -> list[str]:
        """The columns of all the tables."""
        return [name for table, _ in self._tables for name in table.other_than(())]

    def units(self, name: str) -> str:
        """The units that a column's header gives."""
        return self._holder(name)[0].units(name)

    def numbers(self, name: str) -> Floats:
        """A column, with NaN where a value or a row is missing."""
        table, rows = self._holder(name)
        return np.append(table.numbers(name), np.nan)[rows]

    def words(self, name: str | None) -> Words:
        """A column in lower case; blanks if there is none."""
        return np.char.lower(self.text(name))

    def text(self, name: str | None) -> Words:
        """The same as it is written."""
        if not name:
            return np.full(len(self), "")
        table, rows = self._holder(name)
        return np.array([*table.text(name), ""], str)[rows]

    def codes(self, names: str | None) -> Words:
        """One or more columns as identifiers."""
        columns = [names] if not names or names in self else names.split()
        return np.array(
            [" ".join(map(identifier, row)) for row in zip(*map(self.words, columns), strict=True)]
        )

    def places(self) -> Words:
        """Each row's plot, by what names it through all its censuses."""
        return self.codes(self.source.place if self._has_all(self.source.place) else self.found.get("plot"))

    def account(self, notes: Notes) -> None:
        """Say what became of every line and column, and warn of an unused one that looks like one of ours."""
        for table, _ in self._tables:
            table.account("inventory", self._used, notes)
        for table, codes in self._keys if self.source is UNKNOWN else ():
            for name in (name for name in self._used if name in table and name not in self.stems):
                if len({*zip(codes, table.text(name), strict=True)}) > len({*codes}):
                    notes.warn(
                        "inventory", f"a plot has several rows with another {name}, and the last counts"
                    )
        is_undated = not {"census", "year"} & {*self.found, *self._refused}
        for name in self.stems.other_than(self._used) if is_undated else ():
            if (dates := self.stems.text(name)).nunique() > 1 and dates.str.fullmatch(_DATE).all():
                hint = "If those are of censuses, name it as initial.inventory.columns.year"
                notes.warn("inventory", f"{name} holds years or dates, and is not used. {hint}")
        for role in ("count", "density", "status", "census") if self.source is UNKNOWN else ():
            words = COMMON_COLUMNS[role].split() + _LOOKALIKES.get(role, [])
            for name in self.stems.other_than(self._used):
                is_open = role not in self.found or self.found[role].lower() == name.lower()
                if (
                    is_open
                    and role not in self._refused
                    and get_close_matches(fold(name), words, cutoff=0.85)
                ):
                    notes.warn(
                        "inventory",
                        f"{name} is not used. If it should be, set initial.inventory.columns.{role}",
                    )

    def _has_all(self, names: str) -> bool:
        return bool(names) and all(name in self for name in names.split())

    def _find(self, stated: Mapping[str, str | None]) -> None:
        for role, names in (COMMON_COLUMNS | dict(self.source.columns)).items():
            spellings = [*names.split(), *COMMON_COLUMNS.get(role, "").split()]
            if name := stated.get(role, next((name for name in spellings if name in self), None)):
                self.found[role] = name
        if "tag" not in stated and self._has_all(self.source.stem):
            self.found["tag"] = self.source.stem
        self._refused = {role for role, name in stated.items() if name is None}

    def _join(self, path: Path) -> None:
        """Add a table that has a row for each plot or plant. Of several rows for one, the last counts."""
        joins = self.source.joins or UNKNOWN.joins
        if joins == UNKNOWN.joins and "plot" in self.found:
            joins = ((self.found["plot"],) * 2,)
        table = Table(path, [name for _, theirs in joins for name in (theirs, *theirs.split())])
        for ours, theirs in joins:
            keys = [theirs] if theirs in table else theirs.split()
            if all(key in table for key in keys) and all(
                name in self for name in ([ours] if ours in self else ours.split())
            ):
                codes = [" ".join(map(identifier, row)) for row in zip(*map(table.text, keys), strict=True)]
                self._keys.append((table, codes))
                places = {code: row for row, code in enumerate(codes)}
                self._tables.append(
                    (table, np.array([places.get(code, -1) for code in self.codes(ours).tolist()]))
                )
                self._used.update(keys)
                return
        raise InputError(f"it cannot be matched to the stems: both need {joins[-1][0]}")

    def _holder(self, name: str) -> tuple[Table, Ints]:
        if name not in self:
            raise unknown("column", name, self.names)
        self._used.add(name)
        return next(holder for holder in self._tables if name in holder[0])
