"""What the weather reader asks of files, whether they are tables or NetCDF."""

from collections.abc import Sequence
from typing import Protocol

from bmi_dgvm.inputs.time_axis import TimeAxis
from bmi_dgvm.readers.weather.sources import KnownSource
from dgvm_engine.numerics.arrays import Floats, Ints


class Series(Protocol):
    """One variable of the files, in their own units."""

    name: str
    units: str

    @property
    def records(self) -> TimeAxis:
        """The period of each record."""

    def read(self, first: int, stop: int, faces: Ints | None = None) -> Floats:
        """The records from `first` up to `stop` as (record, 1, face), with NaN for missing values."""


class Holdings(Protocol):
    """The variables in a set of weather files."""

    source: KnownSource
    kind: str
    """What messages call its variables."""

    @property
    def names(self) -> Sequence[str]:
        """Its variables, as the files spell them."""

    def __contains__(self, name: str) -> bool: ...

    def __getitem__(self, name: str) -> Series: ...

    def known_as(self, quantity: str) -> list[str]:
        """The variables that surely hold a quantity, from the best down."""

    def coverage(self, name: str) -> float:
        """The share of a variable's records that have a value."""

    def attribute(self, name: str, key: str) -> str:
        """An attribute of a variable, or "" if it has none."""
