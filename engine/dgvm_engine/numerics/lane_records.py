"""Records whose fields are lanes, so that a process written for one cell's record runs for several cells.

A kernel makes `room_for` them, loads some cells, takes those through many steps, and stores them. Whole
numbers are floats meanwhile. These functions exist only in kernels.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from dgvm_engine.numerics.lane_code import DOUBLES, INDEX, LANE, LANES
from dgvm_engine.numerics.lanes import WIDTH


class _LaneRecord(types.Record):
    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(f"V{self.size}")


register_model(_LaneRecord)(models.RecordModel)


def _widened(record: Any) -> _LaneRecord:
    fields = []
    for name, kind in record.members:
        wide = types.NestedArray(LANES, kind.shape) if isinstance(kind, types.NestedArray) else LANES
        fields.append((name, {"type": wide, "offset": WIDTH * record.offset(name)}))
    return _LaneRecord(fields, WIDTH * record.size, aligned=True)


@intrinsic
def room_for(_: Any, like: Any, count: Any) -> Any:
    """So many records of zeros, with the fields of a dtype or an array, all of eight bytes.

    They are on the stack: make them outside any loop, in the kernel that keeps them or in a `macro`.
    """
    kind = types.Array(_widened(like.dtype), 1, "C")

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        size, array = INDEX(kind.dtype.size), context.make_array(kind)(context, builder)
        room = builder.alloca(DOUBLES, builder.mul(values[1], INDEX(like.dtype.size // 8)))
        cgutils.memset(builder, room, builder.mul(values[1], size), 0)
        data = builder.bitcast(room, array.data.type)
        context.populate_array(
            array, data=data, shape=[values[1]], strides=[size], itemsize=size, meminfo=None
        )
        return array._getvalue()

    return kind(like, types.intp), emit


class _Move:
    """The two sides of a load or a store: one record of lanes or several, and the cells' own records."""

    def __init__(self, context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        (kind, of_cells, *_), (wide, records, self._start, stop) = signature.args, values
        self._builder, self._record, self._rows = builder, of_cells.dtype, INDEX(1)
        if isinstance(kind, types.Array):
            array = context.make_array(kind)(context, builder, wide)
            wide, self._rows = array.data, array.nitems
        self.lanes = builder.bitcast(wide, DOUBLES.as_pointer())
        self._cells = context.make_array(of_cells)(context, builder, records)
        left = builder.sub(stop, self._start)
        self.count = builder.select(builder.icmp_signed("<", left, INDEX(WIDTH)), left, INDEX(WIDTH))

    def numbers_of(self, lane: ir.Value) -> ir.Value:
        """The address of a lane's cell."""
        builder, stride = self._builder, self._builder.extract_value(self._cells.strides, 0)
        offset = builder.mul(builder.add(self._start, lane), stride)
        return cgutils.pointer_add(builder, self._cells.data, offset, DOUBLES.element.as_pointer())

    def fields(self) -> Iterator[tuple[ir.Value, bool]]:
        """The place of each of a cell's numbers, and then again that of each that is whole."""
        builder, record = self._builder, self._record
        with cgutils.for_range(builder, builder.mul(self._rows, INDEX(record.size // 8))) as field:
            yield field.index, False
        for name in (name for name, kind in record.members if isinstance(kind, types.Integer)):
            with cgutils.for_range(builder, self._rows) as row:
                first = builder.mul(row.index, INDEX(record.size // 8))
                yield builder.add(first, INDEX(record.offset(name) // 8)), True


@intrinsic
def load_lanes(_: Any, wide: Any, records: Any, start: Any, stop: Any) -> Any:
    """Fill a record from `records` (cell), or several from (cell, row), for the cells of `lanes_at`."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        move, every = _Move(context, builder, signature, values), map(INDEX, range(WIDTH))
        lanes = (builder.select(builder.icmp_signed("<", lane, move.count), lane, INDEX(0)) for lane in every)
        cells = [move.numbers_of(lane) for lane in lanes]
        for field, is_whole in move.fields():
            loaded = ir.Constant(DOUBLES, ir.Undefined)
            for lane, cell in enumerate(cells):
                value = builder.load(builder.gep(cell, [field]), align=1)
                value = builder.sitofp(builder.bitcast(value, INDEX), value.type) if is_whole else value
                loaded = builder.insert_element(loaded, value, LANE(lane))
            builder.store(loaded, builder.gep(move.lanes, [field]))

    return types.none(wide, records, types.intp, types.intp), emit


@intrinsic
def store_lanes(_: Any, wide: Any, records: Any, start: Any, stop: Any) -> Any:
    """The reverse of `load_lanes`."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        move = _Move(context, builder, signature, values)
        with cgutils.for_range(builder, move.count) as lane:
            cell = move.numbers_of(lane.index)
            in_lane = builder.gep(builder.bitcast(move.lanes, cell.type), [lane.index])
            for field, is_whole in move.fields():
                value = builder.load(builder.gep(in_lane, [builder.mul(field, INDEX(WIDTH))]))
                value = builder.bitcast(builder.fptosi(value, INDEX), value.type) if is_whole else value
                builder.store(value, builder.gep(cell, [field]), align=1)

    return types.none(wide, records, types.intp, types.intp), emit
