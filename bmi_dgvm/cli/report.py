"""What the commands print."""

import math
import shlex
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from bmi_dgvm.cli.progress import ShowProgress
from bmi_dgvm.core.grid import square_kilometres
from bmi_dgvm.core.notes import Note
from bmi_dgvm.core.units import PETAGRAM
from bmi_dgvm.readers.case import Case
from bmi_dgvm.simulation.budgets import BudgetTotal

if TYPE_CHECKING:
    from bmi_dgvm.analysis.calibration.outcome import Fit
    from bmi_dgvm.analysis.comparison import Comparison


def table(rows: Iterable[Sequence[str]]) -> None:
    """Print plain, aligned columns, which read the same in a terminal and in a batch job's log."""
    lines = list(rows)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        typer.echo("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())
    typer.echo()


def notes(case: Case) -> None:
    """Print how the case was read, with the warnings last."""
    table((note.topic, note.text) for note in case.notes if not note.is_warning)
    warn(case.notes)


def warn(notes: Sequence[Note]) -> None:
    """Print those of some notes that are warnings."""
    warnings = [note for note in notes if note.is_warning]
    for note in warnings:
        typer.secho(f"warning: {note.topic}: {note.text}", fg="yellow")
    if warnings:
        typer.echo()


def summary(case: Case, budgets: Sequence[BudgetTotal], wall_seconds: float, notes_shown: int) -> None:
    """Print the budgets of a finished run, and the warnings that came after the first `notes_shown` notes."""
    grid = case.grid.domain
    for title, area, amounts, worst in budgets:
        typer.echo(f"{title}, mean by area" + (" and member" if case.config.ensemble else ""))
        members = len(case.config.ensemble or [None])
        is_summed = grid.has_areas and ("carbon" in title or "Wood" in title)
        lines = [
            (
                f"  {label}",
                f"{amount / area:14.6f}",
                f"{amount / members / PETAGRAM:12.5g} PgC" if is_summed else "",
            )
            for label, amount in amounts.items()
        ]
        table([*lines, ("  largest imbalance in any cell", f"{worst:14.1e}", "")])
    if grid.has_areas:
        known = (
            "" if grid.land_fraction is not None else ", with each cell as all land (see grid.land_fraction)"
        )
        typer.echo(f"Totals are over {square_kilometres(grid)}{known}.")
    for note in case.notes[notes_shown:]:
        if note.topic == "spin-up" and not note.is_warning:
            typer.echo(f"Spin-up: {note.text}.")
    warn(case.notes[notes_shown:])
    typer.echo(f"Ran to {case.clock.date(case.clock.end)} in {wall_seconds:.1f} s.")
    if case.config.output.state:
        typer.echo(f"Saved the state in {case.config.output.state}")
    path = str(case.config.output.path)
    typer.echo(f"Wrote {path}" if case.config.ensemble else f"Next: bmi-dgvm plot {shlex.quote(path)}")


def comparison(found: "Comparison", tower: Path | None) -> None:
    """Print the means of some runs side by side, and their scores against a tower and against maps."""

    def row(label: str, values: Iterable[float], layout: str) -> list[str]:
        return [label, *("" if math.isnan(value) else format(value, layout) for value in values)]

    blanks = [""] * len(found.means.columns)
    rows = [["", *found.means.columns], ["Means over the land and the last 10 years", *blanks]]
    rows += [row(f"  {label}", values, ".4g") for label, values in found.means.iterrows()]
    statistics = (
        {name: found.scores.loc[[name]].droplevel(0) for name in found.scores.index.unique(0)}
        if len(found.scores)
        else {}
    )
    for name in [name for name in statistics if name.startswith("Between the censuses")]:
        rows.append([name, *blanks])
        rows += [
            row(f"  {label}", values, ".3g" if values.max() < 1e3 else ",.0f")
            for label, values in statistics.pop(name).iterrows()
        ]
    maps = {name: own for name, own in statistics.items() if "RMSE" in own.index}
    if tower:
        rows.append([f"Against {tower.name}", *blanks])
        for flux in (name for name in statistics if name not in maps):
            first, last, periods, error, correlation = statistics[flux].to_numpy()
            rows += [
                [f"  {flux}: years", *(f"{a:.0f} to {b:.0f}" for a, b in zip(first, last, strict=True))],
                row(f"  {flux}: periods in common", periods, ".0f"),
                row(f"  {flux}: error of the mean", error, "+.0%"),
                row(f"  {flux}: r", correlation, ".2f"),
            ]
    if len(rows) > 2:
        table(rows)
    for run in found.scores.columns if maps else ():
        typer.echo(f"{run} against the maps, over the cells that both have")
        names = list(dict.fromkeys(statistic for own in maps.values() for statistic in own.index))
        table([["", *names], *(row(name, own[run].reindex(names), ".4g") for name, own in maps.items())])


def with_stages(show: ShowProgress) -> ShowProgress:
    """Progress that also prints each new stage, where there is no terminal for a bar."""
    stages = set()

    def shown(stage: str, share: float) -> None:
        if stage not in stages and not sys.stderr.isatty():
            stages.add(stage)
            typer.echo(stage, err=True)
        show(stage, share)

    return shown


def fit(found: "Fit") -> None:
    """Print a calibration's parameters, and its errors before and after."""
    table((note.topic, note.text) for note in found.notes if not note.is_warning)
    typer.echo(f"{found.values.to_string()}\n\nMedian errors, relative to the observed mean:")
    typer.echo(found.summary.to_string(float_format="{:.1%}".format) + "\n")
    warn(found.notes)
