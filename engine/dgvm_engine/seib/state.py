"""What a plot remembers, and what it counts up during a call.

Each table gives a field's units, its meaning and, for an array, its length.
"""

from typing import NamedTuple

import numpy as np

from dgvm_engine.arrays import Floats, Record, Records
from dgvm_engine.land.hydrology import FLUXES, STORES
from dgvm_engine.land.soil_carbon import SUMS
from dgvm_engine.land.weather import GATHERED
from dgvm_engine.records import Table
from dgvm_engine.sizes import SIZES

DISK = 0.1
"""The depth of a crown disk [m]."""
PRUNED_DISKS = 10
CLIMATE_YEARS = 20
AGE_STEP = 20
"""The width of an age class [yr]. There are as many as of diameter, and the last has no upper limit."""

_PLANT: Table = {
    "leaf": ("g", "Leaves"),
    "root": ("g", "Fine roots"),
    "stock": ("g", "Stock"),
    "available": ("g", "Assimilate not yet spent"),
    "flush_days": ("d", "Days left in which the stock is turned into leaves"),
    "year_npp": ("g", "NPP since the last yearly step"),
}
TREE: Table = {
    **_PLANT,
    "pft": ("", "Index of the PFT"),
    "age": ("yr", "Age"),
    "x": ("m", "Stem, from the west edge"),
    "y": ("m", "Stem, from the south edge"),
    "crown_x": ("m", "Centre of the crown, from the west edge"),
    "crown_y": ("m", "Centre of the crown, from the south edge"),
    "radius": ("m", "Radius of the crown"),
    "height": ("m", "Height"),
    "bottom": ("", "Lowest disk of the crown"),
    "top": ("", "One above its highest disk"),
    "diameter": ("m", "Diameter of the trunk"),
    "heartwood": ("m2", "Square of the heartwood's diameter"),
    "trunk": ("g", "Trunk, branches and coarse roots"),
    "first_disk": ("", "Where its disks start in the plot's light"),
    "year_leaf_area": ("m2 d", "Leaf area × days since the last yearly step"),
    "top_profit": ("g", "What the top disk has earned since then"),
    "low_profit": ("g", "What each of the lowest has", PRUNED_DISKS),
}
POPULATION: Table = {
    **_PLANT,
    "ground": ("m2", "Ground that a grass holds"),
    "in_leaf": ("", "Whether it is the growing season"),
    "phase_days": ("d", "Days since the season began or ended"),
    "days_in_leaf": ("d", "Days in leaf since the last yearly step"),
    "last_days_in_leaf": ("d", "Days in leaf in the last year"),
    "streak": ("d", "Days in a row that a grass's optimal LAI has been positive, or (−) not"),
    "thirst": ("1", "Running mean, over a grass's days in leaf, of 1 − its water status"),
    "optimal_lai": ("m2 m-2", "That of the last days", 7),
    "warmth_in_leaf": ("K d", "Temperature × days in leaf since the last yearly step"),
    "growing_temperatures": ("degC", "Mean temperature in leaf of the last years", CLIMATE_YEARS),
    "heat": ("K d", "Degree-days above the heat limit since the last yearly step"),
    "month_status": ("d", "Sum of its water status since the last monthly step"),
    "dry_months": ("", "Months in a row until now that were dry for it"),
    "year_dry_months": ("", "The most of those since the last yearly step"),
    "dry_spells": ("", "Those of the last years, up to 12", CLIMATE_YEARS),
    "last_npp": ("g", "NPP of the PFT in the last year"),
    "leaf_area": ("m2", "Leaf area"),
    "conductance": ("m s-1", "Canopy conductance on the last day"),
    "cover": ("1", "Share of the plot under its crowns, seen from above"),
    "exposure": ("1", "Disturbance since the last monthly step, by diameter class", SIZES),
}
PLOT: Table = {
    **GATHERED,
    **STORES,
    **SUMS,
    "trees": ("", "Count of trees"),
    "disks": ("", "Count of crown disks"),
    "light_age": ("d", "Days since direct light was traced; 0 if it must be traced again"),
    "draws": ("", "Random numbers drawn"),
    "litter": ("g", "Litter"),
    "fast_soil": ("g", "Faster soil organic matter"),
    "slow_soil": ("g", "Slow soil organic matter"),
    "recent_temperature": ("degC", "That of the last days", 60),
    "recent_status": ("1", "Water status of the last days", 10),
    "spring_warmth": ("K d", "Degree-days above 5 °C since midwinter"),
    "chill_days": ("d", "Days below 5 °C since late autumn"),
    "last_season_day": ("d", "Days since midwinter, on the last day"),
    "month_days": ("d", "Days since the last monthly step"),
    "month_temperature": ("K d", "Sum of air temperature since then"),
    "month_soil_temperature": ("K d", "Sum of soil temperature since then"),
    "month_wetness": ("d", "Sum of the top layer's saturation since then"),
    "years": ("", "Yearly steps taken"),
    "year_days": ("d", "Days since the last yearly step"),
    "year_temperature": ("K d", "Sum of air temperature since then"),
    "year_precipitation": ("mm", "Precipitation since then"),
    "year_evapotranspiration": ("mm", "Evapotranspiration since then"),
    "year_gdd0": ("K d", "Degree-days above 0 °C since then"),
    "year_gdd5": ("K d", "Degree-days above 5 °C since then"),
    "year_fire_days": ("d", "Sum of the daily terms of eq. 40 since then"),
    "year_gpp": ("g", "GPP since then"),
    "year_months": ("", "Months since then"),
    "year_coldest": ("degC", "Coldest month since then"),
    "year_warmest": ("degC", "Warmest month since then"),
    "year_lai": ("m2 m-2", "Largest LAI since then"),
    "coldest": ("degC", "Coldest month of the last years", CLIMATE_YEARS),
    "warmest": ("degC", "Warmest month of the last years", CLIMATE_YEARS),
    "gdd5": ("K d", "Degree-days above 5 °C of the last years", CLIMATE_YEARS),
    "last_evapotranspiration": ("mm", "That of the last year"),
    "last_gpp": ("g", "That of the last year"),
    "years_since_fire": ("", "Years since fire or bare ground"),
    "burned": ("", "Whether it burned at the last yearly step"),
    "biome": ("", "Its class in the last year"),
}

PFT_FLUXES = ("gpp", "respiration", "above_ground", "local_litter", "demographic_litter", "removal")
PFT_TALLY = np.dtype([(name, "f8") for name in (*PFT_FLUXES, "leaf_area_seconds", "conductance_seconds")])
SOIL_FLUXES = ("soil_respiration", "burned_litter", "seed_input")
PLOT_TALLY = np.dtype([(name, "f8") for name in (*SOIL_FLUXES, *FLUXES, "fires", "albedo_seconds")])


class Setup(NamedTuple):
    """What is the same for every plot."""

    kinds: Records
    """(pft)"""
    rules: Records
    """(1)"""
    land: Records
    """(1)"""
    decay: Records
    """(1): `land` with the parameters of soil carbon."""
    side: int
    """[m]"""
    light_interval: int
    """[d]"""
    seeds: int
    only_pft: int
    has_fire: bool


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
