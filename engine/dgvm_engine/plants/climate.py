"""The climate that plants respond to: running means of temperature and of the water deficit."""

import numpy as np

from dgvm_engine.atmosphere.weather import GROWING_BASE
from dgvm_engine.canopy.water import LATENT_HEAT, psychrometric_constant
from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import equation, kernel
from dgvm_engine.numerics.lanes import Real, where
from dgvm_engine.plants.state import YEAR_DAYS

MAKKINK = 0.65


@kernel
def potential_evaporation(moment: Record, pressure: Real) -> Real:
    """A moment's potential evaporation [mm] by Makkink's formula, 0.65 Δ/(Δ + γ) × short-wave radiation/λ."""
    share = moment.slope / (moment.slope + psychrometric_constant(pressure))
    return MAKKINK / LATENT_HEAT * share * moment.shortwave * moment.seconds


@equation
def aridity(usual_deficit: Real, usual_demand: Real, full: float) -> Real:
    """From 0 to 1: the square of the water deficit over potential evaporation, as a share of the `full`."""
    return np.minimum(usual_deficit / (full * np.maximum(usual_demand, 1.0)), 1.0) ** 2


@kernel
def note_host_water(cell: Record, imposed: Real) -> None:
    """Count the water that a host adds to the soil [mm] as rain, so that groundwater can sustain a forest."""
    cell.water_deficit -= imposed
    cell.fuel_deficit -= imposed


@kernel
def note_day(cell: Record, ecology: Record) -> None:
    """Take a day's weather into the water deficit, and into the sums of its month and year."""
    shortfall, kept = cell.day_demand - cell.day_rain, 1.0 - 1.0 / ecology.deficit_days
    cell.water_deficit = max(cell.water_deficit * kept + shortfall, 0.0)
    cell.deficit_guess *= where(cell.water_deficit > 0.0, kept, 0.0)

    cell.month_days += 1.0
    cell.month_temperature += cell.day_temperature
    cell.month_deficit += cell.water_deficit
    cell.month_demand += cell.day_demand

    cell.year_warmth += max(cell.day_temperature - GROWING_BASE, 0.0)
    cell.chill += (cell.day_temperature < GROWING_BASE) - cell.chill / ecology.chill_memory


@kernel
def forget_guess(cell: Record, ecology: Record, guess: float) -> None:
    """After a first year, give a water deficit that started from a `guess` the history of many such years.

    It would else take years to build up in a dry climate, and trees would establish meanwhile.
    """
    share, cell.deficit_guess = cell.deficit_guess, 0.0
    if share > 0.0 and cell.water_deficit > guess:
        lacked = (cell.water_deficit - guess) / (1.0 - share)
        cell.water_deficit += lacked * share
        cell.usual_deficit += lacked * (1.0 - share) * ecology.deficit_days / YEAR_DAYS


@kernel
def note_month(cell: Record, ecology: Record) -> None:
    """Take a month into the running means, and every twelfth the year too."""
    days, is_first = max(cell.month_days, 1.0), cell.months % 12 == 0
    temperature = cell.month_temperature / days
    cell.year_coldest = temperature if is_first else min(cell.year_coldest, temperature)
    cell.year_warmest = temperature if is_first else max(cell.year_warmest, temperature)
    cell.months += 1
    weight = 1.0 / min(cell.months, 12 * ecology.climate_years)
    cell.usual_deficit += weight * (cell.month_deficit / days - cell.usual_deficit)
    cell.usual_demand += weight * (cell.month_demand * YEAR_DAYS / days - cell.usual_demand)
    cell.usual_dryness += weight * (cell.month_dryness / days - cell.usual_dryness)
    cell.month_days = cell.month_temperature = cell.month_deficit = 0.0
    cell.month_demand = cell.month_dryness = 0.0
    if cell.months % 12 == 0:
        cell.coldest += 12.0 * weight * (cell.year_coldest - cell.coldest)
        cell.warmest += 12.0 * weight * (cell.year_warmest - cell.warmest)
        cell.warmth += 12.0 * weight * (cell.year_warmth - cell.warmth)
        cell.last_gpp, cell.year_gpp, cell.year_warmth = cell.year_gpp, 0.0, 0.0
