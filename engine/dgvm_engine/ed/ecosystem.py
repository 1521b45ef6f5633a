"""ED under weather with `parameter_set: global`: the shared land surface, on the soil of its patches."""

from collections.abc import Mapping, Sequence

import numpy as np

from dgvm_engine.ecosystem.driver import Ecosystem
from dgvm_engine.ecosystem.parameters import EcosystemSettings
from dgvm_engine.ed import ground, suppression
from dgvm_engine.ed.classes import CellResults, ClassResults, Sources, report_classes
from dgvm_engine.ed.fire import INDEX_PER_MM
from dgvm_engine.ed.host import EdByMonth
from dgvm_engine.ed.scheme import Ed
from dgvm_engine.ed.state import AGE_CLASSES, CELL_FLUXES, Stands
from dgvm_engine.ed.weather import weather_inputs
from dgvm_engine.host.account import Month
from dgvm_engine.land.land_use import FLOWS, USES, Use
from dgvm_engine.land.outputs import net_biome_production
from dgvm_engine.land.parameters import Site
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum
from dgvm_engine.schedule import Schedule
from dgvm_engine.scheme import Outputs, PerInputs, Series

_BURNS = ~np.isin(np.arange(USES), (Use.plantation, Use.crop))
_CLASSES = {"by_land_use": slice(USES), "by_patch_age": slice(USES, None)}


class EdOnSoil(EdByMonth):
    """Cohorts that are handed their carbon, on patches that keep their litter and soil, and that burn."""

    more_inputs = (*FLOWS, "fire_suppression", "burned_area_target")

    def __init__(self, demography: Ed) -> None:
        super().__init__(demography, (*CELL_FLUXES, "soil_respiration", "burned_area", "fire_emission"))
        self.fluxes = tuple(dict.fromkeys(self.fluxes))

    def take_month(self, month: Month) -> None:
        self.grow(month)

    def census(self) -> Outputs:
        return self.demography.report(1.0)


