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
from dgvm_engine.host.account import LITTER_PARTS, Account, Hazards, MonthlyPlants
from dgvm_engine.host.deficit import above_ground
from dgvm_engine.land.canopy.shared import SharedCanopy
from dgvm_engine.land.hydrology import start_at_field_capacity
from dgvm_engine.land.outputs import net_biome_production, soil_carbon_outputs, surface_outputs
from dgvm_engine.land.parameters import Site, Surface, site_records
from dgvm_engine.land.soil_carbon import settle
from dgvm_engine.land.weather import Input
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum
from dgvm_engine.numerics.jit import RepeatedKernel
from dgvm_engine.numerics.threads import over_cells
from dgvm_engine.parameters import as_records
from dgvm_engine.records import dtype_of, fields_of
from dgvm_engine.schedule import DAILY, MONTHLY, YEARLY, Schedule, parts_between
from dgvm_engine.scheme import Field, Outputs, Series, SoilColumns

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
        self._plants, self._account, self._threads = plants, Account(plants, year_seconds), threads
        self._canopy = SharedCanopy(settings.canopy, as_records([settings.land], Surface), len(sites))
        self._ground = bare_ground(settings, plants.groups, sites, self.has_soil)
        self._wildfire, self._kernel = settings.wildfire, RepeatedKernel(steps.advance)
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
        self._end_month_kernel, self._fire_kernel = (
            RepeatedKernel(steps.end_month),
            RepeatedKernel(expose_to_fire),
        )
        self._look_at_plants()
        self._amounts = self._no_amounts()
        self._summed = [
            (level, key, values)
            for level, arrays in self._amounts.levels().items()
            for key, values in arrays.items()
        ]
        self.outputs = self._report(0.0).copy()

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        ground, account, seconds = self._ground, self._account, float(schedule.seconds.sum())
        ground.tallies[:] = ground.cell_tallies[:] = 0
        for *_, amounts in self._summed:
            amounts[:] = 0.0
        if not seconds:
            account.recount()
            self._look_at_plants()
        for first, stop in parts_between(schedule, MONTHLY) if seconds else ():
            self._run(schedule, inputs, (first, stop))
            # One by one, so that the sum is the same however the calls divide the month.
            account.waited[()] = reduce(add, schedule.seconds[first:stop].tolist(), float(account.waited))
            if schedule.due[stop - 1] & MONTHLY:
                self._end_month(schedule.season[stop - 1], bool(schedule.due[stop - 1] & YEARLY))
        self.outputs.take(self._report(1.0 / seconds if seconds else 0.0))

    def _run(self, schedule: Schedule, inputs: Mapping[str, Series], segments: tuple[int, int]) -> None:
        """Take the land through segments in which the plants keep their size."""
        weather = tuple(inputs[name] for name in Input.__members__)
        given = steps.WeatherInputs(weather, inputs["disturbance"], inputs["disturbance_by_size"])
        shared = (
            self._canopy.arrays,
            self._ground,
            self._vegetation,
            self._account.exposure,
            schedule,
            given,
            segments,
        )
        work, cells = self._canopy.workspaces, len(self._ground.cells)
        run = self._kernel.ready_for(inputs, *shared, work.get(), 0, 0)
        threads = min(self._threads, cells * (segments[1] - segments[0]) // WORK_PER_THREAD)
        over_cells(lambda first, stop: run(*shared, work.get(), first, stop), cells, 1, threads)

    def _end_month(self, season: float, ends_year: bool) -> None:
        ground, account, review = self._ground, self._account, self._review
        killed = self._disturb_reserves()
        arguments = ground, self._vegetation, self._wild_tree_cover(), self._canopy.extinction, review
        self._end_month_kernel.ready_for(ground, *arguments)(*arguments)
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
        self._book_census()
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
        self._fire_kernel.ready_for(self._ground, *arguments)(*arguments)
        return exposure, fuel

    def _burn(self, ends_year: bool) -> Floats | None:
        """Burn the month's share of the land and its dead leaves. Returns the plants' exposure, by size."""
        cells, amounts = self._ground.cells, self._amounts.total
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
        self._amounts.total["fire_emission"][:] += census.total["removal"] - census.total.get("harvest", 0.0)

    def _no_amounts(self) -> Outputs:
        """Arrays for the amounts of the plants' fluxes, and of fire, since a call began."""
        fluxes, cells = self._account.census.only(self._plants.fluxes), len(self._ground.cells)
        of_fire = Outputs(dict.fromkeys(("burned_area", "fire_emission"), np.zeros(cells)), {}, {})
        return fluxes.joined(of_fire).scaled(0.0).copy()

    def _book_census(self) -> None:
        """Add the fluxes of the last census to the amounts of this call."""
        for level, key, amounts in self._summed:
            if key in (arrays := getattr(self._account.census, level)):
                amounts += arrays[key]

    def _look_at_plants(self) -> None:
        census, (cover, most_lai, height) = self._account.census.by_pft, self._vegetation
        cover[:], height[:] = census["canopy_fraction"], census["height"]
        most_lai[:] = np.where(cover > 0.0, ratio(census["lai"], cover), np.inf)

    def _unspent(self) -> Floats:
        """The carbon (pft, cell) that the scheme's plants do not yet hold, or owe [kg m-2]."""
        return self._account.assimilate + self._ground.leaves["store"].T

    def _report(self, per_second: float) -> Outputs:
        ground, census, leaves = self._ground, self._account.census, self._ground.leaves.T
        outputs = census.joined(self._amounts.scaled(per_second))
        by_pft = {key: ground.tallies[key].T * per_second for key in state.PFT_FLUXES}
        by_pft |= {key: outputs.by_pft[key] for key in ("demographic_litter", *LITTER_PARTS)}
        by_pft |= {
            "npp": by_pft["gpp"] - by_pft["respiration"],
            "carbon": census.by_pft["carbon"] + self._unspent(),
            "lai": self._vegetation.cover
            * np.minimum(leaves["full_lai"], self._vegetation.most_lai)
            * leaves["leafiness"],
            "conductance": leaves["conductance"],
        }
        by_pft["above_ground_carbon"] = above_ground(census.by_pft["above_ground_carbon"], by_pft["carbon"])
        total = {key: row_sum(values) for key, values in by_pft.items()}
        total |= surface_outputs(ground.cell_tallies, ground.cells, per_second)
        if self.has_soil:
            total |= soil_carbon_outputs(ground.cells, 1.0)
            total["soil_respiration"] = ground.cell_tallies["soil_respiration"] * per_second
        total["nbp"] = net_biome_production({**outputs.total, **total})
        return self._canopy.joined_to(outputs.joined(Outputs(total, by_pft, {})))

    def driver_state(self) -> dict[str, Field]:
        cells = fields_of("land", ("cell",), state.CELL, self._ground.cells)
        leaves = fields_of("leaves", ("cell", "pft"), state.LEAVES, self._ground.leaves)
        return self._account.state() | self._canopy.state() | cells | leaves

    def soil_columns(self) -> SoilColumns:
        return SoilColumns(self._ground.sites, self._ground.cells, self._canopy.arrays.memories)

    def settle_soil(self) -> None:
        settle(self._ground.cells, self._ground.land[0])
