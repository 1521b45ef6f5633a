"""What a plot remembers, and what it counts up during a call.

State files have the same fields under every parameter set. Those of weather, seasons, water and soil are kept
up only by the published model.
"""

from typing import NamedTuple

from dgvm_engine.atmosphere.weather import GATHERED
from dgvm_engine.core.records import StateTable, real, whole
from dgvm_engine.demography.seib.neighbours import Index
from dgvm_engine.demography.sizes import SIZES
from dgvm_engine.numerics.arrays import Floats, Ints, Record, Records, floats
from dgvm_engine.numerics.jit import macro
from dgvm_engine.plants.mortality import CAUSES
from dgvm_engine.soil.decomposition import SUMS
from dgvm_engine.soil.report import OVER_TIME
from dgvm_engine.soil.water import FLUXES, STORES

DISK = 0.1
"""The depth of a crown disk [m]."""
PRUNED_DISKS = 10
CLIMATE_YEARS = 20
STRATA = 5
"""The classes of diameter in which deaths are sampled: under 5, 10, 20 and 40 cm, and the rest."""
AGE_STEP = 20
"""The width of an age class [yr]. There are as many as of diameter, and the last has no upper limit."""

_PLANT: StateTable = {
    "leaf": real("g", "Leaves"),
    "root": real("g", "Fine roots"),
    "stock": real("g", "Stock"),
    "available": real("g", "Assimilate not yet spent"),
    "flush_days": whole("d", "Days left in which the stock is turned into leaves"),
    "year_npp": real("g", "NPP since the last yearly step"),
}
TREE: StateTable = {
    **_PLANT,
    "pft": whole("1", "Index of the PFT"),
    "age": whole("yr", "Age"),
    "x": real("m", "Stem, from the west edge"),
    "y": real("m", "Stem, from the south edge"),
    "crown_x": real("m", "Centre of the crown, from the west edge"),
    "crown_y": real("m", "Centre of the crown, from the south edge"),
    "radius": real("m", "Radius of the crown"),
    "height": real("m", "Height"),
    "bottom": whole("1", "Lowest disk of the crown"),
    "top": whole("1", "One above its highest disk"),
    "diameter": real("m", "Diameter of the trunk"),
    "heartwood": real("m2", "Square of the heartwood's diameter"),
    "trunk": real("g", "Trunk, branches and coarse roots"),
    "first_disk": whole("1", "Where its disks start in the plot's light"),
    "year_leaf_area": real("m2 d", "Leaf area × days since the last yearly step"),
    "top_profit": real("g", "Profit of the top disk since the last yearly step"),
    "low_profit": real("g", "Profit of each of the lowest disks since the last yearly step", PRUNED_DISKS),
}
POPULATION: StateTable = {
    **_PLANT,
    "ground": real("m2", "Ground that a grass holds"),
    "in_leaf": whole("1", "Whether it is the growing season"),
    "phase_days": whole("d", "Days since the season began or ended"),
    "days_in_leaf": real("d", "Days in leaf since the last yearly step"),
    "last_days_in_leaf": real("d", "Days in leaf in the last year"),
    "streak": whole("d", "Days in a row that a grass's optimal LAI has been positive, or (−) not"),
    "water_stress": real(
        "1", "Running mean, over a grass's days in leaf, of 1 − its water status", saved_as="thirst"
    ),
    "optimal_lai": real("m2 m-2", "A grass's optimal LAI on each of the last days", 7),
    "warmth_in_leaf": real("K d", "Temperature × days in leaf since the last yearly step"),
    "growing_temperatures": real("degC", "Mean temperature in leaf of the last years", CLIMATE_YEARS),
    "heat": real("K d", "Degree-days above the heat limit since the last yearly step"),
    "month_status": real("d", "Sum of its water status since the last monthly step"),
    "dry_months": whole("1", "Months in a row until now that were dry for it"),
    "year_dry_months": whole("1", "Most dry months in a row since the last yearly step"),
    "dry_spells": real("1", "Most dry months in a row in each of the last years, up to 12", CLIMATE_YEARS),
    "last_npp": real("g", "NPP of the PFT in the last year"),
    "leaf_area": real("m2", "Leaf area"),
    "conductance": real("m s-1", "Canopy conductance on the last day"),
    "cover": real("1", "Share of the plot under its crowns, seen from above"),
    "exposure": real("1", "Disturbance since the last monthly step, by diameter class", SIZES),
}
PLOT: StateTable = {
    **GATHERED,
    **STORES,
    **SUMS,
    "trees": whole("1", "Count of trees"),
    "disks": whole("1", "Count of crown disks"),
    "light_age": whole("d", "Days since direct light was traced; 0 if it must be traced again"),
    "draws": whole("1", "Random numbers drawn"),
    "until_death": real("1", "Chances of death left until the next, by stratum; 0 if not drawn", STRATA),
    "litter": real("g", "Litter"),
    "fast_soil": real("g", "Faster soil organic matter"),
    "slow_soil": real("g", "Slow soil organic matter"),
    "recent_temperature": real("degC", "Air temperature on each of the last days", 60),
    "recent_status": real("1", "Water status of the last days", 10),
    "spring_warmth": real("K d", "Degree-days above 5 °C since midwinter"),
    "chill_days": real("d", "Days below 5 °C since late autumn"),
    "last_season_day": real("d", "Days since midwinter, on the last day"),
    "month_days": real("d", "Days since the last monthly step"),
    "month_temperature": real("K d", "Sum of air temperature since the last monthly step"),
    "month_soil_temperature": real("K d", "Sum of soil temperature since the last monthly step"),
    "month_wetness": real("d", "Sum of the top layer's saturation since the last monthly step"),
    "years": whole("1", "Yearly steps taken"),
    "year_days": real("d", "Days since the last yearly step"),
    "year_temperature": real("K d", "Sum of air temperature since the last yearly step"),
    "year_precipitation": real("mm", "Precipitation since the last yearly step"),
    "year_evapotranspiration": real("mm", "Evapotranspiration since the last yearly step"),
    "year_gdd0": real("K d", "Degree-days above 0 °C since the last yearly step"),
    "year_gdd5": real("K d", "Degree-days above 5 °C since the last yearly step"),
    "year_fire_days": real("d", "Sum of the daily terms of eq. 40 since the last yearly step"),
    "year_gpp": real("g", "GPP since the last yearly step"),
    "year_months": whole("1", "Months since the last yearly step"),
    "year_coldest": real("degC", "Coldest month since the last yearly step"),
    "year_warmest": real("degC", "Warmest month since the last yearly step"),
    "year_lai": real("m2 m-2", "Largest LAI since the last yearly step"),
    "coldest": real("degC", "Coldest month of the last years", CLIMATE_YEARS),
    "warmest": real("degC", "Warmest month of the last years", CLIMATE_YEARS),
    "gdd5": real("K d", "Degree-days above 5 °C of the last years", CLIMATE_YEARS),
    "last_evapotranspiration": real("mm", "Evapotranspiration of the last year"),
    "last_gpp": real("g", "GPP of the last year"),
    "years_since_fire": whole("1", "Years since fire or bare ground"),
    "burned": whole("1", "Whether it burned at the last yearly step"),
    "biome": whole("1", "Biome in the last year"),
}

