"""Arithmetic on several cells at once, in the processor's vector registers.

Inside a kernel, ``array[pft, lanes_at(start, stop)]`` is a `Lanes`: the values of `WIDTH` neighbouring cells.
It obeys the usual operators, so an equation is written once, as for a single cell, and a branch becomes
`where`. Lanes from `stop` on read as zero and are not written.

The functions at the top say what each operation means, in NumPy. The rest teaches the same to numba,
whose own vectoriser gives up on a loop over cells that holds loops over classes or sub-steps.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, overload, register_model, type_callable

from dgvm_engine.numerics.arrays import Flags, Floats
from dgvm_engine.numerics.jit import OPTIONS, equation, kernel

WIDTH = 16 if binding.get_host_cpu_features().get("avx512f") else 8
"""The count of cells in one `Lanes`: two vector registers. It changes no result."""

Lanes: TypeAlias = Floats
Cells: TypeAlias = slice


def lanes_at(start: int, stop: int) -> Cells:
    """The index, for an array's last axis, of the cells from `start` on that come before `stop`."""
    return slice(start, min(start + WIDTH, stop))


def spread(value: float) -> Lanes:
    """Lanes that all hold the same value."""
    return np.full(WIDTH, value)


def where(condition: Flags, chosen: Lanes | float, otherwise: Lanes | float) -> Lanes:
    """`chosen` in the lanes where the condition holds, and `otherwise` in the rest."""
    return np.where(condition, chosen, otherwise)


def plus_product(total: Lanes, factor: Lanes, other: Lanes | float) -> Lanes:
    """total + factor × other, in one instruction where the processor has it."""
    return total + factor * other


def anywhere(condition: Flags) -> bool:
    """Whether the condition holds in any lane."""
    return bool(condition.any())


@equation
def maximum(value: Lanes, floor: Lanes | float) -> Lanes:
    """The larger of the two in each lane; `floor` where `value` is NaN."""
    return where(value > floor, value, floor)


@equation
def minimum(value: Lanes, ceiling: Lanes | float) -> Lanes:
    """The smaller of the two in each lane; `ceiling` where `value` is NaN."""
    return where(value < ceiling, value, ceiling)


@kernel
def lane_ratio(part: Lanes, whole: Lanes) -> Lanes:
    """`part` over `whole` in each lane, and 0 where `whole` is not positive."""
    return where(whole > 0.0, part / whole, 0.0)


@kernel
def expm1(power: Lanes) -> Lanes:
    """exp(power) − 1, to 1e-13 for powers up to 10: a Taylor series at power/128, doubled seven times."""
    x = maximum(power, -40.0) * (1 / 128)
    result = spread(1 / 362880)
    for coefficient in (1 / 40320, 1 / 5040, 1 / 720, 1 / 120, 1 / 24, 1 / 6, 1 / 2, 1.0):
        result = plus_product(spread(coefficient), result, x)
    result *= x
    for _ in range(7):
        result = result * (result + 2.0)
    return result


def power(base: float, exponent: Lanes | float) -> Any:
    """base^exponent, for a plain number or, by way of `expm1`, in every lane."""
    return base**exponent


_INDEX = ir.IntType(64)
_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_BITS = ir.VectorType(ir.IntType(1), WIDTH)


def _new_type(name: str, layout: ir.Type) -> types.Type:
    # A cached signature never holds these types, so they need not be importable.
    numba_type = type(name, (types.Type,), {})
    register_model(numba_type)(lambda manager, instance: models.PrimitiveModel(manager, instance, layout))
    return numba_type(name)


_lanes = _new_type("Lanes", _DOUBLES)
_mask = _new_type("LaneMask", _BITS)
_PLACE = ir.LiteralStructType([_INDEX, _BITS])
_cells = _new_type("LaneIndex", _PLACE)


def _is_operand(numba_type: types.Type) -> bool:
    return numba_type == _lanes or isinstance(numba_type, types.Integer | types.Float)


def _repeat(builder: ir.IRBuilder, value: ir.Value) -> ir.Value:
    empty = ir.Constant(ir.VectorType(value.type, WIDTH), ir.Undefined)
    first = builder.insert_element(empty, value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None))


