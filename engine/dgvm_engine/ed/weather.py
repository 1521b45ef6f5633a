"""ED under weather, as published: what a cell does each day, every few days, and for fire each year."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from dgvm_engine.driver import Driver
from dgvm_engine.ed import cohorts, fire, patches, phenology, soil, suppression
from dgvm_engine.ed.canopy import canopy_exchange, share_light
from dgvm_engine.ed.growth import spend_gain, turn_over
from dgvm_engine.ed.land_use import FLOW_SLOTS
from dgvm_engine.ed.leaf import tabulate
from dgvm_engine.ed.mortality import apply_mortality
from dgvm_engine.ed.scheme import Ed
from dgvm_engine.ed.state import (
    AGE_CLASSES,
    MONTH_DAYS,
    Setup,
    Stand,
    Stands,
    Workspace,
    cohorts_on,
    stand_of,
)
from dgvm_engine.ed.step import monthly
from dgvm_engine.land.hydrology import adopt_moisture, move_water
from dgvm_engine.land.land_use import FLOWS
from dgvm_engine.land.outputs import count_time
from dgvm_engine.land.soil_water import DEPTHS
from dgvm_engine.land.weather import Day, Input, end_day, gather
from dgvm_engine.numerics.arrays import Floats, Record
from dgvm_engine.numerics.jit import entry_kernel, kernel, routine
from dgvm_engine.schedule import DAILY, MONTHLY, YEARLY, Schedule, parts_between
from dgvm_engine.scheme import Series, SoilColumns, is_given, read_one
from dgvm_engine.sizes import expose


class WeatherInputs(NamedTuple):
    """What drives the cells."""

    weather: tuple[Series, ...]
    flows: tuple[Series, ...]
    disturbance: Series
    disturbance_by_size: Series
    fire_suppression: Series
    burned_area_target: Series


def weather_inputs(inputs: Mapping[str, Series]) -> WeatherInputs:
    """A run's inputs by name, in the form that the kernels take."""
    return WeatherInputs(
        tuple(inputs[name] for name in Input.__members__),
        tuple(inputs[name] for name in FLOWS),
        *(inputs[name] for name in WeatherInputs._fields[2:]),
    )


class EdUnderWeather(Driver[Ed]):
    """Cohorts on patches, driven by their own photosynthesis, water and soil, with fire and land use."""

    processes = DAILY | MONTHLY | YEARLY
    input_names: tuple[str, ...] = (*Input.__members__, *FLOWS, *WeatherInputs._fields[2:])

    def __init__(self, demography: Ed, weights: Floats) -> None:
        """`weights` are the cells' shares of the domain, by which its burned area is reckoned."""
        super().__init__(demography)
        self._weights = weights
        self.outputs = demography.report(0.0).copy()

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        ed, seconds, given = self.demography, schedule.span, weather_inputs(inputs)
        ed.clear_tallies()
        for first, stop in parts_between(schedule, YEARLY) if seconds else ():
            ed.run(advance, stop - first, schedule, given, (first, stop), inputs=inputs)
            if schedule.due[stop - 1] & YEARLY:
                suppression.set_factors(ed, self._weights)
                ed.end_year()
        self.outputs.take(ed.report(seconds))

    def soil_columns(self) -> SoilColumns:
        return SoilColumns(self.demography.stands.sites, self.demography.stands.cells)

    def settle_soil(self) -> None:
        self.demography.settle_soil()


@entry_kernel
def advance(
    setup: Setup,
    stands: Stands,
    schedule: Schedule,
    inputs: WeatherInputs,
    segments: tuple[int, int],
    work: Workspace,
    first: int,
    stop: int,
) -> None:
    """Run some cells through a range of segments. If the last ends a year, `end_year` must follow."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        cell = stand.cell
        for segment in range(segments[0], segments[1]):
            seconds, due = schedule.seconds[segment], schedule.due[segment]
            gather(cell, inputs.weather, segment, k, seconds)
            expose(stand.populations, inputs.disturbance, inputs.disturbance_by_size, segment, k, seconds)
            gather_history(stand, inputs, segment, k, seconds)
            if due & DAILY:
                daily(setup, stand, end_day(cell, stand.site, setup.land[0], schedule.season[segment]), work)
            end_segment(setup, stand, seconds, due, work)
        book_patches(stand)


@routine
def end_segment(setup: Setup, stand: Stand, seconds: float, due: int, work: Workspace) -> None:
    """Count a segment's time, and take whichever steps of growth and demography fall due at its end."""
    count_time(stand.cell, stand.populations, stand.tally, stand.tallies, seconds)
    if due & MONTHLY or stand.cell.waited >= setup.resolution.growth_days:
        growth_step(setup, stand)
        if due & MONTHLY:
            monthly(setup, stand, work)
        share_light(setup, stand)
    if due & YEARLY:
        fire.assess(setup, stand.cell)


