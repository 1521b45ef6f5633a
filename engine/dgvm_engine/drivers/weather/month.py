"""The end of a month under the weather: the carbon and the hazards that the plants are handed."""

from dgvm_engine.demography.assimilate import Hazards
from dgvm_engine.disturbance.fire import fire_rate
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.numerics.jit import entry_kernel
from dgvm_engine.plants.allocation import adjust_leaf_area, reserve_spent, root_need
from dgvm_engine.plants.climate import forget_guess, note_month
from dgvm_engine.plants.establishment import seedling_survival, suitability
from dgvm_engine.plants.mortality import climate_mortality, drought_mortality, root_crowding
from dgvm_engine.plants.nutrients import review_nutrients
from dgvm_engine.plants.state import YEAR_DAYS, Ground, Vegetation


@entry_kernel
def end_month(
    ground: Ground,
    plants: Vegetation,
    tree_cover: Floats,
    exposed: Floats,
    extinction: float,
    assimilate: Floats,
    earned: Floats,
    hazards: Hazards,
) -> None:
    """Take every cell's month into its climate, add to the pool's `assimilate`, and fill in the `hazards`.

    `tree_cover` is that of the land that is wild, and `exposed` (pft, size) the factor on death by drought.
    """
    ecology = ground.ecology[0]
    for k in range(ground.cells.size):
        cell, bare, fuel = ground.cells[k], 1.0, 0.0
        years = cell.month_days / YEAR_DAYS
        note_month(cell, ecology)
        if cell.months == 12:
            forget_guess(cell, ecology, ground.wildfire[0].drought_onset)
        for pft in range(ground.traits.size):
            leaves, traits = ground.leaves[k, pft], ground.traits[pft]
            if cell.months % 12 == 0:
                review_nutrients(leaves, ecology, cell.warmth)
                adjust_leaf_area(leaves, traits, extinction, min(cell.months // 12, ecology.climate_years))
                leaves.root_carbon = traits.root_carbon * root_need(traits, ecology, cell)
                leaves.suitability = suitability(traits, ecology, cell)
            bare -= plants.cover[pft, k]
            fuel = max(fuel, traits.is_grass * leaves.suitability * traits.flammability * leaves.fuel)
        dryness = cell.usual_dryness
        grass_fire = cell.suppression * fire_rate(dryness, dryness, fuel, tree_cover[k], ground.wildfire[0])
        for pft in range(ground.traits.size):
            leaves, traits = ground.leaves[k, pft], ground.traits[pft]
            spent = reserve_spent(leaves.store, -assimilate[pft, k], traits, ecology, bare, years)
            assimilate[pft, k] += spent
            leaves.store -= spent
            earned[pft, k], leaves.earned = leaves.earned, 0.0
            crowding, mortality = root_crowding(traits, ecology, cell, tree_cover[k]), 0.0
            climate_mortality(traits, ecology, cell, crowding, hazards.rates[pft, k])
            for rate in hazards.rates[pft, k]:
                mortality += rate
            hazards.climate[pft, k] = years * mortality
            survival = seedling_survival(traits, ecology, cell, leaves, grass_fire, crowding)
            hazards.seedling_survival[pft, k] = survival
            drought = years * drought_mortality(traits, leaves.water_stress)
            for size in range(exposed.shape[1]):
                hazards.drought[pft, size, k] = drought * exposed[pft, size]
