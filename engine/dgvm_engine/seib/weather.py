"""SEIB under weather, as published: what a plot does each day, month and year."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from dgvm_engine.driver import Driver
from dgvm_engine.land.hydrology import Canopy, adopt_moisture, move_water
from dgvm_engine.land.outputs import count_time
from dgvm_engine.land.soil_carbon import decompose, settle, soil_activity
from dgvm_engine.land.soil_water import DEPTHS, water_status
from dgvm_engine.land.weather import Day, Input, end_day, gather
from dgvm_engine.numerics.jit import entry_kernel, routine
from dgvm_engine.schedule import DAILY, MONTHLY, YEARLY, Schedule, parts_between
from dgvm_engine.scheme import Series, SoilColumns
from dgvm_engine.seib import climate, crowns, fire, grass, trees
from dgvm_engine.seib.ageing import age_crowns, start_year
from dgvm_engine.seib.biomes import Biome, classify, is_forest
from dgvm_engine.seib.establishment import establish
from dgvm_engine.seib.light import spread_diffuse, trace_direct
from dgvm_engine.seib.mortality import annual_mortality, disturb
from dgvm_engine.seib.phenology import follow_seasons
from dgvm_engine.seib.scheme import Seib
from dgvm_engine.seib.state import CLIMATE_YEARS, Setup, Stand, Stands, Workspace, stand_of
from dgvm_engine.seib.trunks import grow_wood
from dgvm_engine.sizes import expose


class SeibUnderWeather(Driver[Seib]):
    """Individual trees and grass, driven by their own photosynthesis, water and soil."""

    processes = DAILY | MONTHLY | YEARLY
    input_names: tuple[str, ...] = (*Input.__members__, "disturbance", "disturbance_by_size")

    def __init__(self, demography: Seib) -> None:
        super().__init__(demography)
        codes = {
            "biome": tuple(Biome.__members__),
            "dominant": (*(pft.name for pft in demography.pfts), "none"),
        }
        self.outputs = self.demography.report(0.0).copy()._replace(codes=codes)

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        weather = tuple(inputs[name] for name in Input.__members__)
        given = WeatherInputs(weather, inputs["disturbance"], inputs["disturbance_by_size"])
        self.demography.clear_tallies()
        seconds = schedule.span
        for segments in parts_between(schedule, MONTHLY) if seconds else ():
            self.demography.run(advance, segments[1] - segments[0], schedule, given, segments, inputs=inputs)
        self.outputs.take(self.demography.report(seconds))

    def soil_columns(self) -> SoilColumns:
        return SoilColumns(self.demography.stands.sites, self.demography.stands.plots)

    def settle_soil(self) -> None:
        settle(self.demography.stands.plots, self.demography.setup.decay[0])


class WeatherInputs(NamedTuple):
    """What drives the plots."""

    weather: tuple[Series, ...]
    disturbance: Series
    disturbance_by_size: Series


@entry_kernel
def advance(
    setup: Setup,
    stands: Stands,
    schedule: Schedule,
    inputs: WeatherInputs,
    segments: tuple[int, int],
    work: Workspace,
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
            end_segment(setup, stand, seconds, due, work)


@routine
def end_segment(setup: Setup, stand: Stand, seconds: float, due: int, work: Workspace) -> None:
    """Count a segment's time, and take the monthly and yearly steps if they fall due at its end."""
    count_time(stand.plot, stand.populations, stand.tally, stand.tallies, seconds)
    if due & MONTHLY:
        monthly(setup, stand, work)
    if due & YEARLY:
        yearly(setup, stand, work)
    if due & MONTHLY:
        crowns.survey(setup, stand, work.tops, work.owners)


@routine
def follow_weather(setup: Setup, stand: Stand, day: Day) -> None:
    """Add a day to a plot's climate and fire season, and take every PFT through its phenology."""
    plot, soil = stand.plot, stand.site
    wetness = plot.water[0] / (soil.saturation * DEPTHS[0])
    status = water_status(plot.water, soil, day.soil_temperature, 1.0)
    climate.note_day(plot, setup.stand_parameters[0], day, soil.latitude, status, wetness)
    fire.add_fire_danger(setup, stand, wetness)
    follow_seasons(setup, stand, day)


