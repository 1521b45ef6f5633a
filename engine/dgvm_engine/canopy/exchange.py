"""One step of the canopy: `begin_step`, then `exchange`, then `finish_step`."""

import math

from dgvm_engine.atmosphere.air import FREEZING_POINT, GAS_CONSTANT
from dgvm_engine.atmosphere.daily_cycle import Step, end_step
from dgvm_engine.canopy.acclimation import acclimate, remember_day, remember_step, start_memory
from dgvm_engine.canopy.aerodynamics import aerodynamic_conductance
from dgvm_engine.canopy.light import Leaves, sunlit_and_shaded
from dgvm_engine.canopy.photosynthesis import co2_factors, gross_photosynthesis, set_kinetics
from dgvm_engine.canopy.state import Canopies, Column
from dgvm_engine.canopy.stomata import internal_co2, stomatal_conductance
from dgvm_engine.canopy.water import (
    Demand,
    Water,
    WholeCanopy,
    move_water,
    penman_monteith,
    remember_water,
    wet_from_below,
)
from dgvm_engine.core.schedule import Schedule
from dgvm_engine.numerics.arrays import Record, Records
from dgvm_engine.numerics.jit import kernel, routine
from dgvm_engine.numerics.lanes import Real, anywhere, spread, where
from dgvm_engine.soil.roots import water_stress
from dgvm_engine.soil.snow import ground_albedo
from dgvm_engine.soil.water import adopt_moisture

CARBON_PER_MICROMOL = 12.011e-9  # kg
DENSEST = 0.999
"""The largest share of the light that a canopy is taken to intercept, in finding its sunlit leaves."""
SPARSEST = 1e-6
ABSENT = -1.0
"""The `working_share` of a PFT for which nothing need be worked out."""


@kernel
def begin_step(
    canopies: Canopies, column: Column, schedule: Schedule, segment: int, is_acclimated: bool
) -> Step:
    """The weather of the step that ends with a segment. The foliage may be acclimated to this day already."""
    parameters, memory = canopies.parameters[0], column.memory
    step = end_step(parameters, canopies.step, memory, column.site, schedule, segment, column.moments)
    start_memory(memory, step, parameters)
    for moment in column.moments[: step.moments]:
        set_kinetics(moment, memory.temperature, step.pressure)
    if not is_acclimated:
        acclimate(canopies, memory, column.site, column.foliage)
    return step


@kernel
def finish_step(canopies: Canopies, column: Column, step: Step, water: Water, ends_day: bool) -> None:
    """Keep what later steps need of this one."""
    remember_step(column.memory, column.moments[: step.moments])
    remember_water(column.memory, canopies.parameters[0], step, water)
    if ends_day:
        remember_day(column.memory, canopies.parameters[0], step.sun, step.co2, step.pressure)


@kernel
def whole_canopy(traits: Records, foliage: Records) -> WholeCanopy:
    """The PFTs together."""
    share = lai = height = albedo = spread(0.0)
    for pft_index in range(foliage.size):
        leaves = foliage[pft_index]
        share, lai = share + leaves.light_share, lai + leaves.leaf_area
        height += leaves.light_share * leaves.height
        albedo += leaves.light_share * traits[pft_index].canopy_albedo
    per_share = 1.0 / max(share, 1e-300)
    return WholeCanopy(min(share, 1.0), lai, height * per_share, albedo * per_share)


@kernel
def photosynthesise(
    leaves: Record, traits: Record, moment: Record, light: Leaves, step: Step, parameters: Record
) -> Real:
    """Add a moment's GPP to a PFT's, and return its conductance in a light share of 1 [mol m-2 s-1]."""
    compensation = 0.0 if traits.is_c4 else moment.compensation
    slope = leaves.stomatal_slope * (1.0 - parameters.drought_closure * (1.0 - leaves.stress))
    inside = internal_co2(parameters.stomata, step.co2, compensation, slope, moment.deficit)
    by_rubisco, by_light = co2_factors(inside, compensation, moment.co2_half, traits.is_c4)
    limit = leaves.carboxylation * moment.carboxylation * by_rubisco
    transport = leaves.transport * moment.transport
    efficiency = traits.quantum_efficiency * (moment.c4_yield if traits.is_c4 else moment.c3_yield)
    shaded = gross_photosynthesis(efficiency * light.shaded, limit, transport, by_light)
    sunlit = gross_photosynthesis(efficiency * light.sunlit, limit, transport, by_light)
    rate = leaves.hardiness * leaves.stress * (shaded + light.sunlit_share * (sunlit - shaded))
    leaves.gpp += CARBON_PER_MICROMOL * moment.seconds * rate
    return stomatal_conductance(rate, step.co2, inside, step.pressure)


