"""How each mode is built: a scheme's demography, held by a driver that supplies its carbon.

Each of `red`, `seib` and `ed` has one `Demography` in its `scheme.py`, and a `Driver` of it in each of its
`host.py` and `weather.py`.
"""

from collections.abc import Mapping
from typing import Generic, Protocol, TypeVar

from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.scheme import Field, Scheme, check_shapes


class Demography(Protocol):
    """The plants of one scheme in a set of cells: their parameters and state, whatever drives them."""

    sizes: int
    """The length of the size axis on which it takes disturbance and reports its stems."""
    size_counts: tuple[int, ...]
    """How much of that axis each PFT uses."""

    def get_state(self) -> dict[str, Field]:
        """Every array that its future depends on."""

    def set_state(self, state: Mapping[str, Floats]) -> None:
        """Adopt a saved state. Raise ValueError, and change nothing, if it does not fit the parameters."""

    def start_over(self) -> None:
        """Forget what it has gathered of its own calendar year, because a new run starts from this state."""
        return

    def least_assimilate(self) -> Floats:
        """The NPP less local litter that each PFT needs to hold its ground [kg m-2 yr-1 of its canopy]."""

    def fixed_fields(self) -> dict[str, Field]:
        """What does not change in a run but belongs in its output, such as the meaning of the size axis."""


Plants = TypeVar("Plants", bound=Demography)


class Driver(Scheme, Generic[Plants]):
    """A `Scheme` made of a demography and the source of its carbon. A subclass provides `advance`."""

    def __init__(self, demography: Plants) -> None:
        self.demography = demography
        self.sizes, self.size_counts = demography.sizes, demography.size_counts

    def driver_state(self) -> dict[str, Field]:
        """The arrays that the driver keeps besides the demography's. Loading a state writes into them."""
        return {}

    def get_state(self) -> dict[str, Field]:
        return self.demography.get_state() | self.driver_state()

    def set_state(self, state: Mapping[str, Floats]) -> None:
        check_shapes(self.driver_state(), state)
        self.demography.set_state(state)
        for name, field in self.driver_state().items():
            field.values[...] = state[name]

    def start_over(self) -> None:
        self.demography.start_over()

    def settle_soil(self) -> None:
        """Do nothing, unless the driver has a soil of its own."""

    def fixed_fields(self) -> dict[str, Field]:
        return self.demography.fixed_fields()
