"""A `Demography` and a host's carbon, as a `Scheme`."""

from collections.abc import Mapping

import numpy as np

from dgvm_engine.arrays import Floats, ratio, row_sum
from dgvm_engine.host import deficit, foliage
from dgvm_engine.host.demography import Demography, Month
from dgvm_engine.schedule import MONTHLY, YEARLY, Schedule
from dgvm_engine.scheme import Basis, Field, Series, adopt, values_in

_BY_PFT = ("pft", "cell")
_MEANS = ("npp", "local_litter", "mean_lai", "mean_conductance")


class Hosted:
    """Gathers NPP less local litter and disturbance, and hands them over as each month ends."""

    processes = MONTHLY | YEARLY

    def __init__(self, demography: Demography, basis: Basis, year_seconds: float) -> None:
        self.demography, self._basis, self._year_seconds = demography, basis, year_seconds
        self.sizes, self.size_counts = demography.sizes, demography.size_counts
        self.input_names: tuple[str, ...] = (
            *("npp", "local_litter", "disturbance", "disturbance_by_size"),
            *foliage.Inputs._fields,
            *demography.own_inputs,
        )
        self._recount()
        shape = self._weight.shape
        self._assimilate, self._offer, self._waited = np.zeros(shape), np.zeros(shape), np.zeros(())
        self._exposure = np.zeros((shape[0], self.sizes, shape[1]))
        self._leaves = foliage.Foliage(*np.zeros((3, *shape)))
        self.outputs = self._census._replace(
            total={**self._census.total}
            | dict.fromkeys((*_MEANS, "conductance", "leaf_conductance", "disturbance"), np.zeros(shape[1])),
            by_pft={**self._census.by_pft} | dict.fromkeys((*_MEANS, "conductance"), np.zeros(shape)),
        ).copy()
        self._fluxes = [
            (level, key, arrays[key])
            for level, arrays in self.outputs.levels().items()
            for key in (*demography.fluxes, *_MEANS)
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

    def _recount(self) -> None:
        self._census = self.demography.census().copy()
        canopy = self._census.by_pft["canopy_fraction"]
        self._weight = {
            Basis.PFT: canopy,
            Basis.CELL: np.ones_like(canopy),
            Basis.SHARED: ratio(canopy, np.broadcast_to(row_sum(canopy), canopy.shape)),
        }[self._basis]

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
        self.demography.gather(inputs, segment, seconds)

    def _by_size(self, inputs: Mapping[str, Series], segment: int) -> Floats:
        return values_in(inputs["disturbance_by_size"], segment).reshape(self._exposure.shape)

    def _end_month(self, season: float, ends_year: bool, span: float) -> None:
        before, limit = self._census.by_pft["carbon"], self.demography.deficit_limit[:, None]
        supply, owed = np.maximum(self._assimilate, 0.0), np.maximum(-self._assimilate, 0.0)
        exposure = self._exposure + deficit.starvation(owed, before, limit)[:, None]
        years = float(self._waited) / self._year_seconds
        self.demography.take_month(Month(supply, self._offer, exposure, years, season - years / 2, ends_year))
        self._recount()
        repaid = deficit.repaid(owed, before, self._census.by_pft["carbon"], limit)
        self._assimilate[:] = repaid - owed
        self._exposure[:] = self._waited[...] = 0.0
        if ends_year:
            self._offer[:] = 0.0
        for level, key, flux in self._fluxes:
            if key not in _MEANS:
                flux += getattr(self._census, level)[key] / span
        self.outputs.by_pft["demographic_litter"][:] -= repaid / span

    def _describe_leaves(self, inputs: Mapping[str, Series], segment: int) -> None:
        given = foliage.Inputs(*(inputs[key] for key in foliage.Inputs._fields))
        plants, npp = self._census.by_pft, values_in(inputs["npp"], segment) * self._weight
        foliage.describe(
            self.demography.foliage,
            given,
            segment,
            plants["lai"],
            plants["canopy_fraction"],
            npp,
            self._leaves,
        )

    def _report(self, inputs: Mapping[str, Series], segment: int) -> None:
        total, by_pft, biomass = self.outputs.total, self.outputs.by_pft, self._census.by_pft["carbon"]
        for level, arrays in self._census.levels().items():
            for key in arrays.keys() - self.demography.fluxes:
                getattr(self.outputs, level)[key][:] = arrays[key]
        self._describe_leaves(inputs, segment)
        by_pft["carbon"][:] += self._assimilate
        by_pft["lai"][:], by_pft["conductance"][:] = self._leaves.lai, self._leaves.conductance
        for key in (*_MEANS, "demographic_litter", "carbon", "lai", "conductance"):
            total[key][:] = row_sum(by_pft[key])
        total["leaf_conductance"][:] = ratio(total["conductance"], row_sum(self._leaves.big_leaf))
        losses = values_in(inputs["disturbance"], segment) * biomass
        if len(inputs["disturbance_by_size"].values):
            losses += (self._by_size(inputs, segment) * self.demography.carbon_by_size()).sum(axis=1)
        total["disturbance"][:] = ratio(row_sum(losses), row_sum(biomass))

    def _own_state(self) -> dict[str, Field]:
        return {
            "assimilate": Field(_BY_PFT, self._assimilate, "kg m-2", "Carbon not yet spent, or a deficit"),
            "offer": Field(_BY_PFT, self._offer, "kg m-2", "NPP less local litter, as given this year"),
            "exposure": Field(("pft", "size", "cell"), self._exposure, "1", "Disturbance in this month"),
            "waited": Field((), self._waited, "s", "Time since the last monthly step"),
        }

    def get_state(self) -> dict[str, Field]:
        return self.demography.get_state() | self._own_state()

    def set_state(self, state: Mapping[str, Floats]) -> None:
        adopt(self._own_state(), self.demography.set_state, state)

    def settle_soil(self) -> None:
        """The soil is the host's."""

    def fixed_fields(self) -> dict[str, Field]:
        return self.demography.fixed_fields()
