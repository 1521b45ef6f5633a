"""Patches: their ageing, the passing of land from one to another, and their fusion."""

from dgvm_engine.demography.ed.allometry import plant_carbon
from dgvm_engine.demography.ed.cohorts import insert
from dgvm_engine.demography.ed.state import AGE_CLASSES, AGE_STEP, AGES, OLDEST, Setup, Stand, cohorts_on
from dgvm_engine.disturbance.land_use import USES, Use
from dgvm_engine.numerics.arrays import Floats, Record
from dgvm_engine.numerics.jit import kernel, routine

PROFILE = (0.0, 1.0, 2.5, 5.0, 10.0, 20.0, 40.0, 80.0)
"""Patches are compared by each PFT's carbon in plants above these diameters [cm]."""
SLIGHT_CARBON = 1.0
"""Differences are relative to the mean carbon plus this [kg m-2], so that nearly bare patches are alike."""


@routine
def area_of(stand: Stand, use: int, among: int) -> float:
    """The share of the cell that a land use has, in the first so many (`among`) patches."""
    area = 0.0
    for patch in stand.patches[:among]:
        area += patch.area * (patch.use == use)
    return area


@kernel
def area_aged(patch: Record, group: int) -> float:
    """How much of a patch is in one class of age."""
    area = 0.0
    for age in range(group * AGE_STEP, min((group + 1) * AGE_STEP, AGES)):
        area += patch.by_age[age]
    return area


@routine
def grow_older(stand: Stand) -> None:
    """Make the land of every patch a year older."""
    for patch in stand.patches[: stand.cell.patches]:
        patch.by_age[OLDEST] += patch.by_age[OLDEST - 1]
        for age in range(OLDEST - 1, 0, -1):
            patch.by_age[age] = patch.by_age[age - 1]
        patch.by_age[0] = 0.0


@routine
def new_patch(stand: Stand, elders: int, use: int, origin: int) -> int:
    """The patch after the `elders` that has this use and origin. If need be it is made, with no area."""
    for place in range(elders, stand.cell.patches):
        if stand.patches[place].use == use and stand.patches[place].origin == origin:
            return place
    place = stand.cell.patches
    stand.cell.patches += 1
    stand.patches[place] = stand.patches[0]  # what its first land replaces, to rounding
    patch = stand.patches[place]
    patch.use, patch.origin, patch.area, patch.cohorts = use, origin, 0.0, 0
    for age in range(AGES):
        patch.by_age[age] = 0.0
    return place


@routine
def absorb(stand: Stand, place: int, source: Record, area: float) -> float:
    """Add some of another patch's ground, without its plants or age. Returns its share of the whole."""
    patch = stand.patches[place]
    kept, new = patch.area / (patch.area + area), area / (patch.area + area)
    patch.area += area
    for layer in range(3):
        patch.water[layer] = kept * patch.water[layer] + new * source.water[layer]
    patch.snow = kept * patch.snow + new * source.snow
    patch.albedo = kept * patch.albedo + new * source.albedo
    patch.shallow_status = kept * patch.shallow_status + new * source.shallow_status
    patch.deep_status = kept * patch.deep_status + new * source.deep_status
    patch.fast = kept * patch.fast + new * source.fast
    patch.structural = kept * patch.structural + new * source.structural
    patch.dead_wood = kept * patch.dead_wood + new * source.dead_wood
    patch.slow = kept * patch.slow + new * source.slow
    patch.passive = kept * patch.passive + new * source.passive
    patch.fast_nitrogen = kept * patch.fast_nitrogen + new * source.fast_nitrogen
    patch.mineral_nitrogen = kept * patch.mineral_nitrogen + new * source.mineral_nitrogen
    for cohort in cohorts_on(stand, place):
        cohort.density *= kept
    return new


