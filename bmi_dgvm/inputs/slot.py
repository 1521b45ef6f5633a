"""One input as a host sees it."""

from collections.abc import Callable

import numpy as np

from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.variables import Variable
from dgvm_engine.numerics.arrays import Flags, Floats, Ints, first_true
from dgvm_engine.scheme import Series

MOST_SEGMENTS = 366
"""The longest schedule handed to a scheme at once."""
FEW = 32
"""Fewer values than this are checked faster by Python than by NumPy."""
_FIRST_RECORD = np.zeros(MOST_SEGMENTS, np.int64)


class Watch:
    """What a run must know of its slots, so that it need not look at each of them in every step."""

    def __init__(self) -> None:
        self.is_stale = True
        """Whether the series of any must be made again."""
        self.pointed: list[Slot] = []
        """Those to which a host has a pointer."""


class Slot:
    """One input as a host sees it: a value for each row and face, which holds until it is set again."""

    def __init__(self, variable: Variable, rows: int, grid: Grid) -> None:
        self.variable, self._grid = variable, grid
        self.values = np.full((rows, grid.faces), np.nan_to_num(variable.default))
        self.is_set = np.zeros(self.values.shape, bool)
        """Where the host has set it."""
        self.is_held = np.zeros(self.values.shape, bool)
        """Where the host or a constant has."""
        self.any_set = self.any_held = self.all_held = self._is_all_set = False
        self._flat = self.values.reshape(-1)
        self._known: Floats | None = None
        """Once a pointer is out, the values as we last saw them."""
        self._supplied: Floats | None = None
        self._is_shown = True
        """Whether `values` has what was last supplied."""
        self._shows_derived = False
        self._is_displaced: Flags | None = None
        """Where the files no longer count, because the host gives the quantity in another form."""
        self.pass_on: Callable[[slice | Ints], None] | None = None
        """Called with the place of whatever a host has set."""
        self._series: Series | None = None
        self._is_view = False
        """Whether the series shares the memory of `values`, and so follows it."""
        self._set_spans: set[tuple[int, int]] = set()
        self.watch = Watch()
        """Shared by all the slots of a run."""

    def hold(self, constants: Floats) -> None:
        """Take a constant for each row that is not NaN."""
        rows = ~np.isnan(constants)
        self.values[rows] = constants[rows, None]
        self._claim(self.is_held, rows)

    def set(self, where: slice | Ints, values: Floats) -> None:
        """Take a host's values for some of the flattened array, or raise and change nothing."""
        self._check(where, values)
        self._flat[where] = values
        if self._known is not None:
            self._known.reshape(-1)[where] = values
        span = (where.start, where.stop) if isinstance(where, slice) else None
        if not self._is_all_set and span not in self._set_spans:
            self.is_set.reshape(-1)[where] = True
            self.any_set, self._is_all_set = True, bool(self.is_set.all())
            self._set_spans |= {span} if span else set()
            self._claim(self.is_held.reshape(-1), where)
        elif not self._is_view:
            self._forget_series()
        if self.pass_on:
            self.pass_on(where)

    def displace(self, where: Flags) -> None:
        """Drop the constants and the files' values in some faces (row, face). What a host has set stays."""
        if not np.array_equal(where, self._is_displaced):  # type: ignore[arg-type]
            self._is_displaced = where
            self.is_held &= self.is_set | ~where
            self.any_held, self.all_held = bool(self.is_held.any()), bool(self.is_held.all())
            self._forget_series()

    def take_over(self, old: "Slot", keeps_values: bool = True) -> None:
        """Carry on from the same input of another model, with its pointer and perhaps what was set there."""
        where = np.flatnonzero(old.is_set & keeps_values)
        np.copyto(old.values, self.current(), where=~(old.is_set & keeps_values))
        self.values, self._flat = old.values, old.values.reshape(-1)
        self._forget_series()
        if old._known is not None:
            self.pointer()
        if where.size:
            self.set(where, self._flat[where])

    def pointer(self) -> Floats:
        """The array of values itself, for a host to write into. From now on it is watched for changes."""
        if self._known is None:
            self._known = self.current().copy()
            self.watch.pointed.append(self)
        return self.values

    def notice_writes(self) -> None:
        """Take what was written through a pointer as if it had been set."""
        if self._known is not None:
            changed = (self._flat.view(np.int64) != self._known.reshape(-1).view(np.int64)).nonzero()[0]
            if changed.size:
                self.set(changed, self._flat[changed])

    def supply(self, values: Floats) -> None:
        """Note what the files last gave (row, cell), to show wherever nothing is held."""
        self._supplied, self._is_shown = values, False
        if self._known is not None:
            self._known[:] = self.current()

    def current(self) -> Floats:
        """The values that hold now."""
        if self._supplied is not None and not self._is_shown:
            shown = self._grid.spread(np.nan_to_num(self._supplied), 0.0)
            np.copyto(self.values, shown, where=~self.is_held)
            self._is_shown = True
        return self.values

    def given(self) -> Floats:
        """What a host, a constant or the files give now (row, cell); NaN where none of them does."""
        if self.all_held:
            return self._on_land(self.values).copy()
        supplied = np.nan if self._supplied is None else self._undisplaced(self._supplied, np.nan)
        return np.where(self._on_land(self.is_held), self._on_land(self.values), supplied)

    def show_derived(self, values: Floats) -> None:
        """Show a host what the scheme works out for itself (row, cell), wherever nothing is given."""
        is_derived = self._grid.spread(np.isnan(self.given()), 0.0) > 0
        if self._known is not None:  # keep what has been written through the pointer
            is_derived &= self.values.view(np.int64) == self._known.view(np.int64)
        shown = self._grid.spread(np.clip(values, *self.variable.valid), 0.0)
        if not self._shows_derived:
            self._shows_derived = True
            self._forget_series()
        for array in (self.current(), *([] if self._known is None else [self._known])):
            np.copyto(array, shown, where=is_derived)

    def series(self) -> Series:
        """The held values, for a scheme."""
        if self._series is None:
            default = self.variable.default
            if not self.any_held:
                values = np.empty((0, len(self.values), self._grid.land.size))
            elif (np.isnan(default) or self._shows_derived) and not self.all_held:
                values = self._on_land(np.where(self.is_held, self.values, default))[None]
            else:
                values = self._on_land(self.values)[None]
            self._series, self._is_view = (
                Series(values, _FIRST_RECORD, default),
                np.may_share_memory(values, self.values),
            )
        return self._series

    def over(self, values: Floats, records: Ints) -> Series:
        """The held values, laid over records that change in time."""
        values = self._undisplaced(values, self.variable.default)
        if self.any_held:
            used, records = np.unique(records, return_inverse=True)
            values = values[used]
            np.copyto(values, self._on_land(self.values), where=self._on_land(self.is_held))
        return Series(values, records, self.variable.default)

    def _undisplaced(self, values: Floats, fill: float) -> Floats:
        if self._is_displaced is None:
            return values
        return np.where(self._on_land(self._is_displaced), fill, values)

    def _on_land(self, array: Floats | Flags) -> Floats:
        return array.take(self._grid.land, axis=1) if self._grid.is_masked else array  # type: ignore[return-value]

    def _claim(self, held: Flags, where: slice | Ints | Flags) -> None:
        if not self.all_held:
            held[where] = True
            self.any_held, self.all_held = bool(self.is_held.any()), bool(self.is_held.all())
        self._forget_series()

    def _forget_series(self) -> None:
        self._series, self._is_view, self.watch.is_stale = None, False, True

    def _check(self, where: slice | Ints, values: Floats) -> None:
        low, high = self.variable.valid
        extremes = values.tolist() if values.size < FEW else (values.min(), values.max())
        for value in extremes:
            if not low <= value <= high:
                break
        else:
            return
        rows, faces = np.divmod(np.arange(self.values.size)[where], self._grid.faces)
        # A host may send anything for the sea.
        if (k := first_true(~((values >= low) & (values <= high)) & self._grid.is_land[faces])) is not None:
            place = f" at {self._grid.place(int(np.searchsorted(self._grid.land, faces[k])))}"
            row = f" in row {rows[k]}" if len(self.values) > 1 else ""
            raise InputError(self.variable.out_of_range(values[k], row + place))
