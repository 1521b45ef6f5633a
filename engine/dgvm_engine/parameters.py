"""How an empirical number is declared: with its units, its limits and its source."""

from dataclasses import field
from typing import Any, NamedTuple


class About(NamedTuple):
    """What is known of a parameter besides its value."""

    units: str
    low: float
    high: float
    meaning: str
    source: str


def parameter(units: str, low: float, high: float, meaning: str, source: str) -> Any:
    """A dataclass field that carries an `About`, from which config checks and docs are made."""
    return field(metadata={"about": About(units, low, high, meaning, source)})