@routine
def fuse(setup: Setup, stand: Stand, place: int, other: int) -> None:
    """Move all of the `other` patch, which is left with no area."""
    source = stand.patches[other]
    share = absorb(stand, place, source, source.area)
    for age in range(AGES):
        stand.patches[place].by_age[age] += source.by_age[age]
    for k in range(source.cohorts):
        insert(setup, stand, place, stand.cohorts[other], k, share * stand.cohorts[other, k].density)
    source.area = 0.0


@routine
def describe_patch(stand: Stand, place: int, traits: Floats) -> None:
    """Fill in `traits`: a patch's mean age, its carbon, and each PFT's above each size of `PROFILE`."""
    patch = stand.patches[place]
    for k in range(traits.size):
        traits[k] = 0.0
    for age in range(AGES):
        traits[0] += (age + 0.5) * patch.by_age[age] / patch.area
    for cohort in cohorts_on(stand, place):
        carbon = cohort.density * plant_carbon(cohort)
        traits[1] += carbon
        for k in range(len(PROFILE)):
            traits[2 + cohort.pft * len(PROFILE) + k] += carbon * (cohort.diameter >= PROFILE[k])


@kernel
def dissimilarity(one: Floats, other: Floats, enough: float) -> float:
    """The larger relative difference, of age and of profile; or that of age alone, if it is `enough`."""
    by_age, by_size = 2.0 * abs(one[0] - other[0]) / (one[0] + other[0]), 0.0
    if by_age >= enough:
        return by_age
    for k in range(2, one.size):
        by_size += abs(one[k] - other[k])
    return max(by_age, by_size / len(PROFILE) / ((one[1] + other[1]) / 2.0 + SLIGHT_CARBON))


@routine
def fuse_closest(setup: Setup, stand: Stand, use: int, traits: Floats) -> bool:
    """Fuse the two likest patches of a land use: if they are alike, too many, or one is too small."""
    patches, count, smallest = stand.patches[: stand.cell.patches], 0, -1
    for k in range(patches.size):
        if patches[k].use == use and patches[k].area > 0.0:
            count += 1
            smallest = k if patches[k].area < setup.stand_parameters[0].least_patch else smallest
    most = 1 if use >= Use.crop.value else setup.most_patches
    least = 1e300 if count > most or smallest >= 0 else setup.resolution.patch_tolerance
    first = second = -1
    for k in range(patches.size):
        for j in range(k * (patches[k].use == use and patches[k].area > 0.0)):
            if patches[j].use == use and patches[j].area > 0.0 and smallest in (-1, j, k):
                distance = dissimilarity(traits[j], traits[k], least)
                if distance < least:
                    least, first, second = distance, j, k
    if first >= 0:
        fuse(setup, stand, first, second)
        describe_patch(stand, first, traits[first])
    return first >= 0


@routine
def fuse_alike(setup: Setup, stand: Stand, traits: Floats) -> None:
    """Fuse within each land use, and drop the patches that have no area."""
    for place in range(stand.cell.patches):
        if stand.patches[place].area > 0.0:
            describe_patch(stand, place, traits[place])
    for use in range(USES):
        while fuse_closest(setup, stand, use, traits):
            pass
    for place in range(stand.cell.patches - 1, -1, -1):
        if stand.patches[place].area <= 0.0:
            stand.cell.patches -= 1
            last = stand.cell.patches
            stand.patches[place] = stand.patches[last]
            for k in range(stand.patches[last].cohorts):
                stand.cohorts[place, k] = stand.cohorts[last, k]


@routine
def book_patches(stand: Stand) -> None:
    """Pass each patch's fluxes to its land use and its classes of age, before either can change."""
    for patch in stand.patches[: stand.cell.patches]:
        for group in range(AGE_CLASSES + 1):
            tally, area = stand.use_tallies[patch.use], patch.area
            if group < AGE_CLASSES:
                tally, area = stand.age_tallies[group], area_aged(patch, group)
            tally.gpp += area * patch.gpp
            tally.npp += area * patch.npp
            tally.soil_respiration += area * patch.soil_respiration
        patch.gpp = patch.npp = patch.soil_respiration = 0.0
