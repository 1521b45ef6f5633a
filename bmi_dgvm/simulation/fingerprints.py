"""Telling whether a run's input files are still those that it started with."""

import zlib
from collections.abc import Mapping
from pathlib import Path

from bmi_dgvm.core.errors import InputError
from bmi_dgvm.readers.case import Case

LARGEST_READ = 2**28
"""A file of more bytes than this is known by when it was last written, because reading it all takes long."""


def take_fingerprints(case: Case) -> dict[str, str]:
    """For each data file that a case reads, by its path, a text that changes if the file does."""
    return {str(path): _fingerprint(path) for path in data_files(case)}


def data_files(case: Case) -> list[Path]:
    """The files that a case reads, but for its config, whose meaning is compared instead."""
    return [path for path in case.sources if path.suffix not in (".yaml", ".yml")]


def changed_files(case: Case, saved: Mapping[str, str] | None, since: Path) -> list[str]:
    """The input files that differ from the `saved` fingerprints; with none, those newer than a file."""
    if saved is None:
        return [str(path) for path in data_files(case) if path.stat().st_mtime > since.stat().st_mtime]
    return [path for path in {**saved, **case.fingerprints} if saved.get(path) != case.fingerprints.get(path)]


def _fingerprint(path: Path) -> str:
    try:
        status = path.stat()
        if status.st_size > LARGEST_READ:
            return f"{status.st_size} bytes, written at {status.st_mtime:.0f}"
        checksum = 0
        with path.open("rb") as file:
            while block := file.read(2**22):
                checksum = zlib.crc32(block, checksum)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    return f"{status.st_size} bytes, CRC-32 {checksum:08x}"
