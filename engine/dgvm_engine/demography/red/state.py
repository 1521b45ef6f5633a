"""The arrays that RED's kernel reads and writes."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from dgvm_engine.numerics.arrays import Floats, Ints


class Traits(NamedTuple):
    """Record arrays, whose fields a kernel reads as attributes."""

    pft: NDArray[Any]
    """(pft): the fields of `Pft`, its canopy `layer`, and the first PFT that it is `shaded_like`."""
    plant: NDArray[Any]
    """(pft, size): one plant of each class. `growth` is g_i/g0, and `mass_step` is m_i − m_(i−1)."""
    competition: Floats
    """c_kl (pft, pft), the shade that PFT l casts on the seedlings of PFT k."""


class MonthlyAmounts(NamedTuple):
    """The amounts of a month, as (pft, cell) [kg m-2], and the leaf area that it leaves."""

    felled: Floats
    """The carbon that exposure killed, as (pft, size, cell)."""
    dead: Floats
    """The carbon of grown plants that has become litter."""
    seeded: Floats
    """The carbon of seedlings from outside."""
    lai: Floats


class Counts(NamedTuple):
    """What a survey counts, per m² of land. Shapes are (pft, size, cell), unless they say otherwise."""

    deaths: Floats
    promoted: Floats
    """The plants that have gone up to the next mass class, less those that came down from it."""
    at_risk: Floats
    """Plants × years."""
    growing: Floats
    recruits: Floats
    """(pft, cell)."""
    dead: Floats
    """(pft, cause, cell) [kg m-2]."""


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
    crown_scale: Floats
    """The factor on every plant's crown area, from a host's start. With no rows, it is 1."""
    counts: Counts | None = None
    """With None, the kernels are compiled without the counting."""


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
    crowns: Floats
    """(layer, cell): the crown area in each layer of height and above it. Each group has its own layers."""
