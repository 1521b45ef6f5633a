"""The weather driver: a land surface that is the host of any scheme's plants."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from dgvm_engine.atmosphere.weather import WEATHER_INPUTS, weather_inputs
from dgvm_engine.core.component import Component
from dgvm_engine.core.records import fields_of
from dgvm_engine.core.schedule import DAILY, MONTHLY, YEARLY, Schedule, parts_between
from dgvm_engine.demography.assimilate import no_hazards
from dgvm_engine.demography.land import LandSurface
from dgvm_engine.demography.protocol import LITTER_PARTS, Plants
from dgvm_engine.demography.survey import Survey
from dgvm_engine.disturbance.burning import Fire
from dgvm_engine.disturbance.land_use import FARMED_COVER
from dgvm_engine.drivers.driver import Driver
from dgvm_engine.drivers.weather import steps
from dgvm_engine.drivers.weather.month import end_month
from dgvm_engine.drivers.weather.report import Standing, report
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum
from dgvm_engine.numerics.jit import RepeatedKernels
from dgvm_engine.numerics.lanes import WIDTH
from dgvm_engine.numerics.threads import over_cells
from dgvm_engine.plants.climate import aridity
from dgvm_engine.plants.lit_ground import into_the_gaps, lit_ground
from dgvm_engine.plants.mortality import Cause, exposed_to_drought
from dgvm_engine.plants.organs import Organs
from dgvm_engine.plants.state import CELL, LEAVES, YEAR_DAYS
from dgvm_engine.scheme import Field, Outputs, PerInputs, Series, SoilColumns, stacked_outputs
from dgvm_engine.soil.litter import SoilCarbon
from dgvm_engine.soil.report import SURFACE_OUTPUTS, net_exchange

WORK_PER_THREAD = 500
"""The fewest cell-days that repay waking a thread."""


class WeatherDriver(Driver[Plants]):
    """Takes the land through the weather, and each month hands the plants their carbon and hazards."""

    def __init__(
        self, land: LandSurface[Plants], soil: SoilCarbon, fire: Fire, *reports: Component, threads: int = 1
    ) -> None:
        """`reports` are components that only add outputs."""
        super().__init__(land.plants.demography)
        self.land, self.soil, self._fire, self._threads = land, soil, fire, threads
        self._components, self._kernels = (soil, fire, *reports), RepeatedKernels()
        self._given = PerInputs(weather_inputs)
        self.processes = DAILY | MONTHLY | YEARLY | land.canopy.processes
        self.input_names = (*WEATHER_INPUTS, *land.plants.more_inputs)

        pool, ground, cells = land.pool, land.ground, len(land.ground.cells)
        self._exposed = exposed_to_drought(land.plants.class_heights(), ground.ecology[0])
        self._hazards = no_hazards(*pool.exposure.shape)._replace(
            combustion=float(ground.wildfire["burned_dead"][0])
        )
        self._tallies = [tallies.view(np.float64) for tallies in (ground.tallies, ground.cell_tallies)]
        self._stepped = land.canopy.arrays, ground, land.vegetation, pool.exposure, pool.waited.reshape(1)
        surface = np.zeros((len(SURFACE_OUTPUTS), cells))
        totals = dict(zip(SURFACE_OUTPUTS, surface, strict=True))
        totals |= {key: np.zeros(cells) for key in ("canopy_water", "nep", "nbp")}
        census = pool.census.by_pft
        standing = Standing(census["carbon"], census["above_ground_carbon"], pool.assimilate)
        sources = ground, land.canopy.arrays.memories, land.vegetation, standing
        self._reported = *sources, land.results, surface, totals["canopy_water"]
        own = stacked_outputs(land.results._asdict()).joined(Outputs(totals, {}, {}))
        self.outputs = land.census.outputs.joined(own)
        for component in self._components:
            self.outputs = self.outputs.joined(component.outputs)
        self._look_at_plants()

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        span = schedule.span
        self._begin()
        if not span:
            self.land.pool.recount()
            self._look_at_plants()
        for first, stop in parts_between(schedule, MONTHLY) if span else ():
            self._take_days(schedule, inputs, (first, stop))
            if (due := schedule.due[stop - 1]) & MONTHLY:
                self._end_month(float(schedule.season[stop - 1]), bool(due & YEARLY))
        self._report(1.0 / span if span else 0.0)

    def _begin(self) -> None:
        self.land.census.begin()
        for tallies in self._tallies:
            tallies.fill(0.0)
        for component in self._components:
            component.begin()

    def _take_days(self, schedule: Schedule, inputs: Mapping[str, Series], segments: tuple[int, int]) -> None:
        """Take the land through segments in which the plants keep their size."""
        shared = *self._stepped, schedule, self._given(inputs), segments
        cells, run = (
            len(self.land.ground.cells),
            self._kernels[steps.advance].ready_for(inputs, *shared, 0, 0),
        )
        threads = min(self._threads, cells * (segments[1] - segments[0]) // WORK_PER_THREAD)
        over_cells(partial(run, *shared), cells, WIDTH, threads)
        self.land.plants.gather_more(inputs, schedule.seconds, segments)
        for component in self._components:
            component.follow(schedule, inputs, segments)

    def _end_month(self, season: float, ends_year: bool) -> None:
        land, ground, pool = self.land, self.land.ground, self.land.pool
        killed, dry_years = self._disturb_reserves(), ground.cells["month_dryness"] / YEAR_DAYS
        arguments = ground, land.vegetation, self._fire.tree_cover(), self._exposed, land.canopy.extinction
        self._kernels[end_month](self, *arguments, pool.assimilate, pool.earned, self._hazards)
        hazards = self._hazards._replace(fire=self._fire.burn(dry_years, ends_year))
        correction, by_pft = killed - pool.end_month(season, ends_year, hazards), pool.census.by_pft
        by_pft["demographic_litter"][:] += correction
        by_pft["disturbance_litter"][:] += killed
        self.soil.take_litter(row_sum(correction))
        self._fire.book_emissions()
        ground.leaves["fresh_litter"] = 0.0
        for key in ("demographic_litter", *LITTER_PARTS):
            pool.census.total[key][:] = row_sum(by_pft[key])
        land.census.book_month()
        self._look_at_plants()

    def _disturb_reserves(self) -> Floats:
        """Take from grass's reserve the share that disturbance kills. Returns that, as (pft, cell)."""
        leaves, is_grass = self.land.ground.leaves, self.land.ground.traits["is_grass"][:, None]
        killed = np.maximum(leaves["store"].T, 0.0) * -np.expm1(-self.land.pool.exposure[:, 0]) * is_grass
        leaves["store"] -= killed.T
        if self.survey:
            self.survey.counted.dead[:, Cause.disturbance] += killed
        return killed

    def _look_at_plants(self) -> None:
        for component in self._components:
            component.look_at_plants()
        census, (cover, most_lai, height) = self.land.pool.census.by_pft, self.land.vegetation
        traits, ecology, cells = self.land.ground.traits, self.land.ground.ecology[0], self.land.ground.cells
        arid = aridity(cells["usual_deficit"], cells["usual_demand"], ecology["full_aridity"])
        farmed = sum(census.get(key, 0.0) for key in FARMED_COVER) * (1 - traits["is_tree"][:, None])
        wild = np.maximum(
            lit_ground(census["canopy_fraction"], census["crown_fraction"], traits) - farmed, 0.0
        )
        spread = 1.0 + ecology["dry_spread"] * arid
        cover[:] = farmed + into_the_gaps(wild, self._fire.tree_cover(), traits, spread)
        height[:] = census["height"]
        most_lai[:] = np.where(cover > 0.0, ratio(census["lai"], cover), np.inf)

    def _report(self, per_second: float) -> None:
        """Bring the outputs up to date, at the end of a call of 1/`per_second` seconds."""
        self.land.census.publish(per_second)
        self._kernels[report](self, *self._reported, per_second)
        for component in self._components:
            component.report(per_second)
        net_exchange(self.outputs.total)

    def organs(self, survey: Survey, unspent: Floats | float = 0.0) -> Organs:
        """The leaves and fine roots are those that the land surface has photosynthesise, respire and die."""
        leaves, plants = self.land.ground.leaves.T, self.land.vegetation
        area = plants.cover * np.minimum(leaves["full_lai"], plants.most_lai)
        full_leaf = area * self.land.ground.traits["leaf_carbon"][:, None]
        foliage = full_leaf, full_leaf * leaves["leafiness"], area * leaves["root_carbon"]
        return survey.organs().with_foliage(*foliage, self.land.pool.assimilate + leaves["store"])

    def driver_state(self) -> dict[str, Field]:
        cells = fields_of("land", ("cell",), CELL, self.land.ground.cells)
        leaves = fields_of("leaves", ("cell", "pft"), LEAVES, self.land.ground.leaves)
        return self.land.pool.state() | self.land.canopy.state() | cells | leaves

    def start_over(self) -> None:
        """Sums and spans of a part of a year are dropped, since the new run may start in another season."""
        super().start_over()
        cells, leaves = self.land.ground.cells, self.land.ground.leaves
        self.land.pool.hungry[:] = 0.0
        cells["months"] -= cells["months"] % 12
        for records, fields in ((cells, CELL), (leaves, LEAVES)):
            for name in (name for name in fields if name.startswith("year_")):
                records[name] = 0.0

    def soil_columns(self) -> SoilColumns:
        return SoilColumns(self.land.ground.sites, self.land.ground.cells, self.land.canopy.arrays.memories)

    def settle_soil(self) -> None:
        self.soil.settle()

    def unspent(self) -> Floats:
        return self.land.pool.assimilate

    def take_slash(self, soft: Floats, wood: Floats) -> None:
        self.soil.take_slash(soft, wood)

    def salvage(self, share: Floats) -> tuple[Outputs, Floats]:
        return Outputs({}, {}, {}), self.soil.salvage(share)
