"""Every operation on vector lanes against NumPy. They rest on numba's private interfaces."""

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal

from dgvm_engine.numerics import jit, lanes
from dgvm_engine.numerics.lanes import WIDTH, anywhere, lanes_at, plus_product, spread, where

FINITE = st.floats(-1e3, 1e3, allow_subnormal=False)
COUNTS = st.integers(1, 3 * WIDTH + 1)
PAIRS = COUNTS.flatmap(lambda count: arrays(np.float64, (2, count), elements=FINITE | st.just(np.nan)))
GUARD = -7.0


def in_lanes(function):
    """`function` of two lanes, compiled and applied along two rows. It must write nothing past their end."""
    inlined = jit.kernel(function)

    @numba.njit(**jit.OPTIONS)
    def apply(rows, result):
        for start in range(0, rows.shape[1], WIDTH):
            cells = lanes_at(start, rows.shape[1])
            result[cells] = inlined(rows[0, cells], rows[1, cells])

    def applied(rows):
        result = np.full(rows.shape[1] + WIDTH, GUARD)
        apply(np.ascontiguousarray(rows), result)
        assert (result[rows.shape[1] :] == GUARD).all()
        return result[: rows.shape[1]]

    return applied


def in_place(a, b):
    a += b
    a *= 3
    a -= 0.5
    a /= b
    return a


EXACT = {
    "arithmetic": (lambda a, b: (a + b) * a - 2 / b + (1.5 - a) * 3, None),
    "in place": (in_place, lambda a, b: ((a + b) * 3 - 0.5) / b),
    "where": (
        lambda a, b: where(a < b, a, 0.25) + where(a >= b, 2, b) + where(a <= 0, b, spread(1.0)),
        lambda a, b: np.where(a < b, a, 0.25) + np.where(a >= b, 2, b) + np.where(a <= 0, b, 1),
    ),
    "maximum": (lambda a, b: lanes.maximum(a, b), lambda a, b: np.where(np.isnan(a), b, np.maximum(a, b))),
    "minimum": (lambda a, b: lanes.minimum(a, 2.0), lambda a, b: np.fmin(a, 2.0)),
    "ratio": (lambda a, b: lanes.lane_ratio(a, b), lambda a, b: np.where(b > 0, a / b, 0)),
}


@pytest.mark.parametrize("name", EXACT)
def test_an_operation_has_the_bits_of_numpy(name):
    function, plain = EXACT[name]
    compiled = in_lanes(function)

    @given(PAIRS)
    def agree(rows):
        with np.errstate(all="ignore"):
            assert_array_equal(compiled(rows), (plain or function)(*rows))

    agree()


def test_a_fused_product_is_within_one_rounding():
    rows = np.random.default_rng(0).uniform(1, 2, (2, 101))
    assert_allclose(
        in_lanes(lambda a, b: plus_product(a, a, b))(rows), rows[0] + rows[0] * rows[1], rtol=4e-16
    )


def test_exponentials_reach_their_stated_accuracy():
    powers = np.tile(np.r_[np.linspace(-60, 10, 2001), 1e-300, -1e-12], (2, 1))
    assert_allclose(in_lanes(lambda a, b: lanes.expm1(a))(powers), np.expm1(powers[0]), rtol=1e-13)
    exponents = np.tile(np.linspace(-2, 3, 99), (2, 1))
    assert_allclose(in_lanes(lambda a, b: lanes.power(10.0, a))(exponents), 10 ** exponents[0], rtol=1e-12)


@given(COUNTS, st.data())
def test_anywhere_sees_each_lane_and_the_lanes_past_the_end_read_zero(count, data):
    values = np.r_[np.zeros(count), np.ones(WIDTH)]
    assert not holds_anywhere(values, count)
    values[data.draw(st.integers(0, count - 1))] = 1
    assert holds_anywhere(values, count)


@numba.njit(**jit.OPTIONS)
def holds_anywhere(values, count):
    found = False
    for start in range(0, count, WIDTH):
        found |= anywhere(values[lanes_at(start, count)] > 0.0)
    return found
