"""What treefall, fire and land use do alike: take land from old patches, and make it a new one."""

import math
from enum import IntEnum
from typing import NamedTuple

from dgvm_engine.demography.ed.allometry import plant_carbon
from dgvm_engine.demography.ed.cohorts import insert
from dgvm_engine.demography.ed.counts import count_deaths
from dgvm_engine.demography.ed.litter import kill, remove
from dgvm_engine.demography.ed.patches import absorb, new_patch
from dgvm_engine.demography.ed.state import AGES, Setup, Stand
from dgvm_engine.disturbance.fire import killed_by_fire
from dgvm_engine.disturbance.land_use import Use
from dgvm_engine.numerics.arrays import Floats, Record
from dgvm_engine.numerics.jit import kernel, routine
from dgvm_engine.plants.mortality import Cause

MOST_NEW_PATCHES = 12
"""A year makes at most 3 patches by treefall, 3 by fire, 4 by clearing and 2 by abandonment."""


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
    if origin == Origin.fire.value:
        killed = killed_by_fire(cohort.height, pft.escape_height, pft.fire_mortality, pft.top_kill_steepness)
        return 1.0 - killed
    return 1.0 * (origin >= Origin.abandonment.value)


@routine
def take_land(stand: Stand, elders: int, old: int, event: Event, shares: Floats) -> tuple[int, float, float]:
    """Move `shares` by age of an `old` patch, if the event is of its use, to a new one after the `elders`.

    Returns the new patch, the share of it that this land is, and the area of this land, which may be 0.
    """
    patch, area = stand.patches[old], 0.0
    for age in range(AGES * (patch.use == event.source)):
        area += patch.by_age[age] * shares[age]
    if area <= 0.0:
        return old, 0.0, 0.0
    new, patch.area = new_patch(stand, elders, event.target, event.origin), 0.0
    for age in range(AGES):
        taken = patch.by_age[age] * shares[age]
        stand.patches[new].by_age[0 if event.resets_age else age] += taken
        patch.by_age[age] -= taken
        patch.area += patch.by_age[age]
    return new, absorb(stand, new, patch, area), area


@routine
def book_dead(
    setup: Setup,
    stand: Stand,
    patch: Record,
    event: Event,
    cohort: Record,
    density: float,
    survivor: Record,
    living: float,
) -> None:
    """Book the dead of a new `patch`: a `density` of a cohort, less the `living`, like the `survivor`."""
    soft = density * cohort.active - living * survivor.active
    wood = density * cohort.structural - living * survivor.structural
    remove(setup, stand, patch, cohort.pft, soft, wood, event.left, event.source, event.fate)
    cause = Cause.treefall.value
    if event.origin != Origin.treefall.value:
        stand.tallies[cohort.pft].disturbance_litter += patch.area * (soft + wood) * event.left
        cause = Cause.fire.value if event.origin == Origin.fire.value else Cause.land_use.value
    count_deaths(stand, cohort, patch.area * (density - living), patch.area * (soft + wood), cause)


@routine
def disturb(setup: Setup, stand: Stand, elders: int, event: Event, shares: Floats) -> float:
    """Take `shares` by age of the source's land, with its survivors. Returns the area taken."""
    total = 0.0
    for old in range(elders):
        new, weight, area = take_land(stand, elders, old, event, shares)
        for k in range(stand.patches[old].cohorts * (area > 0.0)):
            cohort = stand.cohorts[old, k]
            density = weight * cohort.density
            living = density * survival(setup, cohort, event.origin)
            insert(setup, stand, new, stand.cohorts[old], k, living)
            book_dead(setup, stand, stand.patches[new], event, cohort, density, cohort, living)
        total += area
    return total


@kernel
def treefall_rate(setup: Setup, stand: Stand) -> float:
    """The rate [yr-1] at which falling trees open gaps in land that is not farmed."""
    parameters = setup.stand_parameters[0]
    is_tropical = abs(stand.site.latitude) <= parameters.tropics
    return parameters.tropical_treefall if is_tropical else parameters.temperate_treefall


@kernel
def fall(setup: Setup, stand: Stand, patch: Record, cohort: Record, years: float) -> None:
    """Kill the plants of a cohort that the treefall of so many `years` takes. `open_gaps` makes its gaps."""
    rate = treefall_rate(setup, stand) * (patch.use < Use.crop.value)
    share = -math.expm1(-rate * years * (1.0 - survival(setup, cohort, Origin.treefall.value)))
    plants = patch.area * cohort.density * share
    count_deaths(stand, cohort, plants, plants * plant_carbon(cohort), Cause.treefall.value)
    kill(setup, stand, patch, cohort, share)


@routine
def open_gaps(setup: Setup, stand: Stand, elders: int, shares: Floats) -> None:
    """Make a patch of the year's gaps, with the plants that survive in them. The rest stand outside them."""
    all_ages(shares, -math.expm1(-treefall_rate(setup, stand)))
    for old in range(elders):
        use = stand.patches[old].use
        if use < Use.crop.value:
            new, weight, area = take_land(
                stand, elders, old, Event(use, use, Origin.treefall.value, 1.0, 0, True), shares
            )
            for k in range(stand.patches[old].cohorts * (area > 0.0)):
                cohort = stand.cohorts[old, k]
                surviving = survival(setup, cohort, Origin.treefall.value)
                insert(setup, stand, new, stand.cohorts[old], k, weight * cohort.density * surviving)
                cohort.density *= 1.0 + (1.0 - surviving) * area / stand.patches[old].area
