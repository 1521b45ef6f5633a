"""The error raised for bad input."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """A config, a file or a value cannot be used. The message names the cause and the remedy."""


@contextmanager
def concerning(subject: object) -> Iterator[None]:
    """Put the file or key that is being read in front of any InputError, unless it is None."""
    try:
        yield
    except InputError as error:
        if subject is None:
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
    listed = ", ".join(choices[:30]) + (", …" if len(choices) > 30 else "")
    return InputError(f"unknown {kind} {name!r}. Choose from: {listed}")
