"""Tasks on dask.distributed. Workers must see the same files under the same paths."""

import logging
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.version import __version__
from bmi_dgvm.simulation.blocks import Task, carry_out

CONNECT_SECONDS = 20


def local_cluster(workers: int) -> Any:
    """So many processes of one thread each, on free ports of loopback."""
    from distributed import LocalCluster

    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=0,
        silence_logs=logging.ERROR,
    )


@contextmanager
def connected(workers: int | None, scheduler: Any) -> Iterator[Any]:
    """A dask client: of so many new `workers`, of the `scheduler` at an address, or the caller's own."""
    if scheduler is not None and not isinstance(scheduler, str):
        yield scheduler
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--workers and --scheduler need dask. Install the extra 'cluster'") from None
    with ExitStack() as stack:
        address: Any = scheduler or stack.enter_context(local_cluster(workers or 1))
        try:
            client = stack.enter_context(Client(address, timeout=CONNECT_SECONDS, set_as_default=False))
        except (OSError, ValueError) as error:
            raise InputError(f"--scheduler: no dask scheduler answers at {scheduler} ({error})") from None
        yield client


def completed(client: Any, tasks: Sequence[Task]) -> Generator[None, None, None]:
    """Yield as each task ends. That of a worker that dies goes to another, and resumes."""
    from distributed import KilledWorker, as_completed

    futures = client.map(_on_worker, tasks, version=__version__, pure=False)
    try:
        for future in as_completed(futures, loop=client.loop):
            if refusal := future.result():
                raise InputError(refusal)
            yield
    except KilledWorker:
        raise InputError(
            "one block has killed several workers, most likely for want of memory. Give them more and pass "
            "--resume, or lower block_cells"
        ) from None
    finally:
        client.cancel(futures)


def _on_worker(task: Task, version: str) -> str | None:
    """Carry out a task. Returns what is wrong with the input: dask would log an exception as a crash."""
    if version != __version__:
        return f"a worker has bmi-dgvm {__version__}, not {version}. Install the same on all"
    if not task.stem.parent.is_dir():
        return f"a worker cannot see {task.stem.parent}. Put the output on a file system that all share"
    try:
        carry_out(task)
    except InputError as error:
        return str(error)
    return None
