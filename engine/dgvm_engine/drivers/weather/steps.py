"""The land's steps under the weather, for several cells at once: the canopy's, and the end of each day."""

import math
from typing import NamedTuple

from dgvm_engine.atmosphere.air import FREEZING_POINT
from dgvm_engine.atmosphere.daily_cycle import Step
from dgvm_engine.atmosphere.weather import DAY_SECONDS, Input, WeatherInputs, gather
from dgvm_engine.canopy.exchange import ABSENT, begin_step, exchange, finish_step, set_foliage
from dgvm_engine.canopy.state import Canopies, Column, load_column, new_column, store_column
from dgvm_engine.canopy.water import Water
from dgvm_engine.core.schedule import CANOPY, DAILY, Schedule
from dgvm_engine.disturbance.fire import dry_fuel
from dgvm_engine.numerics.arrays import Floats, Record, Records, floats
from dgvm_engine.numerics.jit import entry_kernel, kernel, routine
from dgvm_engine.numerics.lane_records import load_lanes, room_for, store_lanes
from dgvm_engine.numerics.lanes import WIDTH, Cells, Real, anywhere, given_or, lanes_at, spread, where
from dgvm_engine.plants import climate
from dgvm_engine.plants.phenology import Season, follow_season, turnover_pace
from dgvm_engine.plants.respiration import drought_dormancy, net_production, upkeep_over
from dgvm_engine.plants.state import MONTH_DAYS, YEAR_DAYS, Ground, Vegetation
from dgvm_engine.scheme import is_given, read
from dgvm_engine.soil.dead_wood import daily_rot
from dgvm_engine.soil.water import DEPTHS

SLIGHT_COVER = 0.002
"""Outside its climate, a PFT with less cover than this has no leaves, and is not worked out."""
SOIL_TEMPERATURE = Input.soil_temperature.value
STATURE = floats(*Vegetation._fields)


class Pfts(NamedTuple):
    """Each PFT in a `Column`'s cells."""

    leaves: Records
    tallies: Records
    statures: Records
    """Its part of the `Vegetation`."""


@entry_kernel
def advance(
    canopies: Canopies,
    ground: Ground,
    plants: Vegetation,
    exposure: Floats,
    waited: Floats,
    schedule: Schedule,
    inputs: WeatherInputs,
    segments: tuple[int, int],
    first: int,
    stop: int,
) -> None:
    """Run some cells through a range of segments, which no month's end divides.

    Their disturbance is added to `exposure`, and their seconds to `waited`.
    """
    for segment in range(segments[0], segments[1] * (first == 0)):
        waited[0] += schedule.seconds[segment]
    column, soil_days = new_column(canopies, ground), room_for(ground.soil_days, MONTH_DAYS)
    count = ground.traits.size
    pfts = Pfts(room_for(ground.leaves, count), room_for(ground.tallies, count), room_for(STATURE, count))
    for start in range(first, stop, WIDTH):
        cells, is_acclimated, day = lanes_at(start, stop), False, 0
        load_column(column, canopies, ground, start, stop)
        load_lanes(pfts.leaves, ground.leaves, start, stop)
        load_lanes(pfts.tallies, ground.tallies, start, stop)
        for pft, stature in enumerate(pfts.statures):
            stature.cover, stature.height = plants.cover[pft, cells], plants.height[pft, cells]
            stature.most_lai = plants.most_lai[pft, cells]
        for segment in range(segments[0], segments[1]):
            seconds, due = schedule.seconds[segment], schedule.due[segment]
            gather(column.memory, inputs.weather, segment, cells, seconds)
            gather_others(column.cell, exposure, inputs, segment, cells, seconds)
            if due & (DAILY | CANOPY):
                step = begin_step(canopies, column, schedule, segment, is_acclimated)
                if not is_acclimated:  # leaves change only as a day ends
                    place_foliage(canopies.parameters[0], column.foliage, pfts)
                water = exchange(canopies, column, step)
                book_step(ground.ecology[0], column, pfts, step, water)
                finish_step(canopies, column, step, water, due & DAILY > 0)
                is_acclimated = not due & DAILY
                if due & DAILY:
                    end_day(ground, column, pfts, step.sun.sunset, soil_days[day])
                    day += 1
            count_time(column, pfts, seconds)
        store_column(column, canopies, ground, start, stop)
        store_lanes(pfts.leaves, ground.leaves, start, stop)
        store_lanes(pfts.tallies, ground.tallies, start, stop)
        store_lanes(soil_days[:day], ground.soil_days, start, stop)


