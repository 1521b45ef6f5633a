"""ED's month and year: cohorts share carbon by their light, grow and die, and patches turn over."""

from collections.abc import Mapping

import numpy as np

from dgvm_engine.demography.ed import cohorts, patches
from dgvm_engine.demography.ed.census import count_stocks
from dgvm_engine.demography.ed.decomposition import add_local_litter
from dgvm_engine.demography.ed.disturbance import fall, open_gaps
from dgvm_engine.demography.ed.fire import burn, note_fuel
from dgvm_engine.demography.ed.growth import drop_unclaimed, feed
from dgvm_engine.demography.ed.history import HISTORY_INPUTS
from dgvm_engine.demography.ed.land_use import (
    FLOW_SLOTS,
    HARVEST_SEASONS,
    YOUNG_SLOT,
    change_use,
    harvest_and_graze,
)
from dgvm_engine.demography.ed.light import catch_light, count_leaf_area, open_ground, room_for_tillers
from dgvm_engine.demography.ed.mortality import apply_exposure, apply_mortality
from dgvm_engine.demography.ed.recruitment import disperse, plant, plant_all, recruit
from dgvm_engine.demography.ed.start import SOIL_POOLS
from dgvm_engine.demography.ed.state import CELL_FLUXES, Setup, Stand, Stands, Workspace, cohorts_on, stand_of
from dgvm_engine.demography.ed.vegetation import Ed, Steps
from dgvm_engine.demography.ed.viability import growing_up, life_in_the_open
from dgvm_engine.demography.protocol import Felled, Month, MonthlyPlants
from dgvm_engine.demography.sizes import CLASS_MIDDLES, SIZE_STEP, SIZES
from dgvm_engine.disturbance.land_use import FARMED_COVER, FLOWS, REMOVALS, YOUNG_HARVEST, Use
from dgvm_engine.disturbance.products import PRODUCT_FLUXES
from dgvm_engine.numerics.arrays import Flags, Floats
from dgvm_engine.numerics.jit import entry_kernel, routine
from dgvm_engine.plants.mortality import Cause, old_age_mortality, shade_mortality
from dgvm_engine.plants.viability import least_assimilate, seed_rain
from dgvm_engine.scheme import Outputs, PerInputs, Series, values_in


@entry_kernel
def plant_land(setup: Setup, stands: Stands, has_inventory: Flags) -> None:
    """Start a run: plant all land but that of an inventory."""
    for k in range(stands.cells.size):
        stand = stand_of(stands, k)
        for place in range(stand.cell.patches):
            if not (has_inventory[k] and stand.patches[place].use == Use.natural.value):
                plant_all(setup, stand, place)
            cohorts.sort(stand, place)
        count_leaf_area(setup, stand)


@entry_kernel
def take_month(
    setup: Setup, stands: Stands, supply: Floats, years: float, work: Workspace, first: int, stop: int
) -> None:
    """Spend the `supply` (cell, pft) of some cells. If the month ends a year, `end_year` must follow."""
    for k in range(first, stop):
        stand, caught, kept = stand_of(stands, k), work.by_pft, work.by_use[0]
        catch_light(setup, stand, caught)
        for pft_index in range(kept.size):
            kept[pft_index] = supply[k, pft_index] * (1.0 - setup.pfts[pft_index].branch_share)
        for place in range(stand.cell.patches):
            patch = stand.patches[place]
            for cohort in cohorts_on(stand, place):
                pft, light_share = (
                    setup.pfts[cohort.pft],
                    cohort.density * cohort.gain / max(caught[cohort.pft], 1e-300),
                )
                branches = light_share * supply[k, cohort.pft] * pft.branch_share
                add_local_litter(setup, stand, patch, cohort.pft, branches)
                stand.tallies[cohort.pft].demographic_litter += patch.area * branches
                light = feed(setup, stand, patch, cohort, kept, caught, years)
                background = pft.baseline_mortality + old_age_mortality(pft, cohort.diameter)
                cohort.mortality = background + shade_mortality(pft, light, cohort.diameter)
                apply_mortality(setup, stand, patch, cohort, years, background, Cause.shade.value)
                fall(setup, stand, patch, cohort, years)
            cohorts.sort(stand, place)
        drop_unclaimed(setup, stand, supply[k], caught)
        disperse(setup, stand, work.by_use)
        for place in range(stand.cell.patches):
            recruit(setup, stand, place, work.by_use, room_for_tillers(setup, stand, place), work.by_pft)
            sow_gaps(setup, stand, place, False, years)
        end_month(setup, stand)
        count_leaf_area(setup, stand)


