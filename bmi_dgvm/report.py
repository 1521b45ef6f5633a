"""What the commands print."""

import math
from collections.abc import Iterable, Sequence

import typer

from bmi_dgvm.case import Case
from bmi_dgvm.model import Model
from bmi_dgvm.notes import Note
from bmi_dgvm.output_file import columns, expected_bytes

PROGRAM_BYTES = 250e6
"""Python with our libraries loaded."""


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


def plan(model: Model) -> None:
    """What a run would need and write."""
    case, wanted = model.case, model.case.config.output
    outputs = case.scheme.outputs
    arrays = [field.values for field in case.scheme.get_state().values()]
    arrays += [
        *outputs.total.values(),
        *outputs.by_pft.values(),
        *(s.values for s in case.inputs.slots.values()),
    ]
    memory = sum(array.nbytes for array in arrays) + sum(
        stream.memory for stream in case.inputs.streams.values()
    )
    memory += 3 * sum(column.source.nbytes for column in columns(case).values())
    size = f"about {_megabytes(expected_bytes(case))}" if math.isfinite(case.clock.end) else "no end set"
    exists = "; it exists, so run needs --overwrite" * bool(wanted.path and wanted.path.exists())
    table(
        [
            ("memory", f"about {_megabytes(PROGRAM_BYTES + memory)}"),
            ("output", f"{wanted.path}, every {wanted.every}, {size}{exists}"),
        ]
    )
    typer.echo("The config and its files can be read.")


def summary(model: Model, wall_seconds: float, notes_shown: int) -> None:
    """The budgets of a finished run, and the warnings that came after the first so many notes."""
    case, budget = model.case, model.budget
    weights = case.grid.area_shares()
    terms = {
        "at the start": budget.initial_carbon,
        "+ NPP": budget.ledger.npp,
        "− local litter": budget.ledger.local_litter,
        "− demographic litter": budget.ledger.demographic_litter,
        "− removal": budget.ledger.removal,
        "= at the end": budget.ledger.carbon,
    }
    typer.echo("Vegetation carbon budget [kg m-2], mean by area")
    table(
        [
            *((f"  {label}", f"{weights @ values:12.6f}") for label, values in terms.items()),
            ("  largest imbalance in any cell", f"{budget.worst_imbalance:12.1e}"),
        ]
    )
    for balance in model.balances:
        typer.echo(f"{balance.title} budget [{balance.units}]")
        rows = {"at the start": balance.initial, **balance.terms(), "= at the end": balance.stock}
        lines = [(f"  {label}", f"{weights @ values:14.6f}") for label, values in rows.items()]
        table([*lines, ("  largest imbalance in any cell", f"{balance.worst_imbalance:14.1e}")])
    _warn(case.notes[notes_shown:])
    typer.echo(f"Ran to {case.clock.date(case.clock.now)} in {wall_seconds:.1f} s.")
    if case.config.output.state:
        typer.echo(f"Saved the state in {case.config.output.state}")
    typer.echo(f"Next: bmi-dgvm plot {case.config.output.path}")


def _megabytes(size: float) -> str:
    return f"{math.ceil(size / 1e6):,} MB"
