"""A cell's days under the weather: one big leaf for each PFT, on one column of soil."""

import math
from typing import NamedTuple

import numpy as np

from dgvm_engine.arrays import Floats, Record, Records
from dgvm_engine.jit import entry_kernel, kernel, routine
from dgvm_engine.land.evaporation import MOLAR_VOLUME
from dgvm_engine.land.hydrology import FLUXES, STORES, Canopy, adopt_moisture, move_water
from dgvm_engine.land.parameters import CARBON_FRACTION
from dgvm_engine.land.photosynthesis import GRAMS_PER_HOUR, layer_rate, leaf_on
from dgvm_engine.land.respiration import ROOT_NITROGEN, warmth_effect
from dgvm_engine.land.soil_carbon import SUMS, decompose, soil_activity
from dgvm_engine.land.soil_water import DEPTHS, water_status
from dgvm_engine.land.weather import GATHERED, Day, end_day, gather
from dgvm_engine.records import Table
from dgvm_engine.schedule import DAILY, Schedule
from dgvm_engine.scheme import Series

CARBON_PER_GRAM = CARBON_FRACTION / 1000.0
CLIMATE_YEARS = 20

CELL: Table = {
    **GATHERED,
    **STORES,
    **SUMS,
    "litter": ("kg m-2", "Carbon in litter"),
    "fast_soil": ("kg m-2", "Carbon in the faster soil pool"),
    "slow_soil": ("kg m-2", "Carbon in the slow pool"),
    "month_days": ("d", "Days since the last monthly step"),
    "month_temperature": ("K d", "Sum of air temperature since then"),
    "month_activity": ("d", "Sum of the soil's activity since then"),
    "evapotranspiration": ("mm", "Running mean of a year's evapotranspiration"),
    "months": ("", "Monthly steps taken"),
    "year_coldest": ("degC", "Coldest month of this year"),
    "coldest": ("degC", "Running mean of the coldest month of past years"),
}
LEAVES: Table = {
    "leafiness": ("1", "Leaf area over that at full leaf"),
    "temperature": ("degC", "Running mean of air temperature"),
    "status": ("1", "Running mean of water status"),
    "conductance": ("m s-1", "Canopy conductance on the last day"),
}
PFT_FLUXES = ("gpp", "respiration", "local_litter", "demographic_litter", "mean_lai", "mean_conductance")
PFT_TALLY = np.dtype([(name, "f8") for name in PFT_FLUXES])
CELL_FLUXES = (*FLUXES, "soil_respiration", "seed_input", "mean_albedo")
CELL_TALLY = np.dtype([(name, "f8") for name in CELL_FLUXES])


class Ground(NamedTuple):
    """Parameters, and arrays by cell or by cell and PFT."""

    kinds: Records
    land: Records
    decay: Records
    """`land` with the parameters of soil carbon."""
    sites: Records
    cells: Records
    leaves: Records
    tallies: Records
    cell_tallies: Records


class Plants(NamedTuple):
    """RED's own arrays, (pft, cell) and per m² of land."""

    canopy: Floats
    full_lai: Floats
    assimilate: Floats


@entry_kernel
def live(
    ground: Ground, plants: Plants, schedule: Schedule, weather: tuple[Series, ...], first: int, stop: int
) -> None:
    """Run some cells through segments in which the plants keep their size."""
    for k in range(first, stop):
        cell, leaves, tallies = ground.cells[k], ground.leaves[k], ground.tallies[k]
        for segment in range(schedule.seconds.size):
            seconds = schedule.seconds[segment]
            gather(cell, weather, segment, k, seconds)
            if schedule.due[segment] & DAILY:
                daily(
                    ground,
                    plants,
                    k,
                    end_day(cell, ground.sites[k], ground.land[0], schedule.season[segment]),
                )
            ground.cell_tallies[k].mean_albedo += cell.albedo * seconds
            for pft in range(leaves.size):
                tallies[pft].mean_lai += plants.full_lai[pft, k] * leaves[pft].leafiness * seconds
                tallies[pft].mean_conductance += leaves[pft].conductance * seconds


@kernel
def follow_season(leaves: Record, kind: Record, cell: Record, day: Day, status: float) -> float:
    """Put out leaves or drop them. Returns the share of a full crown that fell."""
    lag = min(cell.days, kind.leaf_days)
    leaves.temperature += (day.temperature - leaves.temperature) / lag
    leaves.status += (status - leaves.status) / lag
    belongs = cell.months < 12 or kind.min_coldest_month <= cell.coldest <= kind.max_coldest_month
    grows = belongs and leaves.temperature >= kind.leaf_temperature and leaves.status >= kind.leaf_status
    before = leaves.leafiness
    leaves.leafiness = min(max(before + (1.0 if grows else -1.0) / lag, 0.0), 1.0)
    return max(before - leaves.leafiness, 0.0)


