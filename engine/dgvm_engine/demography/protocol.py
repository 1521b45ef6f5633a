"""What a scheme is to a driver: a `Demography`, and the `MonthlyPlants` that hand it a month's carbon."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from dgvm_engine.core.parameters import as_records
from dgvm_engine.demography.survey import Survey
from dgvm_engine.disturbance.management import Cut, Felling
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.scheme import Field, Outputs, Series

CENSUS_OUTPUTS = (
    *("carbon", "crown_fraction", "canopy_fraction", "bare_fraction"),
    *("stems", "height", "lai", "basal_area", "above_ground_carbon"),
)
"""The stocks of a `census`, as far as its scheme has them."""
LITTER_PARTS = ("disturbance_litter", "woody_litter")


class Demography(Protocol):
    """The plants of one scheme in a set of cells: their parameters and state, whatever drives them."""

    sizes: int
    """The length of the size axis on which it takes disturbance and reports its stems."""
    size_counts: tuple[int, ...]
    """How much of that axis each PFT uses."""
    survey: Survey | None = None
    """What measures its organs, growth and deaths, if the run asks for those."""

    anatomy: Survey | None = None
    """What measures its organs: the survey, or one that has no classes and counts nothing."""

    def attach(self, survey: Survey) -> None:
        """Be measured by a survey. This must come before a driver takes the plants."""
        self.anatomy, self.survey = survey, survey if survey.edges.size else None

    def get_state(self) -> dict[str, Field]:
        """Every array that its future depends on."""

    def set_state(self, state: Mapping[str, Floats]) -> None:
        """Adopt a saved state. Raise ValueError, and change nothing, if it does not fit the parameters."""

    def start_over(self) -> None:
        """Forget what it has gathered of its own calendar year, because a new run starts from this state."""
        return

    def cut(self, cut: Cut, owed: Floats) -> Felling:
        """Fell trees, just after a monthly step. The share `owed` (pft, cell) of their carbon is spent.

        That is their part of a deficit. A scheme that keeps its own litter puts the slash there.
        """
        raise NotImplementedError

    def put_back_trees(self, state: Mapping[str, Floats]) -> None:
        """Return the woody plants to what they were in a saved `state`, and let the grass stay as it is."""
        self.set_state(state)

    def above_ground_shares(self) -> Floats:
        """The share of each PFT's wood that is above ground."""
        raise NotImplementedError

    def fixed_fields(self) -> dict[str, Field]:
        """What does not change in a run but belongs in its output, such as the meaning of the size axis."""


Plants = TypeVar("Plants", bound=Demography)


class Month(NamedTuple):
    """What has come since the last monthly step. Arrays are (pft, cell)."""

    supply: Floats
    """The carbon to spend [kg m-2]. What no plant can take becomes demographic litter."""
    offer: Floats
    """NPP less local litter since the last yearly step, as the host gave it [kg m-2]."""
    exposure: Floats
    """(pft, size, cell): mortality rate × time, by disturbance, fire, drought, starvation and fast growth."""
    seeding: Floats
    """The share of its full rain of seedlings from outside that each PFT gets."""
    survival: Floats
    """The share of its own seedlings that the climate and fire leave."""
    years: float
    season: float
    """The share of the calendar year gone at the middle of the month."""
    ends_year: bool


class Felled(NamedTuple):
    """What the `exposure` of a month killed, as (pft, size, cell) [kg m-2]."""

    carbon: Floats
    wood: Floats


class MonthlyPlants(ABC, Generic[Plants]):
    """A demography that grows on the carbon that it is handed once a month, and pays for no upkeep."""

    more_inputs: tuple[str, ...] = ()
    """The names of any inputs that only this scheme has."""
    litter_fluxes: tuple[str, ...] = (*LITTER_PARTS, "seed_input")
    """What its census says of demographic litter besides the total."""

    def __init__(self, demography: Plants, pfts: Sequence[Any], fluxes: tuple[str, ...] = ()) -> None:
        """`pfts` are the scheme's parameters, and `fluxes` those of its `census` that only it has."""
        self.demography, self.groups = demography, [pft.group for pft in pfts]
        self.pfts = as_records(pfts, layer=[self.groups.index(group) for group in self.groups])
        self.fluxes = ("demographic_litter", "removal", *self.litter_fluxes, *fluxes)
        self.reported = (*CENSUS_OUTPUTS, *self.fluxes)

    @abstractmethod
    def take_month(self, month: Month) -> None:
        """Let the plants grow, recruit and die."""

    @abstractmethod
    def census(self) -> Outputs:
        """The plants as they are, with LAI at full leaf. Fluxes are the amounts of the last month."""

    @abstractmethod
    def felled(self) -> Felled:
        """What the last month's exposure killed."""

    @abstractmethod
    def carbon_by_size(self) -> Floats:
        """Vegetation carbon (pft, size, cell) [kg m-2]."""

    @abstractmethod
    def class_heights(self) -> Floats:
        """The height [m] of a plant of each class (pft, size)."""

    def gather_more(self, inputs: Mapping[str, Series], seconds: Floats, segments: tuple[int, int]) -> None:
        """Take in the `more_inputs` in a range of `segments`, which last so many `seconds`."""
        return

    @abstractmethod
    def least_assimilate(self) -> Floats:
        """The NPP less local litter that each PFT needs to hold its ground [kg m-2 yr-1 of its canopy]."""

    def killed(self) -> Floats:
        """The carbon (pft, size, cell) that the last month's exposure killed, with any that was harvested."""
        return self.felled().carbon
