"""Death by chance, by a poor carbon balance, and by the host's disturbance."""

import math

from dgvm_engine.ed.allometry import plant_carbon
from dgvm_engine.ed.litter import kill
from dgvm_engine.ed.state import Setup, Stand, cohorts_on
from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel, routine
from dgvm_engine.sizes import SIZES, class_of

EXHAUSTED = 1e-3
"""A plant dies when it has only this share of its living carbon left."""


@kernel
def mortality(cohort: Record, pft: Record, parameters: Record, latitude: float) -> float:
    """µ, a cohort's mortality [yr-1]: its baseline, plus starvation.

    Starvation is logistic in the last year's carbon balance over what that would have been in full light.
    """
    actual = sunlit = 0.0
    for month in range(12):
        actual, sunlit = actual + cohort.balance[month], sunlit + cohort.sunlit_balance[month]
    vigour = actual / sunlit if sunlit > 0.0 else 0.0
    starvation = parameters.starvation_mortality / (1.0 + math.exp(parameters.starvation_steepness * vigour))
    return pft.baseline_mortality + pft.southern_mortality * (latitude < -parameters.tropics) + starvation


@kernel
def apply_mortality(setup: Setup, stand: Stand, patch: Record, cohort: Record, years: float) -> None:
    """Kill the share of a cohort that its mortality takes in so many `years`, or all of an exhausted one."""
    is_exhausted = cohort.active <= EXHAUSTED * cohort.full_active
    kill(setup, stand, patch, cohort, 1.0 if is_exhausted else 1.0 - math.exp(-cohort.mortality * years))


@routine
def review_month(setup: Setup, stand: Stand) -> None:
    """Apply the host's disturbance, and set the next month's mortality."""
    coming = (stand.cell.months + 1) % 12
    for place in range(stand.cell.patches):
        for cohort in cohorts_on(stand, place):
            pft = setup.pfts[cohort.pft]
            size = class_of(cohort.diameter / 100.0) * pft.is_tree
            exposure = stand.populations[cohort.pft].exposure[size]
            if exposure > 0.0:
                tally, dead = (
                    stand.tallies[cohort.pft],
                    -stand.patches[place].area * cohort.density * math.expm1(-exposure),
                )
                tally.felled[size] += dead * plant_carbon(cohort)
                tally.felled_wood[size] += dead * cohort.structural * pft.is_tree
                kill(setup, stand, stand.patches[place], cohort, -math.expm1(-exposure))
            if not setup.is_global:
                cohort.mortality = mortality(cohort, pft, setup.stand_parameters[0], stand.site.latitude)
            cohort.balance[coming] = cohort.sunlit_balance[coming] = 0.0
    for population in stand.populations:
        for size in range(SIZES):
            population.exposure[size] = 0.0
