"""What a cell and each of its PFTs remember of the weather, and what they count up during a call."""

from typing import NamedTuple

from dgvm_engine.core.records import StateTable, real, whole
from dgvm_engine.numerics.arrays import Floats, Records, floats
from dgvm_engine.soil.decomposition import SUMS
from dgvm_engine.soil.water import FLUXES, STORES

YEAR_DAYS = 365.0
CELL: StateTable = {
    **STORES,
    **SUMS,
    "litter": real("kg m-2", "Carbon in litter, unless the scheme has a soil of its own"),
    "dead_wood": real("kg m-2", "Carbon in the wood of dead plants, likewise"),
    "fast_soil": real("kg m-2", "Carbon in the faster soil pool"),
    "slow_soil": real("kg m-2", "Carbon in the passive pool"),
    "soil_temperature": real("degC", "Soil temperature"),
    "day_soil_temperature": real("K s", "Sum of any given soil temperature since the day began"),
    "day_soil_seconds": real("s", "The time for which it was given"),
    "day_temperature": real("K d", "Sum of air temperature since the day began"),
    "day_rain": real("mm", "Precipitation since the day began"),
    "day_demand": real("mm", "Potential evaporation since the day began"),
    "day_drainage": real("mm", "Drainage since the day began"),
    "evapotranspiration": real("mm", "Running mean of a year's evapotranspiration"),
    "water_deficit": real("mm", "Potential evaporation less precipitation of late"),
    "deficit_guess": real("1", "Share of its first, guessed value that the water deficit still holds"),
    "fuel_deficit": real("mm", "The same, up to what dries the fuel"),
    "months": whole("1", "Monthly steps taken"),
    "month_days": real("d", "Days since the last monthly step"),
    "month_temperature": real("K d", "Sum of air temperature since the last monthly step"),
    "month_deficit": real("mm d", "Sum of the water deficit since the last monthly step"),
    "month_demand": real("mm", "Potential evaporation since the last monthly step"),
    "month_dryness": real("d", "Sum of the fuel's dryness since the last monthly step"),
    "year_coldest": real("degC", "Coldest month of this year"),
    "year_warmest": real("degC", "Warmest month of this year"),
    "year_warmth": real("K d", "Degree-days above 5 °C of this year"),
    "year_gpp": real("kg m-2", "GPP of this year"),
    "last_gpp": real("kg m-2", "GPP of the last year"),
    "coldest": real("degC", "Running mean of the coldest month"),
    "warmest": real("degC", "Running mean of the warmest month"),
    "warmth": real("K d", "Running mean of a year's degree-days above 5 °C"),
    "usual_deficit": real("mm", "Running mean of the water deficit"),
    "usual_demand": real("mm yr-1", "Running mean of potential evaporation"),
    "usual_dryness": real("1", "Running mean of the fuel's dryness"),
    "chill": real("d", "Days under 5 °C of late"),
    "suppression": real("1", "Factor on the rate of fire"),
}
LEAVES: StateTable = {
    "wanted_lai": real("m2 m-2", "Leaf area index at full leaf that its production pays for"),
    "full_lai": real("m2 m-2", "Leaf area index at full leaf, as it follows that"),
    "leafiness": real("1", "Leaf area over that at full leaf"),
    "conductance": real("m s-1", "Canopy conductance in the last step"),
    "day_stress": real("d", "Sum since the day began of the share of photosynthesis that soil water allows"),
    "water_stress": real(
        "1", "Running mean of the share of photosynthesis that drought takes, on warm days", saved_as="thirst"
    ),
    "store": real("kg m-2", "Assimilate not yet handed to the plants, per m² of land: a grass's reserve"),
    "earned": real("kg m-2", "Assimilate since the last monthly step"),
    "fresh_litter": real("kg m-2", "Local litter since the last monthly step, per m² of land"),
    "year_days": real("d", "Days of this year on which it was worked out"),
    "year_gain": real("kg m-2", "NPP of this year, before the upkeep of stems and roots"),
    "year_upkeep": real("kg m-2", "That upkeep"),
    "year_litter": real("kg m-2", "Litter of leaves and fine roots of this year"),
    "year_leaf_litter": real("kg m-2", "That of leaves alone"),
    "year_lai": real("d", "Sum of the leaf area index at full leaf over this year"),
    "year_leafiness": real("d", "Sum of leafiness over this year"),
    "year_npp": real("kg m-2", "NPP of this year, per m² of land"),
    "last_npp": real("kg m-2", "NPP of the last year, per m² of land"),
    "fuel": real("kg m-2", "Leaves that died in the last year"),
    "rest": real("1", "Running mean of the share of the year without leaves"),
    "root_carbon": real("kg m-2", "Carbon in fine roots, for each m² of leaf at full leaf"),
    "nutrient_cost": real("1", "Share of its gain of carbon that it pays for nutrients"),
    "suitability": real("1", "How far temperature allows its seedlings"),
}
"""One PFT's. Amounts are per m² of its own canopy, unless they say otherwise."""

PFT_FLUXES = ("gpp", "respiration", "local_litter", "leaf_litter", "mean_lai", "mean_conductance")
PFT_TALLY = floats(*PFT_FLUXES)
CELL_TALLY = floats(*FLUXES, "albedo_seconds")
MONTH_DAYS = 31


class Ground(NamedTuple):
    """Parameters, and arrays by cell or by cell and PFT."""

    traits: Records
    """The `PlantTraits` of each PFT, with `is_tree` and `is_grass`."""
    ecology: Records
    wildfire: Records
    land: Records

    sites: Records
    cells: Records
    leaves: Records
    tallies: Records
    cell_tallies: Records
    soil_days: Records
    """(cell, day): the days of the last run of the kernel, as records of `SOIL_DAY`."""


class Vegetation(NamedTuple):
    """What the scheme's plants were like at their last monthly step, as (pft, cell)."""

    cover: Floats
    """The share of the land whose light each PFT catches. Their sum is that under the canopy."""
    most_lai: Floats
    """The leaf area that the plants can carry, over that cover."""
    height: Floats


class PlantResults(NamedTuple):
    """The outputs that change with every step, as (pft + 1, cell) with the whole cell last."""

    gpp: Floats
    respiration: Floats
    npp: Floats
    local_litter: Floats
    leaf_litter: Floats
    mean_lai: Floats
    mean_conductance: Floats
    lai: Floats
    conductance: Floats
    carbon: Floats
    above_ground_carbon: Floats
