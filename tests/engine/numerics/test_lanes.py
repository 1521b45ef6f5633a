"""Every operation on vector lanes against NumPy. They rest on numba's private interfaces."""

import math

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal

from dgvm_engine.numerics import jit, lanes
from dgvm_engine.numerics.lane_records import load_lanes, room_for, store_lanes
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
    "conditions": (
        lambda a, b: a * ((a < b) & ~(b == 0)) + where(math.isnan(a) | (b > 1), -b, abs(b)),
        lambda a, b: a * ((a < b) & (b != 0)) + np.where(np.isnan(a) | (b > 1), -b, abs(b)),
    ),
    "min and max": (
        lambda a, b: min(a, b) + max(0.5, a),
        lambda a, b: [min(x, y) + max(0.5, x) for x, y in zip(a, b, strict=True)],
    ),
    "roots": (lambda a, b: np.sqrt(a) + np.floor(b) + b**2, None),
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


WIDE, TURNS = np.r_[np.linspace(-690, 690, 3001), 1e-300, -1e-12, np.nan], np.linspace(-20, 20, 3001)
POSITIVE = np.r_[np.geomspace(1e-290, 1e290, 2001), np.linspace(0.5, 2, 1001), np.nan, -1]
SERIES = {
    "exp": (lambda a, b: math.exp(a), np.exp, [WIDE], 0),
    "expm1": (lambda a, b: math.expm1(a), np.expm1, [np.r_[WIDE, TURNS]], 0),
    "log": (lambda a, b: math.log(a), np.log, [POSITIVE], 0),
    "log1p": (lambda a, b: math.log1p(a), np.log1p, [-np.geomspace(1e-20, 0.999, 999)], 0),
    "sin": (lambda a, b: math.sin(a), np.sin, [TURNS], 4e-15),
    "cos": (lambda a, b: math.cos(a), np.cos, [TURNS], 4e-15),
    "acos": (lambda a, b: math.acos(a), np.arccos, [np.linspace(-1, 1, 2001)], 0),
    "atan2": (lambda a, b: math.atan2(a, b), np.arctan2, np.mgrid[-3:3:49j, -3:3:49j].reshape(2, -1), 0),
    "power": (lambda a, b: a**b, np.power, np.mgrid[0:1.5:49j, 0:1.5:49j].reshape(2, -1), 0),
}


@pytest.mark.parametrize("name", SERIES)
def test_a_series_is_within_a_few_roundings_of_numpy(name):
    function, plain, arguments, slack = SERIES[name]
    with np.errstate(invalid="ignore"):
        expected = plain(*arguments)
    assert_allclose(in_lanes(function)(np.array([arguments[0], arguments[-1]])), expected, 2e-15, slack)


@numba.njit(**jit.OPTIONS)
def age_records(cells, stop):
    rows = room_for(cells, cells.shape[1])
    for start in range(0, stop, WIDTH):
        load_lanes(rows, cells, start, stop)
        for row in rows:
            row.days += 1
            row.water[1] = row.water[0] * row.days
        store_lanes(rows, cells, start, stop)


@given(COUNTS)
def test_records_in_lanes_change_as_each_alone_would(count):
    cells = np.zeros((count + 2, 3), [("snow", "f8"), ("days", "i8"), ("water", "f8", 2)])
    cells["snow"] = cells["days"] = cells["water"][..., 0] = np.arange(cells.size).reshape(cells.shape)
    expected = cells.copy()
    expected["days"][:count] += 1
    expected["water"][:count, :, 1] = (expected["water"][..., 0] * expected["days"])[:count]
    age_records(cells, count)
    assert_array_equal(cells, expected)


@given(COUNTS, st.data())
def test_anywhere_sees_each_lane_and_nothing_past_the_end(count, data):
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