class EdEcosystem(Ecosystem[Ed]):
    """Each PFT's fluxes are shared among the patches by the light that it catches there.

    Fire falls as a year ends, at the year's rate in each land use, and makes a new patch.
    """

    has_soil = False

    def __init__(
        self,
        demography: Ed,
        weights: Floats,
        settings: EcosystemSettings,
        sites: Sequence[Site],
        year_seconds: float,
        threads: int,
    ) -> None:
        """`weights` are the cells' shares of the domain, by which its burned area is reckoned."""
        self._weights, shape = weights, demography.stands.populations.shape
        self._shares = ground.Shares(
            *(np.zeros((shape[0], rows, shape[1])) for rows in (USES + AGE_CLASSES, USES))
        )
        self._made, self._fuel = np.zeros((2, shape[0], USES + AGE_CLASSES)), np.zeros((shape[0], USES))
        self._booked, self._history = np.zeros((2, *shape)), PerInputs(weather_inputs)
        for key in ("escape_height", "fire_mortality"):
            demography.setup.pfts[key] = [getattr(traits, key) for traits in settings.traits]
        demography.setup.fire["combustion"] = settings.wildfire.burned_dead
        super().__init__(EdOnSoil(demography), settings, sites, year_seconds, threads)
        self._classes = ClassResults(*np.zeros((len(ClassResults._fields), USES + AGE_CLASSES, shape[0])))
        self._whole = CellResults(*np.zeros((len(CellResults._fields), shape[0])))
        levels = {
            level: {key: values[rows] for key, values in self._classes._asdict().items()}
            for level, rows in _CLASSES.items()
        }
        levels["by_land_use"]["nbp"] = np.zeros((USES, shape[0]))
        self.outputs = self.outputs.joined(Outputs(self._whole._asdict(), {}, {}, {}, **levels))
        self._sources: tuple[Stands, Sources] | None = None

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        self._made.fill(0.0)
        self._booked.fill(0.0)
        self.demography.clear_tallies()
        super().advance(schedule, inputs, averaged)

    def start_over(self) -> None:
        super().start_over()
        self.demography.stands.cells["fire_risk"] = 0.0

    def settle_soil(self) -> None:
        self.demography.settle_soil()

    def _run(self, schedule: Schedule, inputs: Mapping[str, Series], segments: tuple[int, int]) -> None:
        super()._run(schedule, inputs, segments)
        days, history = self._ground.soil_days, self._history(inputs)
        self.demography.run(ground.pass_days, 4, days, schedule, history, segments, inputs=inputs)

    def _end_month(self, season: float, ends_year: bool) -> None:
        """Book the month's production by class first, since the shares of light are about to change."""
        amounts = np.array([self._ground.tallies[key] for key in ("gpp", "respiration")])
        self._made += ((amounts - self._booked)[..., None, :] * self._shares.light).sum(axis=-1)
        self._booked[:] = amounts
        super()._end_month(season, ends_year)

    def _wild_tree_cover(self) -> Floats:
        areas = self._account.census.by_land_use["area"][: Use.crop]
        trees = (self._shares.cover[:, : Use.crop] * self._ground.traits["is_tree"]).sum(axis=2).T
        return ratio(row_sum(areas * trees), row_sum(areas))

    def _burn(self, ends_year: bool) -> None:
        """Add the month to each land use's rate of fire, and find the suppression if the year ends."""
        ed, scale = self.demography, self.demography.setup.fire["scale"][0]
        ed.run(ground.drop_litter, 1, self._ground.leaves["fresh_litter"].copy(), self._by_patch)
        exposure, fuel = self._fire_exposure(self._shares.cover)
        ed.stands.cells["fire_risk"] += scale * _BURNS * exposure
        self._fuel = self._wildfire.burned_fuel * fuel
        if ends_year:
            suppression.set_factors(ed, self._weights)
            ed.stands.cells["drought"] = INDEX_PER_MM * self._ground.cells["usual_deficit"]
        self._ground.cells["suppression"] = scale * ed.stands.cells["suppression"]

    def _take_litter(self, correction: Floats) -> None:
        ed, census = self.demography, self._account.census
        if correction.any() or census.total["burned_area"].any():
            ed.run(ground.mend_litter, 1, correction, self._fuel)
            plants = Outputs({}, self._account.fluxes.outputs.by_pft, {}).copy()
            self._account.recount()
            census.take(plants)
        if not ed.stands.cells["year_seconds"].any():
            ed.stands.cells["fire_risk"] = 0.0

    def _look_at_plants(self) -> None:
        super()._look_at_plants()
        ed = self.demography
        ed.clear_tallies()
        self._shares.light[:] = self._shares.cover[:] = 0.0
        self._by_patch = np.empty((*ed.stands.patches.shape, len(ed.pfts)))
        ed.run(ground.find_shares, 2, self._shares, self._by_patch)

    def _report(self, per_second: float) -> None:
        super()._report(per_second)
        stands, by_use = self.demography.stands, self.outputs.by_land_use
        if not self._sources or self._sources[0] is not stands:
            self._sources = stands, self._sources_of(stands)
        self._kernels[report_classes](
            self, stands.cells, stands.patches, self._sources[1], self._classes, self._whole, per_second
        )
        by_use["nbp"][:] = net_biome_production(by_use)

    def _sources_of(self, stands: Stands) -> Sources:
        census, amounts, total = self._account.census, self._statement.amounts, self.outputs.total
        return Sources(
            self.demography.setup.decay,
            self._shares.light,
            self._ground.tallies,
            self._booked,
            self._made,
            (stands.use_tallies, stands.age_tallies, stands.cell_tallies),
            self._ground.leaves,
            self._account.assimilate,
            self._results.lai,
            (census.by_land_use["carbon"], census.by_patch_age["carbon"]),
            (amounts.by_land_use["soil_respiration"], amounts.by_patch_age["soil_respiration"]),
            (total["nitrogen_input"], total["nitrogen_loss"]),
        )
