"""What treefall, fire and land use do alike: take land from old patches, and make it a new one."""

from enum import IntEnum
from typing import NamedTuple

from dgvm_engine.ecosystem.fire import killed_by_fire
from dgvm_engine.ed.cohorts import insert
from dgvm_engine.ed.litter import remove
from dgvm_engine.ed.patches import absorb, new_patch
from dgvm_engine.ed.state import AGES, Setup, Stand
from dgvm_engine.numerics.arrays import Floats, Record
from dgvm_engine.numerics.jit import kernel, routine

MOST_NEW_PATCHES = 12
"""The most patches that a year can make: three by treefall, three by fire, four by clearing, two by
abandonment.
"""


class Origin(IntEnum):
    """What makes a patch, which decides who survives."""

    treefall = 0
    fire = 1
    clearing = 2
    abandonment = 3
    rewilding = 4
    """A plantation that is no longer cut."""


class Event(NamedTuple):
    """A disturbance of one land use."""

    source: int
    target: int
    origin: int
    left: float
    """The share of what is killed that stays as litter."""
    fate: int
    """The `Fate` of the killed carbon that does not stay as litter."""
    resets_age: bool


@kernel
def all_ages(shares: Floats, share: float) -> Floats:
    """Fill `shares` with the same `share` of land for every age of patch, and return it."""
    for age in range(AGES):
        shares[age] = share
    return shares


@kernel
def survival(setup: Setup, cohort: Record, origin: int) -> float:
    """The share of a cohort that survives a disturbance of this `origin`."""
    pft = setup.pfts[cohort.pft]
    if origin == Origin.treefall.value:
        return pft.treefall_survival * (cohort.height < setup.stand_parameters[0].treefall_height)
    if origin == Origin.fire.value and setup.is_global:
        return 1.0 - killed_by_fire(cohort.height, pft.escape_height, pft.fire_mortality)
    return 1.0 * (origin >= Origin.abandonment.value or (origin == Origin.fire.value and not pft.is_tree))


@routine
def carry_plants(setup: Setup, stand: Stand, old: int, new: int, weight: float, event: Event) -> None:
    """Move the survivors to the new patch, of which their land is the share `weight`, and book the dead."""
    for k in range(stand.patches[old].cohorts):
        cohort = stand.cohorts[old, k]
        pft_index, density = cohort.pft, weight * cohort.density
        living, seedling = density * survival(setup, cohort, event.origin), setup.seedlings[pft_index]
        if event.origin == Origin.fire.value and not setup.is_global:
            # Grass comes back as seedlings, as many as it has the carbon for.
            living *= min(cohort.active / seedling.active, cohort.structural / seedling.structural, 1.0)
            insert(setup, stand, new, setup.seedlings, pft_index, living)
            survivor = seedling
        else:
            insert(setup, stand, new, stand.cohorts[old], k, living)
            survivor = cohort
        soft = density * cohort.active - living * survivor.active
        wood = density * cohort.structural - living * survivor.structural
        remove(setup, stand, stand.patches[new], pft_index, soft, wood, event.left, event.source, event.fate)
        if event.origin != Origin.treefall.value:
            stand.tallies[pft_index].disturbance_litter += (
                stand.patches[new].area * (soft + wood) * event.left
            )


@routine
def disturb(setup: Setup, stand: Stand, elders: int, event: Event, shares: Floats) -> float:
    """Take `shares` by age of the source's land among the first patches. Returns the area taken."""
    total = 0.0
    for old in range(elders):
        patch, area = stand.patches[old], 0.0
        for age in range(AGES * (patch.use == event.source)):
            area += patch.by_age[age] * shares[age]
        if area <= 0.0:
            continue
        new, patch.area = new_patch(stand, elders, event.target, event.origin), 0.0
        for age in range(AGES):
            taken = patch.by_age[age] * shares[age]
            stand.patches[new].by_age[0 if event.resets_age else age] += taken
            patch.by_age[age] -= taken
            patch.area += patch.by_age[age]
        carry_plants(setup, stand, old, new, absorb(stand, new, patch, area), event)
        total += area
    return total
