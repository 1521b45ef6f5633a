"""The tables that the benchmarks measure, kept in benchmarks/results for the docs to show."""

import csv
from pathlib import Path

from bmi_dgvm.cli import report

RESULTS = Path(__file__).with_name("results")


def keep(name, rows):
    """Print a table whose first row is its head, and put it in place of the last one of its name."""
    rows = [tuple(map(str, row)) for row in rows]
    report.table(rows)
    with (RESULTS / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def kept(name):
    """The rows of a table, head first."""
    with (RESULTS / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))
