"""The one protocol that every demography scheme implements."""

from collections.abc import Callable, Collection, Mapping
from enum import IntEnum
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from dgvm_engine.core.schedule import Schedule
from dgvm_engine.numerics.arrays import Floats, Ints, Records
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Cells, Real

T = TypeVar("T")


class Basis(IntEnum):
    """The area that a PFT's carbon inputs refer to."""

    PFT = 0
    """Per m² of the PFT's own canopy."""
    CELL = 1
    """Per m² of the cell's land."""
    SHARED = 2
    """A mean over the cell's land, of which each PFT takes its share of the canopy."""


class Series(NamedTuple):
    """One input over the segments of a schedule."""

    values: Floats
    """(record, row, cell). A row is a PFT, a size class of a PFT, or the whole cell.

    With no records, nobody has given the input and `default` holds everywhere."""
    records: Ints
    """The record that holds in each segment."""
    default: float


@kernel
def is_given(series: Series) -> bool:
    """Whether an input may differ from its default."""
    return series.values.shape[0] > 0


@kernel
def read(series: Series, segment: int, row: int, cells: Cells | int) -> Real:
    """An input's value in one segment of time, for one row and one cell or some lanes of cells."""
    return series.values[series.records[segment], row, cells] if is_given(series) else series.default


def values_in(series: Series, segment: int) -> Floats:
    """An input's values (row, cell) in one segment, outside a kernel."""
    if len(series.values):
        return series.values[series.records[segment]]
    return np.full(series.values.shape[1:], series.default)


def from_segment(inputs: Mapping[str, Series], first: int) -> Mapping[str, Series]:
    """The `inputs` of the part of a schedule that starts with its `first` segment."""
    if not first:
        return inputs
    return {key: series._replace(records=series.records[first:]) for key, series in inputs.items()}


class PerInputs(Generic[T]):
    """A run's inputs in the form that a kernel takes, made again only when they are a new object."""

    def __init__(self, make: Callable[[Mapping[str, Series]], T]) -> None:
        self._make = make
        self._last: tuple[Mapping[str, Series], T] | None = None

    def __call__(self, inputs: Mapping[str, Series]) -> T:
        if self._last is None or self._last[0] is not inputs:
            self._last = inputs, self._make(inputs)
        return self._last[1]


