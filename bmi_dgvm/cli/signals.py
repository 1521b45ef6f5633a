"""Ctrl-C, and a scheduler's SIGTERM."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def caught(at_once: bool = False) -> Iterator[list[int]]:
    """The signals that have come. The first only asks the run to stop; the second interrupts it."""
    received: list[int] = []

    def note(number: int, frame: object) -> None:
        received.append(number)
        if at_once or len(received) > 1:
            raise KeyboardInterrupt

    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, note) for number in numbers}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