@kernel
def gather_others(
    cell: Record, exposure: Floats, inputs: WeatherInputs, segment: int, cells: Cells, seconds: float
) -> None:
    """Add a segment of any given soil temperature to the day's, and of disturbance to the `exposure`."""
    soil = read(inputs.weather[SOIL_TEMPERATURE], segment, 0, cells)
    cell.day_soil_temperature += given_or((soil - FREEZING_POINT) * seconds, 0.0)
    cell.day_soil_seconds += where(math.isnan(soil), 0.0, seconds)
    if is_given(inputs.disturbance) or is_given(inputs.disturbance_by_size):
        pfts, sizes, _ = exposure.shape
        for pft_index in range(pfts):
            for size in range(sizes):
                rate = read(inputs.disturbance, segment, pft_index, cells)
                rate += read(inputs.disturbance_by_size, segment, pft_index * sizes + size, cells)
                exposure[pft_index, size, cells] += rate * seconds


@kernel
def full_lai(pfts: Pfts, pft: int) -> Real:
    """A PFT's LAI at full leaf, under its own canopy: what pays, as far as its plants can carry it."""
    return min(pfts.leaves[pft].full_lai, pfts.statures[pft].most_lai)


@kernel
def count_time(column: Column, pfts: Pfts, seconds: float) -> None:
    """Add a segment to the sums of the albedo, and of each PFT's leaf area and conductance."""
    column.fluxes.albedo_seconds += column.cell.albedo * seconds
    for pft in range(pfts.leaves.size):
        leaves, tally = pfts.leaves[pft], pfts.tallies[pft]
        tally.mean_lai += pfts.statures[pft].cover * full_lai(pfts, pft) * leaves.leafiness * seconds
        tally.mean_conductance += leaves.conductance * seconds


@routine
def place_foliage(parameters: Record, canopy: Records, pfts: Pfts) -> None:
    """Each PFT intercepts light by Beer's law, on the share of the cell that its canopy covers.

    One with no cover yet is worked out too, because its seed from outside depends on what it would earn.
    """
    for pft in range(canopy.size):
        leaves, foliage, cover = pfts.leaves[pft], canopy[pft], pfts.statures[pft].cover
        is_absent = (leaves.suitability == 0.0) & (cover < SLIGHT_COVER)
        leaves.leafiness = where(is_absent, 0.0, leaves.leafiness)
        lai = full_lai(pfts, pft) * leaves.leafiness
        foliage.absorbed = -math.expm1(-parameters.extinction * lai)
        set_foliage(foliage, cover * foliage.absorbed, cover * lai, pfts.statures[pft].height)
        foliage.working_share = where(is_absent, ABSENT, foliage.light_share)


@routine
def book_step(ecology: Record, column: Column, pfts: Pfts, step: Step, water: Water) -> None:
    """Add a step's weather to the sums of its day, and each PFT's GPP less respiration to its carbon."""
    cell, memory, days = column.cell, column.memory, step.seconds / DAY_SECONDS
    cell.day_temperature += days * step.temperature
    cell.day_rain += step.precipitation
    cell.day_drainage += water.drainage
    climate.note_host_water(cell, water.imposed)
    for moment in column.moments[: step.moments]:
        cell.day_demand += climate.potential_evaporation(moment, step.pressure)
    soil = where(memory.days > 0.0, cell.soil_temperature, step.temperature)
    rates = upkeep_over(step.seconds, step.temperature, soil, memory, ecology)
    for pft in range(pfts.leaves.size):
        leaves, foliage, tally = pfts.leaves[pft], column.foliage[pft], pfts.tallies[pft]
        cover, gpp = pfts.statures[pft].cover, foliage.absorbed * foliage.gpp
        gain = net_production(gpp, foliage.absorbed * foliage.dark_respiration, leaves, ecology)
        per_leaf = rates.stem * foliage.height + rates.root * leaves.root_carbon
        per_leaf *= where(foliage.working_share == ABSENT, 0.0, drought_dormancy(foliage.stress, ecology))
        upkeep = -net_production(0.0, per_leaf * full_lai(pfts, pft), leaves, ecology)
        leaves.conductance = foliage.conductance
        leaves.day_stress += days * foliage.stress
        leaves.year_gain += gain
        leaves.year_upkeep += upkeep
        leaves.earned += gain - upkeep
        leaves.store += cover * (gain - upkeep)
        leaves.year_npp += cover * (gain - upkeep)
        cell.year_gpp += cover * gpp
        tally.gpp += cover * gpp
        tally.respiration += cover * (gpp - (gain - upkeep))


