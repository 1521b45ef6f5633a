"""What a cell remembers, and what it counts up during a call.

State files have the same fields under every parameter set. Those of weather, water, seasons and a cohort's
past balance are kept up only by the published model.
"""

from enum import IntEnum
from typing import NamedTuple

from dgvm_engine.atmosphere.weather import GATHERED
from dgvm_engine.core.records import StateTable, real, whole
from dgvm_engine.demography.protocol import LITTER_PARTS
from dgvm_engine.demography.sizes import SIZES
from dgvm_engine.disturbance.land_use import USES
from dgvm_engine.numerics.arrays import Floats, Record, Records, floats
from dgvm_engine.numerics.jit import macro
from dgvm_engine.plants.mortality import CAUSES
from dgvm_engine.soil.report import OVER_TIME
from dgvm_engine.soil.water import FLUXES, STORES

OLDEST = 200
"""Land that is older counts as this old [yr]."""
AGES = OLDEST + 1
AGE_STEP = 10
"""The width of a class of age in the outputs [yr]. The last has no upper limit."""
AGE_CLASSES = OLDEST // AGE_STEP + 1
MONTH_DAYS = 30
"""Phenology follows the mean temperature of so many days."""

PATCH_FLUXES = ("gpp", "npp", "soil_respiration")

