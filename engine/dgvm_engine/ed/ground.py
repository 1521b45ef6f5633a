"""What passes between ED's patches and the shared land surface: light, litter, decay and fire."""

from typing import NamedTuple

from dgvm_engine.ed import soil
from dgvm_engine.ed.crowns import crown_cover
from dgvm_engine.ed.host_carbon import catch_light
from dgvm_engine.ed.patches import area_aged, area_of
from dgvm_engine.ed.state import AGE_CLASSES, Fate, Setup, Stand, Stands, Workspace, cohorts_on, stand_of
from dgvm_engine.ed.weather import WeatherInputs, book_patches, gather_history
from dgvm_engine.land.land_use import USES
from dgvm_engine.numerics.arrays import Floats, Records
from dgvm_engine.numerics.jit import entry_kernel, routine
from dgvm_engine.schedule import DAILY, Schedule


class Shares(NamedTuple):
    """Where each PFT stands."""

    light: Floats
    """(cell, class, pft): the share of a PFT's light that each land use catches, and then each class of age.
    """
    cover: Floats
    """(cell, use, pft): the PFT's canopy, over the area of the land use."""


@routine
def patch_share(stand: Stand, place: int, pft_index: int, caught: Floats) -> float:
    """A PFT's light on a m² of one patch, over its mean in the cell; 1 if it catches none anywhere."""
    light = 0.0
    for cohort in cohorts_on(stand, place):
        light += cohort.density * cohort.gain * (cohort.pft == pft_index)
    return light / caught[pft_index] if caught[pft_index] > 0.0 else 1.0


@routine
def forget_light(stand: Stand) -> None:
    """Clear what `catch_light` has left in the cohorts."""
    for place in range(stand.cell.patches):
        for cohort in cohorts_on(stand, place):
            cohort.gain = cohort.sunlit_gain = 0.0


@entry_kernel
def find_shares(
    setup: Setup, stands: Stands, shares: Shares, by_patch: Floats, work: Workspace, first: int, stop: int
) -> None:
    """Add to `shares`, which must be zero, and fill in `patch_share` for each cell, patch and PFT."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        catch_light(setup, stand, work.by_pft)
        for place in range(stand.cell.patches):
            patch, open_sky = stand.patches[place], 1.0
            for pft_index in range(setup.pfts.size):
                by_patch[k, place, pft_index] = patch_share(stand, place, pft_index, work.by_pft)
                shares.light[k, patch.use, pft_index] += patch.area * by_patch[k, place, pft_index]
            for group in range(AGE_CLASSES):
                area = area_aged(patch, group)
                for pft_index in range(setup.pfts.size if area > 0.0 else 0):
                    shares.light[k, USES + group, pft_index] += area * by_patch[k, place, pft_index]
            weight = patch.area / area_of(stand, patch.use, stand.cell.patches)
            for cohort in cohorts_on(stand, place):
                seen = min(crown_cover(cohort, setup.pfts[cohort.pft]), open_sky) if open_sky > 0.0 else 0.0
                shares.cover[k, patch.use, cohort.pft] += weight * seen
                open_sky -= seen
        forget_light(stand)


@entry_kernel
def pass_days(
    setup: Setup,
    stands: Stands,
    days: Records,
    schedule: Schedule,
    inputs: WeatherInputs,
    segments: tuple[int, int],
    work: Workspace,
    first: int,
    stop: int,
) -> None:
    """Gather land use and the suppression of fire through some segments, and let each patch's soil decay."""
    for k in range(first, stop):
        stand, number = stand_of(stands, k), 0
        for segment in range(segments[0], segments[1]):
            gather_history(stand, inputs, segment, k, schedule.seconds[segment])
            if schedule.due[segment] & DAILY:
                day, number = days[k, number], number + 1
                warmth = soil.decay_temperature_effect(day.temperature)
                for patch in stand.patches[: stand.cell.patches]:
                    soil.decompose(setup, stand, patch, warmth, day.wetness)
                    soil.deposit_and_leach(setup, stand, patch, day.rain, day.drainage)
        book_patches(stand)


@entry_kernel
def drop_litter(
    setup: Setup, stands: Stands, litter: Floats, by_patch: Floats, work: Workspace, first: int, stop: int
) -> None:
    """Lay each PFT's local `litter` (cell, pft) on the patches where it catches its light."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        for place in range(stand.cell.patches):
            for pft_index in range(setup.pfts.size):
                carbon = litter[k, pft_index] * by_patch[k, place, pft_index]
                soil.add_local_litter(setup, stand, stand.patches[place], pft_index, carbon)


@routine
def litter_in(stand: Stand, use: int) -> float:
    """The litter of one land use or, for −1, of them all, per m² of the cell [kg m-2]."""
    litter = 0.0
    for patch in stand.patches[: stand.cell.patches]:
        litter += patch.area * (patch.fast + patch.structural) * (use in (-1, patch.use))
    return litter


@entry_kernel
def mend_litter(
    setup: Setup, stands: Stands, correction: Floats, fuel: Floats, work: Workspace, first: int, stop: int
) -> None:
    """Burn the `fuel` (cell, use) of the land that has just burned, and add a `correction` to the litter.

    Where the litter cannot pay for a negative one, the rest is booked as coming from outside.
    """
    for k in range(first, stop):
        stand = stand_of(stands, k)
        for use in range(USES):
            tally = stand.use_tallies[use]
            if tally.burned_area > 0.0:
                share = min(tally.burned_area * fuel[k, use] / max(litter_in(stand, use), 1e-300), 1.0)
                for patch in stand.patches[: stand.cell.patches]:
                    burned = soil.take_litter(setup, patch, share * (patch.use == use))
                    tally.removed[Fate.fire_emission.value] += patch.area * burned
        owed, litter = -correction[k], litter_in(stand, -1)
        for patch in stand.patches[: stand.cell.patches if owed else 0]:
            if owed > 0.0:
                soil.take_litter(setup, patch, min(owed / max(litter, 1e-300), 1.0))
                stand.use_tallies[patch.use].seed_input += patch.area * max(owed - litter, 0.0)
            else:
                soil.add_local_litter(setup, stand, patch, 0, -owed)
