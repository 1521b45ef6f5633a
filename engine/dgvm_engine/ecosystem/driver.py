"""The weather driver of `parameter_set: global`: a land surface that is the host of any scheme's plants."""

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import add

import numpy as np

from dgvm_engine.driver import Driver, Plants
from dgvm_engine.ecosystem import state, steps
from dgvm_engine.ecosystem.fire import expose_to_fire, killed_by_fire
from dgvm_engine.ecosystem.leaves import FIRST_LAI
from dgvm_engine.ecosystem.parameters import EcosystemSettings
from dgvm_engine.ecosystem.report import PlantResults, SoilResults, Standing, report
from dgvm_engine.host.account import LITTER_PARTS, Account, Hazards, MonthlyPlants
from dgvm_engine.host.statement import Statement
from dgvm_engine.land.canopy.shared import SharedCanopy
from dgvm_engine.land.hydrology import start_at_field_capacity
from dgvm_engine.land.outputs import SURFACE_OUTPUTS, net_biome_production
from dgvm_engine.land.parameters import Site, Surface, site_records
from dgvm_engine.land.soil_carbon import settle
from dgvm_engine.land.weather import Input
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum
from dgvm_engine.numerics.jit import RepeatedKernels
from dgvm_engine.numerics.threads import over_cells
from dgvm_engine.parameters import as_records
from dgvm_engine.records import dtype_of, fields_of
from dgvm_engine.schedule import DAILY, MONTHLY, YEARLY, Schedule, parts_between
from dgvm_engine.scheme import Field, Outputs, PerInputs, Series, SoilColumns, stacked_outputs

WORK_PER_THREAD = 200
"""The fewest cell-days that repay waking a thread."""


def bare_ground(
    settings: EcosystemSettings, groups: Sequence[str], sites: Sequence[Site], has_soil: bool
) -> state.Ground:
    """Soil with no carbon and at field capacity, on the verge of drought so that the first year is not too
    kind.
    """
    places, shape = site_records(sites), (len(sites), len(groups))
    cells, leaves = np.zeros(shape[0], dtype_of(state.CELL)), np.zeros(shape, dtype_of(state.LEAVES))
    traits = as_records(
        settings.traits, **{f"is_{name}": [group == name for group in groups] for name in ("tree", "grass")}
    )
    start_at_field_capacity(cells, places)
    cells["water_deficit"], cells["suppression"] = settings.wildfire.drought_onset, 1.0
    leaves["wanted_lai"] = leaves["full_lai"] = np.clip(FIRST_LAI, traits["least_lai"], traits["most_lai"])
    leaves["leafiness"], leaves["suitability"] = traits["leaf_out_temperature"] < -50.0, 1.0
    leaves["root_carbon"] = traits["root_carbon"]
    ecology, wildfire, land = (as_records([section]) for section in settings[2:])
    tallies = np.zeros(shape, state.PFT_TALLY), np.zeros(shape[0], state.CELL_TALLY)
    days = np.zeros((shape[0], state.MONTH_DAYS), state.SOIL_DAY)
    return state.Ground(traits, ecology, wildfire, land, has_soil, places, cells, leaves, *tallies, days)


def _weather_inputs(inputs: Mapping[str, Series]) -> steps.WeatherInputs:
    weather = tuple(inputs[name] for name in Input.__members__)
    return steps.WeatherInputs(weather, inputs["disturbance"], inputs["disturbance_by_size"])


