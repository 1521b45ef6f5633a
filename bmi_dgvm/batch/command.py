"""What `bmi-dgvm run` does."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import numpy as np
import typer
from rich.console import Console
from rich.progress import Progress

from bmi_dgvm import report
from bmi_dgvm.assembly import assemble
from bmi_dgvm.batch import blocks, cluster, joining, signals
from bmi_dgvm.batch.checkpoints import CheckpointedRun, Stopped
from bmi_dgvm.batch.folder import can_resume, claimed, is_finished
from bmi_dgvm.case import Case
from bmi_dgvm.config.schema import Config
from bmi_dgvm.destinations import check_destinations
from bmi_dgvm.errors import concerning
from bmi_dgvm.model import Model
from bmi_dgvm.totals import Total, added, totals


def run(config: Config, path: Path, resume: bool, workers: int | None, scheduler: str | None) -> None:
    """Run a config that has an output path, and say how it went."""
    started, is_split = time.perf_counter(), bool(workers or scheduler or config.ensemble)
    model = None if is_split else Model(config, path)
    with concerning(path):
        case = model.case if model else assemble(config, path, np.zeros(1, np.int64))
        output = case.config.output.path
        assert output
        if resume and is_finished(case, output):
            typer.echo(f"{output} is already finished.")
            return
        case.clock.check_has_length()
        _warn_of_no_forcing(case)
        check_destinations(case, are_own=can_resume(output))
        if model:  # blocks touch no output until all have ended
            case.inputs.verify(case.clock.now, case.clock.end)
    with signals.caught(at_once=is_split) as received:
        try:
            if model:
                budgets, shown = _whole(model, path, output, resume, received)
            else:
                budgets, shown = _in_blocks(case, config, path, output, resume, workers, scheduler)
        except (Stopped, KeyboardInterrupt):
            typer.echo("Stopped. To carry on from the last checkpoint, run again with --resume.", err=True)
            raise typer.Exit(128 + (received or [2])[0]) from None
    report.summary(case, budgets, time.perf_counter() - started, shown)


def _warn_of_no_forcing(case: Case) -> None:
    """A command has no host to set the inputs."""
    forcing, needed = case.config.forcing, "npp" if case.config.driver == "host" else "precipitation"
    if not (forcing.path or forcing.climatology or needed in forcing.constant):
        case.notes.warn("forcing", f"nothing gives {needed}, so it is zero. See forcing.path")


@contextmanager
def _progress_bar() -> Iterator[Callable[[str, float], None]]:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Starting", total=1)
        yield lambda stage, share: bar.update(task, description=stage, completed=share)


def _whole(
    model: Model, path: Path, output: Path, resume: bool, received: list[int]
) -> tuple[list[Total], int]:
    """Returns the budgets, and the count of the notes that were shown."""
    with concerning(path), claimed(model.case, output, resume) as folder:
        checkpointed = CheckpointedRun(model, folder)
        report.notes(model.case)
        shown = len(model.case.notes)
        if checkpointed.resumed_at:
            typer.echo(f"Resuming from {checkpointed.resumed_at}.\n")
        with _progress_bar() as show:
            checkpointed.carry_out(show, lambda: bool(received))
    return totals(model), shown


def _in_blocks(
    case: Case,
    config: Config,
    path: Path,
    output: Path,
    resume: bool,
    workers: int | None,
    scheduler: str | None,
) -> tuple[list[Total], int]:
    with concerning(path):
        configs, ranges = blocks.members(config), blocks.split(case, bool(workers or scheduler))
    blocks.check_members(configs, path)
    case.notes.say(
        "tasks",
        f"{len(ranges):,} blocks of up to {len(ranges[0]):,} cells"
        + f", for each of {len(configs):,} members" * bool(config.ensemble),
    )
    with concerning(path), ExitStack() as stack:
        client = stack.enter_context(cluster.connected(workers, scheduler)) if workers or scheduler else None
        tasks = blocks.tasks(configs, ranges, stack.enter_context(claimed(case, output, resume, len(ranges))))
        report.notes(case)
        shown, every = len(case.notes), [task for own in tasks for task in own]
        done = cluster.completed(client, every) if client else blocks.in_turn(every, config.threads)
        with _progress_bar() as show, closing(done):
            for count, _ in enumerate(done, 1):
                show("Running", count / len(every))
            show("Joining", 1)
            budgets = _finish(case, tasks, output)
    return budgets, shown


def _finish(case: Case, tasks: list[list[blocks.Task]], output: Path) -> list[Total]:
    outcomes, wanted = [task.outcome() for own in tasks for task in own], case.config.output
    known = {note.topic for note in case.notes if note.is_warning}
    for number, (_, notes) in enumerate(outcomes):
        for topic, text, is_warning in notes:
            if is_warning and topic not in known:
                known.add(topic)
                count = sum(any(n.is_warning and n.topic == topic for n in own) for _, own in outcomes)
                case.notes.warn(topic, f"in {count:,} of {len(outcomes):,} blocks. In the first: {text}")
            elif number == 0 and topic == "start" and not is_warning:
                case.notes.say(topic, text)
    joining.join_outputs(case, tasks, output)
    if wanted.state:
        joining.join_states(case, tasks[0], wanted.state)
    if wanted.trees:
        joining.join_trees(tasks[0], wanted.trees)
    return added([own for own, _ in outcomes])
