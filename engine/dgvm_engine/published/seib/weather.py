"""SEIB under weather, as published: what a plot does each day, month and year."""

import math
from collections.abc import Mapping

import numpy as np

from dgvm_engine.atmosphere.weather import WEATHER_INPUTS, WeatherInputs, gather, weather_inputs
from dgvm_engine.core.parameters import as_records
from dgvm_engine.core.schedule import DAILY, MONTHLY, YEARLY, Schedule, parts_between
from dgvm_engine.demography.seib import state
from dgvm_engine.demography.seib.census import Census
from dgvm_engine.demography.seib.crowns import age_crowns, map_cover
from dgvm_engine.demography.seib.light import spread_diffuse, trace_direct
from dgvm_engine.demography.seib.mortality import disturb
from dgvm_engine.demography.seib.parameters import Biome
from dgvm_engine.demography.seib.vegetation import Seib
from dgvm_engine.drivers.driver import Driver
from dgvm_engine.numerics.arrays import Record, Records, row_sum
from dgvm_engine.numerics.jit import entry_kernel, routine
from dgvm_engine.plants.mortality import Cause
from dgvm_engine.published.hydrology import Canopy, move_water, water_status
from dgvm_engine.published.parameters import PublishedLand
from dgvm_engine.published.report import soil_carbon_outputs
from dgvm_engine.published.seib import climate, fire, grass, trees
from dgvm_engine.published.seib.climate import classify, is_forest
from dgvm_engine.published.seib.mortality import annual_mortality
from dgvm_engine.published.seib.parameters import Phenology
from dgvm_engine.published.seib.phenology import follow_seasons
from dgvm_engine.published.seib.recruitment import establish
from dgvm_engine.published.seib.vegetation import PublishedSeib, census_by_pft
from dgvm_engine.published.weather import Day, end_day, expose
from dgvm_engine.scheme import Outputs, Series, SoilColumns
from dgvm_engine.soil.decomposition import decompose, settle, soil_activity
from dgvm_engine.soil.report import count_time, surface_outputs, with_net_exchange
from dgvm_engine.soil.water import DEPTHS, adopt_moisture


class SeibUnderWeather(Driver[Seib]):
    """Individual trees and grass, driven by their own photosynthesis, water and soil."""

    processes = DAILY | MONTHLY | YEARLY
    input_names: tuple[str, ...] = WEATHER_INPUTS

    def __init__(self, demography: PublishedSeib, land: PublishedLand) -> None:
        super().__init__(demography)
        populations, design = demography.stands.populations, demography.design
        populations["in_leaf"] = demography.setup.pfts["phenology"] == Phenology.evergreen
        self._land = as_records([land], light_interval=[design.light_interval], has_fire=[design.has_fire])
        self._census = Census(demography)
        self.outputs = self._report(0.0).copy()._replace(codes=demography.codes)

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        seib, seconds, given = self.demography, schedule.span, weather_inputs(inputs)
        seib.clear_tallies()
        for first, stop in parts_between(schedule, MONTHLY) if seconds else ():
            seib.run(advance, stop - first, self._land, schedule, given, (first, stop), inputs=inputs)
        if self.survey:
            self.survey.counted.dead[:, Cause.disturbance] += row_sum(seib.felled().carbon.swapaxes(0, 1))
        self.outputs.take(self._report(1.0 / seconds if seconds else 0.0))

    def _report(self, per_second: float) -> Outputs:
        seib, census, trees = self.demography, self._census, self._census.trees()
        stands, carbon = seib.stands, seib.carbon_per_gram
        by_pft = census_by_pft(seib, census, trees, per_second)
        for key in ("gpp", "respiration", "local_litter"):
            by_pft[key] = stands.tallies[key] * (carbon * per_second)
        by_pft |= {
            "npp": by_pft["gpp"] - by_pft["respiration"],
            "conductance": stands.populations["conductance"],
            "mean_lai": stands.tallies["leaf_area_seconds"] * (per_second / seib.design.side**2),
            "mean_conductance": stands.tallies["conductance_seconds"] * per_second,
        }
        total = census.totals(by_pft, per_second)
        total |= {key: stands.plot_tallies[key] * (carbon * per_second) for key in state.SOIL_FLUXES}
        total |= surface_outputs(stands.plot_tallies, stands.plots, per_second)
        total |= soil_carbon_outputs(stands.plots, carbon) | {
            "fire_emission": total["removal"] + total["burned_litter"],
            "burned_area": stands.plot_tallies["fires"] * per_second,
            "yearly_gpp": stands.plots["last_gpp"] * carbon,
        }
        votes = (seib.by_cell(stands.plots["biome"])[..., None] == np.arange(len(Biome))).sum(axis=1)
        npp = seib.cell_means(stands.populations["last_npp"])
        dominant = np.where(npp.max(axis=0) > 0, npp.argmax(axis=0), len(npp))
        codes = {"biome": votes.argmax(axis=1), "dominant": dominant}
        spread = "carbon", "soil_carbon", "lai", "basal_area", "yearly_gpp"
        return census.outputs(trees, by_pft, with_net_exchange(total), *spread).joined(Outputs(codes, {}, {}))

    def soil_columns(self) -> SoilColumns:
        return SoilColumns(self.demography.stands.sites, self.demography.stands.plots)

    def settle_soil(self) -> None:
        settle(self.demography.stands.plots, self._land[0])


