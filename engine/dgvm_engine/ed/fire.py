"""The drought index and the rate of fire (Hurtt et al. 2002, appendix 1)."""

import math

from dgvm_engine.ed.allometry import above_ground
from dgvm_engine.ed.disturbance import Event, Origin, all_ages, disturb
from dgvm_engine.ed.patches import area_of
from dgvm_engine.ed.state import Fate, Setup, Stand, cohorts_on
from dgvm_engine.land.land_use import USES, Use
from dgvm_engine.land.weather import Day
from dgvm_engine.numerics.arrays import Floats, Record
from dgvm_engine.numerics.jit import kernel, routine

LEAST_HEAT_INDEX = 5.0
"""The floor of Thornthwaite's heat index: his formula has a pole where no month is warm."""
LONGEST_DAY = 16.3
"""The longest day that potential evaporation counts [h]: Thornthwaite's tables end at a latitude of 50°."""
INDEX_PER_MM = 360.0
"""The index counts 30 days a month of a deficit that is given as a yearly rate."""


@kernel
def note_day(cell: Record, day: Day) -> None:
    """Add a day's temperature, daylight and rain to the month's sums, for the drought index."""
    month = cell.month = cell.month if cell.month >= 0 else round(day.of_year * 12.0 / 365.0) % 12
    cell.month_days[month] += 1.0
    cell.month_warmth[month] += day.temperature
    cell.month_daylight[month] += min(day.sun.hours, LONGEST_DAY)
    cell.month_rain[month] += day.precipitation


@routine
def note_fuel(setup: Setup, stand: Stand) -> None:
    """Add this month's carbon above ground to the year's mean fuel in each land use [kg m-2]."""
    for place in range(stand.cell.patches):
        patch, fuel = stand.patches[place], 0.0
        for cohort in cohorts_on(stand, place):
            fuel += cohort.density * above_ground(cohort, setup.pfts[cohort.pft], setup.stand_parameters[0])
        stand.cell.fuel[patch.use] += (
            fuel * patch.area / (12.0 * area_of(stand, patch.use, stand.cell.patches))
        )


@kernel
def thornthwaite(temperature: float, heat_index: float, daylight_hours: float) -> float:
    """A month's potential evaporation [mm] by Thornthwaite's formula, from its mean temperature [°C]."""
    heat = max(heat_index, LEAST_HEAT_INDEX)
    power = ((6.75e-7 * heat - 7.71e-5) * heat + 0.0179) * heat + 0.492
    return 16.2 * daylight_hours / 360.0 * (10.0 * max(temperature, 0.0) / heat) ** power


@kernel
def drought_index(deficits: Floats) -> float:
    """The mean, over the second of two years, of the deficit run up in up to 12 dry months in a row."""
    total = 0.0
    for month in range(12, 24):
        for back in range(12):
            if deficits[month - back] <= 0.0:
                break
            total += deficits[month - back]
    return INDEX_PER_MM * total / 12.0


@routine
def assess(setup: Setup, cell: Record) -> None:
    """Find the drought index and each land use's rate of fire, Φ [yr-1], as a year ends.

    The first year counts as its own predecessor.
    """
    fire, heat = setup.fire[0], 0.0
    for month in range(12):
        heat += (max(cell.month_warmth[month] / cell.month_days[month], 0.0) / 5.0) ** 1.51
    for month in range(12):
        demand = thornthwaite(
            cell.month_warmth[month] / cell.month_days[month], heat, cell.month_daylight[month]
        )
        deficit = demand - cell.month_rain[month]
        last = cell.deficits[12 + month]
        cell.deficits[12 + month] += (deficit - last) / min(cell.years + 1.0, fire.drought_years)
        cell.deficits[month] = last if cell.years else deficit
    cell.drought = drought_index(cell.deficits)
    for use in range(USES):
        burns = use not in (Use.plantation.value, Use.crop.value)
        cell.fire_risk[use] = (
            burns * fire.scale * cell.fuel[use] * (cell.drought / fire.drought_scale) ** fire.drought_exponent
        )


@routine
def burn(setup: Setup, stand: Stand, elders: int, shares: Floats) -> None:
    """Burn the year's share of each land use."""
    fire = setup.fire[0]
    for use in range(USES):
        rate = min(stand.cell.suppression * stand.cell.fire_risk[use], fire.most_rate)
        event = Event(use, use, Origin.fire.value, 1.0 - fire.combustion, Fate.fire_emission.value, True)
        if rate > 0.0:
            stand.use_tallies[use].burned_area += disturb(
                setup, stand, elders, event, all_ages(shares, -math.expm1(-rate))
            )
