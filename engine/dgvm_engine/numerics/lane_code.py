"""The machine code of `lanes`: their types in numba, their operators, and reading them from arrays."""

import math
import operator
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    overload,
    register_model,
    type_callable,
)

from dgvm_engine.numerics.jit import INLINED
from dgvm_engine.numerics.lanes import WIDTH, anywhere, lanes_at, plus_product, spread, where

INDEX, LANE = ir.IntType(64), ir.IntType(32)
DOUBLES, BITS = ir.VectorType(ir.DoubleType(), WIDTH), ir.VectorType(ir.IntType(1), WIDTH)
_PLACE = ir.LiteralStructType([INDEX, INDEX])
_NUMBER = types.Integer, types.Float, types.Boolean
Emit = Callable[..., ir.Value]


class _LanesType(types.Type):
    """A plain number becomes one where it must: a sum may start from 0.0."""

    bitwidth = 64 * WIDTH

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, _NUMBER) else None


class _MaskType(types.Type):
    """A condition in each lane."""

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Boolean) else None


class _CellsType(types.Type):
    """The first cell of some lanes, and the count of cells from there on."""


for _kind, _layout in ((_LanesType, DOUBLES), (_MaskType, BITS), (_CellsType, _PLACE)):
    register_model(_kind)(lambda manager, kind, layout=_layout: models.PrimitiveModel(manager, kind, layout))
LANES, _MASK, _CELLS = _LanesType("Lanes"), _MaskType("LaneMask"), _CellsType("LaneIndex")


def repeat(builder: ir.IRBuilder, value: ir.Value) -> ir.Value:
    """One value in every lane."""
    empty = ir.Constant(ir.VectorType(value.type, WIDTH), ir.Undefined)
    first = builder.insert_element(empty, value, LANE(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(LANE, WIDTH), None))


def _call(builder: ir.IRBuilder, name: str, result: ir.Type, arguments: list[ir.Value]) -> ir.Value:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


@lower_cast(types.Number, LANES)
@lower_cast(types.Boolean, LANES)
@lower_cast(types.Boolean, _MASK)
def _as_lanes(context: Any, builder: ir.IRBuilder, given: Any, wanted: Any, value: ir.Value) -> ir.Value:
    """A number, a truth or a condition as `LANES`, or a truth as a `_MASK`."""
    if given == wanted:
        return value
    if given == _MASK:
        return builder.uitofp(value, DOUBLES)
    return repeat(
        builder, context.cast(builder, value, given, types.f8 if wanted == LANES else types.boolean)
    )


def define(function: Any, result: types.Type, operands: tuple[types.Type, ...], emit: Emit) -> None:
    """Give a function a meaning where any of its arguments is in lanes. They are made into the `operands`."""

    def infer(*given: Any) -> Any:
        in_lanes = [pair for pair in zip(given, operands, strict=True) if not isinstance(pair[0], _NUMBER)]
        return result if in_lanes and all(kind in (_MASK, wanted) for kind, wanted in in_lanes) else None

    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        each = zip(signature.args, operands, values, strict=True)
        return emit(builder, *(_as_lanes(context, builder, *one) for one in each))

    typers = lambda a: infer(a), lambda a, b: infer(a, b), lambda a, b, c: infer(a, b, c)
    type_callable(function)(lambda _: typers[len(operands) - 1])
    for kinds in product(*({_MASK, wanted, types.Number, types.Boolean} for wanted in operands)):
        if LANES in kinds or _MASK in kinds:
            lower_builtin(function, *kinds)(lower)


def _compare(symbol: str) -> Emit:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _instruction(name: str) -> Emit:
    return lambda builder, *operands: _call(builder, f"llvm.{name}.v{WIDTH}f64", DOUBLES, list(operands))


def _choice(symbol: str) -> Emit:
    """As in Python, the first of two stays unless the second is beyond it."""
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(symbol, b, a), b, a)


def _any_lane(builder: ir.IRBuilder, mask: ir.Value) -> ir.Value:
    return builder.icmp_unsigned("!=", builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(WIDTH)(0))


_ONE, _TWO = (LANES,), (LANES, LANES)
for _name, _code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _prefix in ("", "i"):
        define(getattr(operator, _prefix + _name), LANES, _TWO, getattr(ir.IRBuilder, _code))
for _name, _code in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    define(getattr(operator, _name), _MASK, _TWO, _compare(_code))
for _name in ("and_", "or_"):
    define(getattr(operator, _name), _MASK, (_MASK, _MASK), getattr(ir.IRBuilder, _name))
for _function, _code in {math.sqrt: "sqrt", np.sqrt: "sqrt", np.floor: "floor", abs: "fabs"}.items():
    define(_function, LANES, _ONE, _instruction(_code))
for _function, _code in {min: "<", np.minimum: "<", max: ">", np.maximum: ">"}.items():
    define(_function, LANES, _TWO, _choice(_code))