COHORT: StateTable = {
    "pft": whole("1", "Index of the PFT"),
    "density": real("m-2", "Plants on a m² of the patch"),
    "active": real("kg", "Living carbon of a plant: leaves, fine roots and sapwood"),
    "structural": real("kg", "Structural carbon of a plant"),
    "seed": real("kg", "Seed of a plant since the last monthly step"),
    "gain": real("kg", "NPP of a plant since the last step of growth"),
    "sunlit_gain": real("kg", "NPP of a plant since the last step of growth, had it been in full light"),
    "fed_gain": real("kg", "NPP of a plant since the last step of growth, had it had nitrogen to spare"),
    "balance": real("kg", "NPP less turnover in the last months", 12),
    "sunlit_balance": real("kg", "NPP less turnover in the last months, had it been in full light", 12),
    "mortality": real("yr-1", "Mortality in this month"),
    "nitrogen_openness": real("1", "fN, share of the time that nitrogen lets stomata open"),
    "leafless": whole("1", "Whether it has shed its leaves"),
    "diameter": real("cm", "Diameter"),
    "height": real("m", "Height"),
    "active_per_leaf": real("1", "Living carbon over that of leaves"),
    "full_active": real("kg", "The living carbon that its size allows"),
    "active_per_wood": real("1", "Rise of the living carbon allowed with structural carbon"),
    "light_level": real("1", "Its place in the leaf tables"),
}
PATCH: StateTable = {
    **STORES,
    "use": whole("1", "Land use: natural, secondary, plantation, crop or pasture"),
    "origin": whole("1", "What made it: treefall, fire, clearing, abandonment or rewilding"),
    "area": real("1", "Share of the cell's land"),
    "by_age": real("1", "Share of the cell's land, by years since disturbance", AGES),
    "cohorts": whole("1", "Count of cohorts"),
    "shallow_status": real("1", "Running mean of the top layer's water status"),
    "deep_status": real("1", "Running mean of the second layer's water status"),
    "fast": real("kg m-2", "Carbon in metabolic litter"),
    "structural": real("kg m-2", "Carbon in structural litter"),
    "dead_wood": real("kg m-2", "Carbon in the wood of dead trees. As published, that is structural litter"),
    "slow": real("kg m-2", "Carbon in soil organic matter"),
    "passive": real("kg m-2", "Carbon in the passive pool"),
    "fast_nitrogen": real("kg m-2", "Nitrogen in metabolic litter"),
    "mineral_nitrogen": real("kg m-2", "Mineral nitrogen"),
    **{name: real("kg m-2", f"{name} not yet booked; zero between calls") for name in PATCH_FLUXES},
}
POPULATION: StateTable = {
    "leaf_area": real("m2 m-2", "Leaf area"),
    "conductance": real("m s-1", "Canopy conductance on the last day"),
    "exposure": real("1", "Disturbance since the last monthly step, by diameter class", SIZES),
}
CELL: StateTable = {
    **GATHERED,
    "patches": whole("1", "Count of patches"),
    "months": whole("1", "Monthly steps taken"),
    "month": whole("1", "The month of the calendar, from 0; −1 until the first day"),
    "years": whole("1", "Yearly steps taken"),
    "waited": whole("1", "Days since the last step of growth"),
    "albedo": real("1", "Albedo of the surface"),
    "recent_temperature": real("degC", "Air temperature on each of the last days", MONTH_DAYS),
    "month_days": real("d", "Days in each month since the last yearly step", 12),
    "month_warmth": real("K d", "Sum of air temperature in each month since the last yearly step", 12),
    "month_daylight": real("h", "Hours of daylight in each month since the last yearly step", 12),
    "month_rain": real("mm", "Precipitation in each month since the last yearly step", 12),
    "deficits": real("mm", "Mean potential evaporation less precipitation by month, a year ago and now", 24),
    "drought": real("d mm yr-1", "Drought index"),
    "fuel": real("kg m-2", "Mean carbon above ground in each land use, so far this year", USES),
    "fire_risk": real("yr-1", "Φ of each land use, before suppression and the cap", USES),
    "year_seconds": real("s", "Time since the last yearly step"),
    "suppression_seconds": real("s", "The given suppression factor × that time"),
    "suppression": real("1", "The factor used at the last yearly step"),
    "target_seconds": real("s", "The time for which a burned area has been given"),
    "target": real("1", "Burned area asked for since the last yearly step"),
    "humus_sum": real("kg m-2", "Carbon that has entered the slow pool since the soil was last settled"),
    "slow_decay_sum": real("kg m-2", "Carbon that has left the slow pool since the soil was last settled"),
    "asked": real("1", "Area asked to go from each land use to each since the last yearly step", USES * USES),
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
PFT_TALLY = floats(*PFT_FLUXES, *LITTER_PARTS, *OVER_TIME, felled=SIZES, felled_wood=SIZES)
USE_FLUXES = (*PATCH_FLUXES, "seed_input", "litter_overdraft", "burned_area")
USE_TALLY = floats(*USE_FLUXES, removed=len(Fate))
CELL_FLUXES = ("nitrogen_input", "nitrogen_loss", "capped_area", "unburned_area")
CELL_TALLY = floats(*FLUXES, *CELL_FLUXES, "albedo_seconds", "timber")


COUNTS = floats("edge", "deaths", "ingrowth", "growth", "at_risk", "growing", dead=CAUSES)
"""The `Turnover` of one PFT's class of diameter, which starts at the `edge` [m]."""

LAYER = floats("cover", "shade", "seen", "light")
"""The crowns in a layer of height: their area, that times their opacity, and then their mean share of sky
above them and of the light of the open.
"""


class Resolution(NamedTuple):
    """How finely the equations are solved."""

    growth_days: int = 4
    cohort_tolerance: float = 0.2
    """The relative difference of diameter below which cohorts fuse."""
    cohort_lai: float = 0.5
    """The most LAI that one cohort may have."""
    patch_tolerance: float = 0.3
    """The relative difference of age, and of carbon by PFT and size, below which patches fuse."""


class Setup(NamedTuple):
    """What is the same for every cell. The record arrays have one record, or one for each PFT."""

    pfts: Records
    seedlings: Records
    leaves: Records
    stand_parameters: Records
    decay: Records
    fire: Records
    management: Records
    resolution: Resolution
    most_patches: int
    """The most patches that one land use may have."""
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
    seeding: Floats
    """The share of its seedlings from outside that each PFT gets in this month."""
    survival: Floats
    """The share of its own seedlings that the climate and fire leave."""
    counts: Records
    """(pft, class): the `COUNTS` of a survey. Without one there are no classes."""
    layers: Records
    """Scratch for the `LAYER`s of one patch."""
    tallies: Records
    """The fluxes of each PFT since the call began."""
    use_tallies: Records
    age_tallies: Records
    tally: Record


@macro
def cohorts_on(stand: Stand, place: int) -> Records:
    """The cohorts of the patch at this `place`, tallest first."""
    return stand.cohorts[place, : stand.patches[place].cohorts]


class Stands(NamedTuple):
    """The fields of `Stand`, for every cell."""

    sites: Records
    cells: Records
    populations: Records
    patches: Records
    cohorts: Records
    seeding: Floats
    survival: Floats
    counts: Records
    layers: Records
    tallies: Records
    use_tallies: Records
    age_tallies: Records
    cell_tallies: Records


class Workspace(NamedTuple):
    """One thread's scratch arrays."""

    by_pft: Floats
    by_use: Floats
    """Scratch of the shape (use, pft)."""
    by_age: Floats
    traits: Floats
    """What patches are compared by, as (patch, trait)."""


@macro
def stand_of(stands: Stands, k: int) -> Stand:
    """The `Stand` of cell `k`: its part of every array."""
    return Stand(
        stands.sites[k],
        stands.cells[k],
        stands.populations[k],
        stands.patches[k],
        stands.cohorts[k],
        stands.seeding[k],
        stands.survival[k],
        stands.counts[k],
        stands.layers[k],
        stands.tallies[k],
        stands.use_tallies[k],
        stands.age_tallies[k],
        stands.cell_tallies[k],
    )
