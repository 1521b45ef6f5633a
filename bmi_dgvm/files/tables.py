"""Tables of text as people save them: any delimiter, title lines, a row of units, and decimal commas."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from itertools import islice, product

import numpy as np
import pandas as pd

from bmi_dgvm.core.errors import InputError, listed, unknown
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.files.rows import looks_numeric, read_rows, split
from bmi_dgvm.files.text import read_text
from dgvm_engine.numerics.arrays import Flags, Floats, first_true

MOST_TITLE_LINES = 100
MOST_LISTED_COLUMNS = 40
_MISSING = ("", "na", "n/a", "#n/a", "nan", "null", "none", "---", "--", "-")
_FILLS = (-9999.0, -999.0, -6999.0)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[,.]\d{3}")
_DECIMAL_COMMA = re.compile(r"\s*[-+]?(0,\d+|\d{4,},\d+|\d+,(\d\d?|\d{4,}))\s*")
_NAME_AND_UNITS = re.compile(r"(.*?)\s*(?:[\[(](.*)[\])])?")


def _name_and_units(heading: str) -> tuple[str, str]:
    found = _NAME_AND_UNITS.fullmatch(heading.strip())
    return (found[1], found[2] or "") if found else (heading, "")


def fold(name: str) -> str:
    """A column's name without its units, case or spacing."""
    return re.sub(r"[\s_-]+", "_", _name_and_units(name)[0].lower())


