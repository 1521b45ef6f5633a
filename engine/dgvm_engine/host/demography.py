"""What `Hosted` asks of the plants that it feeds."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol

from dgvm_engine.arrays import Floats, Records
from dgvm_engine.scheme import Field, Outputs, Series

OUTPUTS = (
    *("demographic_litter", "removal", "carbon", "crown_fraction", "canopy_fraction", "bare_fraction"),
    *("stems", "height", "lai", "basal_area"),
)
"""Those that every census has. LAI is that at full leaf."""


class Month(NamedTuple):
    """What a host has brought since the last monthly step. Arrays are (pft, cell)."""

    supply: Floats
    """The carbon to spend [kg m-2]. What no plant can take becomes demographic litter."""
    offer: Floats
    """NPP less local litter since the last yearly step, as the host gave it [kg m-2]."""
    exposure: Floats
    """(pft, size, cell): disturbance rate × time."""
    years: float
    season: float
    """The share of the calendar year gone at the middle of the month."""
    ends_year: bool


class Demography(Protocol):
    """Plants that grow on what they are given, and pay for neither respiration nor turnover."""

    sizes: int
    size_counts: tuple[int, ...]
    own_inputs: tuple[str, ...]
    fluxes: tuple[str, ...]
    """The outputs of a census that are fluxes."""
    foliage: Records
    """(pft): what `land.leaf.canopy_conductance` reads, and `light_extinction`."""
    deficit_limit: Floats
    """(pft)"""

    def gather(self, inputs: Mapping[str, Series], segment: int, seconds: float) -> None:
        """Take in a segment of `own_inputs`."""

    def take_month(self, month: Month) -> None:
        """Grow, recruit and die."""

    def census(self) -> Outputs:
        """The plants as they are. Fluxes are the amounts of the last month."""

    def carbon_by_size(self) -> Floats:
        """(pft, size, cell) [kg m-2]"""

    def get_state(self) -> dict[str, Field]: ...

    def set_state(self, state: Mapping[str, Floats]) -> None: ...

    def fixed_fields(self) -> dict[str, Field]: ...
