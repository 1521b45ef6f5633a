"""Locks between processes on one file. Windows, and some clusters' file systems, have none."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from bmi_dgvm.files.safe_writes import written


def _takes_lock(file: IO[bytes], is_exclusive: bool, waits: bool) -> bool:
    """Lock an open file until it is closed. False if another holds it."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(
                file, (fcntl.LOCK_EX if is_exclusive else fcntl.LOCK_SH) | (0 if waits else fcntl.LOCK_NB)
            )
        except BlockingIOError:
            return False
        except OSError:
            pass
    return True


def is_held(path: Path) -> bool:
    """Whether a file is locked, as by `holding`, or by the NetCDF library while it writes the file."""
    with suppress(OSError), path.open("rb") as file:
        return not _takes_lock(file, is_exclusive=False, waits=False)
    return False


@contextmanager
def holding(path: Path, waits: bool) -> Iterator[bool]:
    """Hold a lock file, which exists only so long. Yields False if another holds it, unless it `waits`."""
    while True:
        with written(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            file = path.open("ab")
        with file:
            if not _takes_lock(file, is_exclusive=True, waits=waits):
                yield False
                return
            if is_same_file(path, os.fstat(file.fileno())):  # or else its last holder has removed it
                try:
                    yield True
                finally:
                    if sys.platform == "win32":
                        file.close()
                    with suppress(OSError):
                        path.unlink()
                return


def is_same_file(path: Path, status: os.stat_result) -> bool:
    """Whether a path still leads to the file that had this status."""
    with suppress(OSError):
        return os.path.samestat(path.stat(), status)
    return False