for _function in (math.isnan, np.isnan):
    define(_function, _MASK, _ONE, lambda builder, a: builder.fcmp_unordered("uno", a, a))
define(operator.neg, LANES, _ONE, ir.IRBuilder.fneg)
define(operator.invert, _MASK, (_MASK,), ir.IRBuilder.not_)
define(where, LANES, (_MASK, *_TWO), ir.IRBuilder.select)
define(anywhere, types.boolean, (_MASK,), _any_lane)
define(
    plus_product, LANES, (LANES, *_TWO), lambda code, total, a, b: _instruction("fmuladd")(code, a, b, total)
)

type_callable(lanes_at)(lambda _: lambda start, stop: _CELLS)
type_callable(spread)(lambda _: lambda value: LANES)
type_callable(anywhere)(lambda _: lambda a: types.boolean if isinstance(a, types.Boolean) else None)
type_callable(where)(
    lambda _: lambda a, b, c: types.f8 if all(isinstance(x, _NUMBER) for x in (a, b, c)) else None
)
lower_builtin(anywhere, types.Boolean)(lambda context, builder, signature, values: values[0])


@lower_builtin(where, types.Boolean, types.Number, types.Number)
def _lower_plain_where(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    return builder.select(
        values[0], *(context.cast(builder, values[k], signature.args[k], types.f8) for k in (1, 2))
    )


@lower_builtin(spread, types.Number)
def _lower_spread(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    return _as_lanes(context, builder, signature.args[0], LANES, values[0])


@lower_builtin(lanes_at, types.Integer, types.Integer)
def _lower_lanes_at(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    start, stop = (context.cast(builder, values[k], signature.args[k], types.int64) for k in (0, 1))
    return cgutils.make_anonymous_struct(builder, [start, builder.sub(stop, start)], _PLACE)


def _indexes_lanes(array: Any, index: Any) -> bool:
    axes = list(index) if isinstance(index, types.BaseTuple) else [index]
    is_plain = isinstance(array, types.Array) and array.dtype == types.f8 and array.layout == "C"
    return is_plain and len(axes) == array.ndim and axes[-1] == _CELLS


def _locate(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> list[ir.Value]:
    """The address of the first lane, and the count of cells from there on."""
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, values[0])
    *rows, cells = [values[1]] if index_type == _CELLS else cgutils.unpack_tuple(builder, values[1])
    start, count = (builder.extract_value(cells, field) for field in (0, 1))
    rows = [context.cast(builder, row, index_type[axis], types.int64) for axis, row in enumerate(rows)]
    address = cgutils.get_item_pointer(
        context, builder, array_type, array, [*rows, start], boundscheck=context.enable_boundscheck
    )
    return [builder.bitcast(address, DOUBLES.as_pointer()), count]


def _whole_or_part(builder: ir.IRBuilder, count: ir.Value) -> Any:
    """Branch on whether all lanes count. Without AVX-512, a mask can cost ten times a plain move."""
    return builder.if_else(builder.icmp_signed(">=", count, INDEX(WIDTH)), likely=True)


def _inside(builder: ir.IRBuilder, count: ir.Value) -> ir.Value:
    lanes = ir.Constant(ir.VectorType(INDEX, WIDTH), list(range(WIDTH)))
    return builder.icmp_signed("<", lanes, repeat(builder, count))


@intrinsic
def _load(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        address, count = _locate(context, builder, signature, values)
        loaded = cgutils.alloca_once(builder, DOUBLES)
        with _whole_or_part(builder, count) as (whole, part):
            with whole:
                builder.store(builder.load(address, align=8), loaded)
            with part:
                first = repeat(builder, builder.load(builder.bitcast(address, DOUBLES.element.as_pointer())))
                arguments = [address, LANE(8), _inside(builder, count), first]
                builder.store(_call(builder, f"llvm.masked.load.v{WIDTH}f64.p0", DOUBLES, arguments), loaded)
        return builder.load(loaded)

    return LANES(array, index), emit


@intrinsic
def _store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        address, count = _locate(context, builder, signature, values)
        with _whole_or_part(builder, count) as (whole, part):
            with whole:
                builder.store(values[2], address, align=8)
            with part:
                arguments = [values[2], address, LANE(8), _inside(builder, count)]
                _call(builder, f"llvm.masked.store.v{WIDTH}f64.p0", ir.VoidType(), arguments)
        return context.get_dummy_value()

    return types.none(array, index, LANES), emit


@overload(operator.getitem, jit_options=INLINED)
def _get_lanes(array, index):  # type: ignore[no-untyped-def]  # numba matches the lambda's signature
    return (lambda array, index: _load(array, index)) if _indexes_lanes(array, index) else None


@overload(operator.setitem, jit_options=INLINED)
def _set_lanes(array, index, value):  # type: ignore[no-untyped-def]
    fits = _indexes_lanes(array, index) and array.mutable and value == LANES
    return (lambda array, index, value: _store(array, index, value)) if fits else None
