"""ED under weather, as published: what a cell does each day, every few days, and for fire each year."""

from collections.abc import Mapping, Sequence

import numpy as np

from dgvm_engine.atmosphere.weather import WEATHER_INPUTS, WeatherInputs, gather, weather_inputs
from dgvm_engine.core.parameters import as_records
from dgvm_engine.core.records import dtype_of
from dgvm_engine.core.schedule import DAILY, MONTHLY, YEARLY, Schedule, parts_between
from dgvm_engine.demography.ed import cohorts, decomposition
from dgvm_engine.demography.ed.history import HISTORY_INPUTS, History, gather_history, history_inputs
from dgvm_engine.demography.ed.patch_fire import set_factors
from dgvm_engine.demography.ed.patches import book_patches
from dgvm_engine.demography.ed.state import MONTH_DAYS, Setup, Stand, Stands, Workspace, cohorts_on, stand_of
from dgvm_engine.demography.ed.vegetation import Ed
from dgvm_engine.demography.protocol import LITTER_PARTS
from dgvm_engine.drivers.driver import Driver
from dgvm_engine.numerics.arrays import Floats, Record, Records, row_sum, transposed
from dgvm_engine.numerics.jit import RepeatedKernel, entry_kernel, routine
from dgvm_engine.plants.mortality import Cause
from dgvm_engine.published.ed import fire, phenology
from dgvm_engine.published.ed.canopy import canopy_exchange, share_light
from dgvm_engine.published.ed.growth import immobilisation_limit, spend_gain, turn_over
from dgvm_engine.published.ed.leaf import LEVELS, Tables, tabulate
from dgvm_engine.published.ed.mortality import thin
from dgvm_engine.published.ed.parameters import PublishedPft, PublishedStand, Shedding
from dgvm_engine.published.ed.step import monthly, recruit_traits
from dgvm_engine.published.hydrology import move_water
from dgvm_engine.published.parameters import Surface
from dgvm_engine.published.weather import Day, end_day, expose
from dgvm_engine.scheme import Outputs, Series, SoilColumns
from dgvm_engine.soil.report import count_time, surface_outputs
from dgvm_engine.soil.water import DEPTHS, STORES, adopt_moisture

_STORES = dtype_of(STORES)


class EdUnderWeather(Driver[Ed]):
    """Cohorts on patches, driven by their own photosynthesis, water and soil, with fire and land use."""

    processes = DAILY | MONTHLY | YEARLY
    input_names: tuple[str, ...] = (*WEATHER_INPUTS, *HISTORY_INPUTS)

    def __init__(self, demography: Ed, land: Surface, nitrogen_limits: bool, weights: Floats) -> None:
        """`weights` are the cells' shares of the domain, by which its burned area is reckoned."""
        super().__init__(demography)
        self._land, self._weights = as_records([land], nitrogen_limits=[nitrogen_limits]), weights
        shape = demography.stands.populations.shape
        self._tables = Tables(*np.empty((3, *shape, LEVELS)), *np.empty((2, *shape)))
        self._stores = RepeatedKernel(add_up_water)
        self.outputs = self._report(0.0).copy()

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        ed, seconds, waited = self.demography, schedule.span, self.demography.stands.cells["waited"][0]
        given = self._land, self._tables, schedule, weather_inputs(inputs), history_inputs(inputs)
        ed.clear_tallies()
        for first, stop in parts_between(schedule, YEARLY) if seconds else ():
            ed.run(advance, stop - first, *given, (first, stop), inputs=inputs)
            if schedule.due[stop - 1] & YEARLY:
                set_factors(ed, self._weights)
                ed.end_year()
        if self.survey:
            self.survey.counted.dead[:, Cause.disturbance] += row_sum(ed.felled().carbon.swapaxes(0, 1))
            days = waited + np.count_nonzero(schedule.due & DAILY) - ed.stands.cells["waited"][0]
            self.survey.counted.years[...] += days / ed.setup.year_days
        self.outputs.take(self._report(seconds))

    def _report(self, seconds: float) -> Outputs:
        stands, per_second = self.demography.stands, 1.0 / seconds if seconds else 0.0
        stores = np.zeros(len(stands.cells), _STORES)
        self._stores(self, stands.cells, stands.patches, stores)
        by_pft = {
            "conductance": stands.populations["conductance"],
            "mean_lai": stands.tallies["leaf_area_seconds"] * per_second,
            "mean_conductance": stands.tallies["conductance_seconds"] * per_second,
        }
        total = {key: values.sum(axis=1) for key, values in by_pft.items()}
        total |= surface_outputs(stands.cell_tallies, stores, per_second)
        own = Outputs(total, transposed(by_pft), {})
        return self.demography.report(seconds).without(*LITTER_PARTS).joined(own)

    def soil_columns(self) -> SoilColumns:
        stands = self.demography.stands
        return SoilColumns(stands.sites, stands.cells, patches=stands.patches)

    def settle_soil(self) -> None:
        """Settling makes nitrogen, so it is not done where that limits."""
        if self._land["nitrogen_limits"][0]:
            self.demography.stands.cells[["humus_sum", "slow_decay_sum"]] = 0.0
        else:
            self.demography.settle_soil()


