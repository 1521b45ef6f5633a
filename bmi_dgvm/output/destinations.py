"""Refusing to write where something would be lost."""

import os
from collections.abc import Sequence
from pathlib import Path

from bmi_dgvm.core.errors import InputError
from bmi_dgvm.output.output_file import columns
from bmi_dgvm.readers.case import Case


def check_destination(path: Path, overwrite: bool, others: Sequence[Path]) -> None:
    """Refuse to write a file that exists, cannot be written, or is one of the `others` under any name."""
    for other in others:
        if path.resolve() == other.resolve() or (path.exists() and other.exists() and path.samefile(other)):
            raise InputError(f"{path} is another file of this run, and would be lost. Choose another name")
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is a folder or a device. Give the name of a file")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"{path} cannot be written, because {folder} is not a folder open to writing")
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists. To replace it, pass --overwrite or set output.overwrite: true")


def check_state_destination(case: Case, path: Path, overwrite: bool) -> None:
    """Refuse a path for a state file.

    A run may replace the state that it started from, but no other file of its own.
    """
    restart, output = case.config.initial.restart, case.config.output.path
    others = [source for source in case.sources if not restart or source != restart.resolve()]
    check_destination(path, overwrite, others + ([output] if output else []))


def check_destinations(case: Case, are_own: bool = False) -> None:
    """Check every file that the config asks to have written.

    Those that `are_own` were left by this same run.
    """
    wanted, overwrite = case.config.output, are_own or case.config.output.overwrite
    columns(case)
    if wanted.path:
        check_destination(wanted.path, overwrite, case.sources)
    if wanted.trees:
        others = [path for path in (wanted.path, wanted.state) if path]
        check_destination(wanted.trees, overwrite, [*case.sources, *others])
    if wanted.state:
        check_state_destination(case, wanted.state, overwrite)
