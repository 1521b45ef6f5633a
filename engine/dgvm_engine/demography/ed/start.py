"""The arrays of a run, and the plants that it starts with."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dgvm_engine.core.records import dtype_of
from dgvm_engine.demography.ed import state
from dgvm_engine.demography.ed.allometry import fill_in
from dgvm_engine.demography.ed.state import Setup
from dgvm_engine.demography.layers import LAYERS
from dgvm_engine.disturbance.land_use import USES, Use
from dgvm_engine.numerics.arrays import Flags, Floats, Ints, Records
from dgvm_engine.numerics.jit import entry_kernel
from dgvm_engine.soil.water import start_at_field_capacity

COHORT_ROOM = 16.0
"""A patch has room for this over `cohort_tolerance` cohorts, and this over `cohort_lai` more."""
MOST_LOADED_PATCHES = 16
SOIL_POOLS = ("fast", "structural", "slow", "mineral_nitrogen", "fast_nitrogen")
PAST_GAIN = 1.0
"""The past monthly gain of loaded trees, over their living carbon, lest they starve in their first year."""


class Inventory(NamedTuple):
    """Measured stems on measured patches."""

    pft: Ints
    diameter: Floats
    """The diameter of each row's stems [cm]."""
    density: Floats
    """The stems of each row, per m² of all the land."""
    patch: Ints
    area: Floats
    """The share of the land in each patch. The sum is 1."""
    age: Floats
    soil: Floats | None
    """Carbon and nitrogen (patch, pool) [kg m-2], in the order of `SOIL_POOLS`."""


Inventories = Sequence[tuple[Ints, Inventory]]
"""Inventories, each after the cells that start from it."""


def make_seedlings(setup: state.Setup) -> None:
    """Fill in the recruit of each PFT."""
    pfts, seedlings = setup.pfts, setup.seedlings
    seedlings["pft"], seedlings["density"] = np.arange(len(pfts)), 1.0
    seedlings["leafless"] = pfts["starts_leafless"]
    diameters = (pfts["seedling_height"] / pfts["height_scale"]) ** (1 / pfts["height_exponent"])
    fill(setup, seedlings, diameters, pfts["recruit_balance"][0])


def cohort_room(setup: state.Setup) -> int:
    """The length of a patch's row of cohorts. It is fixed, because a full patch fuses sooner."""
    resolution = setup.resolution
    room = COHORT_ROOM / resolution.cohort_tolerance + COHORT_ROOM / resolution.cohort_lai
    return math.ceil(room) + 2 * len(setup.pfts)


def empty(setup: state.Setup, sites: Records, counts: Records, patches: int, cohorts: int) -> state.Stands:
    """New arrays beside a survey's `counts`, with room for so many patches and cohorts in each."""
    count, by_pft = len(sites), (len(sites), len(setup.pfts))
    cells, populations = np.zeros(count, dtype_of(state.CELL)), np.zeros(by_pft, dtype_of(state.POPULATION))
    own_patches = np.zeros((count, patches), dtype_of(state.PATCH))
    own_cohorts = np.zeros((count, patches, cohorts), dtype_of(state.COHORT))
    by_use, by_age = (np.zeros((count, rows), state.USE_TALLY) for rows in (USES, state.AGE_CLASSES))
    tallies = np.zeros(by_pft, state.PFT_TALLY), by_use, by_age, np.zeros(count, state.CELL_TALLY)
    plants = populations, own_patches, own_cohorts, np.ones(by_pft), np.ones(by_pft)
    return state.Stands(sites, cells, *plants, counts, np.zeros((count, LAYERS), state.LAYER), *tallies)


def with_room(stands: state.Stands, patches: int) -> state.Stands:
    """The same stands, in new arrays if need be, with room for at least so many patches in a cell."""
    if patches <= (room := stands.patches.shape[1]):
        return stands

    def wider(old: Records) -> Records:
        new = np.zeros((len(old), patches + 4, *old.shape[2:]), old.dtype)
        new[:, :room] = old
        return new

    return stands._replace(patches=wider(stands.patches), cohorts=wider(stands.cohorts))