@kernel
def note_day(cell: Record, day: Day) -> None:
    """Add a day to what fire and phenology depend on, and to the days since the last step of growth."""
    fire.note_day(cell, day)
    cell.recent_temperature[cell.days % MONTH_DAYS] = day.temperature
    cell.waited += 1


@routine
def book_patches(stand: Stand) -> None:
    """Pass each patch's fluxes to its land use and its classes of age, before either can change."""
    for patch in stand.patches[: stand.cell.patches]:
        for group in range(AGE_CLASSES + 1):
            tally, area = stand.use_tallies[patch.use], patch.area
            if group < AGE_CLASSES:
                tally, area = stand.age_tallies[group], patches.area_aged(patch, group)
            tally.gpp += area * patch.gpp
            tally.npp += area * patch.npp
            tally.soil_respiration += area * patch.soil_respiration
        patch.gpp = patch.npp = patch.soil_respiration = 0.0


@routine
def gather_history(stand: Stand, inputs: WeatherInputs, segment: int, k: int, seconds: float) -> None:
    """Add a segment to what the year is asked to bring of land use and fire."""
    cell = stand.cell
    for flow in range(len(FLOW_SLOTS)):
        if is_given(inputs.flows[flow]):
            cell.asked[FLOW_SLOTS[flow]] += read_one(inputs.flows[flow], segment, 0, k) * seconds
    cell.year_seconds += seconds
    cell.suppression_seconds += read_one(inputs.fire_suppression, segment, 0, k) * seconds
    target = read_one(inputs.burned_area_target, segment, 0, k)
    if not math.isnan(target):
        cell.target += target * seconds
        cell.target_seconds += seconds


@routine
def daily(setup: Setup, stand: Stand, day: Day, work: Workspace) -> None:
    """A day of one cell: photosynthesis and respiration, the water balance, and decay in each patch."""
    cell, is_present = stand.cell, work.by_pft
    note_day(cell, day)
    cell.albedo = 0.0
    for pft_index in range(is_present.size):
        is_present[pft_index] = stand.populations[pft_index].conductance = 0.0
    for place in range(cell.patches):
        for cohort in cohorts_on(stand, place):
            is_present[cohort.pft] = 1.0
    tabulate(work.tables, setup.pfts, setup.leaves[0], day, is_present)

    warmth = soil.decay_temperature_effect(day.soil_temperature)
    for place in range(cell.patches):
        patch = stand.patches[place]
        adopt_moisture(patch, stand.site, day.soil_moisture, stand.tally, patch.area)
        canopy = canopy_exchange(setup, stand, place, day, work.tables)
        _, drainage = move_water(patch, stand.site, setup.land[0], day, canopy, stand.tally, patch.area)
        phenology.note_water(patch, stand.site)
        soil.decompose(setup, stand, patch, warmth, patch.water[0] / (stand.site.saturation * DEPTHS[0]))
        soil.deposit_and_leach(setup, stand, patch, day.precipitation, drainage)
        cell.albedo += patch.area * patch.albedo


@routine
def growth_step(setup: Setup, stand: Stand) -> None:
    """The step of growth: each cohort spends its gain, loses its dead, and follows the season."""
    years, temperature = stand.cell.waited / setup.year_days, phenology.month_temperature(stand.cell)
    stand.cell.waited = 0
    for place in range(stand.cell.patches):
        patch = stand.patches[place]
        for cohort in cohorts_on(stand, place):
            turn_over(setup, stand, patch, cohort, years)
            spend_gain(setup, stand, patch, cohort, years)
            apply_mortality(setup, stand, patch, cohort, years)
            phenology.follow_season(setup, stand, patch, cohort, temperature)
        cohorts.sort(stand, place)
