"""A calibration from its config to its files."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from bmi_dgvm.analysis.calibration.fitting import Search
from bmi_dgvm.analysis.calibration.outcome import Fit, outcome, rounded
from bmi_dgvm.analysis.calibration.problem import Problem
from bmi_dgvm.analysis.calibration.trials import Journal
from bmi_dgvm.config.calibration import Calibration
from bmi_dgvm.config.reading import read_yaml
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.dates import Duration
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.safe_writes import replacing
from bmi_dgvm.files.text import read_text
from bmi_dgvm.output.destinations import check_destination
from bmi_dgvm.simulation import cluster


def run_calibration(
    calibration: Calibration,
    configs: Sequence[Config],
    on_progress: Callable[[str, float], None],
    *,
    overwrite: bool = False,
    resume: bool = False,
    workers: int | None = None,
    scheduler: Any = None,
    wait: str | None = None,
) -> Fit:
    """Fit the parameters, and write the `output` if there is one, with the scores in a table beside it."""
    notes, output = Notes(), calibration.output
    if resume and not output:
        raise InputError("resume needs output, beside which the runs so far are kept")
    problem, patience = Problem(calibration, configs, notes), Duration.parse(wait) if wait else None
    journal_path = output and output.with_name(f"{output.name}.checkpoint")
    settings = calibration.model_dump_json(include={"parameters", "optimiser", "iterations"})
    mark = f"# Calibration {hashlib.sha256((problem.identity + settings).encode()).hexdigest()[:16]}\n"
    is_done = False
    if output and journal_path:
        if resume and output.is_file() and not journal_path.exists():
            is_done = read_text(output).endswith(mark)
        tables = [
            table
            for case in calibration.cases
            for table in (case.tower, case.table)
            if isinstance(table, Path)
        ]
        for path in (output, scores_path(output)):
            check_destination(
                path, overwrite or is_done or (resume and journal_path.exists()), [*tables, *problem.sources]
            )
        if journal_path.exists() and not (resume or overwrite):
            raise InputError(
                f"{journal_path} holds an unfinished calibration. Pass --resume, or --overwrite to start "
                "again"
            )
    journal = Journal(journal_path, problem.identity, resume)
    with cluster.connected(workers, scheduler) if workers or scheduler else nullcontext() as client:
        search = Search(problem, journal, client, patience, on_progress)
        (before,) = search.simulate([None], problem.targets, "Before the fit")
        if is_done and output:
            saved = read_yaml(output)["parameters"]
            values = [float(saved[own.word][own.key]) for own in problem.parameters]
        else:
            values = rounded(search.best(), problem)
        (after,) = search.simulate([values], problem.targets, "After the fit")
    notes.say(
        "search", "it was finished" if is_done else f"{calibration.optimiser}, with {search.runs:,} new runs"
    )
    if not (is_done or search.has_converged):
        notes.warn("search", f"it was still improving after {calibration.iterations} iterations")
    for parameter in search.without_effect:
        notes.warn(
            str(parameter), "a small change in it changed nothing that was observed, so it is not fitted"
        )
    fit = outcome(problem, values, before, after, notes)
    if output:
        for path, text in (
            (scores_path(output), fit.as_csv()),
            (output, fit.as_yaml() + mark),
        ):
            with replacing(path) as partial:
                partial.write_text(text, "utf-8")
        journal.discard()
    return fit


def scores_path(output: Path) -> Path:
    """The table of each case's fit that goes with a file of fitted parameters."""
    return output.with_name(f"{output.stem}_scores.csv")
