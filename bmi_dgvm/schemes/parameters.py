"""Checking the numbers that a config gives for parameters."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from bmi_dgvm.errors import InputError, unknown
from dgvm_engine.parameters import About


def is_number(value: Any) -> bool:
    """True and false are not."""
    return isinstance(value, int | float) and not isinstance(value, bool)


def checked_number(key: str, value: Any, known: Mapping[str, About]) -> float:
    """The value of a known parameter, within its limits."""
    if key not in known:
        raise unknown("parameter", key, known)
    about = known[key]
    with suppress(ValueError):
        value = float(value) if isinstance(value, str) else value
    if not (is_number(value) and about.low <= value <= about.high):
        kind = "a whole number" if key == "classes" else "a number"
        units = f" (in {about.units}, written without units)" * (about.units != "1")
        raise InputError(f"{key} must be {kind} from {about.low:g} to {about.high:g}{units}, not {value!r}")
    return float(value)
