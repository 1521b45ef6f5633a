"""Runs side by side, and against a flux tower, from their output files alone."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from bmi_dgvm.comparison import figures
from bmi_dgvm.comparison.run import Run, read_runs
from bmi_dgvm.comparison.tower import FLUXES, Tower, paired, read_tower
from bmi_dgvm.errors import concerning
from bmi_dgvm.plots import save

LAST_YEARS = 10


def compare(
    paths: Sequence[Path], tower_file: Path | None, gpp_column: str | None, folder: Path
) -> tuple[list[list[str]], list[Path]]:
    """Returns the rows of a table, and the figures that were drawn in `folder`."""
    runs, tower = read_runs(paths), read_tower(tower_file, gpp_column) if tower_file else None
    rows = [["", *(run.label for run in runs)], *_means(runs), *(_scores(runs, tower) if tower else ())]
    drawn = {
        "time": figures.history(runs),
        "sizes": figures.sizes(runs),
        "tower": tower and figures.tower(runs, tower),
    }
    return rows, save({folder / f"compare_{name}.png": figure for name, figure in drawn.items() if figure})


def _means(runs: Sequence[Run]) -> Iterator[list[str]]:
    yield [f"Means over the land and the last {LAST_YEARS} years", *[""] * len(runs)]
    for name, (label, _) in figures.SHOWN.items():
        if any(name in run.series for run in runs):
            means = (
                run.recent(name, LAST_YEARS) * figures.scale(name, run) if name in run.series else None
                for run in runs
            )
            yield [f"  {label}", *("" if mean is None else f"{mean:.4g}" for mean in means)]


def _scores(runs: Sequence[Run], tower: Tower) -> Iterator[list[str]]:
    yield [f"Against {tower.name}", *[""] * len(runs)]
    for name, observed in tower.months.items():
        columns = []
        for run in runs:
            with concerning(run.path):
                years, own, seen = paired(run, name, observed)
            varies = len(own) > 2 and own.std() > 0 and seen.std() > 0
            correlation = f"{np.corrcoef(own, seen)[0, 1]:.2f}" if varies else ""
            span = f"{int(years[0])} to {int(years[-1])}"
            columns.append([span, str(len(own)), f"{own.mean() / seen.mean() - 1:+.0%}", correlation])
        for label, *cells in zip(
            ("years", "periods in common", "error of the mean", "r"), *columns, strict=True
        ):
            yield [f"  {FLUXES[name].label} ({tower.columns[name]}): {label}", *cells]
