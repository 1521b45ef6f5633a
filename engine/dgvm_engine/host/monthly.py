"""The host driver of a demography that is handed its carbon once a month."""

from collections.abc import Mapping

import numpy as np

from dgvm_engine.driver import Driver, Plants
from dgvm_engine.host.account import Account, MonthlyPlants
from dgvm_engine.host.deficit import above_ground
from dgvm_engine.host.foliage import CanopyAir, Foliage, describe_foliage
from dgvm_engine.host.inputs import HostInputs, weigh_inputs
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum
from dgvm_engine.numerics.jit import RepeatedKernel
from dgvm_engine.schedule import MONTHLY, YEARLY, Schedule
from dgvm_engine.scheme import Basis, Field, Series, values_in

_MEANS = ("npp", "local_litter", "mean_lai", "mean_conductance")


class MonthlyHost(Driver[Plants]):
    """Gathers NPP less local litter and disturbance, and hands them over as each month ends."""

    processes = MONTHLY | YEARLY

    def __init__(self, plants: MonthlyPlants[Plants], basis: Basis, year_seconds: float) -> None:
        """The plants' `pfts` must have `light_extinction` and what `canopy_conductance` reads."""
        super().__init__(plants.demography)
        self.input_names = (*HostInputs._fields, *plants.more_inputs)
        self._plants, self._basis, self._account = plants, int(basis), Account(plants, year_seconds)
        self._describe = RepeatedKernel(describe_foliage)
        self._ranges: Floats | None = None
        self._weigh()
        census, shape = self._account.census, self._weight.shape
        self._leaves, self._air = Foliage(*np.zeros((4, *shape))), CanopyAir(*np.zeros((3, shape[1])))
        self.outputs = census._replace(
            total={**census.total}
            | dict.fromkeys((*_MEANS, "conductance", "leaf_conductance", "disturbance"), np.zeros(shape[1])),
            by_pft={**census.by_pft} | dict.fromkeys((*_MEANS, "conductance"), np.zeros(shape)),
        ).copy()
        self._fluxes = [
            (level, key, arrays[key])
            for level, arrays in self.outputs.levels().items()
            for key in (*plants.fluxes, *_MEANS)
            if key in arrays
        ]

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        span = float(schedule.seconds.sum())
        for *_, flux in self._fluxes:
            flux[:] = 0.0
        if not span:
            self._account.recount()
            self._weigh()
        for segment, seconds in enumerate(schedule.seconds.tolist() if span else ()):
            self._gather(inputs, segment, seconds, seconds / span)
            if averaged:
                self._describe_leaves(inputs, segment)
                self.outputs.by_pft["mean_lai"][:] += self._leaves.lai * (seconds / span)
                self.outputs.by_pft["mean_conductance"][:] += self._leaves.conductance * (seconds / span)
            if schedule.due[segment] & MONTHLY:
                self._end_month(schedule.season[segment], bool(schedule.due[segment] & YEARLY), span)
        self._report(inputs, len(schedule.seconds) - 1)

    def confine(self, ranges: Floats | None) -> None:
        """Give the host's carbon to each PFT only in the cells where `ranges` (pft, cell) is 1, and not 0."""
        self._ranges = ranges
        self._weigh()

    def _weigh(self) -> None:
        canopy = self._account.census.by_pft["canopy_fraction"]
        self._canopy, self._weight = np.vstack([canopy, row_sum(canopy)]), np.empty_like(canopy)
        fed = self._canopy
        if self._ranges is not None:
            fed = np.vstack([canopy * self._ranges, row_sum(canopy * self._ranges)])
        weigh_inputs(self._basis, fed, self._weight)

    def _gather(self, inputs: Mapping[str, Series], segment: int, seconds: float, share: float) -> None:
        account, (npp, litter) = (
            self._account,
            (values_in(inputs[key], segment) for key in ("npp", "local_litter")),
        )
        if self._ranges is not None:
            npp, litter = npp * self._ranges, litter * self._ranges
        self.outputs.by_pft["npp"][:] += npp * self._weight * share
        self.outputs.by_pft["local_litter"][:] += litter * self._weight * share
        account.assimilate += (npp - litter) * self._weight * seconds
        offered = (npp - litter) * seconds
        account.offer += offered
        account.earned += offered
        account.waited += seconds
        if len(inputs["disturbance"].values):
            account.exposure += values_in(inputs["disturbance"], segment)[:, None] * seconds
        if len(inputs["disturbance_by_size"].values):
            account.exposure += self._by_size(inputs, segment) * seconds
        self._plants.gather_more(inputs, segment, seconds)

    def _by_size(self, inputs: Mapping[str, Series], segment: int) -> Floats:
        return values_in(inputs["disturbance_by_size"], segment).reshape(self._account.exposure.shape)

    def _end_month(self, season: float, ends_year: bool, span: float) -> None:
        repaid = self._account.end_month(season, ends_year)
        self._weigh()
        for level, key, flux in self._fluxes:
            if key not in _MEANS:
                flux += getattr(self._account.census, level)[key] / span
        self.outputs.by_pft["demographic_litter"][:] -= repaid / span

    def _describe_leaves(self, inputs: Mapping[str, Series], segment: int) -> None:
        given, lai = (
            HostInputs(*(inputs[key] for key in HostInputs._fields)),
            self._account.census.by_pft["lai"],
        )
        arguments = self._plants.pfts, self._basis, lai, self._canopy, given, segment, self._air, self._leaves
        self._describe.ready_for(inputs, *arguments)(*arguments)

    def _report(self, inputs: Mapping[str, Series], segment: int) -> None:
        total, by_pft, biomass = (
            self.outputs.total,
            self.outputs.by_pft,
            self._account.census.by_pft["carbon"],
        )
        for level, arrays in self._account.census.levels().items():
            for key in arrays.keys() - self._plants.fluxes:
                getattr(self.outputs, level)[key][:] = arrays[key]
        self._describe_leaves(inputs, segment)
        by_pft["carbon"][:] += self._account.assimilate
        if self._plants.is_global:
            by_pft["above_ground_carbon"][:] = above_ground(by_pft["above_ground_carbon"], by_pft["carbon"])
            total["above_ground_carbon"][:] = row_sum(by_pft["above_ground_carbon"])
        by_pft["lai"][:], by_pft["conductance"][:] = self._leaves.lai, self._leaves.conductance
        for key in (*_MEANS, "demographic_litter", "carbon", "lai", "conductance"):
            total[key][:] = row_sum(by_pft[key])
        total["leaf_conductance"][:] = ratio(total["conductance"], row_sum(self._leaves.big_leaf))
        losses = values_in(inputs["disturbance"], segment) * biomass
        if len(inputs["disturbance_by_size"].values):
            losses += (self._by_size(inputs, segment) * self._plants.carbon_by_size()).sum(axis=1)
        total["disturbance"][:] = ratio(row_sum(losses), row_sum(biomass))

    def driver_state(self) -> dict[str, Field]:
        return self._account.state()

    def get_state(self) -> dict[str, Field]:
        if self._ranges is None:
            return super().get_state()
        return super().get_state() | {
            "ranges": Field(("pft", "cell"), self._ranges, "1", "Where it may grow")
        }

    def set_state(self, state: Mapping[str, Floats]) -> None:
        if "ranges" in state and state["ranges"].shape != self._weight.shape:
            raise ValueError("its ranges have another shape")
        super().set_state(state)
        self.confine(state["ranges"].copy() if "ranges" in state else None)
