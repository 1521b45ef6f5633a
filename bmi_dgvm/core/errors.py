"""The error raised for bad input."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any


class InputError(ValueError):
    """A config, a file or a value cannot be used. The message names the cause and the remedy."""


@contextmanager
def concerning(subject: object) -> Iterator[None]:
    """Put the file or key that is being read in front of any InputError, unless it is None."""
    try:
        yield
    except InputError as error:
        if subject is None or str(error).startswith(f"{subject}: "):
            raise
        raise InputError(f"{subject}: {error}") from None


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """An error that suggests the nearest known name.

    >>> unknown("key", "yaers", ["start", "years"])
    InputError("unknown key 'yaers'. Did you mean 'years'?")
    """
    choices = list(known)
    nearest = get_close_matches(str(name).lower(), choices, n=1)
    if nearest:
        return InputError(f"unknown {kind} {name!r}. Did you mean {nearest[0]!r}?")
    return InputError(f"unknown {kind} {name!r}. Choose from: {listed(choices, 30)}")


def listed(items: Sequence[object], most: int = 12) -> str:
    """Some items for a message, and the count of the rest.

    >>> listed([1, 2, 3, 4], most=2)
    '1, 2 and 2 more'
    """
    return ", ".join(map(str, items[:most])) + (
        f" and {len(items) - most:,} more" if len(items) > most else ""
    )


class Lacks:
    """All that a file leaves open, gathered so that one message can list it with a config to paste."""

    def __init__(self) -> None:
        self._problems: list[str] = []
        self._fragment: dict[str, Any] = {}

    def add(self, problem: str, key: tuple[str, ...], example: str) -> None:
        """Record a problem, the path of the config `key` that solves it, and an example of its value."""
        self._problems.append(problem)
        self.example(key, example)

    def example(self, key: tuple[str, ...], example: str) -> None:
        """Add a key to the config that the message offers."""
        *parents, last = key
        section = self._fragment
        for parent in parents:
            section = section.setdefault(parent, {})
        section[last] = example

    def refuse(self, kind: str, names: Sequence[str]) -> None:
        """Raise if anything is lacking. `names` are the file's own, of a `kind` such as "columns"."""
        if self._problems:
            problems = "\n- ".join(["", *self._problems]) if len(self._problems) > 1 else self._problems[0]
            start = f"{len(self._problems)} things are lacking:" if len(self._problems) > 1 else ""
            raise InputError(
                f"{start}{problems}\nIts {kind} are: {listed(names, 60)}\n"
                f"Add this to the config, and fill in the words in capitals:\n{_as_yaml(self._fragment)}"
            )


def _as_yaml(section: Mapping[str, Any], indent: str = "") -> str:
    return "\n".join(
        f"{indent}{key}:\n{_as_yaml(value, indent + '  ')}"
        if isinstance(value, dict)
        else f"{indent}{key}: {value}"
        for key, value in section.items()
    )