def stands(
    setup: state.Setup, sites: Records, counts: Records, areas: Floats | None, inventories: Inventories
) -> tuple[state.Stands, Flags]:
    """New land, all natural if there are no `areas`, and whether each cell has an inventory on it."""
    areas = np.eye(USES)[:, [Use.natural] * len(sites)] if areas is None else areas
    room = cohort_room(setup)
    patches = np.zeros(USES, dtype_of(state.PATCH))
    patches["use"], patches["area"], patches["by_age"][:, 0] = np.arange(USES), 1.0, 1.0
    patches["mineral_nitrogen"] = setup.decay["initial_nitrogen"]
    cohorts = np.zeros((USES, room), dtype_of(state.COHORT))
    patches["shallow_status"] = patches["deep_status"] = 1.0
    starts, start_of = [(patches, cohorts)], np.zeros(len(sites), np.int64)
    for cells, inventory in inventories:
        loaded, their_cohorts = _loaded(setup, inventory, patches[:1], room)
        start_of[cells] = len(starts)
        starts.append((np.concatenate([loaded, patches[1:]]), np.concatenate([their_cohorts, cohorts[1:]])))

    is_there = [areas[starts[number][0]["use"], k] > 0 for k, number in enumerate(start_of)]
    made = empty(setup, sites, counts, int(max(there.sum() for there in is_there)), room)
    for k, site in enumerate(sites):
        count = made.cells["patches"][k] = is_there[k].sum()
        cell_patches, (patches, cohorts) = made.patches[k, :count], starts[start_of[k]]
        cell_patches[:], made.cohorts[k, :count] = patches[is_there[k]], cohorts[is_there[k]]
        cell_patches["by_age"] *= areas[cell_patches["use"], k, None]
        cell_patches["area"] = cell_patches["by_age"].sum(axis=1)
        start_at_field_capacity(cell_patches, site)
    made.cells["month"] = -1
    made.cells["albedo"], made.cells["suppression"] = sites["albedo"], 1.0
    return made, start_of > 0


def _loaded(setup: state.Setup, inventory: Inventory, bare: Records, room: int) -> tuple[Records, Records]:
    """Pool patches of like age and basal area, and stems of like size, keeping count and basal area."""
    basal = np.bincount(inventory.patch, inventory.density * inventory.diameter**2, inventory.area.size)
    order = np.lexsort((basal / inventory.area, inventory.age))
    groups = np.array_split(order, min(order.size, MOST_LOADED_PATCHES))
    patches, cohorts = bare.repeat(len(groups)), np.zeros((len(groups), room), dtype_of(state.COHORT))
    for place, members in enumerate(groups):
        areas, ages = inventory.area[members], np.minimum(inventory.age[members], state.OLDEST).astype(int)
        patches["by_age"][place] = np.bincount(ages, areas, state.AGES)
        if inventory.soil is not None:
            for name, value in zip(SOIL_POOLS, areas @ inventory.soil[members] / areas.sum(), strict=True):
                patches[name][place] = value
        is_member = np.isin(inventory.patch, members)
        pft_index, diameter = inventory.pft[is_member], inventory.diameter[is_member]
        density = inventory.density[is_member] / areas.sum()
        width = setup.resolution.cohort_tolerance
        while True:
            keys = np.floor(np.log(diameter) / width).astype(int) * len(setup.pfts) + pft_index
            keys, which = np.unique(keys, return_inverse=True)
            if keys.size <= room - 2 * len(setup.pfts):
                break
            width *= 1.2
        row = cohorts[place, : keys.size]
        row["pft"], row["density"] = keys % len(setup.pfts), np.bincount(which, density)
        fill(setup, row, np.sqrt(np.bincount(which, density * diameter**2) / row["density"]), PAST_GAIN)
        patches["cohorts"][place] = keys.size
    return patches, cohorts


@entry_kernel
def fill(setup: Setup, blank: Records, diameters: Floats, past_gain: float) -> None:
    """Make cohorts that have only their PFT and density into whole ones."""
    for k in range(blank.size):
        fill_in(blank[k], setup.pfts[blank[k].pft], setup.stand_parameters[0], diameters[k], past_gain)
