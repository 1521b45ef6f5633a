"""Seed, its dispersal, and seedlings that are planted or arrive from outside."""

from dgvm_engine.arrays import Floats, Record
from dgvm_engine.ed.allometry import plant_carbon
from dgvm_engine.ed.cohorts import insert
from dgvm_engine.ed.litter import bring_in, lay_down, nitrogen_in
from dgvm_engine.ed.patches import area_of
from dgvm_engine.ed.state import Setup, Stand, cohorts_on
from dgvm_engine.jit import kernel, routine
from dgvm_engine.land.uses import USES, Use


@kernel
def belongs(kind: Record, latitude: float, use: int) -> bool:
    """Whether a PFT's seedlings come to land of this place and use."""
    return kind.lowest_latitude <= abs(latitude) <= kind.highest_latitude and not (
        kind.is_tree and use == Use.crop.value
    )


@routine
def plant(setup: Setup, stand: Stand, place: int, pft: int, density: float) -> None:
    """Bring in seedlings, if they belong."""
    patch, seedling = stand.patches[place], setup.seedlings[pft]
    if belongs(setup.kinds[pft], stand.site.latitude, patch.use):
        bring_in(setup, stand, patch, pft, density * seedling.active, density * seedling.structural)
        insert(setup, stand, place, setup.seedlings, pft, density)


@routine
def plant_all(setup: Setup, stand: Stand, place: int) -> None:
    """Give new land its seedlings, or sow a crop."""
    is_crop = stand.patches[place].use == Use.crop.value
    for pft in range(setup.kinds.size):
        plant(
            setup,
            stand,
            place,
            pft,
            setup.management[0].crop_density if is_crop else setup.kinds[pft].seedling_density,
        )


@routine
def recruit(setup: Setup, stand: Stand, spread: Floats, local: Floats) -> None:
    """Turn the month's seed into litter and recruits. `spread` (use, pft) and `local` (pft) are scratch."""
    survival = setup.rules[0].seed_survival
    for use in range(USES):
        for pft in range(local.size):
            spread[use, pft] = 0.0
    for place in range(stand.cell.patches):
        patch = stand.patches[place]
        share = patch.area / area_of(stand, patch.use, stand.cell.patches)
        for cohort in cohorts_on(stand, place):
            spread[patch.use, cohort.pft] += (
                share * cohort.density * cohort.seed * setup.kinds[cohort.pft].dispersal
            )

    for place in range(stand.cell.patches):
        patch = stand.patches[place]
        for pft in range(local.size):
            local[pft] = spread[patch.use, pft] * survival
        for cohort in cohorts_on(stand, place):
            seed, cohort.seed = cohort.density * cohort.seed, 0.0
            local[cohort.pft] += seed * survival * (1.0 - setup.kinds[cohort.pft].dispersal)
            lay_down(setup, stand, patch, cohort.pft, seed * (1.0 - survival), 0.0)
        for pft in range(local.size):
            density = local[pft] / plant_carbon(setup.seedlings[pft])
            wood = density * setup.seedlings[pft].structural
            patch.fast_nitrogen += nitrogen_in(setup, pft, wood, -wood)  # wood needs less than its seed had
            insert(setup, stand, place, setup.seedlings, pft, density)