class Outputs(NamedTuple):
    """A scheme's results by name, per m² of land. The arrays are updated in place and never replaced."""

    total: Mapping[str, Floats]
    """The values for the whole cell, each of the shape (cell)."""
    by_pft: Mapping[str, Floats]
    """The values for each PFT (pft, cell)."""
    by_size: Mapping[str, Floats]
    """The values for each PFT and size class (pft, size, cell)."""
    codes: Mapping[str, tuple[str, ...]] = {}
    """For each total that is a code, what 0, 1, 2 … stand for."""
    by_land_use: Mapping[str, Floats] = {}
    """The values for each land use (use, cell), in the order of `disturbance.land_use.Use`."""
    by_patch_age: Mapping[str, Floats] = {}
    """The values for each class of patch age (class, cell)."""
    by_diameter: Mapping[str, Floats] = {}
    """The values for each PFT and class of diameter that the user has asked for (pft, class, cell)."""
    by_cause: Mapping[str, Floats] = {}
    """The values for each PFT and cause of death (pft, cause, cell)."""

    def levels(self) -> dict[str, Mapping[str, Floats]]:
        """All the arrays, by the name of their level."""
        return {name: getattr(self, name) for name in self._fields if name != "codes"}

    def _mapped(self, change: Callable[[Floats], Floats]) -> "Outputs":
        levels: dict[str, Any] = {
            level: {key: change(values) for key, values in arrays.items()}
            for level, arrays in self.levels().items()
        }
        return self._replace(**levels)

    def copy(self) -> "Outputs":
        """The same outputs in new, contiguous arrays that a host can point to."""
        return self._mapped(lambda values: np.array(values, np.float64, order="C"))

    def packed(self) -> "Packed":
        """The same outputs in one new block of memory."""
        every = [values for arrays in self.levels().values() for values in arrays.values()]
        block = np.concatenate([values.reshape(-1, values.shape[-1]) for values in every], dtype=np.float64)
        block = np.ascontiguousarray(block)
        rows = iter(np.split(block, np.cumsum([values.size // block.shape[1] for values in every])))
        views = self._mapped(lambda values: next(rows).reshape(values.shape))
        return Packed(views, block)

    def only(self, keys: Collection[str]) -> "Outputs":
        """The outputs that have one of the `keys`, in the same arrays."""
        kept: dict[str, Any] = {
            level: {key: values for key, values in arrays.items() if key in keys}
            for level, arrays in self.levels().items()
        }
        return Outputs(**kept)

    def joined(self, other: "Outputs") -> "Outputs":
        """These arrays together with the `other`'s, which take the place of any of the same name."""
        both: dict[str, Any] = {
            level: {**arrays, **getattr(other, level)} for level, arrays in self.levels().items()
        }
        return self._replace(**both, codes={**self.codes, **other.codes})

    def take(self, new: "Outputs") -> None:
        """Write the values of `new` into these arrays, so that a host's pointers stay current."""
        for level, arrays in self.levels().items():
            for key, values in getattr(new, level).items():
                arrays[key][...] = values

    def without(self, *keys: str) -> "Outputs":
        """The outputs that have none of the `keys`, in the same arrays."""
        return self.only({key for arrays in self.levels().values() for key in arrays} - set(keys))


def stacked_outputs(arrays: Mapping[str, Floats]) -> Outputs:
    """Arrays (pft + 1, cell) as outputs by PFT and, from their last row, for the whole cell."""
    total = {key: rows[-1] for key, rows in arrays.items()}
    return Outputs(total, {key: rows[:-1] for key, rows in arrays.items()}, {})


class Packed(NamedTuple):
    """Outputs whose arrays are the rows of one `block` (row, cell), which can be worked on all at once."""

    outputs: Outputs
    block: Floats


class Field(NamedTuple):
    """An array with named axes. The axes "pft", "size" and "cell" are the scheme's own."""

    axes: tuple[str, ...]
    values: Floats
    units: str
    description: str
    flags: tuple[str, ...] = ()
    """What the values 0, 1, 2 … stand for, if they are codes."""


def check_shapes(fields: Mapping[str, Field], state: Mapping[str, Floats]) -> None:
    """Raise ValueError unless a saved state has each of the fields."""
    for name, field in fields.items():
        if name not in state or state[name].shape != field.values.shape:
            raise ValueError(f"its {name} is missing or has another shape")


class SoilColumns(NamedTuple):
    """The soil that a scheme keeps under weather, in its own arrays. A cell has one column or several."""

    sites: Records
    """Those of `soil.parameters.site_records`, by column."""
    places: Records
    """By column, with its `soil_temperature` [°C] unless the scheme has none."""
    memories: Records | None = None
    """Those of the shared canopy, by cell, if the scheme has that."""
    patches: Records | None = None
    """(column, patch), if those hold the soil's `water`, and not the `places`."""


class Scheme(Protocol):
    """Vegetation in a set of independent cells. A new scheme stands on bare ground."""

    processes: int
    """When its processes fall due: the flags of `dgvm_engine.core.schedule`."""
    sizes: int
    """The length of the size axis on which it takes disturbance and reports its stems."""
    size_counts: tuple[int, ...]
    """How much of that axis each PFT uses."""
    input_names: tuple[str, ...]
    outputs: Outputs

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        """Run through the segments and bring `outputs` up to date.

        Inputs accumulate inside the state until a process falls due. Fluxes come out as means over the
        schedule. So, if `averaged`, do the outputs named "mean_…". A schedule of no length changes no
        state: it only makes the outputs current.

        If `inputs` is the same object as last time, so are its arrays.
        """

    def get_state(self) -> dict[str, Field]:
        """All that the future depends on, random streams included.

        Any axis but "pft", "size" and "cell" may change its length between calls, as a list of trees does.
        """

    def set_state(self, state: Mapping[str, Floats]) -> None:
        """Adopt a state. Raise ValueError, and change nothing, if it does not fit the parameters."""

    def start_over(self) -> None:
        """Forget what a saved state has gathered of its calendar year, because a new run starts from it."""
        return

    def settle_soil(self) -> None:
        """Put the slow pools in their steady state under the mean input and decay since the last time."""
        return

    def fixed_fields(self) -> dict[str, Field]:
        """What does not change in a run but belongs in its output, such as the meaning of the size axis."""
        return {}

    def soil_columns(self) -> SoilColumns | None:
        """Its soil, unless that is the host's."""
        return None
