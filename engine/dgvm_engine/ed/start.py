"""The arrays of a run, and the plants that it starts with."""

import math
from typing import NamedTuple

import numpy as np

from dgvm_engine.arrays import Floats, Ints, Records
from dgvm_engine.ed import state, step
from dgvm_engine.ed.parameters import Shedding
from dgvm_engine.land.soil_water import DEPTHS
from dgvm_engine.land.uses import USES, Use
from dgvm_engine.records import dtype_of

COHORT_ROOM = 16.0
"""Over the tolerance, and again over the LAI of a cohort, the most cohorts of a patch."""
MOST_LOADED_PATCHES = 16
SOIL_POOLS = ("fast", "structural", "slow", "mineral_nitrogen", "fast_nitrogen")
PAST_GAIN = 1.0
"""Of loaded trees, over their living carbon. They do not starve until they have a year of their own."""


class Inventory(NamedTuple):
    """Measured stems on measured patches."""

    pft: Ints
    diameter: Floats
    """[cm]"""
    density: Floats
    """Per m² of all the land."""
    patch: Ints
    area: Floats
    """(patch). The sum is 1."""
    age: Floats
    soil: Floats | None
    """(patch, pool), in the order of SOIL_POOLS."""


def make_seedlings(setup: state.Setup) -> None:
    """Fill in the recruit of each PFT."""
    kinds, seedlings = setup.kinds, setup.seedlings
    seedlings["pft"], seedlings["density"] = np.arange(len(kinds)), 1.0
    seedlings["leafless"] = (
        kinds["shedding"] == Shedding.cold
    )  # until their first step of growth finds it warm
    diameters = (kinds["seedling_height"] / kinds["height_scale"]) ** (1 / kinds["height_exponent"])
    step.fill(setup, seedlings, diameters, setup.rules["recruit_balance"][0])


def cohort_room(setup: state.Setup) -> int:
    """The length of a patch's row of cohorts. It is fixed, because a full patch fuses sooner."""
    resolution = setup.resolution
    return math.ceil(
        COHORT_ROOM / resolution.cohort_tolerance + COHORT_ROOM / resolution.cohort_lai
    ) + 2 * len(setup.kinds)


def empty(setup: state.Setup, sites: Records, patches: int, cohorts: int) -> step.Stands:
    """Zeros, with room for so many patches and cohorts."""
    count, by_pft = len(sites), (len(sites), len(setup.kinds))
    return step.Stands(
        sites,
        np.zeros(count, dtype_of(state.CELL)),
        np.zeros(by_pft, dtype_of(state.POPULATION)),
        np.zeros((count, patches), dtype_of(state.PATCH)),
        np.zeros((count, patches, cohorts), dtype_of(state.COHORT)),
        np.zeros(by_pft, state.PFT_TALLY),
        np.zeros((count, USES), state.USE_TALLY),
        np.zeros((count, state.AGE_CLASSES), state.USE_TALLY),
        np.zeros(count, state.CELL_TALLY),
    )


def with_room(stands: step.Stands, patches: int) -> step.Stands:
    """The same, with room for at least so many patches."""
    if patches <= (room := stands.patches.shape[1]):
        return stands

    def wider(old: Records) -> Records:
        new = np.zeros((len(old), patches + 4, *old.shape[2:]), old.dtype)
        new[:, :room] = old
        return new

    return stands._replace(patches=wider(stands.patches), cohorts=wider(stands.cohorts))


def stands(
    setup: state.Setup, sites: Records, areas: Floats | None = None, inventory: Inventory | None = None
) -> step.Stands:
    """Seedlings on soil with no carbon and at field capacity. By default all land is natural."""
    areas = np.eye(USES)[:, [Use.natural] * len(sites)] if areas is None else areas
    room = cohort_room(setup)
    patches = np.zeros(USES, dtype_of(state.PATCH))
    patches["use"], patches["area"], patches["by_age"][:, 0] = np.arange(USES), 1.0, 1.0
    patches["mineral_nitrogen"] = setup.decay["initial_nitrogen"]
    cohorts = np.zeros((USES, room), dtype_of(state.COHORT))
    if inventory:
        loaded, their_cohorts = _loaded(setup, inventory, patches[:1], room)
        patches, cohorts = np.concatenate([loaded, patches[1:]]), np.concatenate([their_cohorts, cohorts[1:]])
    patches["shallow_status"] = patches["deep_status"] = 1.0

    is_there = (areas[patches["use"]] > 0).T
    made = empty(setup, sites, int(is_there.sum(axis=1).max()), room)
    for k, site in enumerate(sites):
        count = made.cells["patches"][k] = is_there[k].sum()
        own = made.patches[k, :count]
        own[:], made.cohorts[k, :count] = patches[is_there[k]], cohorts[is_there[k]]
        own["by_age"] *= areas[own["use"], k, None]
        own["area"] = own["by_age"].sum(axis=1)
        own["water"], own["albedo"] = site["field_capacity"] * np.array(DEPTHS), site["albedo"]
    made.cells["month"] = -1
    made.cells["albedo"], made.cells["suppression"] = sites["albedo"], 1.0
    step.settle(setup, made, inventory is not None)
    return made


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
        own = np.isin(inventory.patch, members)
        pft, diameter, density = (
            inventory.pft[own],
            inventory.diameter[own],
            inventory.density[own] / areas.sum(),
        )
        width = setup.resolution.cohort_tolerance
        while True:
            keys = np.floor(np.log(diameter) / width).astype(int) * len(setup.kinds) + pft
            keys, which = np.unique(keys, return_inverse=True)
            if keys.size <= room - 2 * len(setup.kinds):
                break
            width *= 1.2
        row = cohorts[place, : keys.size]
        row["pft"], row["density"] = keys % len(setup.kinds), np.bincount(which, density)
        step.fill(setup, row, np.sqrt(np.bincount(which, density * diameter**2) / row["density"]), PAST_GAIN)
        patches["cohorts"][place] = keys.size
    return patches, cohorts
