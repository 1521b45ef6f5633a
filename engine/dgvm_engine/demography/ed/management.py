"""Changes to the cohorts between two steps: a cut, and the grass that a held stand keeps."""

from dgvm_engine.demography.ed.cohorts import insert, sort
from dgvm_engine.demography.ed.counts import count_deaths
from dgvm_engine.demography.ed.litter import add_litter, nitrogen_in
from dgvm_engine.demography.ed.patches import area_of
from dgvm_engine.demography.ed.state import Setup, Stands, cohorts_on, stand_of
from dgvm_engine.disturbance.land_use import Use
from dgvm_engine.disturbance.management import Cut, Felling
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.numerics.jit import entry_kernel
from dgvm_engine.plants.mortality import Cause


@entry_kernel
def cut_cohorts(setup: Setup, stands: Stands, cut: Cut, owed: Floats, done: Felling, by_use: Floats) -> None:
    """Make a cut on the land that is not farmed, and add to what is `done`. The slash stays on its patch."""
    for k in range(stands.cells.size):
        stand = stand_of(stands, k)
        for place in range(stand.cell.patches):
            patch = stand.patches[place]
            for cohort in cohorts_on(stand, place):
                pft, diameter = cohort.pft, cohort.diameter / 100.0
                is_named = cut.least_diameter[pft, k] <= diameter < cut.most_diameter[pft, k]
                if is_named and setup.pfts[pft].is_tree and patch.use < Use.crop.value:
                    dead = cohort.density * cut.felled_share[pft, k]
                    cohort.density -= dead
                    soft, wood, left = dead * cohort.active, dead * cohort.structural, 1.0 - owed[pft, k]
                    removed = left * wood * cut.removed_share[pft, k] * setup.stand_parameters[0].above_ground
                    add_litter(setup, patch, pft, left * soft, left * wood - removed)
                    patch.mineral_nitrogen += owed[pft, k] * nitrogen_in(setup, pft, soft, wood)
                    count_deaths(
                        stand, cohort, patch.area * dead, patch.area * (soft + wood), Cause.land_use.value
                    )
                    done.carbon[pft, k] += patch.area * (soft + wood)
                    done.wood[pft, k] += patch.area * left * wood
                    done.removed[pft, k] += patch.area * removed
                    by_use[patch.use, k] += patch.area * removed
            sort(stand, place)


@entry_kernel
def take_grass(setup: Setup, stands: Stands, others: Stands) -> None:
    """Give each patch, in place of its own grass, the mean of that on the `others`' land of its use."""
    for k in range(stands.cells.size):
        stand, other = stand_of(stands, k), stand_of(others, k)
        for place in range(stand.cell.patches):
            use = stand.patches[place].use
            for cohort in cohorts_on(stand, place):
                cohort.density *= setup.pfts[cohort.pft].is_tree
            sort(stand, place)
            for source in range(other.cell.patches):
                if other.patches[source].use == use:
                    weight = other.patches[source].area / area_of(other, use, other.cell.patches)
                    for which, cohort in enumerate(cohorts_on(other, source)):
                        density = weight * cohort.density * (not setup.pfts[cohort.pft].is_tree)
                        insert(setup, stand, place, other.cohorts[source], which, density)
            sort(stand, place)
