"""From the lines of a table to its rows, with an account of every line that is not one."""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from bmi_dgvm.core.errors import InputError

_OPEN_QUOTE = r'(?:^|(?<={}))\s*"(?=(?:[^"]|"")*$)'
_NUMBER = re.compile(r"\s*[-+.]?\d[\d\s.,:/TZe+-]*$")
MOST_LINES_IN_A_CELL = 50


class Rows(NamedTuple):
    """The rows beneath a header."""

    cells: list[list[str]]
    lines: list[int]
    """The number of the line on which each row starts."""
    left_out: Counter[str]
    """The count of the other lines, by what they are."""
    doubts: dict[str, list[int]]
    """The numbers of the lines that could have been read in another way, by how they were read."""


def looks_numeric(cell: str) -> bool:
    """Whether a cell holds a number, a date or a time."""
    return bool(_NUMBER.match(cell))


def split(line: str, delimiter: str) -> list[str]:
    """The cells of one row. A space as the delimiter stands for any run of spaces and tabs."""
    if delimiter == " ":
        return line.split()
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(f"cannot be read as a table: {error}") from None


def read_rows(lines: Sequence[str], first: int, delimiter: str, header: list[str], has_labels: bool) -> Rows:
    """The rows from the line of index `first` on. One with the wrong count of cells is an error.

    If the first column `has_labels`, such as the tags of trees, then `#12` is a label and starts no comment.
    """
    rows, index, width = Rows([], [], Counter(), defaultdict(list)), first, len(header)
    while index < len(lines):
        line, index = lines[index], index + 1
        if not re.search(r'[^\s,;"|]', line):
            rows.left_out["blank"] += 1
            continue
        if line[0] == "#":
            cells = split(line[1:], delimiter)
            is_row = _fits(cells, width) and any(map(looks_numeric, cells[1:]))
            if not (is_row and has_labels and line[1].isalnum()):
                rows.left_out["comment"] += 1
                if is_row:
                    rows.doubts["left out as comments, though they look like rows"].append(index)
                continue
            rows.doubts[f"read as rows, with a # in front of their {header[0].strip()}"].append(index)
        number = index
        if _ends_in_quotes(line, delimiter):
            if more := _continuation(lines, index, delimiter, width):
                line, index = "\n".join(lines[index - 1 : index + more]), index + more
                rows.left_out["continuing a quoted cell"] += more
            else:
                line = re.sub(_OPEN_QUOTE.format(re.escape(delimiter)), "\N{DOUBLE PRIME}", line, count=1)
                rows.doubts["read as rows of their own, though each opens a quote"].append(number)
        cells = split(line, delimiter)
        if delimiter == " " and len(cells) < width and not (rows.cells or any(map(looks_numeric, cells))):
            cells = _beneath(line, lines[first - 1])
        elif delimiter == " " and len(cells) == width + 1 and cells[-1].isalpha() and cells[-2][0].isdigit():
            rows.doubts["read without the word at their end"].append(number)
            cells.pop()
        if cells[:width] == header:
            rows.left_out["repeating the header"] += 1
        elif _fits(cells, width):
            rows.cells.append(cells)
            rows.lines.append(number)
        else:
            raise InputError(f"line {number} has {len(cells)} fields, and the header {width}")
    return rows


def _beneath(line: str, header: str) -> list[str]:
    """The words of a row of units that has blanks, each under the heading that it overlaps."""
    words = list(re.finditer(r"\S+", line))
    return [
        " ".join(word[0] for word in words if word.start() < heading.end() and heading.start() < word.end())
        for heading in re.finditer(r"[^\s#]\S*", header)
    ]


def _fits(cells: list[str], width: int) -> bool:
    return len(cells) >= width and not any(cell.strip() for cell in cells[width:])


def _ends_in_quotes(text: str, delimiter: str) -> bool:
    return delimiter != " " and '"' in text and split(text + "\n", delimiter)[-1].endswith("\n")


def _continuation(lines: Sequence[str], following: int, delimiter: str, width: int) -> int:
    """How many more lines the cell takes that the line before `following` leaves in quotes.

    It takes none if the quote is a stray one: if it never closes, or would swallow a line that is a row.
    """
    for more, line in enumerate(lines[following : following + MOST_LINES_IN_A_CELL], 1):
        alone = line.split(delimiter)
        is_whole = len(lines[following - 1].split(delimiter)) >= width
        if is_whole and len(alone) >= width and any(map(looks_numeric, alone)):
            return 0
        joined = "\n".join(lines[following - 1 : following + more])
        if not _ends_in_quotes(joined, delimiter):
            return more if _fits(split(joined, delimiter), width) else 0
    return 0
