"""A cell's steps under the weather: those of its canopy, and the end of each day."""

import math

from dgvm_engine.atmosphere.air import FREEZING_POINT
from dgvm_engine.atmosphere.daily_cycle import Step
from dgvm_engine.atmosphere.weather import DAY_SECONDS, Input, WeatherInputs, gather
from dgvm_engine.canopy.exchange import ABSENT, begin_step, exchange, finish_step, set_foliage
from dgvm_engine.canopy.state import Canopies, CanopyWork
from dgvm_engine.canopy.water import Water
from dgvm_engine.core.schedule import CANOPY, DAILY, Schedule
from dgvm_engine.disturbance.fire import dry_fuel
from dgvm_engine.numerics.arrays import Floats, Record
from dgvm_engine.numerics.jit import entry_kernel, kernel, routine
from dgvm_engine.plants import climate
from dgvm_engine.plants.phenology import Season, follow_season, turnover_pace
from dgvm_engine.plants.respiration import drought_dormancy, net_production, upkeep_over
from dgvm_engine.plants.state import YEAR_DAYS, Ground, Vegetation, full_lai
from dgvm_engine.scheme import is_given, read_one
from dgvm_engine.soil.dead_wood import daily_rot
from dgvm_engine.soil.water import DEPTHS

SLIGHT_COVER = 0.002
"""Outside its climate, a PFT with less cover than this has no leaves, and is not worked out."""
SOIL_TEMPERATURE = Input.soil_temperature.value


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
    work: CanopyWork,
    first: int,
    stop: int,
) -> None:
    """Run some cells through a range of segments, which no month's end divides.

    Their disturbance is added to `exposure`, and their seconds to `waited`.
    """
    for segment in range(segments[0], segments[1] * (first == 0)):
        waited[0] += schedule.seconds[segment]
    for k in range(first, stop):
        cell, memory, is_acclimated, day = ground.cells[k], canopies.memories[k], False, 0
        for segment in range(segments[0], segments[1]):
            seconds, due = schedule.seconds[segment], schedule.due[segment]
            gather(memory, inputs.weather, segment, k, seconds)
            gather_others(cell, exposure, inputs, segment, k, seconds)
            if due & (DAILY | CANOPY):
                step = begin_step(canopies, memory, ground.sites[k], schedule, segment, work, is_acclimated)
                if not is_acclimated:  # leaves change only as a day ends
                    place_foliage(canopies.parameters[0], ground, plants, k, work)
                water = canopy_step(canopies, ground, plants, k, step, work)
                finish_step(canopies, memory, step, water, work, due & DAILY > 0)
                is_acclimated = not due & DAILY
                if due & DAILY:
                    end_day(ground, plants, k, memory, step.sun.sunset, ground.soil_days[k, day], work)
                    day += 1
            count_time(ground, plants, k, seconds)


@kernel
def gather_others(
    cell: Record, exposure: Floats, inputs: WeatherInputs, segment: int, k: int, seconds: float
) -> None:
    """Add a segment of any given soil temperature to the day's, and of disturbance to the `exposure`."""
    soil = read_one(inputs.weather[SOIL_TEMPERATURE], segment, 0, k)
    if not math.isnan(soil):
        cell.day_soil_temperature += (soil - FREEZING_POINT) * seconds
        cell.day_soil_seconds += seconds
    if is_given(inputs.disturbance) or is_given(inputs.disturbance_by_size):
        pfts, sizes, _ = exposure.shape
        for pft_index in range(pfts):
            for size in range(sizes):
                rate = read_one(inputs.disturbance, segment, pft_index, k)
                rate += read_one(inputs.disturbance_by_size, segment, pft_index * sizes + size, k)
                exposure[pft_index, size, k] += rate * seconds


@kernel
def count_time(ground: Ground, plants: Vegetation, k: int, seconds: float) -> None:
    """Add a segment to the sums of a cell's albedo, and of each PFT's leaf area and conductance."""
    ground.cell_tallies[k].albedo_seconds += ground.cells[k].albedo * seconds
    for pft_index in range(ground.traits.size):
        leaves, tally = ground.leaves[k, pft_index], ground.tallies[k, pft_index]
        at_full_leaf = plants.cover[pft_index, k] * full_lai(ground, plants, k, pft_index)
        tally.mean_lai += at_full_leaf * leaves.leafiness * seconds
        tally.mean_conductance += leaves.conductance * seconds


@routine
def place_foliage(parameters: Record, ground: Ground, plants: Vegetation, k: int, work: CanopyWork) -> None:
    """Each PFT intercepts light by Beer's law, on the share of the cell that its canopy covers.

    One with no cover yet is worked out too, because its seed from outside depends on what it would earn.
    """
    for pft_index in range(ground.traits.size):
        leaves, foliage = ground.leaves[k, pft_index], work.foliage[pft_index]
        cover = plants.cover[pft_index, k]
        if leaves.suitability == 0.0 and cover < SLIGHT_COVER:
            leaves.leafiness = 0.0
            set_foliage(foliage, 0.0, 0.0, 0.0)
        else:
            lai = full_lai(ground, plants, k, pft_index) * leaves.leafiness
            foliage.absorbed = -math.expm1(-parameters.extinction * lai)
            set_foliage(foliage, cover * foliage.absorbed, cover * lai, plants.height[pft_index, k])
            foliage.working_share = foliage.light_share


