"""An inventory, whatever file it came from."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dgvm_engine.numerics.arrays import Flags, Floats, Ints


class Patches(NamedTuple):
    """The ground that was measured."""

    area: Floats
    """Shares of the whole."""
    age: Floats
    """[yr]; NaN if unknown."""
    soil: Floats | None = None
    """(patch, pool): carbon in fast, structural and slow matter, then mineral and fast nitrogen [kg m-2]."""


class Stems(NamedTuple):
    """One value for each row."""

    pft: Ints
    diameter: Floats
    """[cm]"""
    density: Floats
    """The plants that the row stands for, per m² of all the ground."""
    patch: Ints
    x: Floats
    """[m]; NaN if unknown."""
    y: Floats
    patches: Patches

    def only(self, chosen: Flags | Ints) -> "Stems":
        """Some of the rows."""
        return self._replace(**{name: getattr(self, name)[chosen] for name in self._fields[:-1]})

    @property
    def basal_area(self) -> float:
        """[m2 ha-1]"""
        return float(self.density @ self.diameter**2 * np.pi / 4)

    def __str__(self) -> str:
        return f"{1e4 * self.density.sum():,.1f} stems and {self.basal_area:.2f} m² of basal area a hectare"


class Census(NamedTuple):
    """Every row of a file, as yet with no PFT. Words are in lower case."""

    stems: Stems
    species: NDArray[np.str_]
    status: NDArray[np.str_]
    is_alive: Flags
