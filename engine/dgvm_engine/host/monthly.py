"""The host driver of a demography that is handed its carbon once a month, as SEIB's and ED's are."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from dgvm_engine.driver import Driver, Plants
from dgvm_engine.host.deficit import deficit_repaid, starvation_exposure
from dgvm_engine.host.foliage import CanopyAir, Foliage, describe_foliage
from dgvm_engine.host.inputs import HostInputs, weigh_inputs
from dgvm_engine.numerics.arrays import Floats, Records, ratio, row_sum
from dgvm_engine.numerics.jit import RepeatedKernel
from dgvm_engine.schedule import MONTHLY, YEARLY, Schedule
from dgvm_engine.scheme import Basis, Field, Outputs, Series, values_in

_BY_PFT = ("pft", "cell")
_MEANS = ("npp", "local_litter", "mean_lai", "mean_conductance")


CENSUS_OUTPUTS = (
    *("demographic_litter", "removal", "carbon", "crown_fraction", "canopy_fraction", "bare_fraction"),
    *("stems", "height", "lai", "basal_area"),
)
"""The outputs that every `census` has."""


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


class MonthlyHost(Driver[Plants]):
    """Gathers NPP less local litter and disturbance, and hands them over as each month ends.

    The plants grow on what they are given, and pay for neither respiration nor turnover.
    """

    processes = MONTHLY | YEARLY
    input_names: tuple[str, ...] = HostInputs._fields
    census_fluxes: tuple[str, ...] = ("demographic_litter", "removal")
    """The outputs of a `census` that are fluxes."""

    def __init__(self, demography: Plants, pfts: Records, basis: Basis, year_seconds: float) -> None:
        """`pfts` has each PFT's `deficit_limit`, `light_extinction` and what `canopy_conductance` reads."""
        super().__init__(demography)
        self._pfts, self._basis, self._year_seconds = pfts, int(basis), year_seconds
        self._describe = RepeatedKernel(describe_foliage)
        self._recount()
        shape = self._weight.shape
        self._assimilate, self._offer, self._waited = np.zeros(shape), np.zeros(shape), np.zeros(())
        self._exposure = np.zeros((shape[0], self.sizes, shape[1]))
        self._leaves, self._air = Foliage(*np.zeros((4, *shape))), CanopyAir(*np.zeros((3, shape[1])))
        self.outputs = self._census._replace(
            total={**self._census.total}
            | dict.fromkeys((*_MEANS, "conductance", "leaf_conductance", "disturbance"), np.zeros(shape[1])),
            by_pft={**self._census.by_pft} | dict.fromkeys((*_MEANS, "conductance"), np.zeros(shape)),
        ).copy()
        self._fluxes = [
            (level, key, arrays[key])
            for level, arrays in self.outputs.levels().items()
            for key in (*self.census_fluxes, *_MEANS)
            if key in arrays
        ]

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        span = float(schedule.seconds.sum())
        for *_, flux in self._fluxes:
            flux[:] = 0.0
        if not span:
            self._recount()
        for segment, seconds in enumerate(schedule.seconds.tolist() if span else ()):
            self._gather(inputs, segment, seconds, seconds / span)
            if averaged:
                self._describe_leaves(inputs, segment)
                self.outputs.by_pft["mean_lai"][:] += self._leaves.lai * (seconds / span)
                self.outputs.by_pft["mean_conductance"][:] += self._leaves.conductance * (seconds / span)
            if schedule.due[segment] & MONTHLY:
                self._end_month(schedule.season[segment], bool(schedule.due[segment] & YEARLY), span)
        self._report(inputs, len(schedule.seconds) - 1)

    @abstractmethod
    def take_month(self, month: Month) -> None:
        """Let the plants grow, recruit and die."""

    @abstractmethod
    def census(self) -> Outputs:
        """The plants as they are, with LAI at full leaf. Fluxes are the amounts of the last month."""

    @abstractmethod
    def carbon_by_size(self) -> Floats:
        """Vegetation carbon (pft, size, cell) [kg m-2]."""

    def gather_more(self, inputs: Mapping[str, Series], segment: int, seconds: float) -> None:
        """Take in a segment of any inputs that a scheme has besides the `HostInputs`."""

    def _recount(self) -> None:
        self._census = self.census().copy()
        canopy = self._census.by_pft["canopy_fraction"]
        self._canopy, self._weight = np.vstack([canopy, row_sum(canopy)]), np.empty_like(canopy)
        weigh_inputs(self._basis, self._canopy, self._weight)

    def _gather(self, inputs: Mapping[str, Series], segment: int, seconds: float, share: float) -> None:
        npp, litter = (values_in(inputs[key], segment) for key in ("npp", "local_litter"))
        self.outputs.by_pft["npp"][:] += npp * self._weight * share
        self.outputs.by_pft["local_litter"][:] += litter * self._weight * share
        self._assimilate += (npp - litter) * self._weight * seconds
        self._offer += (npp - litter) * seconds
        self._waited += seconds
        if len(inputs["disturbance"].values):
            self._exposure += values_in(inputs["disturbance"], segment)[:, None] * seconds
        if len(inputs["disturbance_by_size"].values):
            self._exposure += self._by_size(inputs, segment) * seconds
        self.gather_more(inputs, segment, seconds)

    def _by_size(self, inputs: Mapping[str, Series], segment: int) -> Floats:
        return values_in(inputs["disturbance_by_size"], segment).reshape(self._exposure.shape)

    def _end_month(self, season: float, ends_year: bool, span: float) -> None:
        before, limit = self._census.by_pft["carbon"], self._pfts["deficit_limit"][:, None]
        supply, owed = np.maximum(self._assimilate, 0.0), np.maximum(-self._assimilate, 0.0)
        exposure = self._exposure + starvation_exposure(owed, before, limit)[:, None]
        years = float(self._waited) / self._year_seconds
        self.take_month(Month(supply, self._offer, exposure, years, season - years / 2, ends_year))
        self._recount()
        repaid = deficit_repaid(owed, before, self._census.by_pft["carbon"], limit)
        self._assimilate[:] = repaid - owed
        self._exposure[:] = self._waited[...] = 0.0
        if ends_year:
            self._offer[:] = 0.0
        for level, key, flux in self._fluxes:
            if key not in _MEANS:
                flux += getattr(self._census, level)[key] / span
        self.outputs.by_pft["demographic_litter"][:] -= repaid / span

    def _describe_leaves(self, inputs: Mapping[str, Series], segment: int) -> None:
        given, lai = HostInputs(*(inputs[key] for key in HostInputs._fields)), self._census.by_pft["lai"]
        arguments = self._pfts, self._basis, lai, self._canopy, given, segment, self._air, self._leaves
        self._describe.ready_for(inputs, *arguments)(*arguments)

    def _report(self, inputs: Mapping[str, Series], segment: int) -> None:
        total, by_pft, biomass = self.outputs.total, self.outputs.by_pft, self._census.by_pft["carbon"]
        for level, arrays in self._census.levels().items():
            for key in arrays.keys() - self.census_fluxes:
                getattr(self.outputs, level)[key][:] = arrays[key]
        self._describe_leaves(inputs, segment)
        by_pft["carbon"][:] += self._assimilate
        by_pft["lai"][:], by_pft["conductance"][:] = self._leaves.lai, self._leaves.conductance
        for key in (*_MEANS, "demographic_litter", "carbon", "lai", "conductance"):
            total[key][:] = row_sum(by_pft[key])
        total["leaf_conductance"][:] = ratio(total["conductance"], row_sum(self._leaves.big_leaf))
        losses = values_in(inputs["disturbance"], segment) * biomass
        if len(inputs["disturbance_by_size"].values):
            losses += (self._by_size(inputs, segment) * self.carbon_by_size()).sum(axis=1)
        total["disturbance"][:] = ratio(row_sum(losses), row_sum(biomass))

    def driver_state(self) -> dict[str, Field]:
        return {
            "assimilate": Field(_BY_PFT, self._assimilate, "kg m-2", "Carbon not yet spent, or a deficit"),
            "offer": Field(_BY_PFT, self._offer, "kg m-2", "NPP less local litter, as given this year"),
            "exposure": Field(("pft", "size", "cell"), self._exposure, "1", "Disturbance in this month"),
            "waited": Field((), self._waited, "s", "Time since the last monthly step"),
        }
