"""Finding the files that a config names."""

from collections.abc import Sequence
from pathlib import Path

from bmi_dgvm.core.errors import InputError
from bmi_dgvm.files.in_memory import DataFile, InMemory


def expand(patterns: Sequence[DataFile]) -> list[DataFile]:
    """The files that paths and globs stand for, each once."""
    paths: list[DataFile] = []
    for pattern in patterns:
        if isinstance(pattern, InMemory):
            paths.append(pattern)
            continue
        if pattern.is_dir():
            raise InputError(f"{pattern} is a folder. Name its files, as in {pattern / '*.nc'}")
        found = [pattern] if pattern.exists() else _matches(pattern)
        if not found:
            raise InputError(f"{pattern}: no such file. Paths are relative to the config file")
        paths += [path.resolve() for path in found]
    return list(dict.fromkeys(paths))


def _matches(pattern: Path) -> list[Path]:
    folder = next(parent for parent in pattern.parents if parent.is_dir())  # its name may hold brackets
    try:
        return sorted(folder.glob(str(pattern.relative_to(folder))))
    except ValueError as error:
        raise InputError(f"{pattern}: {error}") from None