@routine
def end_day(ground: Ground, column: Column, pfts: Pfts, sunset: Real, soil_day: Record) -> None:
    """A day's end: each PFT follows the season and sheds its litter onto the `soil_day`."""
    cell, memory, ecology, land = column.cell, column.memory, ground.ecology[0], ground.land[0]
    season = Season(memory.hardening, 24.0 / math.pi * sunset, cell.chill)
    pace, fallen = turnover_pace(ecology, memory.temperature), spread(0.0)
    for pft in range(ground.traits.size):
        leaves, traits, foliage = pfts.leaves[pft], ground.traits[pft], column.foliage[pft]
        litter = max(leaves.store, 0.0) * min(pace * (1.0 / traits.root_lifespan), 1.0) * traits.is_grass
        days = where(foliage.working_share == ABSENT, 0.0, 1.0)
        if anywhere(days > 0.0):
            litter += shed(pfts, pft, traits, ecology, season, pace, days)
            change = 1.0 - leaves.day_stress - leaves.water_stress
            leaves.water_stress += days * foliage.hardiness * change * (1.0 / YEAR_DAYS)
        leaves.day_stress = 0.0
        leaves.store -= litter
        leaves.fresh_litter += litter
        pfts.tallies[pft].local_litter += litter
        fallen += litter
    climate.note_day(cell, ecology)
    dry_fuel(cell, ground.wildfire[0])
    soil_lag = min(memory.days, land.soil_warming_days)
    lagged = cell.soil_temperature + (cell.day_temperature - cell.soil_temperature) / soil_lag
    given = cell.day_soil_temperature / cell.day_soil_seconds
    cell.soil_temperature = where(cell.day_soil_seconds > 0.0, given, lagged)
    soil_day.temperature, soil_day.rot = cell.soil_temperature, daily_rot(cell.soil_temperature, ecology)
    soil_day.wetness = cell.water[0] / (column.site.saturation * DEPTHS[0])
    yearly = YEAR_DAYS * memory.last_evapotranspiration
    cell.evapotranspiration += (yearly - cell.evapotranspiration) / min(memory.days, YEAR_DAYS)
    soil_day.rain, soil_day.drainage = cell.day_rain, cell.day_drainage
    soil_day.litter, soil_day.evapotranspiration = fallen, cell.evapotranspiration
    cell.day_temperature = cell.day_rain = cell.day_demand = cell.day_drainage = 0.0
    cell.day_soil_temperature = cell.day_soil_seconds = 0.0


@kernel
def shed(
    pfts: Pfts, pft: int, traits: Record, ecology: Record, season: Season, pace: Real, days: Real
) -> Real:
    """A PFT's phenology and turnover in 1 or 0 `days`. Returns its local litter per m² of land."""
    leaves, cover, lai = pfts.leaves[pft], pfts.statures[pft].cover, days * full_lai(pfts, pft)
    fallen = follow_season(leaves, traits, ecology, season, leaves.day_stress, days)
    of_leaves = lai * traits.leaf_carbon * (fallen + leaves.leafiness * pace * (1.0 / traits.leaf_lifespan))
    litter = of_leaves + lai * leaves.root_carbon * pace * (1.0 / traits.root_lifespan)
    leaves.earned -= litter
    leaves.year_days += days
    leaves.year_litter += litter
    leaves.year_leaf_litter += of_leaves
    leaves.year_lai += lai
    leaves.year_leafiness += days * leaves.leafiness
    pfts.tallies[pft].leaf_litter += cover * of_leaves
    return cover * litter
