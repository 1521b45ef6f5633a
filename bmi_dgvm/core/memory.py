"""What a run needs of memory, and what there is."""

import math
import os
import sys
from contextlib import suppress
from pathlib import Path

from bmi_dgvm.core.errors import InputError

PROGRAM_BYTES = 250e6
"""The memory that Python takes with our libraries loaded."""
_GROUP_LIMITS = ("/sys/fs/cgroup{}/memory.max", "/sys/fs/cgroup/memory{}/memory.limit_in_bytes")


def available() -> float:
    """The memory to be had [bytes]: the machine's, or less under a limit of the process, container or batch
    job.
    """
    if sys.platform == "win32":
        return math.inf
    import resource

    limits = [
        os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"),
        resource.getrlimit(resource.RLIMIT_AS)[0],
    ]
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text("utf-8").splitlines():
            group = Path(line.split(":", 2)[2])
            for file in (
                pattern.format(level) for level in (group, *group.parents) for pattern in _GROUP_LIMITS
            ):
                with suppress(OSError, ValueError):
                    limits.append(int(Path(file).read_text("utf-8")))
    return min(limit for limit in limits if limit > 0)


def require(size: float, remedy: str) -> None:
    """Refuse a run that needs so many bytes, if they cannot be had."""
    if (size := PROGRAM_BYTES + size) > (limit := available()):
        raise InputError(
            f"the run needs about {in_words(size)} of memory, and has {in_words(limit)}. {remedy}"
        )


def in_words(size: float) -> str:
    """A count of bytes in MB or GB, rounded up.

    >>> in_words(2.5e6), in_words(3.1e13)
    ('3 MB', '31,000 GB')
    """
    return f"{math.ceil(size / 1e6):,} MB" if size < 1e10 else f"{math.ceil(size / 1e9):,} GB"