@routine
def sow_gaps(setup: Setup, stand: Stand, place: int, of_trees: bool, years: float) -> None:
    """Give a patch's open ground so many years' seedlings from outside, of its trees or of its grass."""
    gap = open_ground(setup, stand, place)[0 if of_trees else 1]
    for pft_index in range(setup.pfts.size):
        if setup.pfts[pft_index].is_tree == of_trees:
            plant(setup, stand, place, pft_index, years * setup.pfts[pft_index].seed_rain * gap)


@routine
def end_month(setup: Setup, stand: Stand) -> None:
    """Death by the month's exposure, and the fusing and splitting of cohorts."""
    apply_exposure(setup, stand)
    for place in range(stand.cell.patches):
        cohorts.fuse_and_split(setup, stand, place)
    note_fuel(setup, stand)
    stand.cell.months += 1
    stand.cell.month = (stand.cell.month + 1) % 12


@entry_kernel
def farm(
    setup: Setup, stands: Stands, season: float, years: float, work: Workspace, first: int, stop: int
) -> None:
    """Harvest, graze and sow again, where the harvest falls in a step of `years` about a `season`."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        harvest = HARVEST_SEASONS[0] if stand.site.latitude >= 0.0 else HARVEST_SEASONS[1]
        if (season + years / 2.0 - harvest) % 1.0 < years:
            harvest_and_graze(setup, stand)
            for place in range(stand.cell.patches):
                if stand.patches[place].use == Use.crop.value:
                    plant_all(setup, stand, place)
                    cohorts.sort(stand, place)
            count_leaf_area(setup, stand)


@entry_kernel
def end_year(setup: Setup, stands: Stands, work: Workspace, first: int, stop: int) -> None:
    """Ageing, fire, gaps, changes of land use, the fusing of patches, and trees' seed rain."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        patches.grow_older(stand)
        elders = stand.cell.patches
        burn(setup, stand, elders, work.by_age)
        open_gaps(setup, stand, elders, work.by_age)
        elders = stand.cell.patches
        change_use(setup, stand, work.by_age)
        for place in range(elders, stand.cell.patches):
            plant_all(setup, stand, place)
        patches.fuse_alike(setup, stand, work.traits)
        for place in range(stand.cell.patches):
            sow_gaps(setup, stand, place, True, 1.0)
            cohorts.fuse_and_split(setup, stand, place)
        count_leaf_area(setup, stand)
        stand.cell.years += 1


@entry_kernel
def recount_leaves(setup: Setup, stands: Stands) -> None:
    """Find the leaf area of cohorts that have been changed between two steps."""
    for k in range(stands.cells.size):
        count_leaf_area(setup, stand_of(stands, k))


STEPS = Steps(plant_land, end_year, count_stocks, recount_leaves)


