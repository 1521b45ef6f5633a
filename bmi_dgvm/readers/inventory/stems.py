"""An inventory, whatever file it came from."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bmi_dgvm.config.landscape import Point
from dgvm_engine.numerics.arrays import Flags, Floats, Ints

Words = NDArray[np.str_]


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
    species: Words
    left_out: Sequence["Omission"]
    """The rows that the file's reader has found to be of no use."""
    stand: Ints
    """The stand that each row is in."""
    plots: Sequence[str] = ()
    """The plot of each stand; none if all the file is one."""
    points: Sequence[Point] = ()
    """The position of each plot, if the file gives them all."""
    group_of: Callable[[str], str] = lambda species: ""
    """The broader kind of a species, such as "hardwood"."""
    identities: Callable[[], "Identities"] | None = None
    """Reads what finds each row again in another census, if the file can have that."""


class Identities(NamedTuple):
    """For each row: its plot through all censuses, its stem's tag or "", and its date in years or NaN."""

    place: Words
    tag: Words
    year: Floats
    is_unsampled: Flags
    """Whether the stem has left the sample, and so is not known to be either alive or dead."""
    is_chosen: Flags
    """Whether the row is of the census and plots that were asked for, and repeats no other."""


class Omission(NamedTuple):
    """Rows that are not loaded, and why."""

    reason: str
    rows: Flags
    is_warning: bool = False
    labels: Words | None = None
    """What to list of those rows."""


class Stands(NamedTuple):
    """What an inventory puts in the cells of a run."""

    by_cells: list[tuple[Ints, Stems]]
    """Each stand, after the cells that start from it. A plot may have no stems."""
    mean: Stems
    """The stems of all the plots, with their densities over all that ground."""
    has_plots: bool
    """Whether there are several stands."""
