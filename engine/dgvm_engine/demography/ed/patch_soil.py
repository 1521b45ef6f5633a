"""ED's soil under weather: each patch keeps its litter, soil carbon and nitrogen, which decay day by day."""

from collections.abc import Mapping

import numpy as np

from dgvm_engine.core.schedule import DAILY, MONTHLY, Schedule
from dgvm_engine.demography.ed.decomposition import (
    add_local_litter,
    decay_activity,
    decay_temperature_effect,
    decompose,
    deposit_and_leach,
    structural_decay,
    take_dead_wood,
    take_litter,
)
from dgvm_engine.demography.ed.history import History, gather_history, history_inputs
from dgvm_engine.demography.ed.patch_fire import PatchFire
from dgvm_engine.demography.ed.patch_light import PatchLight
from dgvm_engine.demography.ed.patches import book_patches
from dgvm_engine.demography.ed.saving import in_use
from dgvm_engine.demography.ed.state import Fate, Setup, Stand, Stands, Workspace, stand_of
from dgvm_engine.demography.ed.vegetation import Ed
from dgvm_engine.demography.land import LandSurface
from dgvm_engine.disturbance.land_use import USES
from dgvm_engine.numerics.arrays import Floats, Records, ratio
from dgvm_engine.numerics.jit import entry_kernel, routine
from dgvm_engine.scheme import Outputs, PerInputs, Series
from dgvm_engine.soil.litter import SoilCarbon


@entry_kernel
def pass_days(
    setup: Setup,
    stands: Stands,
    days: Records,
    schedule: Schedule,
    inputs: History,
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
                active = decay_activity(setup, decay_temperature_effect(day.temperature), day.wetness)
                for patch in stand.patches[: stand.cell.patches]:
                    decayed, rotted = (
                        structural_decay(setup.decay[0], patch, active),
                        day.rot * patch.dead_wood,
                    )
                    patch.dead_wood, patch.structural = patch.dead_wood - rotted, patch.structural + rotted
                    decompose(setup, stand, patch, active, decayed + rotted)
                    deposit_and_leach(setup, stand, patch, day.rain, day.drainage)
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
                add_local_litter(setup, stand, stand.patches[place], pft_index, carbon)


@routine
def litter_in(stand: Stand, use: int) -> float:
    """The litter of one land use or, for −1, of them all, per m² of the cell [kg m-2]."""
    litter = 0.0
    for patch in stand.patches[: stand.cell.patches]:
        litter += patch.area * (patch.fast + patch.structural) * (use in (-1, patch.use))
    return litter


@entry_kernel
def burn_and_correct_litter(
    setup: Setup, stands: Stands, correction: Floats, fuel: Floats, work: Workspace, first: int, stop: int
) -> None:
    """Burn the `fuel` (cell, use) of the land that has just burned, and add a `correction` to the litter.

    Where the litter and then the dead wood cannot pay for a negative one, the rest is booked as an overdraft.
    """
    for k in range(first, stop):
        stand = stand_of(stands, k)
        for use in range(USES):
            tally = stand.use_tallies[use]
            if tally.burned_area > 0.0:
                share = min(tally.burned_area * fuel[k, use] / max(litter_in(stand, use), 1e-300), 1.0)
                for patch in stand.patches[: stand.cell.patches]:
                    burned = take_litter(setup, patch, share * (patch.use == use))
                    tally.removed[Fate.fire_emission.value] += patch.area * burned
        owed, litter, wood = -correction[k], litter_in(stand, -1), 0.0
        for patch in stand.patches[: stand.cell.patches]:
            wood += patch.area * patch.dead_wood
        for patch in stand.patches[: stand.cell.patches if owed else 0]:
            if owed > 0.0:
                take_litter(setup, patch, min(owed / max(litter, 1e-300), 1.0))
                take_dead_wood(setup, patch, min(max(owed - litter, 0.0) / max(wood, 1e-300), 1.0))
                stand.use_tallies[patch.use].litter_overdraft += patch.area * max(owed - litter - wood, 0.0)
            else:
                add_local_litter(setup, stand, patch, 0, -owed)


class PatchSoil(SoilCarbon):
    """The plants put their own litter on their patches. `PatchReport` gives the outputs."""

    stages = ("fast", "fast_nitrogen", "structural", "dead_wood"), ("slow",)

    def __init__(self, land: LandSurface[Ed], light: PatchLight, fire: PatchFire) -> None:
        self._land, self._ed, self._light, self._fuel = land, land.plants.demography, light, fire.fuel
        self._history = PerInputs(history_inputs)

    def begin(self) -> None:
        self._ed.clear_tallies()

    def follow(self, schedule: Schedule, inputs: Mapping[str, Series], segments: tuple[int, int]) -> None:
        ed, ground = self._ed, self._land.ground
        ed.run(pass_days, 4, ground.soil_days, schedule, self._history(inputs), segments, inputs=inputs)
        if schedule.due[segments[1] - 1] & MONTHLY:
            ed.run(drop_litter, 1, ground.leaves["fresh_litter"].copy(), self._light.by_patch)

    def take_litter(self, correction: Floats) -> None:
        pool = self._land.pool
        if correction.any() or pool.census.total["burned_area"].any():
            self._ed.run(burn_and_correct_litter, 1, correction, self._fuel)
            plants = Outputs({}, pool.fluxes.outputs.by_pft, {}).copy()
            pool.recount()
            pool.census.take(plants)

    def look_at_plants(self) -> None:
        self._ed.clear_tallies()

    def settle(self) -> None:
        self._ed.settle_soil()

    def _by_use(self, amounts: Floats) -> Floats:
        """The sums (use, cell) of some `amounts` (cell, patch) that are per m² of each patch."""
        patches, is_patch = self._ed.stands.patches, in_use(self._ed.stands)[0]
        sums = np.zeros((USES, len(patches)))
        np.add.at(
            sums, (patches["use"][is_patch], is_patch.nonzero()[0]), (patches["area"] * amounts)[is_patch]
        )
        return sums

    def salvage(self, share: Floats) -> Floats:
        patches = self._ed.stands.patches
        taken = share[:, None] * patches["dead_wood"]
        patches["dead_wood"] -= taken
        patches["mineral_nitrogen"] += taken / self._ed.setup.decay["wood_cn"]
        return self._by_use(taken)

    def pools(self) -> dict[str, Floats]:
        """They are the means (use, cell) over the patches of each land use. The passive pool is not one."""
        patches, areas = self._ed.stands.patches, self._by_use(np.ones(1))
        return {name: ratio(self._by_use(patches[name]), areas) for stage in self.stages for name in stage}

    def set_pools(self, pools: Mapping[str, Floats]) -> None:
        patches = self._ed.stands.patches
        for name, means in pools.items():
            patches[name] = np.take_along_axis(means.T, patches["use"], axis=1)
