"""Tasks on dask.distributed. Workers must see the same files under the same paths."""

import logging
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import Any, TypeVar

from bmi_dgvm.core.dates import DAY, Duration
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.version import __version__
from bmi_dgvm.simulation.blocks import Task, carry_out

T = TypeVar("T")
R = TypeVar("R")
CONNECT_SECONDS = 20
PATIENCE = Duration(seconds=300.0)
"""How long a run waits by default once its cluster has lost every worker."""
_RESUME = "What has ended is kept: pass --resume to carry on"
_LOG = logging.getLogger("bmi_dgvm_cluster")
"""Apart from the logger of notes, which the commands silence."""
_POLL_SECONDS, _COUNT_SECONDS = 0.05, 1.0
_MALLOC = {"MALLOC_TRIM_THRESHOLD_": 2**28, "MALLOC_MMAP_THRESHOLD_": 2**25}
"""Workers keep the memory of freed arrays. Under dask's default they fetch it anew for each, page by page."""


def local_cluster(workers: int) -> Any:
    """So many processes of one thread each, on free ports of loopback."""
    import dask
    from distributed import LocalCluster

    with dask.config.set({f"distributed.nanny.pre-spawn-environ.{key}": own for key, own in _MALLOC.items()}):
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
        for logger in map(logging.getLogger, ("distributed.client", "distributed.core", "distributed.utils")):
            logger.addFilter(_has_no_traceback)  # dask logs several for a lost scheduler, which we report
            stack.callback(logger.removeFilter, _has_no_traceback)
        address: Any = scheduler or stack.enter_context(local_cluster(workers or 1))
        try:
            client = stack.enter_context(Client(address, timeout=CONNECT_SECONDS, set_as_default=False))
        except (OSError, ValueError) as error:
            raise InputError(f"--scheduler: no dask scheduler answers at {scheduler} ({error})") from None
        yield client


def _has_no_traceback(record: logging.LogRecord) -> bool:
    return not record.exc_info


def completed(
    client: Any, tasks: Sequence[Task], wait: Duration | None = None
) -> Generator[None, None, None]:
    """Yield as each task ends. That of a worker that dies goes to another, and resumes."""
    with closing(results(client, _carry_out_if_seen, tasks, wait)) as done:
        yield from (None for _ in done)


def results(
    client: Any, work: Callable[[T], R], items: Sequence[T], wait: Duration | None = None
) -> Generator[tuple[int, R], None, None]:
    """Do some `work` on each of the items, and yield its number and result as each ends.

    With no workers it gives up after `wait`. By default it waits for the first as long as it takes, since
    they may be in a queue, and after that for `PATIENCE`.
    """
    from distributed import KilledWorker, as_completed
    from distributed.comm import CommClosedError

    futures: list[Any] = []
    try:
        futures = client.map(
            _on_worker,
            [_Sealed(*item) for item in enumerate(items)],
            work=work,
            version=__version__,
            pure=False,
        )
        done, watch = as_completed(futures, loop=client.loop), _WorkerWatch(client, wait)
        while not done.is_empty():
            for future in (batch := done.next_batch(block=False)):
                if isinstance(outcome := future.result(), InputError):
                    raise outcome
                watch.has_had_workers = True
                yield outcome
            if not batch:
                watch.check()
                time.sleep(_POLL_SECONDS)
    except KilledWorker:
        raise InputError(
            "one block has killed several workers, most likely for want of memory. Give them more and pass "
            "--resume, or lower block_cells"
        ) from None
    except Exception as error:
        if (
            isinstance(error, CancelledError | ConnectionError | CommClosedError)
            or client.status != "running"
        ):
            raise InputError(f"the cluster's scheduler was lost. {_RESUME}") from None
        raise
    finally:
        if client.status == "running":
            with suppress(OSError):
                client.cancel(futures)


class _WorkerWatch:
    """Raises once a cluster has been without workers for too long."""

    def __init__(self, client: Any, wait: Duration | None) -> None:
        self._client, self._wait = client, wait
        self._counted_at = self._seen_at = time.monotonic()
        self.has_had_workers = self._has_warned = False

    def check(self) -> None:
        """Count the workers, if that has not just been done."""
        if (now := time.monotonic()) - self._counted_at < _COUNT_SECONDS:
            return
        self._counted_at = now
        try:
            has_workers = self._client.status == "running" and bool(self._client.nthreads())
        except OSError:
            raise ConnectionError from None
        if self._client.status != "running":
            raise ConnectionError
        if has_workers:
            self._seen_at, self.has_had_workers, self._has_warned = now, True, False
            return
        wait = self._wait or (PATIENCE if self.has_had_workers else None)
        if wait and now - self._seen_at > wait.seconds + 31 * DAY * wait.months:
            raise InputError(
                f"the cluster has had no workers for {wait}. {_RESUME}. To wait longer, pass --wait"
            )
        if not self._has_warned:
            self._has_warned = True
            _LOG.warning(
                "The cluster has no workers. Waiting for one%s.", f", for up to {wait}" if wait else ""
            )


class _Sealed:
    """An item and its number, which dask is not to search for tasks of its own."""

    def __init__(self, number: int, item: Any) -> None:
        self.number, self.item = number, item


def _on_worker(sealed: _Sealed, work: Callable[[Any], R], version: str) -> tuple[int, R] | InputError:
    """Do one item's work. An `InputError` is returned, because dask would log it as a crash."""
    if version != __version__:
        return InputError(f"a worker has bmi-dgvm {__version__}, not {version}. Install the same on all")
    try:
        return sealed.number, work(sealed.item)
    except InputError as error:
        return InputError(str(error))


def _carry_out_if_seen(task: Task) -> None:
    if not task.stem.parent.is_dir():
        raise InputError(
            f"a worker cannot see {task.stem.parent}. Put the output on a file system that all share"
        )
    carry_out(task)