class EdByMonth(MonthlyPlants[Ed]):
    """Cohorts on patches that are handed their carbon by a host. There is land use, but no fire or soil."""

    more_inputs: tuple[str, ...] = (*FLOWS, YOUNG_HARVEST)
    gathered: tuple[str, ...] = more_inputs
    """Those that `gather_more` takes in."""
    kernel = staticmethod(take_month)

    def __init__(self, demography: Ed, fluxes: tuple[str, ...] = ()) -> None:
        products = PRODUCT_FLUXES if demography.products else ()
        fluxes = "harvest", "capped_area", *REMOVALS, *products, *fluxes
        super().__init__(demography, demography.pfts, fluxes)
        slots = dict(zip(FLOWS, FLOW_SLOTS, strict=True)) | {YOUNG_HARVEST: YOUNG_SLOT}
        self._flows = PerInputs(
            lambda inputs: [(inputs[key], slots[key]) for key in self.gathered if len(inputs[key].values)]
        )

    def take_month(self, month: Month) -> None:
        self.demography.clear_tallies()
        self.grow(month)
        for pool in (*SOIL_POOLS, "dead_wood", "passive") if month.ends_year else ():  # they are the host's
            self.demography.stands.patches[pool] = 0.0

    def grow(self, month: Month) -> None:
        """Take the monthly step and, if it is due, the yearly one."""
        ed = self.demography
        ed.stands.populations["exposure"] = month.exposure.transpose(2, 0, 1)
        ed.stands.seeding[:], ed.stands.survival[:] = month.seeding.T, month.survival.T
        ed.run(self.kernel, 4, month.supply.T.copy(), month.years)
        self.farm(month)
        if month.ends_year:
            ed.end_year()

    def farm(self, month: Month) -> None:
        """Harvest and graze the fields whose season it is."""
        if self.demography.stands.patches["use"].max() >= Use.crop:
            self.demography.run(farm, 1, month.season, month.years)

    def census(self) -> Outputs:
        """It has no LAI by land use or age, which would not follow the host's phenology."""
        wanted = *self.reported, "cohorts", "patches", "area", "product_carbon", *FARMED_COVER
        outputs = self.demography.report(1.0).only(wanted)
        others = outputs.without("lai")
        return outputs._replace(by_land_use=others.by_land_use, by_patch_age=others.by_patch_age)

    def carbon_by_size(self) -> Floats:
        cell, _, living, plants = self.demography.living()
        carbon = np.zeros((len(self.pfts), SIZES, len(self.demography.stands.cells)))
        size = np.minimum(living["diameter"] / 100 / SIZE_STEP, SIZES - 1).astype(int)
        np.add.at(carbon, (living["pft"], size, cell), plants * (living["active"] + living["structural"]))
        return carbon

    def felled(self) -> Felled:
        return self.demography.felled()

    def least_assimilate(self) -> Floats:
        setup, needs = self.demography.setup, []
        for k, pft in enumerate(setup.pfts):
            plants, rain = growing_up(setup, k), seed_rain(pft["seed_rain"], pft["seeding_assimilate"])
            crowns = pft["crown_scale"] * plants["diameter"] ** pft["crown_exponent"]
            needs.append(
                least_assimilate(life_in_the_open(setup, plants, crowns, rain)) / (1.0 - pft["branch_share"])
            )
        return np.array(needs)

    def gather_more(self, inputs: Mapping[str, Series], seconds: Floats, segments: tuple[int, int]) -> None:
        for series, slot in self._flows(inputs):
            for segment in range(*segments):
                area = values_in(series, segment)[0] * seconds[segment]
                self.demography.stands.cells["asked"][:, slot] += area

    def class_heights(self) -> Floats:
        pfts = self.pfts[:, None]
        diameters = np.minimum(100 * CLASS_MIDDLES, pfts["mature_diameter"])
        return pfts["height_scale"] * diameters ** pfts["height_exponent"]


class EdOnSoil(EdByMonth):
    """The same under weather, on patches that keep their litter and soil, and that burn."""

    more_inputs = (*HISTORY_INPUTS, YOUNG_HARVEST)
    gathered = (YOUNG_HARVEST,)
    """`PatchSoil` gathers the others, in its kernel of each day."""

    def __init__(self, demography: Ed) -> None:
        of_soil = "soil_respiration", "burned_area", "fire_emission", "litter_overdraft"
        super().__init__(demography, (*CELL_FLUXES, *of_soil))

    def take_month(self, month: Month) -> None:
        self.grow(month)

    def census(self) -> Outputs:
        return self.demography.report(1.0)
