"""A year of land use: crops and pasture, changes of use, and the harvest of wood."""

from dgvm_engine.demography.ed.allometry import plant_carbon
from dgvm_engine.demography.ed.cohorts import sort
from dgvm_engine.demography.ed.counts import count_deaths
from dgvm_engine.demography.ed.disturbance import Event, Origin, all_ages, disturb
from dgvm_engine.demography.ed.litter import remove
from dgvm_engine.demography.ed.patches import area_of
from dgvm_engine.demography.ed.state import AGES, OLDEST, Fate, Setup, Stand, cohorts_on
from dgvm_engine.disturbance.land_use import FLOWS, RANGELAND, USES, Use
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.numerics.jit import kernel, routine
from dgvm_engine.plants.mortality import Cause

ROUNDING = 1e-12
"""A flow that leaves less than this share of its donor takes it all."""
RANGELAND_SLOT = 0
"""The place in a cell's `asked` of natural land that becomes rangeland: that of natural to natural."""
YOUNG_SLOT = Use.secondary.value * USES
"""That of a harvest of young secondary land: the place of secondary to natural."""
HARVEST_SEASONS = 0.958, 0.458
"""The share of the year after which fields are harvested, north and south: mid-December and mid-June."""


@routine
def harvest_in_place(
    setup: Setup, stand: Stand, place: int, grass: float, trees: float, left: float, fate: int
) -> None:
    """Harvest or graze shares of a patch's grass and trees, without making a new patch of its land."""
    patch = stand.patches[place]
    for cohort in cohorts_on(stand, place):
        taken = cohort.density * (trees if setup.pfts[cohort.pft].is_tree else grass)
        cohort.density -= taken
        plants = patch.area * taken
        count_deaths(stand, cohort, plants, plants * plant_carbon(cohort), Cause.land_use.value)
        stand.tallies[cohort.pft].disturbance_litter += plants * (cohort.active + cohort.structural) * left
        soft, wood = taken * cohort.active, taken * cohort.structural
        remove(setup, stand, patch, cohort.pft, soft, wood, left, patch.use, fate)
    sort(stand, place)


@routine
def harvest_and_graze(setup: Setup, stand: Stand) -> None:
    """Harvest crops. Graze pasture, and clear its trees unless the natural vegetation is open."""
    management, natural = setup.management[0], Use.natural.value
    has_natural = area_of(stand, natural, stand.cell.patches) > 0.0
    is_open = has_natural and stand.cell.fuel[natural] <= management.forest_carbon
    for place in range(stand.cell.patches):
        if stand.patches[place].use == Use.crop.value:
            harvest_in_place(setup, stand, place, 1.0, 1.0, management.crop_litter, Fate.crop_harvest.value)
        elif stand.patches[place].use == Use.pasture.value:
            grazed, left = management.grazed_share, management.pasture_litter
            harvest_in_place(setup, stand, place, grazed, 1.0 - is_open, left, Fate.grazing.value)


@kernel
def conversion(setup: Setup, source: int, target: int) -> Event:
    """The disturbance that takes land from one use to another.

    Land is cleared for any use but secondary. To that it comes by a wood harvest, by abandonment or as
    rangeland.
    """
    management = setup.management[0]
    if source * USES + target == RANGELAND_SLOT:
        return Event(source, Use.secondary.value, Origin.rewilding.value, 1.0, Fate.clearing.value, False)
    if source == target or (source == Use.natural.value and target == Use.secondary.value):
        left = management.wood_litter
        return Event(source, target, Origin.clearing.value, left, Fate.wood_harvest.value, True)
    if target == Use.secondary.value:
        is_field = source != Use.plantation.value
        origin = Origin.abandonment.value if is_field else Origin.rewilding.value
        return Event(source, target, origin, 1.0, Fate.clearing.value, is_field)
    return Event(source, target, Origin.clearing.value, management.clearing_litter, Fate.clearing.value, True)


@kernel
def _leaves(source: int, target: int) -> bool:
    """Whether a flow takes land out of its use, or else harvests it."""
    slot = source * USES + target
    return slot != YOUNG_SLOT and (target != source or slot == RANGELAND_SLOT)


@routine
def convert(setup: Setup, stand: Stand, elders: int, source: int, shares: Floats) -> None:
    """Take the flows out of one land use. If they are more than it has, all are cut in proportion."""
    asked, total = stand.cell.asked[source * USES :], 0.0
    for target in range(USES):
        total += asked[target] * _leaves(source, target)
    area = area_of(stand, source, elders)
    stand.tally.capped_area += max(total - area, 0.0)
    for target in range(USES):
        if _leaves(source, target) and asked[target] > 0.0 and area > 0.0:
            share = asked[target] / max(total, area)
            share = 1.0 if share > 1.0 - ROUNDING else share
            area -= disturb(setup, stand, elders, conversion(setup, source, target), all_ages(shares, share))
            total -= asked[target]


@routine
def harvest_wood(setup: Setup, stand: Stand, elders: int, use: int, maturity: float, shares: Floats) -> None:
    """Cut the area asked: mature stands alike, then younger ones from the oldest down.

    Of a plantation every mature stand is cut, asked or not. A harvest of young secondary land takes the
    stands that are not mature alike, and mature ones only where those are too few.
    """
    mature, young, wanted = 0.0, 0.0, stand.cell.asked[use * USES + use]
    all_ages(shares, 0.0)  # first, the area of each age
    for patch in stand.patches[:elders]:
        for age in range(AGES * (patch.use == use)):
            shares[age] += patch.by_age[age]
            mature += patch.by_age[age] * (age >= maturity)
            young += patch.by_age[age] * (age < maturity)
    wanted_young = stand.cell.asked[YOUNG_SLOT] * (use == Use.secondary.value)
    of_young = min(wanted_young / young, 1.0) if young > 0.0 else 0.0
    wanted += max(wanted_young - young, 0.0)
    of_mature = 1.0 if use == Use.plantation.value or wanted >= mature else wanted / mature
    wanted = max(wanted - mature, 0.0)
    for age in range(OLDEST, -1, -1):
        if age >= maturity:
            shares[age] = of_mature
        elif shares[age] > 0.0:
            cut = min(wanted, shares[age] * (1.0 - of_young))
            shares[age], wanted = min(of_young + cut / shares[age], 1.0), wanted - cut
    stand.tally.capped_area += wanted
    disturb(setup, stand, elders, conversion(setup, use, use), shares)


@routine
def change_use(setup: Setup, stand: Stand, shares: Floats) -> None:
    """Take the year's flows, all from the land as it was before any."""
    elders, management = stand.cell.patches, setup.management[0]
    for source in range(USES):
        convert(setup, stand, elders, source, shares)
    for use, maturity in (
        (Use.secondary.value, management.secondary_maturity),
        (Use.plantation.value, management.plantation_rotation),
    ):
        harvest_wood(setup, stand, elders, use, maturity, shares)


FLOW_SLOTS = tuple(
    RANGELAND_SLOT if key == RANGELAND else int(source * USES + target)
    for key, (source, target) in FLOWS.items()
)
