"""The carbon and disturbance that wait for a demography's monthly step, and the booking of that step."""

from typing import NamedTuple

import numpy as np

from dgvm_engine.demography import handover
from dgvm_engine.demography.protocol import LITTER_PARTS, Month, MonthlyPlants, Plants
from dgvm_engine.demography.survey import Turnover
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum
from dgvm_engine.numerics.jit import RepeatedKernels
from dgvm_engine.plants.mortality import CAUSES, Cause
from dgvm_engine.scheme import Field, Outputs

_BY_PFT = ("pft", "cell")


class Hazards(NamedTuple):
    """What the weather adds to a month. Arrays are (pft, cell), unless they say otherwise."""

    climate: Floats
    """Mortality rate × time, by frost and the like."""
    rates: Floats
    """(pft, cell, cause): the rates of which that is the sum [yr-1]."""
    seedling_survival: Floats
    drought: Floats
    """(pft, size, cell): mortality rate × time."""
    fire: Floats | None = None
    """(pft, size, cell): mortality rate × time, if fire falls in the month."""
    combustion: float = 0.0
    """The share of what fire kills that burns."""


def no_hazards(pfts: int, sizes: int, cells: int) -> Hazards:
    """The hazards of a month in which the weather does nothing."""
    climate, drought = np.zeros((pfts, cells)), np.zeros((pfts, sizes, cells))
    return Hazards(climate, np.zeros((pfts, cells, CAUSES)), np.ones((pfts, cells)), drought)


