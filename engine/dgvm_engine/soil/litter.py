"""The litter and soil carbon that the weather driver is given: the protocol, and one column for each cell."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from dgvm_engine.core.component import Component
from dgvm_engine.core.schedule import DAILY, Schedule
from dgvm_engine.numerics.arrays import Floats, Records, floats, row_sum
from dgvm_engine.numerics.jit import entry_kernel, machine_code
from dgvm_engine.scheme import Outputs, Series
from dgvm_engine.soil.decomposition import decompose, settle, soil_activity

SOIL_DAY = floats("temperature", "wetness", "rain", "drainage", "litter", "evapotranspiration", "rot")
"""A day as decay sees it: the soil's temperature [°C], its top layer's saturation, two amounts of water [mm],
the litter of leaves and fine roots [kg m-2], the running mean of a year's evapotranspiration [mm], and the
share of dead wood that decays.
"""


class SoilCarbon(Component, ABC):
    """Where litter goes and decays. The outputs must come to have `soil_respiration`."""

    stages: tuple[tuple[str, ...], ...]
    """The names of its pools, in groups of which each is fed by those before it."""

    @abstractmethod
    def pools(self) -> dict[str, Floats]:
        """A copy of what is in each of its pools."""

    @abstractmethod
    def set_pools(self, pools: Mapping[str, Floats]) -> None:
        """Put amounts like those of `pools` in some of them."""

    def take_slash(self, soft: Floats, wood: Floats) -> None:
        """Take what a cut leaves in each cell [kg m-2], unless the plants have put it in their own soil."""

    @abstractmethod
    def salvage(self, share: Floats) -> Floats:
        """Take a share (cell) of the dead wood away. Returns its carbon (use, cell) [kg m-2]."""

    @abstractmethod
    def take_litter(self, correction: Floats) -> None:
        """Take the demographic litter of the month that has just ended.

        `correction` [kg m-2] is the part of it that the scheme knows nothing of: grass's reserve, less the
        deficit of the dead. What the litter cannot pay of that is the `litter_overdraft`.
        """

    @abstractmethod
    def settle(self) -> None:
        """Put the slow pools in their steady state under the mean input and decay since the last time."""


class SoilResults(NamedTuple):
    """Outputs by cell."""

    litter_carbon: Floats
    dead_wood: Floats
    soil_carbon: Floats
    slow_soil_carbon: Floats
    soil_respiration: Floats


class ColumnSoil(SoilCarbon):
    """Pools of litter, of dead wood and two of soil organic matter in each cell, which decay day by day."""

    stages = ("litter", "dead_wood"), ("fast_soil", "slow_soil")

    def __init__(self, cells: Records, days: Records, land: Records, census: Outputs) -> None:
        """`cells` have the pools, `days` (cell, day) are of `SOIL_DAY`, and `census` is the plants' last."""
        self._cells, self._land, self._census = cells, land, census
        respired, results = np.zeros(len(cells)), SoilResults(*np.zeros((5, len(cells))))
        self._decaying, self._reported = (cells, days, land, respired), (cells, respired, results)
        self._decay = machine_code(decay_days, *self._decaying, 0)
        self._report = machine_code(report_soil, *self._reported, 0.0)
        self.outputs = Outputs(results._asdict(), {}, {})

    def follow(self, schedule: Schedule, inputs: Mapping[str, Series], segments: tuple[int, int]) -> None:
        if days := sum([due & DAILY for due in schedule.due[segments[0] : segments[1]].tolist()]):
            self._decay(*self._decaying, days)

    def take_litter(self, correction: Floats) -> None:
        census, wood = self._census, row_sum(self._census.by_pft["woody_litter"])
        self.take_slash(
            row_sum(census.by_pft["demographic_litter"]) + census.total["seed_input"] - wood, wood
        )
        census.total["litter_overdraft"][:] = np.maximum(-self._cells["dead_wood"], 0.0)
        self._cells["dead_wood"] += census.total["litter_overdraft"]

    def take_slash(self, soft: Floats, wood: Floats) -> None:
        litter = self._cells["litter"] + soft
        self._cells["litter"] = np.maximum(litter, 0.0)
        self._cells["dead_wood"] += wood + np.minimum(litter, 0.0)

    def salvage(self, share: Floats) -> Floats:
        taken = share * self._cells["dead_wood"]
        self._cells["dead_wood"] -= taken
        return taken[None]

    def pools(self) -> dict[str, Floats]:
        return {name: self._cells[name].copy() for stage in self.stages for name in stage}

    def set_pools(self, pools: Mapping[str, Floats]) -> None:
        for name, amounts in pools.items():
            self._cells[name] = amounts

    def report(self, per_second: float) -> None:
        self._report(*self._reported, per_second)

    def settle(self) -> None:
        settle(self._cells, self._land[0])


@entry_kernel
def decay_days(cells: Records, days: Records, land: Records, respired: Floats, count: int) -> None:
    """Give each cell the litter of so many `days`, and add what decays on them to `respired` [kg m-2]."""
    for k in range(cells.size):
        for day in days[k, :count]:
            cells[k].litter += day.litter
            activity = soil_activity(day.temperature, day.wetness, land[0])
            rotted = cells[k].dead_wood * day.rot
            cells[k].dead_wood -= rotted
            respired[k] += decompose(cells[k], land[0], day.evapotranspiration, activity, 365.0, rotted)


@entry_kernel
def report_soil(cells: Records, respired: Floats, results: SoilResults, per_second: float) -> None:
    """Fill in the results at the end of a call, and start `respired` from zero."""
    for k, cell in enumerate(cells):
        results.litter_carbon[k], results.dead_wood[k] = cell.litter + cell.dead_wood, cell.dead_wood
        results.slow_soil_carbon[k] = cell.slow_soil
        results.soil_carbon[k] = cell.fast_soil + cell.slow_soil
        results.soil_respiration[k], respired[k] = respired[k] * per_second, 0.0
