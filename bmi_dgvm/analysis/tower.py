"""The fluxes of a FLUXNET or ICOS table as monthly means, and their pairing with a run."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from bmi_dgvm.analysis.run_summary import RunSummary
from bmi_dgvm.core.dates import DAY
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.files.tables import Table
from dgvm_engine.numerics.arrays import Floats, first_true

LATENT_HEAT = 2.45e6  # J kg-1
CARBON_PER_MICROMOL = 12.011e-9  # kg
STAMPS = ("TIMESTAMP", "TIMESTAMP_START")
LEAST_COVERAGE = 0.9
"""The share of a month that must have values."""
LEAST_MEASURED = 0.25
"""The share that the file's flags, if it has any, must call measured or well filled."""


class Flux(NamedTuple):
    """A flux that towers measure."""

    label: str
    columns: tuple[str, ...]
    """The names of its column in FLUXNET's files, from the best down."""


FLUXES = {
    "gpp": Flux("GPP", ("GPP_NT_VUT_REF", "GPP_DT_VUT_REF", "GPP_NT_CUT_REF", "GPP_DT_CUT_REF")),
    "evspsbl": Flux("ET", ("LE_F_MDS", "LE")),
}


class Tower(NamedTuple):
    """A tower's monthly fluxes, by the names that an output gives them (`gpp`, `evspsbl`)."""

    name: str
    columns: dict[str, str]
    months: dict[str, "pd.Series[float]"]
    """Monthly means [kg m-2 s-1], indexed by 12 × year + the month from 0."""


def read_tower(
    path: DataFile,
    gpp_column: str | None = None,
    least_coverage: float = LEAST_COVERAGE,
    least_measured: float = LEAST_MEASURED,
) -> Tower:
    """The monthly GPP and ET of a FLUXNET table, which may be half-hourly, hourly, daily or monthly.

    A month counts if it has values for `least_coverage` of its time, and if the file's quality flags call at
    least `least_measured` of them measured or well filled.
    """
    with concerning(path):
        table = Table(path, STAMPS)
        stamps = table.text(next(name for name in STAMPS if name in table))
        layout = {6: "%Y%m", 8: "%Y%m%d"}.get(len(stamps[0]), "%Y%m%d%H%M")
        times = pd.to_datetime(stamps, format=layout, errors="coerce")
        if (row := first_true(times.isna() | times.duplicated())) is not None:
            raise InputError(
                f"line {table.line(row)}: {stamps[row]!r} is repeated, or no time stamp of FLUXNET"
            )
        columns = {"gpp": gpp_column} if gpp_column else {}
        for key, flux in FLUXES.items():
            for name in reversed(flux.columns if key not in columns else ()):
                columns |= {key: name} if name in table and np.isfinite(table.numbers(name)).any() else {}
        if not columns:
            raise InputError("has neither GPP nor latent heat. Name a column of GPP with --gpp-column")
        step = times.sort_values().diff().min().total_seconds() if len(stamps[0]) > 8 else DAY
        if step > DAY or (len(stamps[0]) == 8 and times.sort_values().diff().min().days > 1):
            raise InputError("is not half-hourly, hourly, daily or monthly")
        scales = {"gpp": CARBON_PER_MICROMOL if step < DAY else 1e-3 / DAY, "evspsbl": 1 / LATENT_HEAT}
        month = 12 * times.dt.year + times.dt.month - 1
        needed = (
            least_coverage * times.dt.days_in_month.groupby(month).first() * DAY / step * (len(stamps[0]) > 6)
        )
        values = {
            key: pd.Series(table.numbers(name) * scales[key]).groupby(month) for key, name in columns.items()
        }
        months = {}
        for key, by_month in values.items():
            is_filled = _measured(table, columns[key], step < DAY).groupby(month).mean() < least_measured
            months[key] = by_month.mean()[(by_month.count() >= needed) & ~is_filled].dropna()
        return Tower(path.name, columns, months)


def _measured(table: Table, column: str, is_hourly: bool) -> "pd.Series[float]":
    """The share of each row that is good data. Hours are flagged from 0, the best; days give that share."""
    name = re.sub(r"^GPP_[ND]T", "NEE", column.upper()) + "_QC"
    flags = pd.Series(table.numbers(name) if name in table else np.full(len(table), np.nan))
    return (flags <= 1).astype(float).where(flags.notna()) if is_hourly else flags


def paired(run: RunSummary, name: str, observed: "pd.Series[float]") -> tuple[Floats, Floats, Floats]:
    """The middle [yr] and both means of each month, or longer record, that run and tower have whole."""
    if run.cells > 1:
        raise InputError(f"has {run.cells:,} cells, and a tower is compared with a run of one")
    if name not in run.series:
        raise InputError(f"has no {name} to set against the tower. It needs driver: weather")
    months = pd.DataFrame((12 * run.bounds).round(6), columns=["start", "end"]).assign(value=run.series[name])
    months["length"] = months["end"] - months["start"]
    rows = []
    for first, records in months.groupby(months["start"] // 1):
        last = records["end"].max()
        if records["start"].min() == first and last % 1 == 0:
            seen = observed.reindex(range(int(first), int(last))).mean(skipna=False)
            rows.append([(first + last) / 24, np.average(records["value"], weights=records["length"]), seen])
    both = np.array([row for row in rows if np.isfinite(row[2])])
    if not len(both):
        raise InputError(
            "has no whole month or record in common with the tower. See time.start and output.every"
        )
    return both[:, 0], both[:, 1], both[:, 2]