class AssimilatePool:
    """What each PFT has earned and suffered since the last monthly step. Arrays are (pft, cell)."""

    steps_per_month = 1.0

    def __init__(
        self, plants: MonthlyPlants[Plants], year_seconds: float, more_fluxes: tuple[str, ...] = ()
    ) -> None:
        """`more_fluxes` are totals that a driver books beside the census's, where they are zero."""
        self._plants, self._year_seconds = plants, year_seconds
        first, fluxes = plants.census(), {*plants.fluxes, *more_fluxes}
        shape = first.by_pft["carbon"].shape
        first = Outputs(dict.fromkeys(more_fluxes, np.zeros(shape[1])), {}, {}).joined(first)
        self.fluxes = first.only(fluxes).packed()
        self.stocks = first.without(*fluxes).packed()
        self.census = self.stocks.outputs.joined(self.fluxes.outputs)
        """The plants after their last monthly step, with its amounts. The arrays are never replaced."""
        self.assimilate, self.offer, self.earned, self._usual, self.hungry = np.zeros((5, *shape))
        self.exposure = np.zeros((shape[0], plants.demography.sizes, shape[1]))
        self.waited, self._months = np.zeros(()), np.zeros(())
        own = self.assimilate, self.earned, self._usual, self.hungry, self.exposure
        self._arrays = handover.PoolArrays(*own, self.census.by_pft["carbon"], self.census.by_pft["lai"])
        by_pft = np.zeros((len(handover.MonthlyCarbon._fields) - 1, *shape))
        self._month = handover.MonthlyCarbon._make([*by_pft, np.zeros_like(self.exposure)])
        self._calm = no_hazards(*self.exposure.shape)
        self._kernels = RepeatedKernels()

    def recount(self) -> None:
        """Take a new `census` of the plants."""
        self.census.take(self._plants.census())

    def end_month(self, season: float, ends_year: bool, hazards: Hazards | None = None) -> Floats:
        """Hand the month over, and take a census. Returns the deficit that the dead took with them.

        That is still to be taken off the census's demographic litter.
        """
        plants, month, weather = self._plants, self._month, hazards or self._calm
        years, survival = float(self.waited) / self._year_seconds, weather.seedling_survival
        by_size = (
            weather.drought if weather.fire is None else np.add(weather.drought, weather.fire, order="C")
        )
        self._follow_production(survival, years)
        self._kernels[handover.open_month](self, plants.pfts, self._arrays, weather.climate, by_size, month)
        middle = season - years / 2
        given = month.supply, self.offer, month.exposure, month.seeding, survival
        plants.take_month(Month(*given, years, middle, ends_year))
        self.recount()
        self._kernels[handover.close_month](self, self._arrays, month)
        self._divide_litter(weather)
        if survey := plants.demography.survey:
            self._count_dead(survey.counted, weather, years)
        self.exposure[:] = self.waited[...] = 0.0
        if ends_year:
            self.offer[:] = 0.0
        return month.repaid

    def _follow_production(self, survival: Floats, years: float) -> None:
        self._months += 1
        steps = float(self._months), self.steps_per_month
        arguments = self._plants.pfts, self._arrays, survival, years, *steps, self._month
        self._kernels[handover.follow_production](self, *arguments)

    def _caused_by(self, part: Floats, dead: Floats) -> Floats:
        """What is due to a `part` of the month's exposure, of the `dead` that all of it killed."""
        return row_sum((dead * ratio(part, self._month.exposure)).swapaxes(0, 1))

    def _divide_litter(self, weather: Hazards) -> None:
        """Burn what fire consumes, and find the woody part of the litter, and that of disturbance."""
        by_pft, kept = self.census.by_pft, self._month.kept
        if weather.fire is not None or self.exposure.any():
            felled = self._plants.felled()
            by_pft["disturbance_litter"][:] += self._caused_by(self.exposure, felled.carbon)
            if weather.fire is not None:
                killed = self._caused_by(weather.fire, felled.carbon)
                burned = weather.combustion * killed * kept
                by_pft["removal"][:] += burned
                by_pft["demographic_litter"][:] -= burned
                by_pft["disturbance_litter"][:] += killed * (1.0 - weather.combustion)
                by_pft["woody_litter"][:] -= weather.combustion * self._caused_by(weather.fire, felled.wood)
        for key in LITTER_PARTS:
            by_pft[key][:] *= kept
        for key in (*LITTER_PARTS, "removal"):
            self.census.total[key][:] = row_sum(by_pft[key])

    def _count_dead(self, counted: Turnover, weather: Hazards, years: float) -> None:
        """Share what the month's exposure killed among its causes, by each one's part of it."""
        month, killed = self._month, self._plants.killed()
        per_exposure = row_sum(ratio(killed, month.exposure).swapaxes(0, 1))
        rates = weather.rates.transpose(2, 0, 1)
        counted.dead[:] += (ratio(rates, row_sum(rates)) * weather.climate * per_exposure).swapaxes(0, 1)
        counted.dead[:, Cause.starvation] += month.starvation * per_exposure
        counted.dead[:, Cause.fast_growth] += month.fast_growth * per_exposure
        counted.dead[:, Cause.drought] += self._caused_by(weather.drought, killed)
        if weather.fire is not None:
            counted.dead[:, Cause.fire] += self._caused_by(weather.fire, killed)
        counted.dead[:, Cause.disturbance] += self._caused_by(self.exposure, killed)
        counted.years[...] += years

    def state(self) -> dict[str, Field]:
        """Its arrays, as fields of a saved state."""
        fields = {
            "assimilate": Field(_BY_PFT, self.assimilate, "kg m-2", "Carbon not yet spent, or a deficit"),
            "offer": Field(_BY_PFT, self.offer, "kg m-2", "NPP less local litter, as given this year"),
            "exposure": Field(("pft", "size", "cell"), self.exposure, "1", "Disturbance in this month"),
            "waited": Field((), self.waited, "s", "Time since the last monthly step"),
            "earned": Field(_BY_PFT, self.earned, "kg m-2", "Assimilate under its canopy in this month"),
            "usual_assimilate": Field(_BY_PFT, self._usual, "kg m-2 yr-1", "Running mean of that"),
            "hungry_years": Field(_BY_PFT, self.hungry, "yr", "Time since the reserve was last full"),
            "months": Field((), self._months, "1", "Monthly steps taken"),
        }
        return {f"account_{name}": field for name, field in fields.items()}  # RED has such names too