def _operands(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> list[ir.Value]:
    """The arguments of a call, with plain numbers spread over the lanes."""
    return [
        value
        if numba_type in (_lanes, _mask)
        else _repeat(builder, context.cast(builder, value, numba_type, types.f8))
        for numba_type, value in zip(signature.args, values, strict=True)
    ]


def _define_operator(function: Any, result: types.Type, emit: Callable[..., ir.Value]) -> None:
    @type_callable(function)
    def infer(_: Any) -> Any:
        return lambda a, b: result if _lanes in (a, b) and _is_operand(a) and _is_operand(b) else None

    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        return emit(builder, *_operands(context, builder, signature, values))

    for pair in ((_lanes, _lanes), (_lanes, types.Number), (types.Number, _lanes)):
        lower_builtin(function, *pair)(lower)


def _comparison(symbol: str) -> Callable[..., ir.Value]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


for _name, _emit in {
    "add": ir.IRBuilder.fadd,
    "sub": ir.IRBuilder.fsub,
    "mul": ir.IRBuilder.fmul,
    "truediv": ir.IRBuilder.fdiv,
}.items():
    _define_operator(getattr(operator, _name), _lanes, _emit)
    _define_operator(getattr(operator, f"i{_name}"), _lanes, _emit)
for _name, _symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
    _define_operator(getattr(operator, _name), _mask, _comparison(_symbol))

type_callable(lanes_at)(lambda _: lambda start, stop: _cells)
type_callable(spread)(lambda _: lambda value: _lanes)
type_callable(where)(lambda _: lambda condition, chosen, otherwise: _lanes)
type_callable(plus_product)(lambda _: lambda total, factor, other: _lanes)
type_callable(anywhere)(lambda _: lambda condition: types.boolean)


@lower_builtin(lanes_at, types.Integer, types.Integer)
def _lower_lanes_at(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    start, stop = (
        context.cast(builder, *pair, types.int64) for pair in zip(values, signature.args, strict=True)
    )
    lanes = ir.Constant(ir.VectorType(_INDEX, WIDTH), list(range(WIDTH)))
    inside = builder.icmp_signed("<", lanes, _repeat(builder, builder.sub(stop, start)))
    return cgutils.make_anonymous_struct(builder, [start, inside], _PLACE)


@lower_builtin(spread, types.Number)
def _lower_spread(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    return _operands(context, builder, signature, values)[0]


@lower_builtin(where, _mask, types.Any, types.Any)
def _lower_where(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    return builder.select(*_operands(context, builder, signature, values))


@lower_builtin(plus_product, _lanes, _lanes, types.Any)
def _lower_plus_product(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    total, factor, other = _operands(context, builder, signature, values)
    return _call(builder, f"llvm.fmuladd.v{WIDTH}f64", _DOUBLES, [factor, other, total])


@lower_builtin(anywhere, _mask)
def _lower_anywhere(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    bits = builder.bitcast(values[0], ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


def _locate(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> list[ir.Value]:
    """The address of the first lane, its alignment, and which lanes count."""
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, values[0])
    *rows, cells = [values[1]] if index_type == _cells else cgutils.unpack_tuple(builder, values[1])
    start, inside = (builder.extract_value(cells, field) for field in (0, 1))
    rows = [context.cast(builder, row, index_type[axis], types.int64) for axis, row in enumerate(rows)]
    address = cgutils.get_item_pointer(
        context, builder, array_type, array, [*rows, start], boundscheck=context.enable_boundscheck
    )
    return [builder.bitcast(address, _DOUBLES.as_pointer()), ir.IntType(32)(8), inside]


def _call(builder: ir.IRBuilder, name: str, result: ir.Type, arguments: list[ir.Value]) -> ir.Value:
    numba_type = ir.FunctionType(result, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(builder.module, numba_type, name)
    return builder.call(function, arguments)


def _whole_or_part(builder: ir.IRBuilder, inside: ir.Value) -> Any:
    """Branch on whether all lanes count. Without AVX-512, a mask can cost ten times a plain move."""
    return builder.if_else(builder.extract_element(inside, _INDEX(WIDTH - 1)), likely=True)


@intrinsic
def _load(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        address, _, inside = place = _locate(context, builder, signature, values)
        loaded, zeros = cgutils.alloca_once(builder, _DOUBLES), ir.Constant(_DOUBLES, None)
        with _whole_or_part(builder, inside) as (whole, part):
            with whole:
                builder.store(builder.load(address, align=8), loaded)
            with part:
                builder.store(
                    _call(builder, f"llvm.masked.load.v{WIDTH}f64.p0", _DOUBLES, [*place, zeros]), loaded
                )
        return builder.load(loaded)

    return _lanes(array, index), emit


@intrinsic
def _store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        address, _, inside = place = _locate(context, builder, signature, values)
        with _whole_or_part(builder, inside) as (whole, part):
            with whole:
                builder.store(values[2], address, align=8)
            with part:
                _call(builder, f"llvm.masked.store.v{WIDTH}f64.p0", ir.VoidType(), [values[2], *place])
        return context.get_dummy_value()

    return types.none(array, index, value), emit


def _indexes_lanes(array: Any, index: Any) -> bool:
    axes = list(index) if isinstance(index, types.BaseTuple) else [index]
    is_plain = isinstance(array, types.Array) and array.dtype == types.f8 and array.layout == "C"
    return is_plain and len(axes) == array.ndim and axes[-1] == _cells


@overload(power, jit_options={"forceinline": True, **OPTIONS})
def _power(base, exponent):  # type: ignore[no-untyped-def]
    if exponent == _lanes:
        return lambda base, exponent: 1.0 + expm1(exponent * math.log(base))
    return lambda base, exponent: base**exponent


@overload(operator.getitem, jit_options={"forceinline": True, **OPTIONS})
def _get_lanes(array, index):  # type: ignore[no-untyped-def]  # numba matches the lambda's signature
    return (lambda array, index: _load(array, index)) if _indexes_lanes(array, index) else None


@overload(operator.setitem, jit_options={"forceinline": True, **OPTIONS})
def _set_lanes(array, index, value):  # type: ignore[no-untyped-def]
    fits = _indexes_lanes(array, index) and array.mutable and value == _lanes
    return (lambda array, index, value: _store(array, index, value)) if fits else None