@entry_kernel
def advance(
    setup: state.Setup,
    stands: state.Stands,
    lands: Records,
    schedule: Schedule,
    inputs: WeatherInputs,
    segments: tuple[int, int],
    work: state.Workspace,
    first: int,
    stop: int,
) -> None:
    """Run some plots through a range of segments, which no month's end divides.

    `lands` is the one record of `PublishedLand`, with the design's `light_interval` and `has_fire`.
    """
    for k in range(first, stop):
        stand, land = state.stand_of(stands, k), lands[0]
        for segment in range(segments[0], segments[1]):
            seconds, due, cell = schedule.seconds[segment], schedule.due[segment], stand.site.cell
            gather(stand.plot, inputs.weather, segment, cell, seconds)
            expose(stand.populations, inputs.disturbance, inputs.disturbance_by_size, segment, cell, seconds)
            if due & DAILY:
                day = end_day(stand.plot, stand.site, land, schedule.season[segment])
                daily(setup, stand, land, day, work)
            count_time(stand.plot, stand.populations, stand.tally, stand.tallies, seconds)
            if due & MONTHLY:
                monthly(setup, stand, land, work)
            if due & YEARLY:
                yearly(setup, stand, land, work)
            if due & MONTHLY:
                map_cover(setup, stand, work.tops, work.owners)


@routine
def follow_weather(setup: state.Setup, stand: state.Stand, day: Day) -> None:
    """Add a day to a plot's climate and fire season, and take every PFT through its phenology."""
    plot, soil = stand.plot, stand.site
    wetness = plot.water[0] / (soil.saturation * DEPTHS[0])
    status = water_status(plot.water, soil, day.soil_temperature, 1.0)
    climate.note_day(plot, setup.stand_parameters[0], day, soil.latitude, status, wetness)
    fire.add_fire_danger(setup, stand, wetness)
    follow_seasons(setup, stand, day)


@routine
def daily(setup: state.Setup, stand: state.Stand, land: Record, day: Day, work: state.Workspace) -> None:
    """A day of one plot: phenology, light, the trees, the grass beneath them, and water."""
    plot, soil, area = stand.plot, stand.site, setup.side**2
    adopt_moisture(plot, soil, day.soil_moisture, stand.tally, 1.0)
    follow_weather(setup, stand, day)

    living = stand.trees[: plot.trees]
    if plot.light_age == 0:
        beam = setup.stand_parameters[0].beam_elevation
        trace_direct(living, setup.pfts, day.sun, beam, work.bins, work.by_layer, stand.light)
    plot.light_age = (plot.light_age + 1) % land.light_interval
    spread_diffuse(living, setup.pfts, area, work.diffuse)

    slant, depth = 1.0 / max(day.sun.height, land.lowest_sun), 0.0  # eq. 14
    for pft_index in range(setup.pfts.size):
        if setup.pfts[pft_index].is_tree:
            extinction = slant * setup.pfts[pft_index].light_extinction
            depth += extinction * stand.populations[pft_index].leaf_area / area
            trees.daily_growth(setup, stand, pft_index, day, work.diffuse, work.by_layer)
    for pft_index in range(setup.pfts.size):
        if not setup.pfts[pft_index].is_tree:
            par = (day.direct + day.diffuse) * math.exp(-depth)  # eq. 13
            grass.daily_growth(setup, stand, pft_index, day, par, slant)

    canopy = whole_canopy(setup, stand, land, slant)
    plot.year_evapotranspiration += move_water(plot, soil, land, day, canopy, stand.tally, 1.0)[0]
    plot.year_lai = max(plot.year_lai, canopy.lai)