class Ecosystem(Driver[Plants]):
    """A scheme's plants on the shared canopy, with the water, litter, soil, drought and fire of their land.

    A subclass may give the scheme a soil and a way of burning of its own.
    """

    has_soil = True

    def __init__(
        self,
        plants: MonthlyPlants[Plants],
        settings: EcosystemSettings,
        sites: Sequence[Site],
        year_seconds: float,
        threads: int,
    ) -> None:
        super().__init__(plants.demography)
        self._plants, self._account, self._threads = (
            plants,
            Account(plants, year_seconds, ("burned_area", "fire_emission")),
            threads,
        )
        self._canopy = SharedCanopy(settings.canopy, as_records([settings.land], Surface), len(sites))
        self._ground = bare_ground(settings, plants.groups, sites, self.has_soil)
        self._wildfire, self._kernels = settings.wildfire, RepeatedKernels()
        self._given = PerInputs(_weather_inputs)
        self.processes = DAILY | MONTHLY | YEARLY | self._canopy.processes
        self.input_names = (*Input.__members__, "disturbance", "disturbance_by_size", *plants.more_inputs)
        account, traits = self._account, self._ground.traits[:, None]
        self._vegetation = state.Vegetation(*np.zeros((3, *account.assimilate.shape)))
        hazards = np.zeros((3, *account.assimilate.shape))
        self._review = steps.Review(
            account.assimilate, account.earned, hazards[0], hazards[1], hazards[2], np.zeros(len(sites))
        )
        self._killed = killed_by_fire(
            plants.class_heights(), traits["escape_height"], traits["fire_mortality"]
        )
        self._look_at_plants()
        self._statement, (pfts, cells) = Statement(account), account.assimilate.shape
        census = account.census.by_pft
        self._results = PlantResults(*np.zeros((len(PlantResults._fields), pfts + 1, cells)))
        soil, surface = (
            SoilResults(*np.zeros((len(SoilResults._fields), cells))),
            np.zeros((len(SURFACE_OUTPUTS), cells)),
        )
        standing = Standing(census["carbon"], census["above_ground_carbon"], account.assimilate)
        totals = {"nbp": np.zeros(cells), "canopy_water": np.zeros(cells)}
        land = self._ground, self._canopy.arrays.memories, self._vegetation
        self._reported = *land, standing, self._results, soil, surface, totals["canopy_water"]
        totals |= dict(zip(SURFACE_OUTPUTS, surface, strict=True)) | (soil._asdict() if self.has_soil else {})
        own = stacked_outputs(self._results._asdict()).joined(Outputs(totals, {}, {}))
        self.outputs = self._statement.outputs.joined(own)
        self._tallies = [
            tallies.view(np.float64) for tallies in (self._ground.tallies, self._ground.cell_tallies)
        ]

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        account, span = self._account, schedule.span
        self._statement.begin()
        for tallies in self._tallies:
            tallies.fill(0.0)
        if not span:
            account.recount()
            self._look_at_plants()
        for first, stop in parts_between(schedule, MONTHLY) if span else ():
            self._run(schedule, inputs, (first, stop))
            # One by one, so that the sum is the same however the calls divide the month.
            account.waited[()] = reduce(add, schedule.seconds[first:stop].tolist(), float(account.waited))
            if (due := schedule.due[stop - 1]) & MONTHLY:
                self._end_month(float(schedule.season[stop - 1]), bool(due & YEARLY))
        self._report(1.0 / span if span else 0.0)
        self.outputs.total["nbp"][:] = net_biome_production(self.outputs.total)

    def _run(self, schedule: Schedule, inputs: Mapping[str, Series], segments: tuple[int, int]) -> None:
        """Take the land through segments in which the plants keep their size."""
        plants = self._canopy.arrays, self._ground, self._vegetation, self._account.exposure
        shared = *plants, schedule, self._given(inputs), segments
        work, cells = self._canopy.workspaces, len(self._ground.cells)
        threads = min(self._threads, cells * (segments[1] - segments[0]) // WORK_PER_THREAD)
        if threads <= 1:
            self._kernels[steps.advance](inputs, *shared, work.get(), 0, cells)
        else:
            run = self._kernels[steps.advance].ready_for(inputs, *shared, work.get(), 0, 0)
            over_cells(lambda first, stop: run(*shared, work.get(), first, stop), cells, 1, threads)

    def _end_month(self, season: float, ends_year: bool) -> None:
        ground, account, review = self._ground, self._account, self._review
        killed = self._disturb_reserves()
        arguments = ground, self._vegetation, self._wild_tree_cover(), self._canopy.extinction, review
        self._kernels[steps.end_month](self, *arguments)
        hazards = Hazards(
            review.stress,
            self._burn(ends_year),
            self._wildfire.burned_dead,
            review.seedling_survival,
            review.foliage,
        )
        repaid = account.end_month(season, ends_year, hazards)
        by_pft = account.census.by_pft
        by_pft["demographic_litter"][:] += killed - repaid
        by_pft["disturbance_litter"][:] += killed
        self._take_litter(row_sum(killed - repaid))
        ground.leaves["fresh_litter"] = 0.0
        for key in ("demographic_litter", *LITTER_PARTS):
            account.census.total[key][:] = row_sum(by_pft[key])
        self._statement.book_month()
        self._look_at_plants()

    def _disturb_reserves(self) -> Floats:
        """Take from grass's reserve the share that disturbance kills. Returns that, as (pft, cell)."""
        leaves, is_grass = self._ground.leaves, self._ground.traits["is_grass"][:, None]
        killed = np.maximum(leaves["store"].T, 0.0) * -np.expm1(-self._account.exposure[:, 0]) * is_grass
        leaves["store"] -= killed.T
        return killed

    def _wild_land(self) -> tuple[Floats | float, Floats]:
        """The share of the land that is not farmed, and each PFT's cover (pft, cell) of that."""
        return 1.0, self._vegetation.cover

    def _wild_tree_cover(self) -> Floats:
        """The cover of trees on the land that is not farmed."""
        return row_sum(self._wild_land()[1] * self._ground.traits["is_tree"][:, None])

    def _fire_exposure(self, covers: Floats) -> tuple[Floats, Floats]:
        """The month's rate of fire × time, and dead leaves [kg m-2], under `covers` (cell, piece, pft)."""
        exposure, fuel = np.empty((2, *covers.shape[:2]))
        arguments = self._review.dry_years, np.ascontiguousarray(covers), self._ground, exposure, fuel
        self._kernels[expose_to_fire](self, *arguments)
        return exposure, fuel

    def _burn(self, ends_year: bool) -> Floats | None:
        """Burn the month's share of the land and its dead leaves. Returns the plants' exposure, by size."""
        cells, amounts = self._ground.cells, self._statement.amounts.total
        area, cover = self._wild_land()
        exposure, fuel = self._fire_exposure(cover.T[:, None])
        burned = -np.expm1(-exposure[:, 0] * cells["suppression"])
        litter = np.minimum(area * burned * self._wildfire.burned_fuel * fuel[:, 0], cells["litter"])
        cells["litter"] -= litter
        amounts["burned_area"][:] += area * burned
        amounts["fire_emission"][:] += litter
        return -np.log1p(-np.minimum(burned * self._killed[..., None], 0.999)) if burned.any() else None

    def _take_litter(self, correction: Floats) -> None:
        """Give the month's demographic litter to the soil. What that cannot pay for comes from outside.

        `correction` is the part of it that the scheme's own plants know nothing of.
        """
        census, cells = self._account.census, self._ground.cells
        cells["litter"] += row_sum(census.by_pft["demographic_litter"]) + census.total["seed_input"]
        census.total["seed_input"][:] -= np.minimum(cells["litter"], 0.0)
        cells["litter"] = np.maximum(cells["litter"], 0.0)
        self._statement.amounts.total["fire_emission"][:] += census.total["removal"] - census.total.get(
            "harvest", 0.0
        )

    def _look_at_plants(self) -> None:
        census, (cover, most_lai, height) = self._account.census.by_pft, self._vegetation
        cover[:], height[:] = census["canopy_fraction"], census["height"]
        most_lai[:] = np.where(cover > 0.0, ratio(census["lai"], cover), np.inf)

    def _report(self, per_second: float) -> None:
        """Bring the outputs up to date, at the end of a call of 1/`per_second` seconds."""
        self._statement.publish(per_second)
        self._kernels[report](self, *self._reported, per_second)

    def driver_state(self) -> dict[str, Field]:
        cells = fields_of("land", ("cell",), state.CELL, self._ground.cells)
        leaves = fields_of("leaves", ("cell", "pft"), state.LEAVES, self._ground.leaves)
        return self._account.state() | self._canopy.state() | cells | leaves

    def soil_columns(self) -> SoilColumns:
        return SoilColumns(self._ground.sites, self._ground.cells, self._canopy.arrays.memories)

    def settle_soil(self) -> None:
        settle(self._ground.cells, self._ground.land[0])