PFT_FLUXES = ("gpp", "respiration", "above_ground", "local_litter", "demographic_litter", "removal")
PFT_TALLY = floats(*PFT_FLUXES, "woody_litter", *OVER_TIME, felled=SIZES, felled_wood=SIZES, dead=CAUSES)
SOIL_FLUXES = ("soil_respiration", "burned_litter", "seed_input")
PLOT_TALLY = floats(*SOIL_FLUXES, *FLUXES, "fires", "albedo_seconds")


class Setup(NamedTuple):
    """What is the same for every plot."""

    pfts: Records
    """The parameters of each PFT."""
    stand_parameters: Records
    """One record of `StandParameters`."""
    side: int
    """The side of a plot [m]."""
    seeds: int
    only_pft: int


class Stand(NamedTuple):
    """One plot's part of every array."""

    site: Record
    """Its latitude, elevation and soil, and the key of its random stream."""
    plot: Record
    populations: Records
    trees: Records
    """The first `plot.trees` are alive. There is room for one on each m², which is the most there can be."""
    light: Floats
    """The share of direct light that reaches each disk."""
    tallies: Records
    tally: Record


class Stands(NamedTuple):
    """The fields of `Stand`, for every plot. A cell's replicates follow one another."""

    sites: Records
    plots: Records
    populations: Records
    trees: Records
    light: Floats
    tallies: Records
    plot_tallies: Records


class Workspace(NamedTuple):
    """One thread's scratch arrays."""

    bins: Index
    diffuse: Floats
    """The share of diffuse light that reaches each layer of disks."""
    by_layer: Floats
    by_pft: Floats
    tops: Floats
    """The height of the tallest crown over each pixel [m]."""
    owners: Ints


@macro
def stand_of(stands: Stands, k: int) -> Stand:
    """The `Stand` of plot `k`: its part of every array."""
    return Stand(
        stands.sites[k],
        stands.plots[k],
        stands.populations[k],
        stands.trees[k],
        stands.light[k],
        stands.tallies[k],
        stands.plot_tallies[k],
    )


class MonthlySupply(NamedTuple):
    """The carbon and seed that the plants are given in a month. Arrays are (cell, pft)."""

    per_light: Floats
    """The dry matter for each m² of leaf in full light [g m-2]."""
    unclaimed: Floats
    """What falls at once [g]: shed branches, and all that a PFT with no leaves was given."""
    offer: Floats
    seeding: Floats
    """The share of its full rain of seedlings that each PFT gets."""
    days: float
    day_of_year: float
    ends_year: bool
