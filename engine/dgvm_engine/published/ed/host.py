"""ED as published, under a host whose carbon the cohorts of each PFT share by the light that they catch."""

import math
from collections.abc import Sequence

import numpy as np

from dgvm_engine.demography.ed.allometry import full_lai
from dgvm_engine.demography.ed.cohorts import sort
from dgvm_engine.demography.ed.growth import drop_unclaimed, feed
from dgvm_engine.demography.ed.state import Setup, Stand, Stands, Workspace, cohorts_on, stand_of
from dgvm_engine.demography.ed.step import EdByMonth
from dgvm_engine.demography.ed.viability import growing_up, life_in_the_open
from dgvm_engine.demography.protocol import Month
from dgvm_engine.disturbance.land_use import FLOWS
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.numerics.jit import entry_kernel, routine
from dgvm_engine.plants.mortality import Cause
from dgvm_engine.plants.viability import least_assimilate
from dgvm_engine.published.ed.canopy import share_light
from dgvm_engine.published.ed.mortality import thin
from dgvm_engine.published.ed.parameters import PublishedPft, PublishedStand
from dgvm_engine.published.ed.step import monthly, recruit_traits


def host_traits(pfts: Sequence[PublishedPft], stand: PublishedStand) -> dict[str, Sequence[float]]:
    """What `Ed` must be given under a host, where every PFT may grow at any latitude."""
    anywhere = {"lowest_latitude": [0.0] * len(pfts), "highest_latitude": [90.0] * len(pfts)}
    return recruit_traits(pfts, stand) | anywhere


@routine
def catch_flat_light(setup: Setup, stand: Stand, caught: Floats) -> None:
    """`catch_light`, for crowns that are flat and spread over their patch."""
    for pft_index in range(caught.size):
        caught[pft_index] = 0.0
    for place in range(stand.cell.patches):
        light = 1.0
        for cohort in cohorts_on(stand, place):
            crown = -math.expm1(-setup.leaves[0].light_extinction * full_lai(cohort, setup.pfts[cohort.pft]))
            cohort.gain, cohort.sunlit_gain = light * crown / cohort.density, crown / cohort.density
            caught[cohort.pft] += stand.patches[place].area * light * crown
            light *= 1.0 - crown


@entry_kernel
def take_month(
    setup: Setup, stands: Stands, supply: Floats, years: float, work: Workspace, first: int, stop: int
) -> None:
    """Spend the `supply` (cell, pft) of some cells. A cohort starves by its shade alone."""
    for k in range(first, stop):
        stand, caught, month = stand_of(stands, k), work.by_pft, stands.cells[k].months % 12
        catch_flat_light(setup, stand, caught)
        for place in range(stand.cell.patches):
            for cohort in cohorts_on(stand, place):
                light = feed(setup, stand, stand.patches[place], cohort, supply[k], caught, years)
                cohort.balance[month] = cohort.active * light ** setup.pfts[cohort.pft].host_shade_exponent
                cohort.sunlit_balance[month] = cohort.active
                thin(setup, stand, stand.patches[place], cohort, years, Cause.shade.value)
            sort(stand, place)
        drop_unclaimed(setup, stand, supply[k], caught)
        monthly(setup, stand, work)
        share_light(setup, stand)


class PublishedEdByMonth(EdByMonth):
    """Cohorts that are always in leaf."""

    kernel = staticmethod(take_month)
    litter_fluxes = ()
    more_inputs = gathered = tuple(FLOWS)

    def farm(self, month: Month) -> None:
        """The fields are harvested as each year of the run ends."""

    def least_assimilate(self) -> Floats:
        setup, needs = self.demography.setup, []
        for k, pft in enumerate(setup.pfts):
            plants = growing_up(setup, k)
            spread = setup.leaves["light_extinction"][0] * pft["specific_leaf_area"]
            areas = spread * plants["active"] / plants["active_per_leaf"]
            needs.append(least_assimilate(life_in_the_open(setup, plants, areas, pft["seed_rain"])))
        return np.array(needs)
