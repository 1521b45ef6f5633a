"""The host driver of a demography that is handed its carbon once a month."""

from collections.abc import Mapping

import numpy as np

from dgvm_engine.core.schedule import MONTHLY, YEARLY, Schedule, parts_between
from dgvm_engine.demography.assimilate import AssimilatePool
from dgvm_engine.demography.basis import weigh_inputs
from dgvm_engine.demography.census import CensusOutputs
from dgvm_engine.demography.protocol import MonthlyPlants, Plants
from dgvm_engine.demography.survey import Survey
from dgvm_engine.drivers.driver import UnderHost
from dgvm_engine.drivers.host import steps
from dgvm_engine.drivers.host.foliage import CanopyAir, Foliage, Receivers
from dgvm_engine.drivers.host.inputs import HostInputs, host_inputs
from dgvm_engine.numerics.arrays import Floats, Records, ratio, row_sum
from dgvm_engine.numerics.jit import RepeatedKernel
from dgvm_engine.plants.organs import Organs
from dgvm_engine.scheme import Basis, Field, Outputs, PerInputs, Series, stacked_outputs, values_in


class HostDriver(UnderHost[Plants]):
    """Gathers NPP less local litter and disturbance, and hands them over as each month ends."""

    processes = MONTHLY | YEARLY

    pool_type = AssimilatePool
    kernel = staticmethod(steps.advance)
    host_inputs: tuple[str, ...] = HostInputs._fields

    def __init__(
        self, plants: MonthlyPlants[Plants], leaves: Records, basis: Basis, year_seconds: float
    ) -> None:
        """`leaves` has each PFT's `BigLeaf`, and what its stomata need."""
        super().__init__(plants.demography)
        self.input_names = (*self.host_inputs, *plants.more_inputs)
        self._plants, self._pool = plants, self.pool_type(plants, year_seconds)
        self._census, self._kernel = CensusOutputs(self._pool), RepeatedKernel(self.kernel)
        self._given = PerInputs(host_inputs)
        self._ranges: Floats | None = None
        pool, census = self._pool, self._pool.census.by_pft
        pfts, cells = census["carbon"].shape
        self._results = np.zeros((len(steps.Results._fields), pfts + 1, cells))
        weight, intake, ranges = np.ones((3, pfts, cells))
        stocks = census["lai"], census["carbon"], census.get("above_ground_carbon", census["carbon"])
        canopy = np.zeros((pfts + 1, cells))
        self._receivers = Receivers(leaves, int(basis), canopy, weight, intake, ranges, *stocks)
        waited = pool.waited.reshape(1)
        waiting = steps.Waiting(pool.assimilate, pool.offer, pool.earned, pool.exposure, waited)
        air, foliage = CanopyAir(*np.zeros((3, cells))), Foliage(*np.zeros((4, pfts, cells)))
        results, of_cell = steps.Results(*self._results), np.zeros((2, cells))
        work = self._work = steps.Work(self._receivers, waiting, air, foliage, results, *of_cell)
        self._weigh()
        own = work.results._asdict()
        totals = {"leaf_conductance": work.leaf_conductance, "disturbance": work.disturbance}
        self.outputs = self._census.outputs.joined(stacked_outputs(own)).joined(Outputs(totals, {}, {}))

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        span, given, seconds = schedule.span, self._given(inputs), schedule.seconds
        self._census.begin()
        self._results.fill(0.0)
        is_reported = False
        if not span:
            self._pool.recount()
            self._weigh()
        for first, stop in parts_between(schedule, MONTHLY) if span else ():
            is_reported = not (due := schedule.due[stop - 1]) & MONTHLY
            self._kernel(inputs, self._work, given, seconds, first, stop, span, averaged, is_reported)
            self._plants.gather_more(inputs, seconds, (first, stop))
            if not is_reported:
                self._end_month(float(schedule.season[stop - 1]), bool(due & YEARLY))
        if not is_reported:
            self._kernel(inputs, self._work, given, seconds, 0, 0, span, averaged, True)
        self._census.publish(1.0 / span if span else 0.0)
        if len(given.disturbance_by_size.values):
            self._report_disturbance(values_in(given.disturbance_by_size, seconds.size - 1))

    def confine(self, ranges: Floats | None) -> None:
        """Give the host's carbon to each PFT only in the cells where `ranges` (pft, cell) is 1, and not 0."""
        self._ranges, self._receivers.ranges[:] = ranges, 1.0 if ranges is None else ranges
        self._weigh()

    def biomass(self) -> Floats:
        return self._receivers.biomass

    def take_inputs_on(self, ground: Floats) -> None:
        if self._receivers.basis == Basis.PFT:
            np.multiply(ground, self._receivers.ranges, out=self._receivers.intake)

    def set_steps_per_month(self, count: float) -> None:
        self._pool.steps_per_month = count

    def count_plants(self) -> Mapping[str, Floats]:
        """The census by PFT of plants that have just been put in place."""
        self._pool.recount()
        return self._pool.census.by_pft

    def _weigh(self) -> None:
        canopy, receivers = self._pool.census.by_pft["canopy_fraction"], self._receivers
        receivers.canopy[:-1], receivers.canopy[-1] = canopy, row_sum(canopy)
        in_range = canopy * receivers.ranges
        weigh_inputs(receivers.basis, np.vstack([in_range, row_sum(in_range)]), receivers.weight)
        receivers.intake[:] = receivers.weight

    def _end_month(self, season: float, ends_year: bool) -> None:
        repaid, census = self._pool.end_month(season, ends_year), self._pool.census
        census.by_pft["demographic_litter"][:] -= repaid
        census.total["demographic_litter"][:] = row_sum(census.by_pft["demographic_litter"])
        self._census.book_month()
        self._weigh()

    def _report_disturbance(self, by_size: Floats) -> None:
        """Add the rates by size class to the cell's mean rate of disturbance."""
        if by_size.any():
            losses = (by_size.reshape(self._pool.exposure.shape) * self._plants.carbon_by_size()).sum(axis=1)
            self._work.disturbance[:] += ratio(row_sum(losses), row_sum(self._receivers.biomass))

    def unspent(self) -> Floats:
        return self._pool.assimilate

    def salvage(self, share: Floats) -> tuple[Outputs, Floats]:
        """The dead wood is the host's, but for that of the month that has just ended."""
        litter = self._pool.census.by_pft
        taken = share * litter["woody_litter"]
        by_pft = {"demographic_litter": -taken, "woody_litter": -taken, "removal": taken}
        by_pft["disturbance_litter"] = -taken * np.minimum(
            ratio(litter["disturbance_litter"], litter["demographic_litter"]), 1.0
        )
        return Outputs({}, by_pft, {}), row_sum(taken)[None]

    def driver_state(self) -> dict[str, Field]:
        return self._pool.state()

    def get_state(self) -> dict[str, Field]:
        if self._ranges is None:
            return super().get_state()
        ranges = Field(("pft", "cell"), self._ranges, "1", "Where it may grow")
        return super().get_state() | {"ranges": ranges}

    def set_state(self, state: Mapping[str, Floats]) -> None:
        if "ranges" in state and state["ranges"].shape != self._receivers.weight.shape:
            raise ValueError("its ranges have another shape")
        super().set_state(state)
        self.confine(state["ranges"].copy() if "ranges" in state else None)

    def least_assimilate(self) -> Floats:
        return self._plants.least_assimilate()

    def organs(self, survey: Survey, unspent: Floats | float = 0.0) -> Organs:
        return super().organs(survey, self._pool.assimilate)