class Table:
    """The columns of a file, by names in any case. The header is the first row with a known name."""

    def __init__(self, path: DataFile, landmarks: Collection[str], values: Collection[str] = ()) -> None:
        """`values` names any more columns that the reader knows, and that hold no labels such as `#12`."""
        lines = read_text(path).removesuffix("\n").split("\n")
        first, self._delimiter, header = _find_header(lines, dict.fromkeys(map(fold, landmarks)))
        self._name = path.name
        self.title = "\n".join(lines[:first])
        """The lines above the header."""
        self.spellings, self._units = (list(part) for part in zip(*map(_name_and_units, header), strict=True))
        self.names = [fold(name) for name in header]
        has_labels = self.names[0] not in {fold(name) for name in (*landmarks, *values)}
        self._rows, self._lines, left_out, self._doubts = read_rows(
            lines, first + 1, self._delimiter, header, has_labels
        )
        self._left_out = Counter({"above the header": first, "of header": 1, **left_out})
        if self._rows and _is_units(self._rows):
            self._units[:] = [cell.strip(" []()") for cell in self._rows.pop(0)]
            self._lines.pop(0)
            self._left_out["of units"] = 1
        if not self._rows:
            raise InputError("has no rows of data")

    def account(self, topic: str, used: Iterable[str], notes: Notes) -> None:
        """Say what became of every line, and which columns were not among those `used`."""
        others = "".join(f"; {count:,} {what}" for what, count in self._left_out.items() if count)
        total = len(self) + self._left_out.total()
        notes.say(topic, f"{self._name} has {total:,} lines: {len(self):,} rows{others}")
        for how, lines in self._doubts.items():
            notes.warn(topic, f"{self._name}: these lines were {how}: {listed(lines)}")
        if unused := self.other_than(used):
            notes.say(topic, f"columns not used: {listed(unused, MOST_LISTED_COLUMNS)}")

    def also_call(self, name: str, spellings: Iterable[str]) -> None:
        """Let the first column that has one of the `spellings` go by a `name`, unless one already does."""
        if name not in self and (found := [spelling for spelling in spellings if spelling in self]):
            self.names[self._place(found[0])] = name

    def other_than(self, names: Iterable[str]) -> list[str]:
        """The other columns, as the file spells them."""
        folded = {fold(name) for name in names}
        return [
            spelled
            for spelled, name in zip(self.spellings, self.names, strict=True)
            if name and name not in folded
        ]

    def spelling(self, name: str) -> str:
        """A column's name as the file spells it, without its units."""
        return self.spellings[self._place(name)]

    def __contains__(self, name: str) -> bool:
        return fold(name) in self.names

    def __len__(self) -> int:
        return len(self._rows)

    def line(self, row: int) -> int:
        """The number of the line in the file that holds a row."""
        return self._lines[row]

    def units(self, name: str) -> str:
        """The units of a column, from the header or the row beneath it; "" if there are none."""
        return self._units[self._place(name)]

    def text(self, name: str) -> "pd.Series[str]":
        """A column as it is written."""
        place = self._place(name)
        return pd.Series([row[place].strip() for row in self._rows], dtype=object)

    def numbers(self, name: str) -> Floats:
        """A column, with NaN where a value is missing."""
        text = self.text(name)
        text = text.str.replace(r"(?<=\d)[*#]$", "", regex=True)  # which flag estimates
        cleaned = text.str.replace("\N{MINUS SIGN}", "-").str.replace(",", ".")
        values = np.array(pd.to_numeric(cleaned, errors="coerce"), np.float64)
        if (row := first_true(~np.isfinite(values) & ~text.str.lower().isin(_MISSING))) is not None:
            raise InputError(f"line {self.line(row)}: {name} is {text[row]!r}, which is not a number")
        commas, points = (text[text.str.contains(mark, regex=False)] for mark in ",.")
        if len(commas) and len(points):
            line = self.line(commas.index[0])
            raise InputError(
                f"line {line}: {name} is {commas.iloc[0]!r}, but other rows have a decimal point"
            )
        marked = commas if len(commas) else points
        if len(marked) and _GROUPED.fullmatch(marked.iloc[0]) and marked.map(_GROUPED.fullmatch).all():
            has_decimal_commas = any(_DECIMAL_COMMA.fullmatch(cell) for row in self._rows for cell in row)
            if has_decimal_commas if len(points) else not (has_decimal_commas or self._delimiter == ";"):
                raise InputError(
                    f"line {self.line(marked.index[0])}: the {'point' if len(points) else 'comma'} of "
                    f"{marked.iloc[0]!r} in {name} could mark decimals or thousands. Write the table with "
                    "decimal points, and no marks of thousands"
                )
        return np.where(np.isin(values, _FILLS), np.nan, values)

    def repeats(self) -> Flags:
        """Whether each row is the same as an earlier one in every cell."""
        return pd.DataFrame(self._rows).duplicated().to_numpy()

    def keep(self, name: str, wanted: str) -> None:
        """Leave out the rows that have anything but the `wanted` text, in any case, in a column."""
        text = self.text(name)
        if not (kept := np.flatnonzero(text.str.lower() == wanted.lower()).tolist()):
            raise InputError(f"{name} is never {wanted}. It has {listed(text.unique().tolist())}")
        self._left_out[f"of another {name}"] = len(self) - len(kept)
        self._rows, self._lines = [self._rows[k] for k in kept], [self._lines[k] for k in kept]

    def _place(self, name: str) -> int:
        if name not in self:
            raise unknown("column", name, self.names)
        if self.names.count(fold(name)) > 1:
            raise InputError(f"has two columns named {name}")
        return self.names.index(fold(name))


def _is_units(rows: list[list[str]]) -> bool:
    """Whether the first row has no number but 1, and has a word where the last row has a number."""
    first = [cell.strip() for cell in rows[0]]
    if any(looks_numeric(cell) and cell != "1" for cell in first):
        return False
    return len(rows) == 1 or any(
        cell.lower() not in (*_MISSING[1:-1], "1") and looks_numeric(below)
        for cell, below in zip(first, rows[-1], strict=False)
        if cell
    )


def _find_header(lines: list[str], landmarks: Collection[str]) -> tuple[int, str, list[str]]:
    """The first line that has a landmark, unless it is a legend: one with no numbers in the next lines."""
    found = []
    for delimiters in (",;\t|", " "):
        for (number, line), delimiter in product(enumerate(lines[:MOST_TITLE_LINES]), delimiters):
            cells = split(line.lstrip("#"), delimiter)
            while cells and not cells[-1].strip():
                cells.pop()
            if len(cells) > 1 and any(fold(cell) in landmarks for cell in cells):
                found.append((number, delimiter, cells))
                beneath = islice((own for own in islice(lines, number + 1, None) if re.search(r"\w", own)), 2)
                if any(looks_numeric(cell) for own in beneath for cell in split(own, delimiter)):
                    return found[-1]
        if found:
            return found[0]
    raise InputError(f"has no header with any of the columns {listed(list(landmarks))}")
