"""Arithmetic on several cells at once, in the processor's vector registers.

Inside a kernel, ``array[pft, lanes_at(start, stop)]`` is a `Lanes`: the values of `WIDTH` neighbouring cells.
It obeys the usual operators, `min`, `max` and the functions of `math`, so an equation is written once, for
one number or for lanes. A branch becomes `where`, and a condition counts as 1 or 0. Lanes from `stop` on
repeat the first, and are not written.

These functions say what each operation means, in NumPy. `lane_code` teaches the same to numba, whose own
vectoriser gives up on a loop over cells that holds loops over classes or sub-steps.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from llvmlite import binding

from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.numerics.jit import equation, kernel

WIDTH = 16 if binding.get_host_cpu_features().get("avx512f") else 8
"""The count of cells in one `Lanes`: two vector registers. It changes no result."""

Lanes: TypeAlias = Floats
Cells: TypeAlias = slice
Real: TypeAlias = Any
"""One number, or lanes of them."""
Condition: TypeAlias = Any
"""One truth, or one for each lane. Join them with & and |, and deny one with ~."""


def lanes_at(start: int, stop: int) -> Cells:
    """The index, for an array's last axis, of the cells from `start` on that come before `stop`."""
    return slice(start, min(start + WIDTH, stop))


def spread(value: float) -> Real:
    """Lanes that all hold the same value."""
    return np.full(WIDTH, value)


def where(condition: Condition, chosen: Real, otherwise: Real) -> Real:
    """`chosen` in the lanes where the condition holds, and `otherwise` in the rest. Both are worked out."""
    return np.where(condition, chosen, otherwise)


def plus_product(total: Real, factor: Real, other: Real) -> Real:
    """total + factor × other in lanes, by one instruction where the processor has it."""
    return total + factor * other


def anywhere(condition: Condition) -> bool:
    """Whether the condition holds in any lane.

    Skip by it only what changes no lane in which it fails, so that no cell depends on its neighbours.
    """
    return bool(np.any(condition))


@equation
def maximum(value: Lanes, floor: Lanes | float) -> Lanes:
    """The larger of the two in each lane; `floor` where `value` is NaN."""
    return where(value > floor, value, floor)


@equation
def minimum(value: Lanes, ceiling: Lanes | float) -> Lanes:
    """The smaller of the two in each lane; `ceiling` where `value` is NaN."""
    return where(value < ceiling, value, ceiling)


@kernel
def lane_ratio(part: Real, whole: Real) -> Real:
    """`part` over `whole` in each lane, and 0 where `whole` is not positive."""
    return where(whole > 0.0, part / whole, 0.0)


@kernel
def given_or(value: Real, otherwise: Real) -> Real:
    """A value or, where it is NaN, another."""
    return where(math.isnan(value), otherwise, value)
