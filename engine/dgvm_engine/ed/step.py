"""ED's schedule: what a cell does each day, every few days, each month and each year."""

import math
from typing import NamedTuple

from dgvm_engine.arrays import Floats, Records
from dgvm_engine.ed import cohorts, fire, land_use, patches, phenology, soil
from dgvm_engine.ed.allometry import fill_in
from dgvm_engine.ed.canopy import exchange, share_light
from dgvm_engine.ed.disturbance import Event, Origin, all_ages, disturb
from dgvm_engine.ed.growth import grow
from dgvm_engine.ed.leaf import Tables, tabulate
from dgvm_engine.ed.mortality import review_month, thin
from dgvm_engine.ed.recruitment import plant, plant_all, recruit
from dgvm_engine.ed.state import AGE_CLASSES, MONTH_DAYS, Setup, Stand, cohorts_on
from dgvm_engine.jit import entry_kernel, macro, routine
from dgvm_engine.land.hydrology import adopt_moisture, move_water
from dgvm_engine.land.means import count_time
from dgvm_engine.land.uses import FLOWS, USES, Use
from dgvm_engine.land.weather import Day, end_day, gather
from dgvm_engine.schedule import DAILY, MONTHLY, YEARLY, Schedule
from dgvm_engine.scheme import Series, is_given, read_one
from dgvm_engine.sizes import expose

FLOW_SLOTS = tuple(int(source * USES + target) for source, target in FLOWS.values())


class Stands(NamedTuple):
    """The fields of `Stand`, for every cell."""

    sites: Records
    cells: Records
    populations: Records
    patches: Records
    cohorts: Records
    tallies: Records
    use_tallies: Records
    age_tallies: Records
    cell_tallies: Records


class Inputs(NamedTuple):
    """What drives the cells."""

    weather: tuple[Series, ...]
    flows: tuple[Series, ...]
    disturbance: Series
    disturbance_by_size: Series
    fire_suppression: Series
    burned_area_target: Series


class Workspace(NamedTuple):
    """One thread's scratch arrays."""

    tables: Tables
    by_pft: Floats
    by_use: Floats
    """(use, pft)"""
    by_age: Floats
    traits: Floats
    """(patch, trait)"""


@macro
def stand_of(stands: Stands, k: int) -> Stand:
    """One cell's part."""
    return Stand(
        stands.sites[k],
        stands.cells[k],
        stands.populations[k],
        stands.patches[k],
        stands.cohorts[k],
        stands.tallies[k],
        stands.use_tallies[k],
        stands.age_tallies[k],
        stands.cell_tallies[k],
    )


@entry_kernel
def fill(setup: Setup, blank: Records, diameters: Floats, past_gain: float) -> None:
    """Make cohorts that have only their PFT and density into whole ones."""
    for k in range(blank.size):
        fill_in(blank[k], setup.kinds[blank[k].pft], setup.rules[0], diameters[k], past_gain)


@entry_kernel
def settle(setup: Setup, stands: Stands, has_inventory: bool) -> None:
    """Start a run: plant all land but that of an inventory, and find the light."""
    for k in range(stands.cells.size):
        stand = stand_of(stands, k)
        for place in range(stand.cell.patches):
            if not (has_inventory and stand.patches[place].use == Use.natural.value):
                plant_all(setup, stand, place)
            cohorts.sort(stand, place)
        share_light(setup, stand)


@entry_kernel
def advance(
    setup: Setup,
    stands: Stands,
    schedule: Schedule,
    inputs: Inputs,
    work: Workspace,
    segments: tuple[int, int],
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
            count_time(stand.cell, stand.populations, stand.tally, stand.tallies, seconds)
            if due & MONTHLY or cell.waited >= setup.resolution.growth_days:
                live(setup, stand)
                if due & MONTHLY:
                    monthly(setup, stand, work)
                share_light(setup, stand)
            if due & YEARLY:
                fire.assess(setup, cell)
        book_patches(stand)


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
def gather_history(stand: Stand, inputs: Inputs, segment: int, k: int, seconds: float) -> None:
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
    """Leaves, water and decay."""
    cell, is_present = stand.cell, work.by_pft
    fire.note_day(cell, day)
    cell.recent_temperature[cell.days % MONTH_DAYS] = day.temperature
    cell.waited, cell.albedo = cell.waited + 1, 0.0
    for pft in range(is_present.size):
        is_present[pft] = stand.populations[pft].conductance = 0.0
    for place in range(cell.patches):
        for cohort in cohorts_on(stand, place):
            is_present[cohort.pft] = 1.0
    tabulate(work.tables, setup.kinds, setup.leaves[0], day, is_present)

    warmth = soil.warmth_effect(day.soil_temperature)
    for place in range(cell.patches):
        patch = stand.patches[place]
        adopt_moisture(patch, stand.site, day, stand.tally, patch.area)
        canopy = exchange(setup, stand, place, day, work.tables)
        _, drainage = move_water(patch, stand.site, setup.land[0], day, canopy, stand.tally, patch.area)
        phenology.note_water(patch, stand.site)
        soil.decompose(setup, stand, patch, warmth)
        soil.wash(setup, stand, patch, day.precipitation, drainage)
        cell.albedo += patch.area * patch.albedo


@routine
def live(setup: Setup, stand: Stand) -> None:
    """The step of growth: each cohort spends its gain, loses its dead, and follows the season."""
    years, temperature = stand.cell.waited / setup.year_days, phenology.month_temperature(stand.cell)
    stand.cell.waited = 0
    for place in range(stand.cell.patches):
        patch = stand.patches[place]
        for cohort in cohorts_on(stand, place):
            grow(setup, stand, patch, cohort, years)
            thin(setup, stand, patch, cohort, years)
            phenology.follow_season(setup, stand, patch, cohort, temperature)
        cohorts.sort(stand, place)


@routine
def monthly(setup: Setup, stand: Stand, work: Workspace) -> None:
    """Recruits, the next month's mortality, and the fusing and splitting of cohorts."""
    recruit(setup, stand, work.by_use, work.by_pft)
    review_month(setup, stand)
    for place in range(stand.cell.patches):
        cohorts.tidy(setup, stand, place)
    fire.note_fuel(setup, stand)
    stand.cell.months += 1
    stand.cell.month = (stand.cell.month + 1) % 12


@entry_kernel
def end_year(setup: Setup, stands: Stands, work: Workspace, first: int, stop: int) -> None:
    """Farming, ageing, fire, treefall, changes of land use, and the fusing of patches."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        land_use.farm(setup, stand)
        patches.grow_older(stand)
        elders = stand.cell.patches
        fire.burn(setup, stand, elders, work.by_age)
        open_gaps(setup, stand, elders, work.by_age)
        land_use.change_use(setup, stand, work.by_age)
        patches.fuse_alike(setup, stand, work.traits)
        for place in range(stand.cell.patches):
            for pft in range(setup.kinds.size):
                plant(setup, stand, place, pft, setup.kinds[pft].seed_rain)
            cohorts.tidy(setup, stand, place)
        share_light(setup, stand)
        stand.cell.years += 1


@routine
def open_gaps(setup: Setup, stand: Stand, elders: int, shares: Floats) -> None:
    """Treefall, on land that is not farmed."""
    rules = setup.rules[0]
    rate = rules.tropical_treefall if abs(stand.site.latitude) <= rules.tropics else rules.temperate_treefall
    for use in range(Use.crop.value):
        event = Event(use, use, Origin.treefall.value, 1.0, 0, True)
        disturb(setup, stand, elders, event, all_ages(shares, -math.expm1(-rate)))
