"""The arrays that a host reads and writes, by their BMI names."""

import math

import numpy as np
from numpy.typing import ArrayLike

from bmi_dgvm.core.errors import InputError, unknown
from bmi_dgvm.core.variables import CLASS_AXES, VARIABLES, Exposed, Level, bmi_names
from bmi_dgvm.readers.case import Case
from dgvm_engine.land.land_use import FLOWS, HOST_AREAS
from dgvm_engine.numerics.arrays import Floats, Ints


class Exchange:
    """The values under each BMI name, as flat arrays over all faces of the grid in C order."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self.names = bmi_names(case.scheme, case.pfts.names)
        self._views: dict[str, Floats] = {}
        self._spans: dict[str, slice] = {}
        self._spread: dict[tuple[str, Level], Floats] = {}
        """On a masked grid, the outputs that were asked for, on all faces."""

    def __getitem__(self, name: str) -> Exposed:
        if name not in self.names:
            if any(name == VARIABLES[key].bmi_name for key in (*FLOWS, *HOST_AREAS)):
                raise InputError(
                    f"{name} is not an input of this run. SEIB has no land use. RED takes flows if its "
                    "config has land_use: {}, and the host's shares with land_use: {follow: host}"
                )
            raise unknown("variable", name, self.names)
        return self.names[name]

    def shape(self, name: str) -> tuple[int, ...]:
        """The axes that a name has in front of the grid's."""
        exposed, case = self[name], self._case
        if exposed.level in CLASS_AXES and exposed.is_stacked:
            return (len(case.scheme.outputs.levels()[exposed.level][exposed.variable.key]),)
        return (len(case.pfts), case.scheme.sizes)[: 1 + (exposed.level == "by_size")] * exposed.is_stacked

    def size(self, name: str) -> int:
        """The count of values under a name."""
        return math.prod(self.shape(name)) * self._case.grid.faces

    def values(self, name: str) -> Floats:
        """The current values, without a copy."""
        if (view := self._views.get(name)) is not None:
            return view
        exposed = self[name]
        if exposed.is_input:
            return self._case.inputs.slots[exposed.variable.key].current().reshape(-1)[self._span(name)]
        view = self._views[name] = self._output(exposed).reshape(-1)[self._span(name)]
        view.flags.writeable = False
        return view

    def pointer(self, name: str) -> Floats:
        """An array that stays current. An input may be written through it."""
        if self[name].is_input:
            self._case.inputs.slots[self[name].variable.key].pointer()
        return self.values(name)

    def publish(self) -> None:
        """Bring the outputs up to date after the scheme has run."""
        for (key, level), array in self._spread.items():
            array[..., self._case.grid.land] = getattr(self._case.scheme.outputs, level)[key]

    def set(self, name: str, source: ArrayLike, indices: ArrayLike | None = None) -> None:
        """Set an input, or some of its values. One value stands for all."""
        exposed = self[name]
        try:
            if not exposed.is_input:
                stacked = exposed.variable.bmi_name.format("~by-pft")
                hint = (
                    f" Set {stacked}, or one PFT's"
                    if stacked in self.names and self[stacked].is_input
                    else ""
                )
                raise InputError(f"this is an output, and cannot be set.{hint}")
            span = self._span(name)
            where = span if indices is None else span.start + self.indices(name, indices)
            values = self._numbers(
                name, source, span.stop - span.start if indices is None else np.size(indices)
            )
            self._case.inputs.slots[exposed.variable.key].set(where, values)
        except InputError as error:  # cheaper than `concerning`
            raise InputError(f"{name}: {error}") from None

    def indices(self, name: str, indices: ArrayLike) -> Ints:
        """Indices into a name's flat array, checked."""
        array, size = np.asarray(indices).reshape(-1), self.size(name)
        if array.size and (array.dtype.kind not in "iu" or array.min() < 0 or array.max() >= size):
            raise InputError(f"indices must be whole numbers from 0 to {size - 1}")
        return array.astype(np.int64)

    def _span(self, name: str) -> slice:
        if name not in self._spans:
            first = (self[name].pft or 0) * self._case.grid.faces
            self._spans[name] = slice(first, first + self.size(name))
        return self._spans[name]

    def _output(self, exposed: Exposed) -> Floats:
        key, grid = exposed.variable.key, self._case.grid
        if key == "mask":
            return grid.is_land.astype(np.float64)
        by_cell = getattr(self._case.scheme.outputs, exposed.level)[key]
        if not grid.is_masked:
            return by_cell
        if (key, exposed.level) not in self._spread:
            self._spread[key, exposed.level] = grid.spread(by_cell, float(key == "bare_fraction"))
        return self._spread[key, exposed.level]

    def _numbers(self, name: str, source: ArrayLike, count: int) -> Floats:
        if type(source) is np.ndarray and source.shape == (count,) and source.dtype.char == "d":
            return source
        values = np.asanyarray(source)
        if values.dtype.kind not in "fiu":
            raise InputError(f"expected numbers, not values of type {values.dtype}")
        values = np.ma.filled(values.astype(np.float64, copy=False), np.nan)
        if values.size not in (1, count):
            raise InputError(f"expected {count} values, not {values.size}")
        if values.squeeze().ndim > 1 and count == self.size(name):
            grid = self._case.grid
            shapes = [(*self.shape(name), *space) for space in (grid.shape, (grid.faces,))]
            if values.squeeze().shape not in [tuple(n for n in shape if n > 1) for shape in shapes]:
                raise InputError(f"expected a flat array or the shape {shapes[0]}, not {values.shape}")
        return values.reshape(-1) if values.size == count else np.full(count, values.item())