@routine
def produce(ground: Ground, plants: Plants, k: int, pft: int, day: Day, slant: float) -> None:
    """One PFT's day, per m² of land."""
    kind, site, cell = ground.kinds[pft], ground.sites[k], ground.cells[k]
    leaves, tally, cover = ground.leaves[k, pft], ground.tallies[k, pft], plants.canopy[pft, k]
    fallen = follow_season(leaves, kind, cell, day, water_status(cell.water, site, 0.0, kind.deep_roots))
    lai, par, rate, opening = plants.full_lai[pft, k] * leaves.leafiness, day.direct + day.diffuse, 0.0, 0.0
    if lai > 0.0:
        status = water_status(cell.water, site, day.soil_temperature, kind.deep_roots)
        leaf = leaf_on(day, kind, par, status, math.nan)
        rate, opening = (
            cover * layer_rate(leaf, par, kind.light_extinction * slant, lai / cover),
            leaf.opening,
        )
    leaves.conductance = (kind.stomatal_minimum * lai + opening * rate) * MOLAR_VOLUME

    crown = CARBON_PER_GRAM * plants.full_lai[pft, k] / kind.specific_leaf_area
    foliage, roots = crown * leaves.leafiness, crown / kind.leaf_per_root
    gpp = CARBON_PER_GRAM * GRAMS_PER_HOUR * day.sun.hours * rate
    active = foliage * warmth_effect(day.temperature) + ROOT_NITROGEN * roots * warmth_effect(
        day.soil_temperature
    )
    surplus = gpp - kind.respiration * kind.leaf_nitrogen * active
    npp = min(surplus, surplus * (1.0 - kind.growth_respiration))
    litter = crown * fallen + (foliage * kind.leaf_turnover + roots * kind.root_turnover) / 365.0
    plants.assimilate[pft, k] += npp - litter
    cell.litter += litter
    tally.gpp += gpp
    tally.respiration += gpp - npp
    tally.local_litter += litter


@routine
def daily(ground: Ground, plants: Plants, k: int, day: Day) -> None:
    """The PFTs stand side by side, and draw on the same water."""
    site, cell, land, tally = ground.sites[k], ground.cells[k], ground.land[0], ground.cell_tallies[k]
    adopt_moisture(cell, site, day, tally, 1.0)
    slant = 1.0 / max(day.sun.height, land.lowest_sun)
    lai = shaded = by_trees = conductance = deep = 0.0
    for pft in range(ground.kinds.size):
        produce(ground, plants, k, pft, day, slant)
        kind, leaves, cover = ground.kinds[pft], ground.leaves[k, pft], plants.canopy[pft, k]
        own = plants.full_lai[pft, k] * leaves.leafiness
        shade = -cover * math.expm1(-kind.light_extinction * slant * own / cover) if own > 0.0 else 0.0
        lai, shaded, by_trees = lai + own, shaded + shade, by_trees + shade * kind.is_tree
        conductance, deep = conductance + leaves.conductance, deep + leaves.conductance * kind.deep_roots
    albedo = land.open_albedo + (land.forest_albedo - land.open_albedo) * by_trees / max(shaded, 1e-300)
    canopy = Canopy(
        lai, -math.log(max(1.0 - shaded, 1e-300)), conductance, deep / max(conductance, 1e-300), albedo
    )
    lost = move_water(cell, site, land, day, canopy, tally, 1.0)[0]
    cell.evapotranspiration += (365.0 * lost - cell.evapotranspiration) / min(cell.days, 365)
    cell.month_days += 1.0
    cell.month_temperature += day.temperature
    wetness = cell.water[0] / (site.saturation * DEPTHS[0])
    cell.month_activity += soil_activity(day.soil_temperature, wetness, ground.decay[0].decay_reference)


@entry_kernel
def end_month(ground: Ground, litter: Floats) -> None:
    """Take the month's demographic `litter` (pft, cell), let the soil decay, and note the winters."""
    for k in range(ground.cells.size):
        cell, tally = ground.cells[k], ground.cell_tallies[k]
        for pft in range(ground.kinds.size):
            cell.litter += litter[pft, k]
            ground.tallies[k, pft].demographic_litter += litter[pft, k]
        tally.seed_input -= min(cell.litter, 0.0)  # the minimum cover, where the litter cannot pay for it
        cell.litter = max(cell.litter, 0.0)
        activity, temperature = (
            cell.month_activity / cell.month_days,
            cell.month_temperature / cell.month_days,
        )
        tally.soil_respiration += decompose(cell, ground.decay[0], cell.evapotranspiration, activity)
        cell.year_coldest = min(cell.year_coldest, temperature) if cell.months % 12 else temperature
        cell.month_days = cell.month_temperature = cell.month_activity = 0.0
        cell.months += 1
        if cell.months % 12 == 0:
            cell.coldest += (cell.year_coldest - cell.coldest) / min(cell.months // 12, CLIMATE_YEARS)
