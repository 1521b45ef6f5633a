"""A month of a cell under a host, whose carbon the cohorts of each PFT share by the light that they catch."""

import math

from dgvm_engine.ed import cohorts
from dgvm_engine.ed.allometry import full_lai
from dgvm_engine.ed.canopy import share_light
from dgvm_engine.ed.crowns import layer_light
from dgvm_engine.ed.growth import spend_gain
from dgvm_engine.ed.mortality import apply_mortality
from dgvm_engine.ed.soil import add_local_litter
from dgvm_engine.ed.state import Setup, Stand, Stands, Workspace, cohorts_on, stand_of
from dgvm_engine.ed.step import monthly
from dgvm_engine.host.life_history import mortality_in_shade
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.numerics.jit import entry_kernel, routine


@routine
def catch_light(setup: Setup, stand: Stand, caught: Floats) -> None:
    """Put the light that a plant catches in its `gain`, and that of each PFT in `caught`.

    A cohort's `sunlit_gain` becomes what it would catch in the open.
    """
    for pft_index in range(caught.size):
        caught[pft_index] = 0.0
    for place in range(stand.cell.patches):
        light = 1.0
        if setup.is_global:
            layer_light(setup, stand, place)
            for cohort in cohorts_on(stand, place):
                caught[cohort.pft] += stand.patches[place].area * cohort.density * cohort.gain
            continue
        for cohort in cohorts_on(stand, place):
            crown = -math.expm1(-setup.leaves[0].light_extinction * full_lai(cohort, setup.pfts[cohort.pft]))
            cohort.gain, cohort.sunlit_gain = light * crown / cohort.density, crown / cohort.density
            caught[cohort.pft] += stand.patches[place].area * light * crown
            light *= 1.0 - crown


@routine
def feed(setup: Setup, stand: Stand, supply: Floats, caught: Floats, years: float) -> None:
    """Grow and thin each cohort. It starves by its shade alone, whatever the year brings."""
    month = stand.cell.months % 12
    for place in range(stand.cell.patches):
        patch = stand.patches[place]
        for cohort in cohorts_on(stand, place):
            light = cohort.gain / cohort.sunlit_gain if cohort.sunlit_gain > 0.0 else 0.0
            cohort.gain = (
                supply[cohort.pft] * (cohort.gain / caught[cohort.pft]) if cohort.gain > 0.0 else 0.0
            )
            pft, gain = setup.pfts[cohort.pft], cohort.gain
            spend_gain(setup, stand, patch, cohort, years)
            if setup.is_global:
                cohort.balance[month] = gain
                cohort.mortality = pft.baseline_mortality + mortality_in_shade(
                    pft.shade_mortality, light, cohort.diameter
                )
            else:
                cohort.balance[month] = cohort.active * light**pft.host_shade_exponent
                cohort.sunlit_balance[month] = cohort.active
            apply_mortality(setup, stand, patch, cohort, years)
        cohorts.sort(stand, place)


@entry_kernel
def take_month(
    setup: Setup, stands: Stands, supply: Floats, years: float, work: Workspace, first: int, stop: int
) -> None:
    """Spend the `supply` (cell, pft) of some cells. If the month ends a year, `end_year` must follow."""
    for k in range(first, stop):
        stand, caught = stand_of(stands, k), work.by_pft
        catch_light(setup, stand, caught)
        feed(setup, stand, supply[k], caught, years)
        for pft_index in range(caught.size):
            if caught[pft_index] == 0.0:
                for patch in stand.patches[: stand.cell.patches]:
                    add_local_litter(setup, stand, patch, pft_index, supply[k, pft_index])
                stand.tallies[pft_index].demographic_litter += supply[k, pft_index]
        monthly(setup, stand, work)
        share_light(setup, stand)
