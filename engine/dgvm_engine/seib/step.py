"""SEIB's schedule: what a plot does each day, month and year."""

import math
from typing import NamedTuple

from dgvm_engine.arrays import Floats, Ints, Records
from dgvm_engine.jit import entry_kernel, macro, routine
from dgvm_engine.land.hydrology import Canopy, adopt_moisture, move_water
from dgvm_engine.land.means import count_time
from dgvm_engine.land.soil_carbon import decompose, soil_activity
from dgvm_engine.land.soil_water import DEPTHS, water_status
from dgvm_engine.land.weather import Day, end_day, gather
from dgvm_engine.schedule import DAILY, MONTHLY, YEARLY, Schedule
from dgvm_engine.scheme import Series
from dgvm_engine.seib import climate, crowns, fire, grass, trees
from dgvm_engine.seib.biomes import classify, is_forest
from dgvm_engine.seib.establishment import establish
from dgvm_engine.seib.light import spread_diffuse, trace_direct
from dgvm_engine.seib.mortality import disturb, let_die
from dgvm_engine.seib.neighbours import Index
from dgvm_engine.seib.phenology import follow_seasons
from dgvm_engine.seib.state import CLIMATE_YEARS, PRUNED_DISKS, Setup, Stand
from dgvm_engine.seib.trunks import grow_wood
from dgvm_engine.sizes import expose


class Stands(NamedTuple):
    """The fields of `Stand`, for every plot. A cell's replicates follow one another."""

    sites: Records
    plots: Records
    populations: Records
    trees: Records
    light: Floats
    tallies: Records
    plot_tallies: Records


class Inputs(NamedTuple):
    """What drives the plots."""

    weather: tuple[Series, ...]
    disturbance: Series
    disturbance_by_size: Series


class Workspace(NamedTuple):
    """One thread's scratch arrays."""

    bins: Index
    diffuse: Floats
    """(layer)"""
    by_layer: Floats
    by_pft: Floats
    tops: Floats
    """(pixel)"""
    owners: Ints


@macro
def stand_of(stands: Stands, k: int) -> Stand:
    """One plot's part."""
    return Stand(
        stands.sites[k],
        stands.plots[k],
        stands.populations[k],
        stands.trees[k],
        stands.light[k],
        stands.tallies[k],
        stands.plot_tallies[k],
    )