@routine
def whole_canopy(setup: state.Setup, stand: state.Stand, land: Record, slant: float) -> Canopy:
    """The LAI, optical depth, conductance and albedo of all the PFTs of a plot together."""
    lai = depth = conductance = deep = 0.0
    for pft_index in range(setup.pfts.size):
        pft, population = setup.pfts[pft_index], stand.populations[pft_index]
        lai += population.leaf_area / setup.side**2
        depth += slant * pft.light_extinction * population.leaf_area / setup.side**2
        conductance += population.conductance
        deep += population.conductance * pft.deep_roots
    albedo = land.forest_albedo if is_forest(stand.plot.biome) else land.open_albedo
    return Canopy(lai, depth, conductance, deep / conductance if conductance > 0.0 else 0.0, albedo)


@routine
def monthly(setup: state.Setup, stand: state.Stand, land: Record, work: state.Workspace) -> None:
    """A month's end on one plot: the growth of wood, the host's disturbance, and decay in the soil."""
    plot = stand.plot
    trees.build_wood(setup, stand, work.bins)
    disturb(stand, False)
    temperature, wetness = plot.month_soil_temperature / plot.month_days, plot.month_wetness / plot.month_days
    activity = soil_activity(temperature, wetness, land)
    so_far = plot.year_evapotranspiration * 365.0 / plot.year_days
    evapotranspiration = plot.last_evapotranspiration if plot.years else so_far
    stand.tally.soil_respiration += decompose(plot, land, evapotranspiration, activity, 12.0)
    climate.end_month(plot, stand.populations, setup.stand_parameters[0].dry_status)


@routine
def yearly(setup: state.Setup, stand: state.Stand, land: Record, work: state.Workspace) -> None:
    """A year's end on one plot: mortality, fire, the shaping of crowns, and establishment."""
    plot = stand.plot
    review_year(setup, stand)
    annual_mortality(setup, stand)
    plot.burned = fire.ignites(setup, stand) and land.has_fire > 0
    plot.years_since_fire = 0 if plot.burned else plot.years_since_fire + 1
    if plot.burned:
        fire.burn(setup, stand)
    age_crowns(setup, stand, work.bins)
    establish(setup, stand, work)
    grass.switch_dominant_grass(setup, stand)
    climate.start_year(setup, stand)


@routine
def review_year(setup: state.Setup, stand: state.Stand) -> None:
    """Keep what later years need to know of this one, and classify the plot."""
    plot, populations, dominant = stand.plot, stand.populations, 0
    for population in populations:
        population.last_npp, population.last_days_in_leaf = population.year_npp, population.days_in_leaf
        warmth, days = population.warmth_in_leaf, population.days_in_leaf
        usual = warmth / days if days else plot.year_warmest
        population.growing_temperatures[plot.years % state.CLIMATE_YEARS] = usual
        population.dry_spells[plot.years % state.CLIMATE_YEARS] = min(population.year_dry_months, 12)
    for tree in stand.trees[: plot.trees]:
        populations[tree.pft].last_npp += tree.year_npp
    for pft_index in range(populations.size):
        if populations[pft_index].last_npp > populations[dominant].last_npp:
            dominant = pft_index
    lai = plot.year_lai if populations[dominant].last_npp > 0.0 else 0.0
    plot.biome = classify(setup.pfts[dominant], plot.year_gdd0, plot.year_gdd5, lai)
    climate.remember_year(plot)
