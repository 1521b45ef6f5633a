"""Forest management: what a cut asks of a scheme's trees, and what it has felled."""

from typing import NamedTuple

from dgvm_engine.numerics.arrays import Floats


class Cut(NamedTuple):
    """A thinning, a selective logging or a clear-cut. Arrays are (pft, cell)."""

    felled_share: Floats
    """Of the stems whose diameter is from `least_diameter` [m] up to, but not at, `most_diameter`."""
    removed_share: Floats
    """Of their wood above ground."""
    least_diameter: Floats
    most_diameter: Floats


SALVAGE = "salvaged_share"
MANAGEMENT_INPUTS = (*Cut._fields, SALVAGE)
"""The inputs by which a host asks for a cut, or for the salvage of dead wood."""


class Felling(NamedTuple):
    """What a cut has done, per m² of land [kg m-2]. Arrays are (pft, cell), unless they say otherwise."""

    carbon: Floats
    """That of the felled plants, before their part of any deficit is taken off."""
    wood: Floats
    """Their wood, after that."""
    removed: Floats
    removed_by_use: Floats | None = None
    """(use, cell), in a scheme that has land uses."""
    nitrogen: Floats | float = 0.0
    """(cell): that of the wood that is removed."""
