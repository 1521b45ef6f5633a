"""What the user is told about how a case was read."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

LOG = logging.getLogger("bmi_dgvm")


_QUIET = ContextVar("quiet", default=False)


@contextmanager
def quietly() -> Iterator[None]:
    """Log no notes, because they would repeat those already given."""
    token = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(token)


class Note(NamedTuple):
    """One statement."""

    topic: str
    text: str
    is_warning: bool


class Notes(list[Note]):
    """Every choice made on the user's behalf. They are logged, printed by the CLI and kept in the output."""

    def say(self, topic: str, text: str) -> None:
        """Record a choice."""
        self._add(Note(topic, text, is_warning=False))

    def warn(self, topic: str, text: str) -> None:
        """Record something that may make the results other than the user expects."""
        self._add(Note(topic, text, is_warning=True))

    def as_text(self) -> str:
        """One line for each note."""
        return "\n".join(f"{'WARNING, ' * note.is_warning}{note.topic}: {note.text}" for note in self)

    def _add(self, note: Note) -> None:
        if note not in self:
            self.append(note)
            if not _QUIET.get():
                LOG.log(logging.WARNING if note.is_warning else logging.INFO, "%s: %s", note.topic, note.text)
