"""ED's monthly and yearly steps, which are the same under either driver."""

import math

from dgvm_engine.ed import cohorts, fire, land_use, patches
from dgvm_engine.ed.canopy import share_light
from dgvm_engine.ed.crowns import open_ground
from dgvm_engine.ed.disturbance import Event, Origin, all_ages, disturb
from dgvm_engine.ed.mortality import review_month
from dgvm_engine.ed.recruitment import plant, recruit
from dgvm_engine.ed.state import (
    Setup,
    Stand,
    Stands,
    Workspace,
    stand_of,
)
from dgvm_engine.land.land_use import Use
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.numerics.jit import entry_kernel, routine


@routine
def monthly(setup: Setup, stand: Stand, work: Workspace) -> None:
    """Recruits, the next month's mortality, and the fusing and splitting of cohorts."""
    recruit(setup, stand, work.by_use, work.by_pft)
    review_month(setup, stand)
    for place in range(stand.cell.patches):
        cohorts.fuse_and_split(setup, stand, place)
    fire.note_fuel(setup, stand)
    stand.cell.months += 1
    stand.cell.month = (stand.cell.month + 1) % 12


@entry_kernel
def end_year(setup: Setup, stands: Stands, work: Workspace, first: int, stop: int) -> None:
    """Farming, ageing, fire, treefall, changes of land use, and the fusing of patches."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        land_use.harvest_and_graze(setup, stand)
        patches.grow_older(stand)
        elders = stand.cell.patches
        fire.burn(setup, stand, elders, work.by_age)
        treefall(setup, stand, elders, work.by_age)
        land_use.change_use(setup, stand, work.by_age)
        patches.fuse_alike(setup, stand, work.traits)
        for place in range(stand.cell.patches):
            gaps = open_ground(setup, stand, place) if setup.is_global else (1.0, 1.0)
            for pft_index in range(setup.pfts.size):
                pft = setup.pfts[pft_index]
                plant(setup, stand, place, pft_index, pft.seed_rain * gaps[0 if pft.is_tree else 1])
            cohorts.fuse_and_split(setup, stand, place)
        share_light(setup, stand)
        stand.cell.years += 1


@routine
def treefall(setup: Setup, stand: Stand, elders: int, shares: Floats) -> None:
    """Treefall, on land that is not farmed."""
    parameters = setup.stand_parameters[0]
    rate = (
        parameters.tropical_treefall
        if abs(stand.site.latitude) <= parameters.tropics
        else parameters.temperate_treefall
    )
    for use in range(Use.crop.value):
        event = Event(use, use, Origin.treefall.value, 1.0, 0, True)
        disturb(setup, stand, elders, event, all_ages(shares, -math.expm1(-rate)))
