"""How an empirical number is declared: with its units, its limits and its source."""

from collections.abc import Sequence
from dataclasses import field, fields
from typing import Any, NamedTuple

import numpy as np

from dgvm_engine.arrays import Records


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


def abouts(kind: type) -> dict[str, About]:
    """The parameters that a dataclass declares."""
    return {each.name: each.metadata["about"] for each in fields(kind) if each.metadata}


def as_records(items: Sequence[Any], kind: type | None = None, /, **derived: Sequence[float]) -> Records:
    """Dataclasses of one `kind`, and `derived` codes or numbers for each, as kernels read them."""
    names = list(abouts(kind or type(items[0])))
    kinds = [(name, "f8" if isinstance(values[0], float) else "i8") for name, values in derived.items()]
    records = np.zeros(len(items), [(name, "f8") for name in names] + kinds)
    for name, values in ({name: [getattr(item, name) for item in items] for name in names} | derived).items():
        records[name] = values
    return records
