"""Where plants can live: limits of temperature, drought that kills, and the survival of seedlings."""

import math

from dgvm_engine.ecosystem.fire import fuel_dryness
from dgvm_engine.ecosystem.leaves import ramp
from dgvm_engine.ecosystem.state import YEAR_DAYS
from dgvm_engine.land.canopy.water import LATENT_HEAT, psychrometric_constant
from dgvm_engine.land.weather import GROWING_BASE
from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel

CLIMATE_YEARS = 15
"""The span of the running means of climate."""
MAKKINK = 0.65
ROOT_OVERLAP = 0.5
"""The excess of `root_crowding` at which it kills at the full rate. At half of it no seedling survives."""


@kernel
def potential_evaporation(moment: Record, pressure: float) -> float:
    """A moment's potential evaporation [mm] by Makkink's formula, 0.65 Δ/(Δ + γ) × short-wave radiation/λ."""
    share = moment.slope / (moment.slope + psychrometric_constant(pressure))
    return MAKKINK * share * moment.shortwave * moment.seconds / LATENT_HEAT


@kernel
def note_host_water(cell: Record, imposed: float) -> None:
    """Count the water that a host adds to the soil [mm] as rain, so that groundwater can sustain a forest."""
    cell.water_deficit -= imposed
    cell.fuel_deficit -= imposed


@kernel
def note_day(cell: Record, ecology: Record, wildfire: Record) -> None:
    """Take a day's weather into the water deficits, and into the sums of its month and year."""
    shortfall = cell.day_demand - cell.day_rain
    cell.water_deficit = max(cell.water_deficit * (1.0 - 1.0 / ecology.deficit_days) + shortfall, 0.0)
    cell.fuel_deficit = min(max(cell.fuel_deficit + shortfall, 0.0), wildfire.curing_deficit)
    cell.month_days += 1.0
    cell.month_temperature += cell.day_temperature
    cell.month_deficit += cell.water_deficit
    cell.month_demand += cell.day_demand
    cell.month_dryness += fuel_dryness(cell, wildfire)
    cell.year_warmth += max(cell.day_temperature - GROWING_BASE, 0.0)


@kernel
def note_month(cell: Record) -> None:
    """Take a month into the running means, and every twelfth the year too."""
    days, is_first = max(cell.month_days, 1.0), cell.months % 12 == 0
    temperature = cell.month_temperature / days
    cell.year_coldest = temperature if is_first else min(cell.year_coldest, temperature)
    cell.year_warmest = temperature if is_first else max(cell.year_warmest, temperature)
    cell.months += 1
    weight = 1.0 / min(cell.months, 12 * CLIMATE_YEARS)
    cell.usual_deficit += weight * (cell.month_deficit / days - cell.usual_deficit)
    cell.usual_demand += weight * (cell.month_demand * YEAR_DAYS / days - cell.usual_demand)
    cell.usual_dryness += weight * (cell.month_dryness / days - cell.usual_dryness)
    cell.month_days = cell.month_temperature = cell.month_deficit = cell.month_demand = cell.month_dryness = (
        0.0
    )
    if cell.months % 12 == 0:
        cell.coldest += 12.0 * weight * (cell.year_coldest - cell.coldest)
        cell.warmest += 12.0 * weight * (cell.year_warmest - cell.warmest)
        cell.warmth += 12.0 * weight * (cell.year_warmth - cell.warmth)
        cell.last_gpp, cell.year_gpp, cell.year_warmth = cell.year_gpp, 0.0, 0.0


@kernel
def suitability(traits: Record, ecology: Record, cell: Record) -> float:
    """How far temperature allows a PFT's seedlings: 0 at any of its limits, and 1 well inside them all."""
    return (
        ramp(cell.coldest, traits.coldest_winter, ecology.limit_width)
        * ramp(-cell.coldest, -traits.mildest_winter, ecology.limit_width)
        * ramp(cell.warmest, traits.coolest_summer, ecology.limit_width)
        * ramp(cell.warmth, traits.least_warmth, ecology.warmth_width * traits.least_warmth)
    )


@kernel
def root_need(traits: Record, ecology: Record, cell: Record) -> float:
    """The factor on a tree's fine roots. Its leaves need more where water is short, or cold soil is poor."""
    dry = ramp(cell.usual_deficit / max(cell.usual_demand, 1.0), 0.0, ecology.full_aridity)
    cold = 1.0 - ramp(max(cell.warmth, ecology.poorest_warmth), 0.0, 2.0 * ecology.easy_warmth)
    return 1.0 + traits.is_tree * (ecology.dry_roots * dry**2 + ecology.cold_roots * cold**2)


@kernel
def root_crowding(traits: Record, ecology: Record, cell: Record, tree_cover: float) -> float:
    """The ground that the trees' roots need, over that which there is. The drier it is, the more each needs.

    So rain sets an upper bound on tree cover, as it does in savannas (Sankaran et al. 2005). Shrubs draw on
    the same water as the trees, and so leave the gaps of a dry woodland to grass.
    """
    spread = (cell.usual_deficit / traits.closing_deficit) ** ecology.rooting_power
    return tree_cover * spread * (not traits.is_grass)


@kernel
def seedling_survival(
    traits: Record, ecology: Record, cell: Record, leaves: Record, fire: float, crowding: float
) -> float:
    """The share of a PFT's seedlings that live to be recruits, under fires at this rate [yr-1].

    Grass comes back from fire and drought. A deciduous tree holds its own only where it has a season of rest.
    """
    if traits.is_grass:
        return leaves.suitability
    tolerated = traits.seedling_drought * (max(cell.usual_demand, 1.0) / 1000.0) ** ecology.drought_adaptation
    hazard = (cell.usual_deficit / tolerated) ** ecology.drought_power + ecology.seedling_years * fire
    rested = ramp(leaves.rest, traits.least_rest, ecology.warmth_width * traits.least_rest)
    room = 1.0 - ramp(crowding, 1.0, ROOT_OVERLAP / 2.0)
    return leaves.suitability * rested * room * math.exp(-hazard) * (cell.months >= 12)


@kernel
def stress_mortality(traits: Record, ecology: Record, cell: Record, thirst: float, crowding: float) -> float:
    """Mortality [yr-1] by frost, by the pace of life in a warm climate, and by drought.

    `thirst` is the share of the last year's photosynthesis that drought took.
    """
    frost = ramp(-cell.coldest, -traits.coldest_winter, ecology.limit_width) * (cell.months >= 12)
    drought = ramp(thirst, traits.tolerated_stress, 1.0 - traits.tolerated_stress)
    return (
        ecology.frost_mortality * frost
        + traits.warmth_mortality * ramp(cell.warmth, ecology.easy_warmth, ecology.easy_warmth)
        + traits.drought_mortality * drought**2
        + ecology.crowding_mortality * ramp(crowding, 1.0, ROOT_OVERLAP)
    )