@routine
def canopy_step(
    canopies: Canopies, ground: Ground, plants: Vegetation, k: int, step: Step, work: CanopyWork
) -> Water:
    """A step of one cell: its water, and each PFT's GPP and respiration."""
    cell, memory, ecology = ground.cells[k], canopies.memories[k], ground.ecology[0]
    water = exchange(canopies, memory, cell, ground.sites[k], step, work, ground.cell_tallies[k])
    days = step.seconds / DAY_SECONDS
    cell.day_temperature += days * step.temperature
    cell.day_rain += step.precipitation
    cell.day_drainage += water.drainage
    climate.note_host_water(cell, water.imposed)
    for moment in work.moments[: step.moments]:
        cell.day_demand += climate.potential_evaporation(moment, step.pressure)
    soil = cell.soil_temperature if memory.days else step.temperature
    rates = upkeep_over(step.seconds, step.temperature, soil, memory, ecology)
    for pft_index in range(ground.traits.size):
        leaves, foliage = ground.leaves[k, pft_index], work.foliage[pft_index]
        tally = ground.tallies[k, pft_index]
        leaves.conductance = foliage.conductance
        if foliage.working_share != ABSENT:
            cover, gpp = plants.cover[pft_index, k], foliage.absorbed * foliage.gpp
            gain = net_production(gpp, foliage.absorbed * foliage.dark_respiration, leaves, ecology)
            per_leaf = rates.stem * foliage.height + rates.root * leaves.root_carbon
            per_leaf *= drought_dormancy(foliage.stress, ecology)
            upkeep = -net_production(0.0, per_leaf * full_lai(ground, plants, k, pft_index), leaves, ecology)
            leaves.day_stress += days * foliage.stress
            leaves.year_gain += gain
            leaves.year_upkeep += upkeep
            leaves.earned += gain - upkeep
            leaves.store += cover * (gain - upkeep)
            leaves.year_npp += cover * (gain - upkeep)
            cell.year_gpp += cover * gpp
            tally.gpp += cover * gpp
            tally.respiration += cover * (gpp - (gain - upkeep))
    return water


@routine
def end_day(
    ground: Ground,
    plants: Vegetation,
    k: int,
    memory: Record,
    sunset: float,
    soil_day: Record,
    work: CanopyWork,
) -> None:
    """A day's end in one cell: each PFT follows the season and sheds its litter onto the `soil_day`."""
    cell, ecology, land = ground.cells[k], ground.ecology[0], ground.land[0]
    season = Season(memory.hardening, 24.0 * sunset / math.pi, cell.chill)
    pace, fallen = turnover_pace(ecology, memory.temperature), 0.0
    for pft_index in range(ground.traits.size):
        leaves, traits = ground.leaves[k, pft_index], ground.traits[pft_index]
        foliage = work.foliage[pft_index]
        litter = max(leaves.store, 0.0) * min(pace / traits.root_lifespan, 1.0) * traits.is_grass
        if foliage.working_share != ABSENT:
            litter += shed(ground, plants, k, pft_index, season, pace)
            change = 1.0 - leaves.day_stress - leaves.water_stress
            leaves.water_stress += foliage.hardiness * change / YEAR_DAYS
        leaves.day_stress = 0.0
        leaves.store -= litter
        leaves.fresh_litter += litter
        ground.tallies[k, pft_index].local_litter += litter
        fallen += litter
    climate.note_day(cell, ecology)
    dry_fuel(cell, ground.wildfire[0])
    soil_lag = min(memory.days, land.soil_warming_days)
    cell.soil_temperature += (cell.day_temperature - cell.soil_temperature) / soil_lag
    if cell.day_soil_seconds > 0.0:
        cell.soil_temperature = cell.day_soil_temperature / cell.day_soil_seconds
    soil_day.temperature, soil_day.rot = cell.soil_temperature, daily_rot(cell.soil_temperature, ecology)
    soil_day.wetness = cell.water[0] / (ground.sites[k].saturation * DEPTHS[0])
    yearly = YEAR_DAYS * memory.last_evapotranspiration
    cell.evapotranspiration += (yearly - cell.evapotranspiration) / min(memory.days, YEAR_DAYS)
    soil_day.rain, soil_day.drainage = cell.day_rain, cell.day_drainage
    soil_day.litter, soil_day.evapotranspiration = fallen, cell.evapotranspiration
    cell.day_temperature = cell.day_rain = cell.day_demand = cell.day_drainage = 0.0
    cell.day_soil_temperature = cell.day_soil_seconds = 0.0


@kernel
def shed(ground: Ground, plants: Vegetation, k: int, pft_index: int, season: Season, pace: float) -> float:
    """A PFT's day of phenology and turnover. Returns its litter of leaves and fine roots per m² of land."""
    leaves, traits = ground.leaves[k, pft_index], ground.traits[pft_index]
    lai = full_lai(ground, plants, k, pft_index)
    fallen = follow_season(leaves, traits, ground.ecology[0], season, leaves.day_stress)
    of_leaves = lai * traits.leaf_carbon * (fallen + leaves.leafiness * pace / traits.leaf_lifespan)
    litter = of_leaves + lai * leaves.root_carbon * pace / traits.root_lifespan
    leaves.earned -= litter
    leaves.year_days += 1.0
    leaves.year_litter += litter
    leaves.year_leaf_litter += of_leaves
    leaves.year_lai += lai
    leaves.year_leafiness += leaves.leafiness
    ground.tallies[k, pft_index].leaf_litter += plants.cover[pft_index, k] * of_leaves
    return plants.cover[pft_index, k] * litter
