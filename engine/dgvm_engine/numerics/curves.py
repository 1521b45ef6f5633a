"""Small functions of one number, of which responses to the environment are made."""

from typing import Any

from dgvm_engine.numerics.jit import equation, kernel
from dgvm_engine.numerics.lanes import Real


@kernel
def ramp(value: Real, start: float, width: float) -> Real:
    """0 up to `start`, and 1 from `width` beyond it."""
    return min(max((value - start) / width, 0.0), 1.0) if width > 0.0 else 1.0


@equation
def raised(base: Any, exponent: float) -> Any:
    """`base` to a power, by multiplying if that is a whole number, which is several times quicker.

    >>> raised(2.0, 3.0), raised(4.0, 0.5)
    (8.0, 2.0)
    """
    return base ** int(exponent) if exponent == int(exponent) else base**exponent
