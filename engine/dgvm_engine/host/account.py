"""The carbon and disturbance that wait for a demography's monthly step, and the booking of that step."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, Generic, NamedTuple

import numpy as np

from dgvm_engine.driver import Plants
from dgvm_engine.host.month import Gathered, Sheet, close_month, open_month
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum
from dgvm_engine.numerics.jit import RepeatedKernels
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
MEMORY_MONTHS = 36.0
"""The span of the running mean of assimilate that seed from outside and mortality follow."""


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

    def gather_more(self, inputs: Mapping[str, Series], seconds: Floats, segments: tuple[int, int]) -> None:
        """Take in the `more_inputs` in a range of `segments`, which last so many `seconds`."""
        return


class Account:
    """What each PFT has earned and suffered since the last monthly step. Arrays are (pft, cell)."""

    def __init__(
        self, plants: MonthlyPlants[Plants], year_seconds: float, more_fluxes: tuple[str, ...] = ()
    ) -> None:
        """`more_fluxes` are totals that a driver books beside the census's, where they are zero."""
        self._plants, self._year_seconds = plants, year_seconds
        first, fluxes = plants.census(), {*plants.fluxes, *more_fluxes}
        shape = first.by_pft["carbon"].shape
        first = Outputs(dict.fromkeys(more_fluxes, np.zeros(shape[1])), {}, {}).joined(first)
        self.fluxes = first.only(fluxes).packed()
        self.stocks = first.only(
            {key for arrays in first.levels().values() for key in arrays} - fluxes
        ).packed()
        self.census = self.stocks.outputs.joined(self.fluxes.outputs)
        """The plants after their last monthly step, with its amounts. The arrays are never replaced."""
        self.assimilate, self.offer, self.earned, self._usual = np.zeros((4, *shape))
        self.exposure = np.zeros((shape[0], plants.demography.sizes, shape[1]))
        self.waited, self._months = np.zeros(()), np.zeros(())
        self._gathered = Gathered(
            self.assimilate, self.earned, self._usual, self.exposure, self.census.by_pft["carbon"]
        )
        self._sheet = Sheet._make([*np.zeros((len(Sheet._fields) - 1, *shape)), np.zeros_like(self.exposure)])
        self._calm = Hazards(
            np.zeros(shape), np.zeros_like(self.exposure), 0.0, np.ones(shape), np.zeros((0, 0))
        )
        self._kernels = RepeatedKernels()

    def recount(self) -> None:
        """Take a new `census` of the plants."""
        self.census.take(self._plants.census())

    def end_month(self, season: float, ends_year: bool, hazards: Hazards | None = None) -> Floats:
        """Hand the month over, and take a census. Returns the deficit that the dead took with them.

        That is still to be taken off the census's demographic litter.
        """
        plants, sheet, years = self._plants, self._sheet, float(self.waited) / self._year_seconds
        self._months += plants.is_global
        weather = hazards or self._calm
        fire = self._calm.fire if weather.fire is None else np.ascontiguousarray(weather.fire)
        months = min(float(self._months), MEMORY_MONTHS)
        hazard = weather.stress, fire, weather.foliage, weather.seedling_survival
        self._kernels[open_month](self, plants.pfts, self._gathered, *hazard, years, months, sheet)
        plants.take_month(
            Month(
                sheet.supply,
                self.offer,
                sheet.exposure,
                sheet.seeding,
                weather.seedling_survival,
                years,
                season - years / 2,
                ends_year,
            )
        )
        self.recount()
        self._kernels[close_month](self, self._gathered, sheet)
        if plants.is_global:
            self._book_deaths(sheet.exposure, hazards, sheet.kept)
        self.exposure[:] = self.waited[...] = 0.0
        if ends_year:
            self.offer[:] = 0.0
        return sheet.repaid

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
