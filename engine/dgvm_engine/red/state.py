"""The arrays that RED's kernel reads and writes."""

from typing import NamedTuple

from dgvm_engine.numerics.arrays import Floats, Ints
from dgvm_engine.red.traits import Traits


class State(NamedTuple):
    """What a cell remembers. Shapes are (pft, cell) or (pft, size, cell)."""

    stems: Floats
    """N_i, the plants in each mass class [m-2]."""
    assimilate: Floats
    """Carbon taken in and not yet spent; negative while a deficit is carried [kg m-2]."""
    mortality: Floats
    """γb, the baseline mortality [yr-1]."""
    exposure: Floats
    """Disturbance rate × time since the last monthly step."""
    exposure_by_size: Floats
    """Disturbance rate × time since the last monthly step, where it is given by mass class."""
    room: Floats
    """(cell): the share of the land that these plants can grow on."""


class Census(NamedTuple):
    """RED's own outputs, shaped (pft + 1, cell): the last row is the whole cell."""

    demographic_litter: Floats
    carbon: Floats
    crown_fraction: Floats
    canopy_fraction: Floats
    stems: Floats
    height: Floats


class CellCensus(NamedTuple):
    """RED's own outputs that exist for the whole cell only."""

    bare_fraction: Floats
    disturbance: Floats
    """Mortality by disturbance, weighted by biomass [s-1]."""


class Settings(NamedTuple):
    """Switches that hold for one call of the kernel."""

    year_seconds: float
    waited_seconds: float
    """The time from the last monthly step to the start of the schedule."""
    disturbed: bool
    """Whether `State.exposure` can be other than zero."""
    disturbed_by_size: bool


class Stands(NamedTuple):
    """All the arrays of the demography, as a driver's kernel is given them."""

    traits: Traits
    state: State
    census: Census
    whole: CellCensus


class Uses(NamedTuple):
    """The stands of each land use, whose amounts are per m² of the cell's land and add up to the whole."""

    stands: tuple[Stands, ...]
    rows: Ints
    """(use, pft of that use): the place of each among all the PFTs."""
    taken_share: Floats
    """(use): the share of its demographic litter that is harvested or grazed."""
    removal: Floats
    """(pft, cell): the carbon that is so taken."""
    taken: Floats
    """(use, cell): the same by land use."""


class Workspace(NamedTuple):
    """One thread's scratch arrays, whose last axis is as long as a tile."""

    gaps: Floats
    """(pft, cell): the gap fraction."""
    sums: Floats
    """(3, cell): sums over PFTs."""
