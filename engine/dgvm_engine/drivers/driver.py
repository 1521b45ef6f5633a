"""A mode of the model: a scheme's demography, held by a driver that supplies its carbon."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Generic

from dgvm_engine.demography.protocol import Plants
from dgvm_engine.demography.survey import Survey
from dgvm_engine.disturbance.products import ProductPools
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.plants.organs import Organs
from dgvm_engine.scheme import Field, Outputs, Scheme, check_shapes


class Driver(Scheme, Generic[Plants]):
    """A `Scheme` made of a demography and the source of its carbon. A subclass provides `advance`."""

    products: ProductPools | None = None
    """The wood that cuts have taken, if the forest is managed."""

    def __init__(self, demography: Plants) -> None:
        self.demography = demography
        self.sizes, self.size_counts = demography.sizes, demography.size_counts
        self.survey = demography.survey

    def driver_state(self) -> dict[str, Field]:
        """The arrays that the driver keeps besides the demography's. Loading a state writes into them."""
        return {}

    def get_state(self) -> dict[str, Field]:
        return (
            self.demography.get_state()
            | self.driver_state()
            | (self.products.state() if self.products else {})
        )

    def set_state(self, state: Mapping[str, Floats]) -> None:
        check_shapes(self.driver_state(), state)
        self.demography.set_state(state)
        for name, field in self.driver_state().items():
            field.values[...] = state[name]
        if self.products:
            self.products.set_state(state)

    def start_over(self) -> None:
        self.demography.start_over()

    def fixed_fields(self) -> dict[str, Field]:
        return self.demography.fixed_fields()

    def unspent(self) -> Floats | None:
        """The array (pft, cell) of any assimilate that waits outside the plants. A deficit is negative."""
        return None

    def take_slash(self, soft: Floats, wood: Floats) -> None:
        """Put what a cut leaves in each cell [kg m-2] in the driver's own litter, if it has any."""

    def salvage(self, share: Floats) -> tuple[Outputs, Floats]:
        """Take a share (cell) of the dead wood. Returns what that does to the litter of the last call, as
        amounts, and the carbon (use, cell) that is taken.
        """
        raise NotImplementedError

    def organs(self, survey: Survey, unspent: Floats | float = 0.0) -> Organs:
        """The carbon in each organ, with the leaves that the plants have today."""
        own = survey.organs()
        return own.with_foliage(own.leaf, self.outputs.by_pft["lai"] * survey.leaf_carbon, own.root, unspent)


class UnderHost(Driver[Plants]):
    """A driver to which a host gives NPP and local litter."""

    @abstractmethod
    def least_assimilate(self) -> Floats:
        """The NPP less local litter that each PFT needs [kg m-2 yr-1 of its canopy]."""

    @abstractmethod
    def biomass(self) -> Floats:
        """The plants' carbon (pft, cell) after their last step, without assimilate or deficit [kg m-2]."""

    @abstractmethod
    def take_inputs_on(self, ground: Floats) -> None:
        """Until the plants next change, count inputs by PFT on this `ground` (pft, cell), not the canopy."""

    def set_steps_per_month(self, count: float) -> None:
        """Expect the flag MONTHLY so many times a month, because the plants step with their host."""