@entry_kernel
def advance(
    setup: Setup,
    stands: Stands,
    lands: Records,
    scratch: Tables,
    schedule: Schedule,
    inputs: WeatherInputs,
    history: History,
    segments: tuple[int, int],
    work: Workspace,
    first: int,
    stop: int,
) -> None:
    """Run some cells through a range of segments. If the last ends a year, `end_year` must follow.

    `lands` is the one record of `Surface`, with `nitrogen_limits`. `scratch` has tables for each cell.
    """
    for k in range(first, stop):
        stand, land = stand_of(stands, k), lands[0]
        tables = Tables(scratch[0][k], scratch[1][k], scratch[2][k], scratch[3][k], scratch[4][k])
        for segment in range(segments[0], segments[1]):
            seconds, due = schedule.seconds[segment], schedule.due[segment]
            gather(stand.cell, inputs.weather, segment, k, seconds)
            expose(stand.populations, inputs.disturbance, inputs.disturbance_by_size, segment, k, seconds)
            gather_history(stand, history, segment, k, seconds)
            if due & DAILY:
                day = end_day(stand.cell, stand.site, land, schedule.season[segment])
                daily(setup, stand, land, day, tables, work.by_pft)
            count_time(stand.cell, stand.populations, stand.tally, stand.tallies, seconds)
            if due & MONTHLY or stand.cell.waited >= setup.resolution.growth_days:
                growth_step(setup, stand, land.nitrogen_limits > 0)
                if due & MONTHLY:
                    monthly(setup, stand, work)
                share_light(setup, stand)
            if due & YEARLY:
                fire.assess(setup, stand.cell)
        book_patches(stand)


@routine
def daily(setup: Setup, stand: Stand, land: Record, day: Day, tables: Tables, is_present: Floats) -> None:
    """A day of one cell: photosynthesis and respiration, the water balance, and decay in each patch."""
    cell = stand.cell
    fire.note_day(cell, day)
    cell.recent_temperature[cell.days % MONTH_DAYS] = day.temperature
    cell.waited += 1
    cell.albedo = 0.0
    for pft_index in range(is_present.size):
        is_present[pft_index] = stand.populations[pft_index].conductance = 0.0
    for place in range(cell.patches):
        for cohort in cohorts_on(stand, place):
            is_present[cohort.pft] = 1.0
    tabulate(tables, setup.pfts, setup.leaves[0], day, is_present)

    warmth = decomposition.decay_temperature_effect(day.soil_temperature)
    for place in range(cell.patches):
        patch = stand.patches[place]
        adopt_moisture(patch, stand.site, day.soil_moisture, stand.tally, patch.area)
        canopy = canopy_exchange(setup, stand, place, land, day, tables)
        _, drainage = move_water(patch, stand.site, land, day, canopy, stand.tally, patch.area)
        phenology.note_water(patch, stand.site)
        active = decomposition.decay_activity(
            setup, warmth, patch.water[0] / (stand.site.saturation * DEPTHS[0])
        )
        structural = decomposition.structural_decay(setup.decay[0], patch, active)
        if land.nitrogen_limits:
            structural *= immobilisation_limit(setup, patch, structural)
        decomposition.decompose(setup, stand, patch, active, structural)
        decomposition.deposit_and_leach(setup, stand, patch, day.precipitation, drainage)
        cell.albedo += patch.area * patch.albedo


@routine
def growth_step(setup: Setup, stand: Stand, nitrogen_limits: bool) -> None:
    """The step of growth: each cohort spends its gain, loses its dead, and follows the season."""
    years, temperature = stand.cell.waited / setup.year_days, phenology.month_temperature(stand.cell)
    stand.cell.waited = 0
    for place in range(stand.cell.patches):
        patch = stand.patches[place]
        for cohort in cohorts_on(stand, place):
            turn_over(setup, stand, patch, cohort, years)
            spend_gain(setup, stand, patch, cohort, years, nitrogen_limits)
            thin(setup, stand, patch, cohort, years, Cause.starvation.value)
            phenology.follow_season(setup, stand, patch, cohort, temperature)
        cohorts.sort(stand, place)


def weather_traits(pfts: Sequence[PublishedPft], stand: PublishedStand) -> dict[str, Sequence[float]]:
    """What `Ed` must be given under weather. Cold-deciduous seedlings wait for warmth to put out leaves."""
    shedding = [Shedding[pft.shedding] for pft in pfts]
    leafless = [own == Shedding.cold for own in shedding]
    codes = {"is_c4": [pft.is_c4 for pft in pfts], "starts_leafless": leafless}
    return recruit_traits(pfts, stand) | codes | {"shedding": shedding}


@entry_kernel
def add_up_water(cells: Records, patches: Records, stores: Records) -> None:
    """Add the snow and soil water of each cell's patches to its `stores`, which also get its albedo."""
    for k in range(cells.size):
        stores[k].albedo = cells[k].albedo
        for patch in patches[k, : cells[k].patches]:
            stores[k].snow += patch.area * patch.snow
            for layer in range(len(DEPTHS)):
                stores[k].water[layer] += patch.area * patch.water[layer]
