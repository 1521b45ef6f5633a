"""Run a kernel over ranges of cells on several threads.

Kernels release the GIL, so plain Python threads serve. Unlike numba's own threading layers they may be
used by two models at once and after a fork, and they sleep while the host model works.
"""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from typing import Generic, TypeVar

import numba

T = TypeVar("T")


def default_threads() -> int:
    """The cores this process may use, or NUMBA_NUM_THREADS where that is set."""
    return int(numba.config.NUMBA_NUM_THREADS)


class PerThread(Generic[T]):
    """Scratch arrays, which `make` allocates once for each thread that asks for them."""

    def __init__(self, make: Callable[[], T]) -> None:
        self._make, self._local = make, threading.local()

    def get(self) -> T:
        """The calling thread's own."""
        if not hasattr(self._local, "made"):
            self._local.made = self._make()
        return self._local.made


@cache
def _pool(workers: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(workers, thread_name_prefix="dgvm")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # a child inherits no threads


def over_cells(work: Callable[[int, int], None], cells: int, grain: int, threads: int) -> None:
    """Call ``work(first, stop)`` on ranges that cover all cells and start at multiples of `grain`."""
    grains = -(-cells // grain)
    shares = min(threads, grains)
    if shares <= 1:
        work(0, cells)
        return
    edges = [min(cells, grains * share // shares * grain) for share in range(shares + 1)]
    others = [_pool(threads - 1).submit(work, edges[i], edges[i + 1]) for i in range(1, shares)]
    try:
        work(edges[0], edges[1])
    finally:
        wait(others)
    for other in others:
        other.result()