@routine
def exchange(canopies: Canopies, column: Column, step: Step) -> Water:
    """Exchange a step's carbon and water in a column whose `foliage` the scheme has set.

    Each PFT's GPP, respiration and conductance are left in that: the last as a mean over the step's daylight
    or, with none, over all of it. A PFT whose `working_share` is negative is absent, and has none.
    """
    parameters, traits = canopies.parameters[0], canopies.traits
    memory, soil, place, fluxes, moments, foliage = column
    imposed = adopt_moisture(place, soil, step.soil_moisture, fluxes, 1.0)
    wet_from_below(column, step, parameters)
    whole = whole_canopy(traits, foliage)
    cover, open_sky = whole.light_share, 1.0 - whole.light_share
    below = ground_albedo(soil.albedo, place.snow, canopies.land[0])
    place.albedo = cover * whole.albedo + open_sky * below
    aerodynamic = aerodynamic_conductance(whole.height, whole.lai, step.wind, parameters)
    sheltered = open_sky * aerodynamic_conductance(0.0, 0.0, step.wind, parameters)
    surface_wetness = 1.0 - memory.surface_deficit / parameters.evaporable_water
    surface = open_sky * parameters.wet_soil_conductance * surface_wetness**2
    light_share = min(max(cover, SPARSEST), DENSEST)
    depth = -math.log1p(-light_share)
    for pft_index in range(foliage.size):
        leaves = foliage[pft_index]
        leaves.gpp = leaves.conductance = leaves.stress = 0.0
        if anywhere(leaves.working_share >= 0.0):
            stress = water_stress(place.water, soil, leaves.root_depth, traits[pft_index].drought_threshold)
            leaves.stress = where(leaves.working_share >= 0.0, stress, 0.0)

    wet = dry = bare = snow = daylight = activity = spread(0.0)
    for moment in moments[: step.moments]:
        volume, stomata = GAS_CONSTANT * (moment.temperature + FREEZING_POINT) / step.pressure, spread(0.0)
        activity += moment.seconds * moment.carboxylation
        if anywhere(moment.shortwave > 0.0):
            light = sunlit_and_shaded(moment, depth, light_share, parameters)
            daylight += where(moment.shortwave > 0.0, moment.seconds, 0.0)
            for pft_index in range(foliage.size):
                leaves = foliage[pft_index]
                if anywhere(leaves.hardiness * leaves.stress * moment.shortwave > 0.0):
                    opening = photosynthesise(leaves, traits[pft_index], moment, light, step, parameters)
                    own = volume * leaves.working_share * opening
                    leaves.conductance += moment.seconds * own
                    stomata += own
        on_leaves = cover * (moment.shortwave * (1.0 - whole.albedo) - step.longwave_loss)
        net_radiation = moment.shortwave * (1.0 - below) - step.longwave_loss
        on_ground = open_sky * (1.0 - parameters.ground_heat_share) * net_radiation
        stomata += volume * parameters.least_conductance * whole.lai
        wet += penman_monteith(moment, step.pressure, on_leaves, cover * aerodynamic, math.inf)
        dry += penman_monteith(moment, step.pressure, on_leaves, cover * aerodynamic, stomata)
        bare += penman_monteith(moment, step.pressure, on_ground, sheltered, surface)
        if anywhere(place.snow > 0.0):
            snow += penman_monteith(moment, step.pressure, on_ground, sheltered, math.inf)

    shut = parameters.least_conductance * GAS_CONSTANT * (step.temperature + FREEZING_POINT) / step.pressure
    per_daylight = 1.0 / max(daylight, 1e-300)
    for leaves in foliage:
        capacity = leaves.hardiness * leaves.stress * leaves.carboxylation
        leaves.dark_respiration = CARBON_PER_MICROMOL * parameters.leaf_respiration * capacity * activity
        leaves.conductance = shut * leaves.leaf_area + leaves.conductance * per_daylight
    bare = min(bare, parameters.evaporable_water - memory.surface_deficit + step.precipitation)
    water = move_water(
        canopies, column, step, Demand(wet, dry, bare, where(place.snow > 0.0, snow, 0.0)), whole
    )
    return Water(water.stored, water.evapotranspiration, water.drainage, water.surface_drying, imposed)


@kernel
def set_foliage(leaves: Record, light_share: Real, leaf_area: Real, height: Real) -> None:
    """Give a PFT its part of the canopy, where all its leaves work. With no leaves it is absent."""
    leaves.light_share, leaves.leaf_area, leaves.height = light_share, leaf_area, height
    leaves.working_share = where(leaf_area > 0.0, light_share, ABSENT)
