"""RED's drivers, with land use. Its changes fall as each year of the run ends."""

from collections.abc import Mapping

import numpy as np

from dgvm_engine.ecosystem.driver import Ecosystem
from dgvm_engine.host.account import Month
from dgvm_engine.numerics.arrays import Floats, row_sum
from dgvm_engine.red.host import RedUnderHost
from dgvm_engine.red.land_use.mosaic import LAND_USE_FLUXES, RedMosaic
from dgvm_engine.red.land_use.steps import collect_amounts, share_out
from dgvm_engine.red.monthly import RedByMonth
from dgvm_engine.red.scheme import Red
from dgvm_engine.schedule import MONTHLY, YEARLY, Schedule, parts_between
from dgvm_engine.scheme import Basis, Outputs, Series

_NO_TIME = Schedule(np.zeros(1), np.zeros(1, np.int64))
_MEANS = ("npp", "local_litter", "demographic_litter", "mean_lai", "mean_conductance")


class MosaicUnderHost(RedUnderHost):
    """The published scheme under a host, which runs a year at a time."""

    processes = MONTHLY | YEARLY
    demography: RedMosaic

    def __init__(self, demography: RedMosaic, basis: Basis) -> None:
        super().__init__(demography, basis)
        self.input_names = (*self.input_names, *demography.input_names)
        self._of_land_use = demography.report(0.0).copy()
        self.outputs = self.outputs.joined(self._of_land_use)

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        mosaic, span, by_pft = self.demography, schedule.span, self.outputs.by_pft
        mosaic.clear_tallies()
        means = {
            key: np.zeros_like(by_pft[key]) for key in (*(_MEANS if averaged else _MEANS[:3]), "removal")
        }
        taken = np.zeros_like(mosaic.uses.taken)
        for first, stop in parts_between(schedule, YEARLY):
            part = schedule.part(first, stop)
            super().advance(part, _from_segment(inputs, first), averaged)
            if not span:
                break
            for segment in range(first, stop):
                mosaic.gather(inputs, segment, schedule.seconds[segment])
            seconds = part.span
            by_pft["removal"][:] = mosaic.uses.removal
            for key, mean in means.items():
                mean += by_pft[key] * (seconds / span)
            taken += mosaic.uses.taken * seconds
            mosaic.uses.removal[:] = mosaic.uses.taken[:] = 0.0
            if part.due[-1] & YEARLY:
                year = mosaic.end_year()
                means["demographic_litter"] += (year.litter - year.sown) / span
                means["removal"] += year.removal / span
                super().advance(_NO_TIME, _from_segment(inputs, stop - 1), False)
        for key, mean in means.items():
            by_pft[key][:], self.outputs.total[key][:] = mean, row_sum(mean)
        mosaic.uses.taken[:] = taken
        self._of_land_use.take(mosaic.report(1.0 / span if span else 0.0))


def _from_segment(inputs: Mapping[str, Series], first: int) -> Mapping[str, Series]:
    if not first:
        return inputs
    return {key: series._replace(records=series.records[first:]) for key, series in inputs.items()}


class MosaicByMonth(RedByMonth):
    """The global set under either driver. Each use thins itself, and has its own seed from outside."""

    demography: RedMosaic

    def __init__(self, demography: RedMosaic) -> None:
        super().__init__(demography, LAND_USE_FLUXES)
        self.more_inputs = demography.input_names
        self._by_use = [RedByMonth(own) for own in demography.stands_by_use]
        self._slash = np.zeros_like(self.ledger.dead)

    def gather_more(self, inputs: Mapping[str, Series], seconds: Floats, segments: tuple[int, int]) -> None:
        if any(len(inputs[key].values) for key in self.more_inputs):
            for segment in range(*segments):
                self.demography.gather(inputs, segment, seconds[segment])

    def take_month(self, month: Month) -> None:
        mosaic, ledger = self.demography, self.ledger
        mosaic.clear_tallies()
        mosaic.stands.state.assimilate[:] = month.supply
        mosaic.over_cells(lambda *cells: share_out(mosaic.stands, mosaic.uses, *cells), 1)
        ledger.felled[:] = ledger.dead[:] = ledger.seeded[:] = self._slash[:] = 0.0
        for plants, rows, taken in zip(self._by_use, mosaic.rows, mosaic.uses.taken_share, strict=True):
            state, sizes = plants.demography.stands.state, plants.demography.sizes
            if state.room.any():
                own = {"seeding": month.seeding[rows], "survival": month.survival[rows]}
                exposure = np.ascontiguousarray(month.exposure[rows, :sizes])
                plants.take_month(month._replace(supply=state.assimilate, exposure=exposure, **own))
                ledger.felled[rows, :sizes] += plants.ledger.felled * (1.0 - taken)
                ledger.dead[rows] += plants.ledger.dead * (1.0 - taken)
                ledger.seeded[rows] += plants.ledger.seeded
        mosaic.over_cells(lambda *cells: collect_amounts(mosaic.stands, mosaic.uses, *cells), 1)
        mosaic.outputs.by_pft["removal"][:] = mosaic.uses.removal
        if month.ends_year:
            year = mosaic.end_year()
            self._slash[:] = year.litter
            ledger.dead[:] += year.litter
            ledger.seeded[:] += year.sown
            mosaic.outputs.by_pft["demographic_litter"][:] += year.litter - year.sown
            mosaic.outputs.by_pft["removal"][:] += year.removal
        mosaic.outputs.total["removal"][:] = row_sum(mosaic.outputs.by_pft["removal"])

    def census(self) -> Outputs:
        slash = Outputs({"disturbance_litter": row_sum(self._slash)}, {"disturbance_litter": self._slash}, {})
        return super().census().joined(slash).joined(self.demography.report(1.0))


class MosaicEcosystem(Ecosystem[Red]):
    """The shared land surface under a mosaic. Its uses share one soil, and fields do not burn."""

    demography: RedMosaic

    def _run(self, schedule: Schedule, inputs: Mapping[str, Series], segments: tuple[int, int]) -> None:
        super()._run(schedule, inputs, segments)
        self._plants.gather_more(inputs, schedule.seconds, segments)

    def _wild_land(self) -> tuple[Floats, Floats]:
        return self.demography.wild_land()