@routine
def daily(setup: Setup, stand: Stand, day: Day, work: Workspace) -> None:
    """A day of one plot: phenology, light, the trees, the grass beneath them, and water."""
    plot, soil, land, area = stand.plot, stand.site, setup.land[0], setup.side**2
    adopt_moisture(plot, soil, day.soil_moisture, stand.tally, 1.0)
    follow_weather(setup, stand, day)

    living = stand.trees[: plot.trees]
    if plot.light_age == 0:
        beam = setup.stand_parameters[0].beam_elevation
        trace_direct(living, setup.pfts, day.sun, beam, work.bins, work.by_layer, stand.light)
    plot.light_age = (plot.light_age + 1) % setup.light_interval
    spread_diffuse(living, setup.pfts, area, work.diffuse)

    slant, depth = 1.0 / max(day.sun.height, land.lowest_sun), 0.0  # eq. 14
    for pft_index in range(setup.pfts.size):
        if setup.pfts[pft_index].is_tree:
            depth += (
                slant * setup.pfts[pft_index].light_extinction * stand.populations[pft_index].leaf_area / area
            )
            trees.daily_growth(setup, stand, pft_index, day, work.diffuse, work.by_layer)
    for pft_index in range(setup.pfts.size):
        if not setup.pfts[pft_index].is_tree:
            grass.daily_growth(
                setup, stand, pft_index, day, (day.direct + day.diffuse) * math.exp(-depth), slant
            )  # eq. 13

    canopy = whole_canopy(setup, stand, slant)
    plot.year_evapotranspiration += move_water(plot, soil, land, day, canopy, stand.tally, 1.0)[0]
    plot.year_lai = max(plot.year_lai, canopy.lai)


@routine
def whole_canopy(setup: Setup, stand: Stand, slant: float) -> Canopy:
    """The LAI, optical depth, conductance and albedo of all the PFTs of a plot together."""
    lai = depth = conductance = deep = 0.0
    for pft_index in range(setup.pfts.size):
        pft, population = setup.pfts[pft_index], stand.populations[pft_index]
        lai += population.leaf_area / setup.side**2
        depth += slant * pft.light_extinction * population.leaf_area / setup.side**2
        conductance += population.conductance
        deep += population.conductance * pft.deep_roots
    albedo = setup.land[0].forest_albedo if is_forest(stand.plot.biome) else setup.land[0].open_albedo
    return Canopy(lai, depth, conductance, deep / conductance if conductance > 0.0 else 0.0, albedo)


@routine
def monthly(setup: Setup, stand: Stand, work: Workspace) -> None:
    """A month's end on one plot: the growth of wood, the host's disturbance, and the decay of litter and
    soil.
    """
    plot, land = stand.plot, setup.decay[0]
    grow_wood(setup, stand, work.bins)
    disturb(stand)
    temperature, wetness = plot.month_soil_temperature / plot.month_days, plot.month_wetness / plot.month_days
    activity = soil_activity(temperature, wetness, land)
    so_far = plot.year_evapotranspiration * 365.0 / plot.year_days
    stand.tally.soil_respiration += decompose(
        plot, land, plot.last_evapotranspiration if plot.years else so_far, activity, 12.0
    )
    climate.end_month(plot, stand.populations, setup.stand_parameters[0].dry_status)


@routine
def yearly(setup: Setup, stand: Stand, work: Workspace) -> None:
    """A year's end on one plot: mortality, fire, the shaping of crowns, and establishment."""
    plot = stand.plot
    review_year(setup, stand)
    annual_mortality(setup, stand)
    plot.burned = fire.ignites(setup, stand)
    plot.years_since_fire = 0 if plot.burned else plot.years_since_fire + 1
    if plot.burned:
        fire.burn(setup, stand)
    age_crowns(setup, stand, work.bins)
    establish(setup, stand, work)
    grass.switch_dominant_grass(setup, stand)
    start_year(stand)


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
    for pft_index in range(populations.size):
        if populations[pft_index].last_npp > populations[dominant].last_npp:
            dominant = pft_index
    lai = plot.year_lai if populations[dominant].last_npp > 0.0 else 0.0
    plot.biome = classify(setup.pfts[dominant], plot.year_gdd0, plot.year_gdd5, lai)
    climate.remember_year(plot)
