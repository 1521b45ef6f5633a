"""Tables of text as people save them: any delimiter, title lines, a row of units, and decimal commas."""

import csv
import io
import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from bmi_dgvm.core.errors import InputError, unknown
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.files.text import read_text
from dgvm_engine.numerics.arrays import Floats, first_true

MOST_TITLE_LINES = 100
_MISSING = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-")
_NUMERIC = re.compile(r"\s*[-+.]?\d[\d\s.,:/T+-]*$")
_FILLS = (-9999.0, -999.0, -6999.0)
_NAME_AND_UNITS = re.compile(r"(.*?)\s*(?:[\[(](.*)[\])])?")


def fold(name: str) -> str:
    """A column's name without its units, case or spacing."""
    found = _NAME_AND_UNITS.fullmatch(name.strip())
    return re.sub(r"[\s_-]+", "_", (found[1] if found else name).lower())


class Table:
    """The columns of a file, by names in any case. The header is the first row with a known name."""

    def __init__(self, path: DataFile, landmarks: Collection[str]) -> None:
        lines = read_text(path).split("\n")
        first, delimiter, header = _find_header(lines, {fold(name) for name in landmarks})
        self._delimiter = delimiter
        self.names = [fold(name) for name in header]
        self._units = [
            (found[2] or "") if (found := _NAME_AND_UNITS.fullmatch(name.strip())) else "" for name in header
        ]
        numbered = [
            (k + 1, line)
            for k, line in enumerate(lines)
            if k > first and re.search(r'[^\s,;"|]', line) and line[0] != "#"
        ]
        self._lines = [number for number, _ in numbered]
        self._rows = _split([line for _, line in numbered], delimiter)
        for number, row in zip(self._lines, self._rows, strict=False):
            if len(row) < len(header) or any(cell.strip() for cell in row[len(header) :]):
                raise InputError(f"line {number} has {len(row)} fields, and the header {len(header)}")
        if self._rows and _is_units(self._rows):
            self._units[:] = [cell.strip(" []()") for cell in self._rows.pop(0)]
            self._lines.pop(0)
        if not self._rows:
            raise InputError("has no rows of data")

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
        cleaned = text.str.replace("\N{MINUS SIGN}", "-").str.replace(",", ".")
        values = np.array(pd.to_numeric(cleaned, errors="coerce"), np.float64)
        if (row := first_true(~np.isfinite(values) & ~text.str.lower().isin(_MISSING))) is not None:
            raise InputError(f"line {self.line(row)}: {name} is {text[row]!r}, which is not a number")
        has_comma = text.str.contains(",")
        if has_comma.any() and text.str.contains(".", regex=False).any():
            row = int(has_comma.idxmax())
            raise InputError(
                f"line {self.line(row)}: {name} is {text[row]!r}, but other rows have a decimal point"
            )
        is_grouped = text[has_comma].str.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}")
        if has_comma.any() and is_grouped.all() and not self._has_decimal_commas():
            row = int(has_comma.idxmax())
            raise InputError(
                f"line {self.line(row)}: the comma of {text[row]!r} in {name} could mark decimals or "
                "thousands. Write it with a decimal point, or with no comma"
            )
        return np.where(np.isin(values, _FILLS), np.nan, values)

    def _has_decimal_commas(self) -> bool:
        sure = re.compile(r"\s*[-+]?(0,\d+|\d{4,},\d+|\d+,(\d\d?|\d{4,}))\s*")
        return self._delimiter == ";" or any(sure.fullmatch(cell) for row in self._rows for cell in row)

    def _place(self, name: str) -> int:
        if name not in self:
            raise unknown("column", name, self.names)
        if self.names.count(fold(name)) > 1:
            raise InputError(f"has two columns named {name}")
        return self.names.index(fold(name))


def _is_units(rows: list[list[str]]) -> bool:
    """Whether the first row has no number but 1, and has a word where the last row has a number."""
    first = [cell.strip() for cell in rows[0]]
    if any(_NUMERIC.match(cell) and cell != "1" for cell in first):
        return False
    return len(rows) == 1 or any(
        cell.lower() not in (*_MISSING[1:-1], "1") and _NUMERIC.match(below)
        for cell, below in zip(first, rows[-1], strict=False)
        if cell
    )


def _split(lines: list[str], delimiter: str) -> list[list[str]]:
    if delimiter == " ":
        return [line.split() for line in lines]
    try:
        return list(csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"cannot be read as a table: {error}") from None


def _find_header(lines: list[str], landmarks: set[str]) -> tuple[int, str, list[str]]:
    for delimiters in (",;\t|", " "):
        for number, line in enumerate(lines[:MOST_TITLE_LINES]):
            for delimiter in delimiters:
                cells = next(iter(_split([line.lstrip("#")], delimiter)), [])
                while cells and not cells[-1].strip():
                    cells.pop()
                if len(cells) > 1 and landmarks & {fold(cell) for cell in cells}:
                    return number, delimiter, cells
    raise InputError(f"has no header with any of the columns {', '.join(sorted(landmarks))}")