@entry_kernel
def advance(
    setup: Setup,
    stands: Stands,
    schedule: Schedule,
    inputs: Inputs,
    work: Workspace,
    segments: tuple[int, int],
    first: int,
    stop: int,
) -> None:
    """Run the plots from `first` up to `stop` through a range of segments, which no month's end divides."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        for segment in range(segments[0], segments[1]):
            seconds, due = schedule.seconds[segment], schedule.due[segment]
            gather(stand.plot, inputs.weather, segment, stand.site.cell, seconds)
            expose(
                stand.populations,
                inputs.disturbance,
                inputs.disturbance_by_size,
                segment,
                stand.site.cell,
                seconds,
            )
            if due & DAILY:
                daily(
                    setup,
                    stand,
                    end_day(stand.plot, stand.site, setup.land[0], schedule.season[segment]),
                    work,
                )
            count_time(stand.plot, stand.populations, stand.tally, stand.tallies, seconds)
            if due & MONTHLY:
                monthly(setup, stand, work)
            if due & YEARLY:
                yearly(setup, stand, work)
            if due & MONTHLY:
                crowns.survey(setup, stand, work.tops, work.owners)


@routine
def daily(setup: Setup, stand: Stand, day: Day, work: Workspace) -> None:
    """Seasons, light, the trees, the grass beneath them, and water."""
    plot, soil, land, area = stand.plot, stand.site, setup.land[0], setup.side**2
    adopt_moisture(plot, soil, day, stand.tally, 1.0)
    wetness = plot.water[0] / (soil.saturation * DEPTHS[0])
    climate.note_day(
        plot, day, soil.latitude, water_status(plot.water, soil, day.soil_temperature, 1.0), wetness
    )
    fire.note_dryness(setup, stand, wetness)
    follow_seasons(setup, stand, day)

    living = stand.trees[: plot.trees]
    if plot.light_age == 0:
        beam = setup.rules[0].beam_elevation
        trace_direct(living, setup.kinds, day.sun, beam, work.bins, work.by_layer, stand.light)
    plot.light_age = (plot.light_age + 1) % setup.light_interval
    spread_diffuse(living, setup.kinds, area, work.diffuse)

    slant, depth = 1.0 / max(day.sun.height, land.lowest_sun), 0.0  # eq. 14
    for pft in range(setup.kinds.size):
        if setup.kinds[pft].is_tree:
            depth += slant * setup.kinds[pft].light_extinction * stand.populations[pft].leaf_area / area
            trees.live_a_day(setup, stand, pft, day, work.diffuse, work.by_layer)
    for pft in range(setup.kinds.size):
        if not setup.kinds[pft].is_tree:
            grass.live_a_day(
                setup, stand, pft, day, (day.direct + day.diffuse) * math.exp(-depth), slant
            )  # eq. 13

    canopy = whole_canopy(setup, stand, slant)
    plot.year_evapotranspiration += move_water(plot, soil, land, day, canopy, stand.tally, 1.0)[0]
    plot.year_lai = max(plot.year_lai, canopy.lai)


@routine
def whole_canopy(setup: Setup, stand: Stand, slant: float) -> Canopy:
    """Sum the PFTs."""
    lai = depth = conductance = deep = 0.0
    for pft in range(setup.kinds.size):
        kind, population = setup.kinds[pft], stand.populations[pft]
        lai += population.leaf_area / setup.side**2
        depth += slant * kind.light_extinction * population.leaf_area / setup.side**2
        conductance += population.conductance
        deep += population.conductance * kind.deep_roots
    albedo = setup.land[0].forest_albedo if is_forest(stand.plot.biome) else setup.land[0].open_albedo
    return Canopy(lai, depth, conductance, deep / conductance if conductance > 0.0 else 0.0, albedo)


@routine
def monthly(setup: Setup, stand: Stand, work: Workspace) -> None:
    """Wood, disturbance and decay."""
    plot, land = stand.plot, setup.decay[0]
    grow_wood(setup, stand, work.bins)
    disturb(stand)
    temperature, wetness = plot.month_soil_temperature / plot.month_days, plot.month_wetness / plot.month_days
    activity = soil_activity(temperature, wetness, land.decay_reference)
    so_far = plot.year_evapotranspiration * 365.0 / plot.year_days
    stand.tally.soil_respiration += decompose(
        plot, land, plot.last_evapotranspiration if plot.years else so_far, activity
    )
    climate.end_month(plot, stand.populations, setup.rules[0].dry_status)


@routine
def yearly(setup: Setup, stand: Stand, work: Workspace) -> None:
    """Death, fire, the shaping of crowns, and new trees."""
    plot = stand.plot
    review_year(setup, stand)
    let_die(setup, stand)
    plot.burned = fire.ignites(setup, stand)
    plot.years_since_fire = 0 if plot.burned else plot.years_since_fire + 1
    if plot.burned:
        fire.burn(setup, stand)
    age_crowns(setup, stand, work.bins)
    establish(setup, stand, work.bins, work.by_pft, work.owners)
    grass.switch_dominant(setup, stand)
    start_year(stand)


@routine
def age_crowns(setup: Setup, stand: Stand, index: Index) -> None:
    """Each tree grows a year older, prunes itself, and leans towards the light."""
    for tree in stand.trees[: stand.plot.trees]:
        crowns.prune(tree, setup.kinds[tree.pft])
        tree.age += 1
    crowns.move_crowns(setup, stand.trees[: stand.plot.trees], index)


@routine
def review_year(setup: Setup, stand: Stand) -> None:
    """Keep what later years need to know of this one, and classify the plot."""
    plot, populations, dominant = stand.plot, stand.populations, 0
    for population in populations:
        population.last_npp, population.last_days_in_leaf = population.year_npp, population.days_in_leaf
        warmth, days = population.warmth_in_leaf, population.days_in_leaf
        usual = warmth / days if days else plot.year_warmest
        population.growing_temperatures[plot.years % CLIMATE_YEARS] = usual
        population.dry_spells[plot.years % CLIMATE_YEARS] = min(population.year_dry_months, 12)
    for tree in stand.trees[: plot.trees]:
        populations[tree.pft].last_npp += tree.year_npp
    for pft in range(populations.size):
        if populations[pft].last_npp > populations[dominant].last_npp:
            dominant = pft
    lai = plot.year_lai if populations[dominant].last_npp > 0.0 else 0.0
    plot.biome = classify(setup.kinds[dominant], plot.year_gdd0, plot.year_gdd5, lai)
    climate.remember_year(plot)


@routine
def start_year(stand: Stand) -> None:
    """Clear the year's sums."""
    climate.start_year(stand.plot)
    for population in stand.populations:
        population.year_dry_months = 0
        population.year_npp = population.days_in_leaf = population.warmth_in_leaf = population.heat = 0.0
    for tree in stand.trees[: stand.plot.trees]:
        tree.year_npp = tree.year_leaf_area = tree.top_profit = 0.0
        for disk in range(PRUNED_DISKS):
            tree.low_profit[disk] = 0.0
