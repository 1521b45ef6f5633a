"""Where among ED's patches each PFT catches its light. The land surface's fluxes are shared out by that."""

from typing import NamedTuple

import numpy as np

from dgvm_engine.core.component import Component
from dgvm_engine.demography.ed.light import catch_light, crown_cover, sky_and_light, stack_crowns
from dgvm_engine.demography.ed.patches import area_aged, area_of
from dgvm_engine.demography.ed.state import AGE_CLASSES, Setup, Stand, Stands, Workspace, cohorts_on, stand_of
from dgvm_engine.demography.ed.vegetation import Ed
from dgvm_engine.disturbance.land_use import USES
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.numerics.jit import entry_kernel, routine


class Shares(NamedTuple):
    """Where each PFT stands."""

    light: Floats
    """(cell, class, pft): the share of a PFT's light that each land use catches, then each class of age."""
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
            patch = stand.patches[place]
            for pft_index in range(setup.pfts.size):
                by_patch[k, place, pft_index] = patch_share(stand, place, pft_index, work.by_pft)
                shares.light[k, patch.use, pft_index] += patch.area * by_patch[k, place, pft_index]
            for group in range(AGE_CLASSES):
                area = area_aged(patch, group)
                for pft_index in range(setup.pfts.size if area > 0.0 else 0):
                    shares.light[k, USES + group, pft_index] += area * by_patch[k, place, pft_index]
            weight = patch.area / area_of(stand, patch.use, stand.cell.patches)
            stack_crowns(setup, stand, place)
            for cohort in cohorts_on(stand, place):
                seen = crown_cover(cohort, setup.pfts[cohort.pft]) * sky_and_light(stand, cohort)[0]
                shares.cover[k, patch.use, cohort.pft] += weight * seen
        forget_light(stand)


class PatchLight(Component):
    """The `shares` as of the last monthly step, and each PFT's `patch_share` by cell, patch and PFT."""

    def __init__(self, ed: Ed) -> None:
        self._ed, (cells, pfts) = ed, ed.stands.populations.shape
        self.shares = Shares(*(np.zeros((cells, rows, pfts)) for rows in (USES + AGE_CLASSES, USES)))

    def look_at_plants(self) -> None:
        self.shares.light[:] = self.shares.cover[:] = 0.0
        self.by_patch = np.empty((*self._ed.stands.patches.shape, len(self._ed.pfts)))
        self._ed.run(find_shares, 2, self.shares, self.by_patch)
