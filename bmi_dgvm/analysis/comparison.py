"""Runs side by side, and against a flux tower, maps or a later census."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from bmi_dgvm.analysis.figure_set import Figures
from bmi_dgvm.analysis.figures import against, comparison
from bmi_dgvm.analysis.figures import hindcast as hindcast_figure
from bmi_dgvm.analysis.hindcast import SIDES, Hindcast, hindcast, later_census
from bmi_dgvm.analysis.reference import Reference, map_scores, pair_maps
from bmi_dgvm.analysis.run_summary import RunSummary, read_control, read_runs
from bmi_dgvm.analysis.tower import FLUXES, Tower, paired, read_tower
from bmi_dgvm.core.errors import concerning
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.in_memory import DataFile

LAST_YEARS = 10
CENSUS = "Between the censuses:"
STATISTICS = ("first year", "last year", "periods in common", "error of the mean", "r")


class Comparison(NamedTuple):
    """What `compare` finds. Both tables have a column for each run."""

    means: pd.DataFrame
    """Each variable's mean over the land and the last ten years, and then any difference from a control."""
    scores: pd.DataFrame
    """For GPP and ET against the tower: the years and periods in common, the relative error and r.

    For each quantity against maps: the years of each side, the means and totals, the bias, RMSE and r.
    Against a census: the change in basal area with its errors, and growth and mortality by diameter."""
    figures: Figures

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display(self.means, *([] if self.scores.empty else [self.scores]), self.figures)


def compare_outputs(
    outputs: Sequence[DataFile],
    tower_file: DataFile | None,
    gpp_column: str | None,
    labels: Sequence[str] = (),
    reference: Reference | None = None,
    control: DataFile | int | None = None,
    census: str | Path | None = None,
    notes: Notes | None = None,
) -> Comparison:
    """Compare some runs, under their own names or these `labels`, a tower's fluxes and a `reference`.

    A `control` is another output, or a member of each ensemble. A `census` is a later one of their inventory.
    """
    runs = read_runs(outputs, labels, may_be_steady=bool(reference) and not tower_file)
    tower, columns = read_tower(tower_file, gpp_column) if tower_file else None, [run.label for run in runs]
    paired_maps = [pair_maps(run.path, reference) for run in runs] if reference else []
    base = None if control is None else read_control(control)
    differences = [] if base is None else [run.less(base) for run in runs]
    notes = Notes() if notes is None else notes
    hindcasts = {run.label: hindcast(run.path, later_census(census), notes) for run in runs} if census else {}
    drawn = {
        "census": hindcasts and hindcast_figure.draw(hindcasts),
        "difference": base is not None and comparison.difference(runs, base),
        "time": any(run.series for run in runs) and comparison.history([run for run in runs if run.series]),
        "sizes": comparison.sizes(runs),
        "tower": tower and comparison.tower(runs, tower),
        **against.draw(dict(zip(columns, paired_maps, strict=False))),
    }
    means, scores = (
        pd.DataFrame(list(rows.values()), pd.Index(list(rows)), columns, dtype=float)
        for rows in (
            _means(runs) | _means(differences, " less the control's"),
            (_scores(runs, tower) if tower else {})
            | map_scores(paired_maps)
            | _census_scores(list(hindcasts.values())),
        )
    )
    return Comparison(means, scores, Figures({name: figure for name, figure in drawn.items() if figure}))


def _means(runs: Sequence[RunSummary], ending: str = "") -> dict[str, list[float]]:
    return {
        label + ending: [
            run.recent(name, LAST_YEARS) * comparison.scale(name, run) if name in run.series else np.nan
            for run in runs
        ]
        for name, (label, _) in comparison.SHOWN.items()
        if any(name in run.series for run in runs)
    }


def _census_scores(hindcasts: Sequence[Hindcast]) -> dict[tuple[str, str], list[float]]:
    by_run = []
    for own in hindcasts:
        rates = own.rates()
        title = f"{CENSUS} basal area from {rates.index[0]:g} cm [m² ha⁻¹ yr⁻¹]"
        by_run.append({(title, name): value for name, value in own.skill().items()})
        for edge, row in rates[rates["trees"] > 0].iterrows():
            title = f"{CENSUS} the class from {edge:g} cm"
            by_run[-1][title, "trees"] = row["trees", ""]
            for key, units in (("growth", "mm yr⁻¹"), ("mortality", "% yr⁻¹")):
                by_run[-1] |= {(title, f"{side} {key} [{units}]"): row[key, side] for side in SIDES}
    return {key: [own.get(key, np.nan) for own in by_run] for keys in by_run for key in keys}


def _scores(runs: Sequence[RunSummary], tower: Tower) -> dict[tuple[str, str], list[float]]:
    rows: dict[tuple[str, str], list[float]] = {}
    for name, months in tower.months.items():
        for run in runs:
            with concerning(run.path):
                years, modelled, observed = paired(run, name, months)
            varies = len(modelled) > 2 and modelled.std() > 0 and observed.std() > 0
            correlation = np.corrcoef(modelled, observed)[0, 1] if varies else np.nan
            values = (
                int(years[0]),
                int(years[-1]),
                len(years),
                modelled.mean() / observed.mean() - 1,
                correlation,
            )
            for statistic, value in zip(STATISTICS, values, strict=True):
                rows.setdefault((f"{FLUXES[name].label} ({tower.columns[name]})", statistic), []).append(
                    value
                )
    return rows
