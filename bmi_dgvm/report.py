"""What the commands print."""

import math
from collections.abc import Iterable, Sequence

import typer

from bmi_dgvm.case import Case
from bmi_dgvm.memory import PROGRAM_BYTES, in_words
from bmi_dgvm.notes import Note
from bmi_dgvm.output_file import columns, expected_bytes
from bmi_dgvm.totals import Total


def table(rows: Iterable[Sequence[str]]) -> None:
    """Print plain, aligned columns, which read the same in a terminal and in a batch job's log."""
    lines = list(rows)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        typer.echo("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())
    typer.echo()


def notes(case: Case) -> None:
    """How the case was read, with the warnings last."""
    table((note.topic, note.text) for note in case.notes if not note.is_warning)
    _warn(case.notes)


def _warn(notes: Sequence[Note]) -> None:
    warnings = [note for note in notes if note.is_warning]
    for note in warnings:
        typer.secho(f"warning: {note.topic}: {note.text}", fg="yellow")
    if warnings:
        typer.echo()


def plan(case: Case) -> None:
    """What a run would need and write."""
    wanted = case.config.output
    needed = PROGRAM_BYTES + case.kit.cell_bytes(case.config, case.pfts) * case.grid.land.size
    needed += sum(slot.values.nbytes for slot in case.inputs.slots.values())
    needed += sum(stream.memory for stream in case.inputs.streams.values())
    needed += 3 * sum(column.source.nbytes for column in columns(case).values())
    size = f"about {in_words(expected_bytes(case))}" if math.isfinite(case.clock.end) else "no end set"
    exists = "; it exists, so run needs --overwrite" * bool(wanted.path and wanted.path.exists())
    table(
        [
            ("memory", f"about {in_words(needed)}"),
            ("output", f"{wanted.path}, every {wanted.every}, {size}{exists}"),
        ]
    )
    typer.echo("The config and its files can be read.")


def summary(case: Case, budgets: Sequence[Total], wall_seconds: float, notes_shown: int) -> None:
    """The budgets of a finished run, and the warnings that came after the first so many notes."""
    for title, area, amounts, worst in budgets:
        typer.echo(f"{title}, mean by area" + " and member" * bool(case.config.ensemble))
        lines = [(f"  {label}", f"{amount / area:14.6f}") for label, amount in amounts.items()]
        table([*lines, ("  largest imbalance in any cell", f"{worst:14.1e}")])
    for note in case.notes[notes_shown:]:
        if note.topic == "spin-up" and not note.is_warning:
            typer.echo(f"Spin-up: {note.text}.")
    _warn(case.notes[notes_shown:])
    typer.echo(f"Ran to {case.clock.date(case.clock.end)} in {wall_seconds:.1f} s.")
    if case.config.output.state:
        typer.echo(f"Saved the state in {case.config.output.state}")
    typer.echo(f"{'Wrote' if case.config.ensemble else 'Next: bmi-dgvm plot'} {case.config.output.path}")
