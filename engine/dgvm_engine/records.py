"""State that is declared as a table: each field's units, its meaning and, for an array, its length."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dgvm_engine.arrays import Records
from dgvm_engine.scheme import Field

Table = Mapping[str, tuple[Any, ...]]
_WHOLE = {"days", "flush_days", "phase_days", "streak", "light_age", "age"}


def dtype_of(table: Table) -> np.dtype[Any]:
    """Counts and codes, which have no units, are whole numbers. So are counts of days and years."""
    return np.dtype(
        [
            (name, "i8" if name in _WHOLE or (not units and not length) else "f8", tuple(length))
            for name, (units, _, *length) in table.items()
        ]
    )


def fields_of(part: str, axes: tuple[str, ...], table: Table, records: Records) -> dict[str, Field]:
    """Records on some axes, as the fields of a saved state."""
    return {
        f"{part}_{name}": Field(
            (*axes, *(f"{name}_index" for _ in length)), records[name], units or "1", meaning
        )
        for name, (units, meaning, *length) in table.items()
    }
