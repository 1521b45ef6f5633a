"""Seed, its dispersal, and seedlings that are planted or arrive from outside."""

from dgvm_engine.ed.allometry import plant_carbon
from dgvm_engine.ed.cohorts import insert
from dgvm_engine.ed.crowns import room_for_tillers
from dgvm_engine.ed.litter import add_demographic_litter, book_seed_input, nitrogen_in
from dgvm_engine.ed.patches import area_of
from dgvm_engine.ed.state import Setup, Stand, cohorts_on
from dgvm_engine.land.land_use import USES, Use
from dgvm_engine.numerics.arrays import Floats, Record
from dgvm_engine.numerics.jit import kernel, routine


@kernel
def may_recruit(setup: Setup, pft: Record, latitude: float, use: int) -> bool:
    """Whether a PFT's seedlings come to land of this use and, under weather, of this latitude."""
    is_in_range = setup.is_hosted or pft.lowest_latitude <= abs(latitude) <= pft.highest_latitude
    return is_in_range and not (pft.is_tree and use == Use.crop.value)


@routine
def plant(setup: Setup, stand: Stand, place: int, pft_index: int, density: float) -> None:
    """Add so many seedlings [m-2] of a PFT to a patch from outside, if they may recruit there."""
    patch, seedling = stand.patches[place], setup.seedlings[pft_index]
    density *= stand.seeding[pft_index]
    if may_recruit(setup, setup.pfts[pft_index], stand.site.latitude, patch.use):
        book_seed_input(
            setup, stand, patch, pft_index, density * seedling.active, density * seedling.structural
        )
        insert(setup, stand, place, setup.seedlings, pft_index, density)


@routine
def plant_all(setup: Setup, stand: Stand, place: int) -> None:
    """Give new land its seedlings, or sow a crop.

    Under the global set crops and plantations are planted in full with the PFT that suits them best.
    """
    use = stand.patches[place].use
    for pft_index in range(setup.pfts.size):
        pft = setup.pfts[pft_index]
        density = setup.management[0].crop_density if use == Use.crop.value else pft.seedling_density
        if setup.is_global and use == (Use.plantation.value if pft.is_tree else Use.crop.value):
            best = 1e-12
            for other in range(setup.pfts.size):
                best = max(best, stand.seeding[other] * (setup.pfts[other].is_tree == pft.is_tree))
            density = (pft.seed_rain if pft.is_tree else density) / best
        plant(setup, stand, place, pft_index, density)


@kernel
def seed_survival(setup: Setup, stand: Stand, pft_index: int) -> float:
    """The share of a PFT's seed that becomes recruits.

    Under the global set grass spreads by tillers, at no loss while there is room.
    """
    is_tiller = setup.is_global and not setup.pfts[pft_index].is_tree
    return stand.survival[pft_index] * (1.0 if is_tiller else setup.stand_parameters[0].seed_survival)


@routine
def recruit(setup: Setup, stand: Stand, spread: Floats, local: Floats) -> None:
    """Turn the month's seed into litter and recruits. `spread` (use, pft) and `local` (pft) are scratch."""
    for use in range(USES):
        for pft_index in range(local.size):
            spread[use, pft_index] = 0.0
    for place in range(stand.cell.patches):
        patch = stand.patches[place]
        share = patch.area / area_of(stand, patch.use, stand.cell.patches)
        for cohort in cohorts_on(stand, place):
            spread[patch.use, cohort.pft] += (
                share * cohort.density * cohort.seed * setup.pfts[cohort.pft].dispersal
            )

    for place in range(stand.cell.patches):
        patch = stand.patches[place]
        for pft_index in range(local.size):
            local[pft_index] = spread[patch.use, pft_index] * seed_survival(setup, stand, pft_index)
        for cohort in cohorts_on(stand, place):
            seed, cohort.seed = cohort.density * cohort.seed, 0.0
            survival = seed_survival(setup, stand, cohort.pft)
            local[cohort.pft] += seed * survival * (1.0 - setup.pfts[cohort.pft].dispersal)
            add_demographic_litter(setup, stand, patch, cohort.pft, seed * (1.0 - survival), 0.0)
        room = room_for_tillers(setup, stand, place) if setup.is_global else 1.0
        for pft_index in range(local.size):
            if room < 1.0 and not setup.pfts[pft_index].is_tree:
                add_demographic_litter(setup, stand, patch, pft_index, (1.0 - room) * local[pft_index], 0.0)
                local[pft_index] *= room
            density = local[pft_index] / plant_carbon(setup.seedlings[pft_index])
            wood = density * setup.seedlings[pft_index].structural
            patch.fast_nitrogen += nitrogen_in(
                setup, pft_index, wood, -wood
            )  # wood needs less than its seed had
            insert(setup, stand, place, setup.seedlings, pft_index, density)
