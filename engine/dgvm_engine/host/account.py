"""The carbon and disturbance that wait for a demography's monthly step, and the booking of that step."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, Generic, NamedTuple

import numpy as np

from dgvm_engine.driver import Plants
from dgvm_engine.host.deficit import deficit_repaid, starvation_exposure
from dgvm_engine.host.life_history import mortality_of_haste, seed_supply
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum
from dgvm_engine.parameters import as_records
from dgvm_engine.scheme import Field, Outputs, Series

_BY_PFT = ("pft", "cell")
CENSUS_OUTPUTS = (
    *("demographic_litter", "removal", "carbon", "crown_fraction", "canopy_fraction", "bare_fraction"),
    *("stems", "height", "lai", "basal_area"),
)
"""The outputs of a `census`, as far as its scheme has them."""
LITTER_PARTS = ("disturbance_litter", "woody_litter")
GLOBAL_FLUXES = (*LITTER_PARTS, "seed_input")
GLOBAL_OUTPUTS = (*GLOBAL_FLUXES, "above_ground_carbon")
"""What a census has besides, under the global set."""
MEMORY_MONTHS = 36
"""The span of the running mean of assimilate that seed from outside and mortality follow."""
MOST_DEFICIT = 0.9


class Month(NamedTuple):
    """What has come since the last monthly step. Arrays are (pft, cell)."""

    supply: Floats
    """The carbon to spend [kg m-2]. What no plant can take becomes demographic litter."""
    offer: Floats
    """NPP less local litter since the last yearly step, as the host gave it [kg m-2]."""
    exposure: Floats
    """(pft, size, cell): mortality rate × time, by disturbance, fire, drought, starvation and haste."""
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


class Hazards(NamedTuple):
    """What the weather adds to a month."""

    stress: Floats
    """(pft, cell): mortality rate × time, by drought and cold."""
    fire: Floats | None
    """(pft, size, cell): mortality rate × time, if fire falls in the month."""
    combustion: float
    """The share of what fire kills that burns."""
    seedling_survival: Floats
    foliage: Floats
    """(pft, cell): the carbon of leaves and fine roots, which plants may owe besides their limit [kg m-2]."""


class MonthlyPlants(ABC, Generic[Plants]):
    """A demography that grows on the carbon that it is handed once a month, and pays for no upkeep."""

    more_inputs: tuple[str, ...] = ()
    """The names of any inputs that only this scheme has."""

    def __init__(
        self,
        demography: Plants,
        pfts: Sequence[Any],
        is_global: bool,
        fluxes: tuple[str, ...] = (),
        **derived: Sequence[float],
    ) -> None:
        """`pfts` are the scheme's parameters, with any that are `derived` for the conductance of its leaves.

        `fluxes` are the outputs of its `census` that only this scheme has, and that are fluxes.
        """
        self.demography, self.is_global, self.groups = demography, is_global, [pft.group for pft in pfts]
        self.pfts = as_records(pfts, layer=[self.groups.index(group) for group in self.groups], **derived)
        self.fluxes = ("demographic_litter", "removal", *fluxes, *(GLOBAL_FLUXES if is_global else ()))
        self.reported = (*CENSUS_OUTPUTS, *self.fluxes, *(GLOBAL_OUTPUTS if is_global else ()))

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

    def gather_more(self, inputs: Mapping[str, Series], segment: int, seconds: float) -> None:
        """Take in a segment of the `more_inputs`."""
        return


class Account:
    """What each PFT has earned and suffered since the last monthly step. Arrays are (pft, cell)."""

    def __init__(self, plants: MonthlyPlants[Plants], year_seconds: float) -> None:
        self._plants, self._year_seconds = plants, year_seconds
        self.recount()
        shape = self.census.by_pft["carbon"].shape
        self.assimilate, self.offer, self.earned, self._usual = np.zeros((4, *shape))
        self.exposure = np.zeros((shape[0], plants.demography.sizes, shape[1]))
        self.waited, self._months = np.zeros(()), np.zeros(())

    def recount(self) -> None:
        """Take a new `census` of the plants."""
        self.census = self._plants.census().copy()

    def end_month(self, season: float, ends_year: bool, hazards: Hazards | None = None) -> Floats:
        """Hand the month over, and take a census. Returns the deficit that the dead took with them.

        That is still to be taken off the census's demographic litter.
        """
        plants, years = self._plants, float(self.waited) / self._year_seconds
        before, limit = self.census.by_pft["carbon"], plants.pfts["deficit_limit"][:, None]
        supply, owed = np.maximum(self.assimilate, 0.0), np.maximum(-self.assimilate, 0.0)
        if hazards:
            limit = np.minimum(limit + ratio(hazards.foliage, before), MOST_DEFICIT)
        exposure = self.exposure + starvation_exposure(owed, before, limit)[:, None]
        if hazards:
            exposure += hazards.stress[:, None] + (0.0 if hazards.fire is None else hazards.fire)
        survival = hazards.seedling_survival if hazards else np.ones_like(supply)
        seeding = self._seeding(years, survival) if plants.is_global else survival
        if plants.is_global:
            exposure += years * mortality_of_haste(plants.pfts, self._usual)[:, None]
        plants.take_month(
            Month(supply, self.offer, exposure, seeding, survival, years, season - years / 2, ends_year)
        )
        self.recount()
        repaid = deficit_repaid(owed, before, self.census.by_pft["carbon"], limit)
        if plants.is_global:
            kept = 1.0 - np.minimum(ratio(repaid, before + supply - self.census.by_pft["carbon"]), 1.0)
            self._book_deaths(exposure, hazards, kept)
        self.assimilate[:] = repaid - owed
        self.exposure[:] = self.earned[:] = self.waited[...] = 0.0
        if ends_year:
            self.offer[:] = 0.0
        return repaid

    def _seeding(self, years: float, survival: Floats) -> Floats:
        self._months += 1
        self._usual += (self.earned / years - self._usual) / min(float(self._months), MEMORY_MONTHS)
        return seed_supply(self._plants.pfts, self._usual, survival)

    def _book_deaths(self, exposure: Floats, hazards: Hazards | None, kept: Floats) -> None:
        """Share the felled among their causes, by each one's part of the exposure, and burn fire's.

        `kept` is the share of the dead that is left when their deficit has been taken off.
        """
        by_pft, fire = self.census.by_pft, hazards.fire if hazards else None
        if fire is not None or self.exposure.any():
            felled = self._plants.felled()

            def caused_by(part: Floats, dead: Floats) -> Floats:
                return row_sum((dead * ratio(part, exposure)).swapaxes(0, 1))

            by_pft["disturbance_litter"][:] += caused_by(self.exposure, felled.carbon)
            if hazards and fire is not None:
                killed = caused_by(fire, felled.carbon)
                burned = hazards.combustion * killed * kept
                by_pft["removal"][:] += burned
                by_pft["demographic_litter"][:] -= burned
                by_pft["disturbance_litter"][:] += killed * (1.0 - hazards.combustion)
                by_pft["woody_litter"][:] -= hazards.combustion * caused_by(fire, felled.wood)
        for key in LITTER_PARTS:
            by_pft[key][:] *= kept
        for key in (*LITTER_PARTS, "removal"):
            self.census.total[key][:] = row_sum(by_pft[key])

    def state(self) -> dict[str, Field]:
        """Its arrays, as fields of a saved state."""
        fields = {
            "assimilate": Field(_BY_PFT, self.assimilate, "kg m-2", "Carbon not yet spent, or a deficit"),
            "offer": Field(_BY_PFT, self.offer, "kg m-2", "NPP less local litter, as given this year"),
            "exposure": Field(("pft", "size", "cell"), self.exposure, "1", "Disturbance in this month"),
            "waited": Field((), self.waited, "s", "Time since the last monthly step"),
        }
        if self._plants.is_global:
            fields |= {
                "earned": Field(_BY_PFT, self.earned, "kg m-2", "Assimilate under its canopy in this month"),
                "usual_assimilate": Field(_BY_PFT, self._usual, "kg m-2 yr-1", "Running mean of that"),
                "months": Field((), self._months, "1", "Monthly steps taken"),
            }
            return {f"account_{name}": field for name, field in fields.items()}  # RED has such names too
        return fields
