"""A run as the command `run` watches it: its notes, a progress bar, Ctrl-C and a closing summary."""

import time
from contextlib import ExitStack

import typer

from bmi_dgvm.cli import report, signals
from bmi_dgvm.cli.progress import progress_bar
from bmi_dgvm.readers.case import Case
from bmi_dgvm.simulation.checkpoints import Stopped
from bmi_dgvm.simulation.running import Observer, Run


class _Terminal(Observer):
    """Prints the notes as a run starts, and then shows its progress."""

    def __init__(self, stack: ExitStack, signals_received: list[int]) -> None:
        self._stack, self._received = stack, signals_received
        self.notes_shown = 0

    def started(self, case: Case, resumed_at: str) -> None:
        report.notes(case)
        self.notes_shown = len(case.notes)
        if resumed_at:
            typer.echo(f"Resuming from {resumed_at}.\n")
        self._show = self._stack.enter_context(progress_bar())

    def progressed(self, stage: str, share: float) -> None:
        self._show(stage, share)

    def must_stop(self) -> bool:
        return bool(self._received)


def watch(run: Run, started: float) -> None:
    """Carry out a run that was set up at the `time.perf_counter` `started`, and say how it went."""
    if run.is_finished:
        typer.echo(f"{run.output} is already finished.")
        return
    with signals.caught(at_once=run.is_split) as received:
        try:
            with ExitStack() as stack:
                terminal = _Terminal(stack, received)
                budgets = run.carry_out(terminal)
        except (Stopped, KeyboardInterrupt):
            typer.echo("Stopped. To carry on from the last checkpoint, run again with --resume.", err=True)
            raise typer.Exit(128 + (received or [2])[0]) from None
    report.summary(run.case, budgets, time.perf_counter() - started, terminal.notes_shown)
