"""Powers and the functions of `math`, in lanes. Each is a Taylor series after the usual reduction of range.

They are within a few roundings of the C library's, which takes one number at a time.
"""

import math
import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import overload

from dgvm_engine.numerics.jit import INLINED, kernel
from dgvm_engine.numerics.lane_code import DOUBLES, INDEX, LANES, define, repeat
from dgvm_engine.numerics.lanes import WIDTH, Real, plus_product, spread, where

_WHOLE = ir.VectorType(INDEX, WIDTH)
_ROUNDER = 1.5 * 2.0**52
"""A number that is added to this is rounded to a whole one, which is then in the sum's last bits."""
_LN2_ROUGH = 0.693145751953125
_LN2_REST = 1.428606820309417232e-06
_EXP = tuple(1 / math.factorial(k) for k in range(2, 14))
_SIN = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(1, 11))
_ATANH = tuple(1 / (2 * k + 1) for k in range(1, 11))
_ATAN = tuple((-1) ** k / (2 * k + 1) for k in range(1, 21))


def _two_to(rounded: Real) -> Real:
    """2ⁿ, from n + `_ROUNDER`."""
    return 2.0 ** (rounded - _ROUNDER)


def _octave(value: Real) -> Real:
    """n + `_ROUNDER`, for the n at which a positive value is from 2ⁿ up to 2ⁿ⁺¹."""
    return np.floor(np.log2(value)) + _ROUNDER


def _emit_two_to(builder: ir.IRBuilder, rounded: ir.Value) -> ir.Value:
    biased = builder.add(builder.bitcast(rounded, _WHOLE), repeat(builder, INDEX(1023)))
    return builder.bitcast(builder.shl(biased, repeat(builder, INDEX(52))), DOUBLES)


def _emit_octave(builder: ir.IRBuilder, value: ir.Value) -> ir.Value:
    biased = builder.lshr(builder.bitcast(value, _WHOLE), repeat(builder, INDEX(52)))
    offset = INDEX(int(np.float64(_ROUNDER).view(np.int64)) - 1023)
    return builder.bitcast(builder.add(biased, repeat(builder, offset)), DOUBLES)


define(_two_to, LANES, (LANES,), _emit_two_to)
define(_octave, LANES, (LANES,), _emit_octave)


@kernel
def _series(x: Real, coefficients: tuple[float, ...]) -> Real:
    """c₀ + c₁x + c₂x² …, for an even count of terms. They go in pairs, so that fewer wait for one another."""
    square, total = x * x, plus_product(coefficients[-2], x, coefficients[-1])
    for k in range(len(coefficients) - 4, -1, -2):
        total = plus_product(plus_product(coefficients[k], x, coefficients[k + 1]), total, square)
    return total


@kernel
def _exp_less(x: Real, less: float) -> Real:
    """eˣ − `less`, with x held between −700 and 700."""
    x = min(max(x, -700.0), 700.0)
    rounded = plus_product(_ROUNDER, x, 1.0 / math.log(2.0))
    halvings, scale = rounded - _ROUNDER, _two_to(rounded)
    rest = plus_product(plus_product(x, halvings, -_LN2_ROUGH), halvings, -_LN2_REST)
    return plus_product(scale - less, scale, plus_product(rest, rest * rest, _series(rest, _EXP)))


def _exp(x: Real) -> Real:
    return _exp_less(x, 0.0)


def _expm1(x: Real) -> Real:
    return _exp_less(x, 1.0)


def _log(x: Real) -> Real:
    """For a finite x. Zero counts as 1e-300."""
    positive = max(x, 1e-300)
    rounded = _octave(positive * math.sqrt(2.0))
    scale = _two_to(rounded)
    s = (positive - scale) / (positive + scale)
    rest = 2.0 * plus_product(s, s * s * s, _series(s * s, _ATANH))
    return where(x < 0.0, math.nan, plus_product(rest, rounded - _ROUNDER, math.log(2.0)))


def _log1p(x: Real) -> Real:
    rounded = 1.0 + x
    return math.log(rounded) + (x - (rounded - 1.0)) / rounded


def _sin(x: Real) -> Real:
    half_turns = np.floor(plus_product(0.5, x, 1.0 / math.pi))
    rest = plus_product(x, half_turns, -math.pi)
    sign = 1.0 - 2.0 * (half_turns - 2.0 * np.floor(0.5 * half_turns))
    return sign * plus_product(rest, rest * rest * rest, _series(rest * rest, _SIN))


def _cos(x: Real) -> Real:
    return math.sin(x + math.pi / 2.0)


def _acos(x: Real) -> Real:
    return math.atan2(math.sqrt((1.0 - x) * (1.0 + x)), x)


def _atan2(x: Real, y: Real) -> Real:
    """The angle of a point that is `x` up and `y` along."""
    less, more = min(abs(x), abs(y)), max(abs(x), abs(y))
    is_steep = less > (math.sqrt(2.0) - 1.0) * more
    t = where(is_steep, less - more, less) / where(is_steep, less + more, max(more, 1e-300))
    angle = plus_product(t, t * t * t, _series(t * t, _ATAN)) + where(is_steep, math.pi / 4.0, 0.0)
    angle = where(abs(x) > abs(y), math.pi / 2.0 - angle, angle)
    angle = where(y < 0.0, math.pi - angle, angle)
    return where(x < 0.0, -angle, angle)


def _whole_power(x: Real, y: int) -> Real:
    """For an exponent of 0 or more."""
    result = spread(1.0)
    for _ in range(y):
        result *= x
    return result


def _power(x: Real, y: Real) -> Real:
    return where((x == 0.0) & (y > 0.0), 0.0, math.exp(y * math.log(x)))


def _teach(function: Any, in_lanes: Any) -> None:
    overload(function, jit_options=INLINED, strict=False)(lambda *given: in_lanes if LANES in given else None)


for _meaning in (_exp, _expm1, _log, _log1p, _sin, _cos, _acos, _atan2):
    _teach(getattr(math, _meaning.__name__[1:]), _meaning)
_teach(np.exp, _exp)
_teach(np.expm1, _expm1)
overload(operator.pow, jit_options=INLINED, strict=False)(
    lambda x, y: (_whole_power if isinstance(y, types.Integer) else _power) if LANES in (x, y) else None
)
