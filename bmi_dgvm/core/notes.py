"""What the user is told about how a case was read."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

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
    """One statement about how a case was read: its topic, its text, and whether it is a warning."""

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

    def log_all_but(self, known: "Notes") -> None:
        """Log those that were made `quietly`, unless they are `known`."""
        for note in self:
            if note not in known:
                _log(note)

    def as_text(self) -> str:
        """One line for each note."""
        return "\n".join(
            f"{('WARNING, ' if note.is_warning else '')}{note.topic}: {note.text}" for note in self
        )

    @property
    def warnings(self) -> list[Note]:
        """The notes that say why results may be other than the user expects."""
        return [note for note in self if note.is_warning]

    def __repr__(self) -> str:
        return self.as_text()

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(self.as_text())

    def _add(self, note: Note) -> None:
        if note not in self:
            self.append(note)
            _log(note)


def _log(note: Note) -> None:
    if not _QUIET.get():
        LOG.log(logging.WARNING if note.is_warning else logging.INFO, "%s: %s", note.topic, note.text)
