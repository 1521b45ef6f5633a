"""The host driver of a demography that is handed its carbon once a month."""

from collections.abc import Mapping

import numpy as np

from dgvm_engine.driver import Driver, Plants
from dgvm_engine.host import steps
from dgvm_engine.host.account import Account, MonthlyPlants
from dgvm_engine.host.foliage import CanopyAir, Foliage
from dgvm_engine.host.inputs import HostInputs, weigh_inputs
from dgvm_engine.host.statement import Statement
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum
from dgvm_engine.numerics.jit import RepeatedKernel
from dgvm_engine.schedule import MONTHLY, YEARLY, Schedule, parts_between
from dgvm_engine.scheme import Basis, Field, Outputs, PerInputs, Series, stacked_outputs, values_in


class MonthlyHost(Driver[Plants]):
    """Gathers NPP less local litter and disturbance, and hands them over as each month ends."""

    processes = MONTHLY | YEARLY

    def __init__(self, plants: MonthlyPlants[Plants], basis: Basis, year_seconds: float) -> None:
        """The plants' `pfts` must have `light_extinction` and what `canopy_conductance` reads."""
        super().__init__(plants.demography)
        self.input_names = (*HostInputs._fields, *plants.more_inputs)
        self._plants, self._account = plants, Account(plants, year_seconds)
        self._statement, self._kernel = Statement(self._account), RepeatedKernel(steps.advance)
        self._given = PerInputs(lambda inputs: HostInputs(*(inputs[key] for key in HostInputs._fields)))
        self._ranges: Floats | None = None
        account, census = self._account, self._account.census.by_pft
        pfts, cells = census["carbon"].shape
        self._results = np.zeros((len(steps.Results._fields), pfts + 1, cells))
        self._fed = steps.Fed(
            plants.pfts,
            int(basis),
            np.zeros((pfts + 1, cells)),
            np.ones((pfts, cells)),
            np.ones((pfts, cells)),
            census["lai"],
            census["carbon"],
            census.get("above_ground_carbon", census["carbon"]),
        )
        work = self._work = steps.Work(
            self._fed,
            steps.Waiting(
                account.assimilate, account.offer, account.earned, account.exposure, account.waited.reshape(1)
            ),
            CanopyAir(*np.zeros((3, cells))),
            Foliage(*np.zeros((4, pfts, cells))),
            steps.Results(*self._results),
            *np.zeros((2, cells)),
        )
        self._weigh()
        own = work.results._asdict()
        if not plants.is_global:
            del own["above_ground_carbon"]
        totals = {"leaf_conductance": work.leaf_conductance, "disturbance": work.disturbance}
        self.outputs = self._statement.outputs.joined(stacked_outputs(own)).joined(Outputs(totals, {}, {}))

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        span, given, seconds = schedule.span, self._given(inputs), schedule.seconds
        self._statement.begin()
        self._results.fill(0.0)
        is_reported = False
        if not span:
            self._account.recount()
            self._weigh()
        for first, stop in parts_between(schedule, MONTHLY) if span else ():
            is_reported = not (due := schedule.due[stop - 1]) & MONTHLY
            self._kernel(inputs, self._work, given, seconds, first, stop, span, averaged, is_reported)
            self._plants.gather_more(inputs, seconds, (first, stop))
            if not is_reported:
                self._end_month(float(schedule.season[stop - 1]), bool(due & YEARLY))
        if not is_reported:
            self._kernel(inputs, self._work, given, seconds, 0, 0, span, averaged, True)
        self._statement.publish(1.0 / span if span else 0.0)
        if len(given.disturbance_by_size.values):
            self._report_disturbance(values_in(given.disturbance_by_size, seconds.size - 1))

    def confine(self, ranges: Floats | None) -> None:
        """Give the host's carbon to each PFT only in the cells where `ranges` (pft, cell) is 1, and not 0."""
        self._ranges, self._fed.ranges[:] = ranges, 1.0 if ranges is None else ranges
        self._weigh()

    def _weigh(self) -> None:
        canopy, fed = self._account.census.by_pft["canopy_fraction"], self._fed
        fed.canopy[:-1], fed.canopy[-1] = canopy, row_sum(canopy)
        in_range = canopy * fed.ranges
        weigh_inputs(fed.basis, np.vstack([in_range, row_sum(in_range)]), fed.weight)

    def _end_month(self, season: float, ends_year: bool) -> None:
        repaid, census = self._account.end_month(season, ends_year), self._account.census
        census.by_pft["demographic_litter"][:] -= repaid
        census.total["demographic_litter"][:] = row_sum(census.by_pft["demographic_litter"])
        self._statement.book_month()
        self._weigh()

    def _report_disturbance(self, by_size: Floats) -> None:
        """Add the rates by size class to the cell's mean rate of disturbance."""
        if by_size.any():
            losses = (by_size.reshape(self._account.exposure.shape) * self._plants.carbon_by_size()).sum(
                axis=1
            )
            self._work.disturbance[:] += ratio(row_sum(losses), row_sum(self._fed.biomass))

    def driver_state(self) -> dict[str, Field]:
        return self._account.state()

    def get_state(self) -> dict[str, Field]:
        if self._ranges is None:
            return super().get_state()
        return super().get_state() | {
            "ranges": Field(("pft", "cell"), self._ranges, "1", "Where it may grow")
        }

    def set_state(self, state: Mapping[str, Floats]) -> None:
        if "ranges" in state and state["ranges"].shape != self._fed.weight.shape:
            raise ValueError("its ranges have another shape")
        super().set_state(state)
        self.confine(state["ranges"].copy() if "ranges" in state else None)
