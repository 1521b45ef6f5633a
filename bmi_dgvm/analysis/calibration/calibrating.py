"""A calibration from its config to its files."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from bmi_dgvm.analysis.calibration.fitting import Search
from bmi_dgvm.analysis.calibration.outcome import Fit, outcome, rounded
from bmi_dgvm.analysis.calibration.problem import Problem
from bmi_dgvm.analysis.calibration.trials import Journal
from bmi_dgvm.config.calibration import Calibration
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.dates import Duration
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.safe_writes import replacing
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
    if output and journal_path:
        tables = [
            table
            for case in calibration.cases
            for table in (case.tower, case.table)
            if isinstance(table, Path)
        ]
        for path in (output, scores_path(output)):
            check_destination(
                path, overwrite or (resume and journal_path.exists()), [*tables, *problem.sources]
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
        values = rounded(search.best(), problem)
        (after,) = search.simulate([values], problem.targets, "After the fit")
    notes.say("search", f"{calibration.optimiser}, with {search.runs:,} new runs")
    if not search.has_converged:
        notes.warn("search", f"it was still improving after {calibration.iterations} iterations")
    for parameter in search.without_effect:
        notes.warn(
            str(parameter), "a small change in it changed nothing that was observed, so it is not fitted"
        )
    fit = outcome(problem, values, before, after, notes)
    if output:
        for path, text in (
            (scores_path(output), fit.scores.to_csv(float_format="%.4g")),
            (output, fit.as_yaml()),
        ):
            with replacing(path) as partial:
                partial.write_text(text, "utf-8")
        journal.discard()
    return fit


def scores_path(output: Path) -> Path:
    """The table of each case's fit that goes with a file of fitted parameters."""
    return output.with_name(f"{output.stem}_scores.csv")
