"""What was observed of a case, as values of its outputs over spans of its time."""

from collections.abc import Iterator
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from bmi_dgvm.analysis.tower import read_tower
from bmi_dgvm.config.calibration import FittedCase
from bmi_dgvm.core.clock import Clock
from bmi_dgvm.core.dates import Duration
from bmi_dgvm.core.errors import InputError, concerning, listed, unknown
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.units import conversion
from bmi_dgvm.core.variables.variable import Variable
from bmi_dgvm.files.tables import Table, fold
from bmi_dgvm.output.columns import offered_columns
from bmi_dgvm.readers.case import Case
from dgvm_engine.numerics.arrays import Floats, first_true

_WHEN = ("date", "age", "stand_age", "year")
_CODES = (-99.0, -99.9, -99.99, -999.9, 999.9, 9999.0, -32768.0)
"""Marks of missing values that a table does not take for such."""


class Observations(NamedTuple):
    """The observed values of one output, in the units of the output file."""

    label: str
    """What the config and the report call it."""
    output: str
    """Its name in the output file."""
    pft: int | None
    starts: Floats
    """[s] from the start of the run.

    What the output file has as a mean is that between the two, and the rest is observed at the `ends`.
    """
    ends: Floats
    values: Floats


def read_observations(wanted: FittedCase, case: Case, notes: Notes) -> list[Observations]:
    """A case's observations, as far as they fall within its run."""
    if case.grid.land.size > 1:
        raise InputError(
            f"it has {case.grid.land.size:,} cells, and observations are set against a run of one"
        )
    found = [
        *(_of_tower(wanted, case) if wanted.tower else ()),
        *(_of_table(wanted, case, notes) if wanted.table else ()),
    ]
    kept = []
    for series in found:
        is_inside = (series.starts >= case.clock.now) & (series.ends <= case.clock.end)
        if not is_inside.any():
            raise InputError(
                f"no {series.label} was observed within the run, {case.clock.date(case.clock.now)} to "
                f"{case.clock.date(case.clock.end)}"
            )
        if not is_inside.all():
            notes.say(
                series.label, f"{(~is_inside).sum():,} of {is_inside.size:,} observations are outside the run"
            )
        kept.append(
            series._replace(
                starts=series.starts[is_inside], ends=series.ends[is_inside], values=series.values[is_inside]
            )
        )
    for label in wanted.scale.keys() - {series.label for series in kept}:
        raise InputError(f"scale: {unknown('variable', label, [series.label for series in kept])}")
    return kept


def _of_tower(wanted: FittedCase, case: Case) -> Iterator[Observations]:
    assert wanted.tower
    clock = case.clock
    for name, months in read_tower(
        wanted.tower, wanted.gpp_column, least_measured=wanted.least_measured
    ).months.items():
        if name not in offered_columns(case):
            raise InputError(f"the run has no {name} to set against the tower. It needs driver: weather")
        starts, ends = (
            np.array([clock.calendar.month_start(int(k) + later) for k in months.index]) - clock.start
            for later in (0, 1)
        )
        yield Observations(name, name, None, starts, ends, months.to_numpy())


def _of_table(wanted: FittedCase, case: Case, notes: Notes) -> list[Observations]:
    """A column is named as an output is, such as `cVeg`, or with a PFT, as in `cVeg:bdt`."""
    assert wanted.table
    offered = offered_columns(case)
    by_name = {fold(name): name for name, column in offered.items() if not column.axes}
    found, used = [], []
    with concerning(wanted.table):
        table = Table(wanted.table, _WHEN)
        when = next(name for name in _WHEN if name in table)
        for heading in table.other_than([when]):
            name, _, pft = heading.partition(":")
            if fold(name) not in by_name:
                if pft or get_close_matches(fold(name), by_name, cutoff=0.85):
                    raise unknown("output", name, by_name.values())
                continue
            variable = offered[by_name[fold(name)]].variable
            output = variable.file_name_by_pft if pft else by_name[fold(name)]
            if output not in offered:
                raise InputError(f"the run has no {name} by PFT")
            values = _in_units_of(variable, table, heading, case)
            is_mean = variable.is_flux or (offered[output].is_mean and bool(when != "date" or wanted.period))
            starts, ends = _spans(table, when, wanted.period, is_mean, case.clock)
            is_known, index = ~np.isnan(values), case.pfts.index(pft.lower()) if pft else None
            found.append(
                Observations(heading, output, index, starts[is_known], ends[is_known], values[is_known])
            )
            used.append(heading)
        if not found:
            raise InputError(
                f"none of its columns is named as an output is: {listed(list(by_name.values()), 30)}"
            )
        table.account("observations", [when, *used], notes)
    return found


def _in_units_of(variable: Variable, table: Table, heading: str, case: Case) -> Floats:
    own, target = table.units(heading), "%" if variable.percent_in_file else variable.units
    if not own and target not in ("1", "m2 m-2"):
        raise InputError(f"{heading} needs its units in the header, as in '{heading} [{target}]'")
    with concerning(heading):
        scale, offset = conversion(own or target, target, case.clock.calendar.year_seconds)
    raw = table.numbers(heading)
    values = raw * scale + offset
    if (row := first_true(np.isin(raw, _CODES) | ((values < 0) & (not variable.is_flux)))) is not None:
        raise InputError(
            f"line {table.line(row)}: {heading} is {raw[row]:g}. If it is missing, leave it blank"
        )
    return values


def _spans(table: Table, when: str, period: str | None, is_mean: bool, clock: Clock) -> tuple[Floats, Floats]:
    """A mean is over the `period` from a date or up to an age, or over a year. A stock has one time."""
    calendar = clock.calendar
    if when == "date":
        if is_mean and not period:
            raise InputError(
                "a flux by date needs the case's period, over which each row is a mean, such as '1 month'"
            )
        moments = np.array([calendar.parse(text) for text in table.text(when)])
    else:
        if (row := first_true(~(((years := table.numbers(when)) >= 0) & (years < 1e6)))) is not None:
            raise InputError(f"line {table.line(row)}: it has no {when} from 0 to a million")
        first = calendar.in_months(np.array([clock.start]))[0]
        moments = calendar.from_months(12 * (years + 1) if when == "year" else first + 12 * years)
    if not is_mean:
        return moments - clock.start, moments - clock.start
    (months, seconds), sign = Duration.parse(period or "1 year"), 1 if when == "date" else -1
    others = np.array(
        [calendar.add_months(moment, sign * months) + sign * seconds for moment in moments.tolist()]
    )
    return np.minimum(moments, others) - clock.start, np.maximum(moments, others) - clock.start
