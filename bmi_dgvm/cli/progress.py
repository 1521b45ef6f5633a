"""A progress bar for a terminal or a notebook. In a batch job's log it shows nothing."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from rich.console import Console
from rich.progress import Progress

ShowProgress = Callable[[str, float], None]
"""Called with the name of a stage and the share of it that is done."""
REDRAW_SECONDS = 0.25


def progress_bar() -> AbstractContextManager[ShowProgress]:
    """A bar that is shown while the context lasts, and then removed."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return _in_notebook() if hasattr(shell, "kernel") else _in_terminal()


@contextmanager
def _in_terminal() -> Iterator[ShowProgress]:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Starting", total=1)
        yield lambda stage, share: bar.update(task, description=stage, completed=share)


@contextmanager
def _in_notebook() -> Iterator[ShowProgress]:
    """Plain HTML, which needs no widgets."""
    from IPython.display import display

    def bar(stage: str, share: float) -> dict[str, str]:
        return {"text/html": f'{stage} <progress value="{share:.3f}"></progress> {share:.0%}'}

    handle, drawn_at = display(bar("Starting", 0), raw=True, display_id=True), time.monotonic()

    def show(stage: str, share: float) -> None:
        nonlocal drawn_at
        if time.monotonic() - drawn_at > REDRAW_SECONDS:
            handle.update(bar(stage, share), raw=True)
            drawn_at = time.monotonic()

    try:
        yield show
    finally:
        handle.update({"text/plain": ""}, raw=True)
