"""What a cell remembers, and what it counts up during a call."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from dgvm_engine.arrays import Record, Records
from dgvm_engine.jit import macro
from dgvm_engine.land.hydrology import FLUXES, STORES
from dgvm_engine.land.uses import USES
from dgvm_engine.land.weather import GATHERED
from dgvm_engine.records import Table
from dgvm_engine.sizes import SIZES

OLDEST = 200
"""Land that is older counts as this old [yr]."""
AGES = OLDEST + 1
AGE_STEP = 10
"""The width of a class of age in the outputs [yr]. The last has no upper limit."""
AGE_CLASSES = OLDEST // AGE_STEP + 1
MONTH_DAYS = 30
"""Phenology follows the mean temperature of so many days."""

PATCH_FLUXES = ("gpp", "npp", "soil_respiration")

COHORT: Table = {
    "pft": ("", "Index of the PFT"),
    "density": ("m-2", "Plants on a m² of the patch"),
    "active": ("kg", "Living carbon of a plant: leaves, fine roots and sapwood"),
    "structural": ("kg", "Its structural carbon"),
    "seed": ("kg", "Its seed since the last monthly step"),
    "gain": ("kg", "Its NPP since the last step of growth"),
    "sunlit_gain": ("kg", "What that would have been in full light"),
    "fed_gain": ("kg", "What it would have been with nitrogen to spare"),
    "balance": ("kg", "NPP less turnover in the last months", 12),
    "sunlit_balance": ("kg", "The same in full light", 12),
    "mortality": ("yr-1", "Mortality in this month"),
    "nitrogen_openness": ("1", "fN"),
    "leafless": ("", "Whether it has shed its leaves"),
    "diameter": ("cm", "Diameter"),
    "height": ("m", "Height"),
    "active_per_leaf": ("1", "Living carbon over that of leaves"),
    "full_active": ("kg", "The living carbon that its size allows"),
    "active_per_wood": ("1", "How that rises with structural carbon"),
    "light_level": ("1", "Its place in the leaf tables"),
}
PATCH: Table = {
    **STORES,
    "use": ("", "Land use: natural, secondary, plantation, crop or pasture"),
    "origin": ("", "What made it: treefall, fire, clearing, abandonment or rewilding"),
    "area": ("1", "Share of the cell's land"),
    "by_age": ("1", "That share, by years since disturbance", AGES),
    "cohorts": ("", "Count of cohorts"),
    "shallow_status": ("1", "Running mean of the top layer's water status"),
    "deep_status": ("1", "That of the second layer's"),
    "fast": ("kg m-2", "Carbon in metabolic litter"),
    "structural": ("kg m-2", "Carbon in structural litter"),
    "slow": ("kg m-2", "Carbon in soil organic matter"),
    "fast_nitrogen": ("kg m-2", "Nitrogen in metabolic litter"),
    "mineral_nitrogen": ("kg m-2", "Mineral nitrogen"),
    **{name: ("kg m-2", f"{name} not yet booked; zero between calls") for name in PATCH_FLUXES},
}
POPULATION: Table = {
    "leaf_area": ("m2 m-2", "Leaf area"),
    "conductance": ("m s-1", "Canopy conductance on the last day"),
    "exposure": ("1", "Disturbance since the last monthly step, by diameter class", SIZES),
}
CELL: Table = {
    **GATHERED,
    "patches": ("", "Count of patches"),
    "months": ("", "Monthly steps taken"),
    "month": ("", "The month of the calendar, from 0; −1 until the first day"),
    "years": ("", "Yearly steps taken"),
    "waited": ("", "Days since the last step of growth"),
    "albedo": ("1", "Albedo of the surface"),
    "recent_temperature": ("degC", "That of the last days", MONTH_DAYS),
    "month_days": ("d", "Days in each month since the last yearly step", 12),
    "month_warmth": ("K d", "Their sum of air temperature", 12),
    "month_daylight": ("h", "Their hours of daylight", 12),
    "month_rain": ("mm", "Their precipitation", 12),
    "deficits": ("mm", "Mean potential evaporation less precipitation by month, a year ago and now", 24),
    "drought": ("d mm yr-1", "Drought index"),
    "fuel": ("kg m-2", "Mean carbon above ground in each land use, so far this year", USES),
    "fire_risk": ("yr-1", "Φ of each land use, before suppression and the cap", USES),
    "year_seconds": ("s", "Time since the last yearly step"),
    "suppression_seconds": ("s", "The given suppression factor × that time"),
    "suppression": ("1", "The factor used at the last yearly step"),
    "target_seconds": ("s", "The time for which a burned area has been given"),
    "target": ("1", "That area"),
    "humus_sum": ("kg m-2", "Carbon that has entered the slow pool since the soil was last settled"),
    "slow_decay_sum": ("kg m-2", "Carbon that has left it"),
    "asked": ("1", "Area asked to go from each land use to each since the last yearly step", USES * USES),
}

YEAR_SUMS = (
    *("month_days", "month_warmth", "month_daylight", "month_rain", "fuel", "asked"),
    *("year_seconds", "suppression_seconds", "target", "target_seconds"),
)


class Fate(IntEnum):
    """Why carbon leaves the site."""

    fire_emission = 0
    clearing = 1
    wood_harvest = 2
    crop_harvest = 3
    grazing = 4


PFT_FLUXES = ("gpp", "respiration", "local_litter", "demographic_litter", "removal")
PFT_TALLY = np.dtype([(name, "f8") for name in (*PFT_FLUXES, "leaf_area_seconds", "conductance_seconds")])
USE_FLUXES = (*PATCH_FLUXES, "seed_input", "burned_area")
USE_TALLY = np.dtype([*((name, "f8") for name in USE_FLUXES), ("removed", "f8", (len(Fate),))])
CELL_FLUXES = (*FLUXES, "nitrogen_input", "nitrogen_loss", "capped_area", "unburned_area")
CELL_TALLY = np.dtype([(name, "f8") for name in (*CELL_FLUXES, "albedo_seconds")])


class Resolution(NamedTuple):
    """How finely the equations are solved."""

    growth_days: int = 4
    cohort_tolerance: float = 0.2
    """The relative difference of diameter below which cohorts fuse."""
    cohort_lai: float = 0.5
    """The most that one cohort may have."""
    patch_tolerance: float = 0.3
    """The relative difference of age, and of carbon by PFT and size, below which patches fuse."""


class Setup(NamedTuple):
    """What is the same for every cell. The record arrays have one record, or one for each PFT."""

    kinds: Records
    seedlings: Records
    leaves: Records
    rules: Records
    decay: Records
    fire: Records
    management: Records
    land: Records
    resolution: Resolution
    most_patches: int
    """In one land use."""
    nitrogen_limits: bool
    year_days: float


class Stand(NamedTuple):
    """One cell's part of every array. Tallies are per m² of its land."""

    site: Record
    """Its latitude, elevation and soil."""
    cell: Record
    populations: Records
    patches: Records
    cohorts: Records
    """(patch, cohort), tallest first. The last of a row is spare, for sorting."""
    tallies: Records
    """(pft)"""
    use_tallies: Records
    age_tallies: Records
    tally: Record


@macro
def cohorts_on(stand: Stand, place: int) -> Records:
    """Those of one patch."""
    return stand.cohorts[place, : stand.patches[place].cohorts]
