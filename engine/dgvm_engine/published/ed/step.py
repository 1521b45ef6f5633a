"""The start, month, year and census of the published ED, under either driver."""

import math
from collections.abc import Sequence

from dgvm_engine.demography.ed import cohorts, patches
from dgvm_engine.demography.ed.allometry import full_lai
from dgvm_engine.demography.ed.census import add_cover, count_cell
from dgvm_engine.demography.ed.disturbance import Event, Origin, all_ages, disturb, treefall_rate
from dgvm_engine.demography.ed.land_use import change_use, harvest_and_graze
from dgvm_engine.demography.ed.recruitment import disperse, plant, planting_density, recruit
from dgvm_engine.demography.ed.state import Setup, Stand, Stands, Workspace, cohorts_on, stand_of
from dgvm_engine.demography.ed.step import end_month
from dgvm_engine.demography.ed.vegetation import Steps
from dgvm_engine.disturbance.land_use import Use
from dgvm_engine.numerics.arrays import Flags, Floats, Records
from dgvm_engine.numerics.jit import entry_kernel, routine
from dgvm_engine.published.ed.canopy import share_light
from dgvm_engine.published.ed.fire import burn
from dgvm_engine.published.ed.mortality import set_mortality
from dgvm_engine.published.ed.parameters import PublishedPft, PublishedStand


@routine
def plant_patch(setup: Setup, stand: Stand, place: int) -> None:
    """Give new land its seedlings, or sow a crop."""
    for pft_index in range(setup.pfts.size):
        plant(setup, stand, place, pft_index, planting_density(setup, pft_index, stand.patches[place].use))


@routine
def keep_to_latitudes(setup: Setup, stand: Stand) -> None:
    """Let each PFT's seedlings come only within its latitudes."""
    for pft_index, pft in enumerate(setup.pfts):
        stand.seeding[pft_index] = pft.lowest_latitude <= abs(stand.site.latitude) <= pft.highest_latitude


@entry_kernel
def plant_land(setup: Setup, stands: Stands, has_inventory: Flags) -> None:
    """Start a run: plant all land but that of an inventory, and find the light."""
    for k in range(stands.cells.size):
        stand = stand_of(stands, k)
        keep_to_latitudes(setup, stand)
        for place in range(stand.cell.patches):
            if not (has_inventory[k] and stand.patches[place].use == Use.natural.value):
                plant_patch(setup, stand, place)
            cohorts.sort(stand, place)
        share_light(setup, stand)


@routine
def monthly(setup: Setup, stand: Stand, work: Workspace) -> None:
    """Recruits, the next month's mortality, and the end of the month."""
    disperse(setup, stand, work.by_use)
    for place in range(stand.cell.patches):
        recruit(setup, stand, place, work.by_use, 1.0, work.by_pft)
    set_mortality(setup, stand)
    end_month(setup, stand)


@routine
def treefall(setup: Setup, stand: Stand, elders: int, shares: Floats) -> None:
    """A year's treefall at once, on land that is not farmed."""
    for use in range(Use.crop.value):
        event = Event(use, use, Origin.treefall.value, 1.0, 0, True)
        disturb(setup, stand, elders, event, all_ages(shares, -math.expm1(-treefall_rate(setup, stand))))


@entry_kernel
def recount_leaves(setup: Setup, stands: Stands) -> None:
    """Find the light and the leaf area of cohorts that have been changed between two steps."""
    for k in range(stands.cells.size):
        share_light(setup, stand_of(stands, k))


@entry_kernel
def end_year(setup: Setup, stands: Stands, work: Workspace, first: int, stop: int) -> None:
    """Farming, ageing, fire, treefall, changes of land use, the fusing of patches, and seed rain."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        keep_to_latitudes(setup, stand)
        harvest_and_graze(setup, stand)
        patches.grow_older(stand)
        elders = stand.cell.patches
        burn(setup, stand, elders, work.by_age)
        treefall(setup, stand, elders, work.by_age)
        elders = stand.cell.patches
        change_use(setup, stand, work.by_age)
        for place in range(stand.cell.patches):
            if place >= elders or stand.patches[place].use == Use.crop.value:
                plant_patch(setup, stand, place)
        patches.fuse_alike(setup, stand, work.traits)
        for place in range(stand.cell.patches):
            for pft_index in range(setup.pfts.size):
                plant(setup, stand, place, pft_index, setup.pfts[pft_index].seed_rain)
            cohorts.fuse_and_split(setup, stand, place)
        share_light(setup, stand)
        stand.cell.years += 1


@entry_kernel
def count_stocks(
    setup: Setup, stands: Stands, by_pft: Records, by_use: Records, by_age: Records, whole: Records
) -> None:
    """Add up the plants and the soil of every cell. A cohort covers its patch by Beer's law."""
    for k in range(stands.cells.size):
        stand = stand_of(stands, k)
        count_cell(setup, stand, by_pft[k], by_use[k], by_age[k], whole[k])
        for place in range(stand.cell.patches):
            area, use, open_sky = stand.patches[place].area, stand.patches[place].use, 1.0
            for cohort in cohorts_on(stand, place):
                depth = setup.leaves[0].light_extinction * full_lai(cohort, setup.pfts[cohort.pft])
                crown = 1.0 - math.exp(-depth)
                add_cover(by_pft[k, cohort.pft], cohort, use, area * crown, area * crown * open_sky)
                open_sky *= 1.0 - crown


PUBLISHED_STEPS = Steps(plant_land, end_year, count_stocks, recount_leaves)


def recruit_traits(pfts: Sequence[PublishedPft], stand: PublishedStand) -> dict[str, Sequence[float]]:
    """What `Ed` must be given under either driver. All recruits come of seed, and start with a balance."""
    return {key: [float(getattr(stand, key))] * len(pfts) for key in ("seed_survival", "recruit_balance")}
