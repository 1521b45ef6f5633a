"""A run cut into tasks: one for each block of cells and member of an ensemble."""

import json
import math
from collections.abc import Generator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bmi_dgvm.config.schema import Config, Member
from bmi_dgvm.config.values import overlaid
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.notes import Note, quietly
from bmi_dgvm.files.safe_writes import replacing
from bmi_dgvm.readers.case import Case
from bmi_dgvm.schemes import adapter_for
from bmi_dgvm.simulation.budgets import BudgetTotal, totals
from bmi_dgvm.simulation.checkpoint_folder import claimed
from bmi_dgvm.simulation.checkpoints import CheckpointedRun
from bmi_dgvm.simulation.model import Model

FEWEST_BLOCKS = 8


class Task(NamedTuple):
    """One block of cells of one member.

    Its files have the suffixes .nc, .state.nc, .csv and, once done, .json.
    """

    config: Config
    cells: range
    stem: Path

    def file(self, suffix: str) -> Path:
        """The path of the task's file that has this suffix."""
        return self.stem.with_suffix(suffix)

    def outcome(self) -> tuple[list[BudgetTotal], list[Note]]:
        """The budgets and the notes of a task that is done."""
        saved = json.loads(self.file(".json").read_text("utf-8"))
        return [BudgetTotal(*total) for total in saved["totals"]], [Note(*note) for note in saved["notes"]]


def members(config: Config) -> list[Config]:
    """The config of each member of the ensemble or, if there is none, the config alone."""

    def of(member: Member) -> Config:
        parameters = overlaid(config.parameters, member.parameters)
        seed = config.seed if member.seed is None else member.seed
        own = {"parameters": parameters, "seed": seed, "forcing": member.forcing.over(config.forcing)}
        return config.model_copy(update=own | {"ensemble": None})

    if config.ensemble and (config.output.state or config.output.table):
        raise InputError("an ensemble has no one output.state, trees or cohorts. Run that member alone")
    return [of(member) for member in config.ensemble or [Member()]]


def check_members(configs: list[Config], path: Path | None) -> None:
    """Raise now whatever would stop each member at its start, or keep their outputs from one file."""
    sizes = set()
    for number, config in enumerate(configs):
        with quietly(), concerning(f"ensemble.{number}" if len(configs) > 1 else None):
            case = Model(config, path, np.zeros(1, np.int64)).case
            case.clock.check_has_length()
            sizes.add(case.scheme.sizes)
    if len(sizes) > 1:
        raise InputError("ensemble: its members must have the same count of size classes")


def split(case: Case, is_on_cluster: bool) -> list[range]:
    """The cells of each block. They do not depend on the count of workers, so a run can be resumed on any."""
    cells, config = case.grid.domain.land.size, case.config
    if cells > 1 and (reason := adapter_for(case.config.scheme).ties_cells(config)):
        if is_on_cluster:
            raise InputError(
                f"{reason}, so the cells cannot be split. Run it without --workers or --scheduler"
            )
        return [range(cells)]
    size = config.block_cells or min(
        adapter_for(case.config.scheme).block_cells(config), math.ceil(cells / FEWEST_BLOCKS)
    )
    return [range(first, min(first + size, cells)) for first in range(0, cells, size)]


def tasks(configs: list[Config], blocks: list[range], folder: Path) -> list[list[Task]]:
    """A task for each member of the ensemble and, within that, for each block."""
    return [
        [Task(config, cells, folder / f"member{member}-block{block}") for block, cells in enumerate(blocks)]
        for member, config in enumerate(configs)
    ]


def carry_out(task: Task, threads: int | None = 1) -> None:
    """Run a task from wherever an earlier attempt left it."""
    if task.file(".json").exists():
        return
    wanted = task.config.output
    files = {
        "path": task.file(".nc"),
        "state": wanted.state and task.file(".state.nc"),
        "trees": wanted.trees and task.file(".csv"),
        "cohorts": wanted.cohorts and task.file(".csv"),
        "overwrite": True,
    }
    config = task.config.with_output(**files).model_copy(update={"threads": threads})
    with quietly():
        model = Model(config, cells=np.array(task.cells))
        with claimed(model.case, task.file(".nc"), resume=True, waits=True) as folder:
            CheckpointedRun(model, folder).carry_out()
    with replacing(task.file(".json")) as partial:
        partial.write_text(json.dumps({"totals": totals(model), "notes": model.case.notes}), "utf-8")


def in_turn(tasks: Sequence[Task], threads: int | None) -> Generator[None, None, None]:
    """Run tasks in this process, and yield as each ends."""
    for task in tasks:
        carry_out(task, threads)
        yield
