"""A step's water balance: interception, snow, infiltration, evaporation, transpiration and drainage [mm]."""

import math
from typing import NamedTuple

from dgvm_engine.atmosphere.air import FREEZING_POINT
from dgvm_engine.atmosphere.daily_cycle import Step
from dgvm_engine.atmosphere.weather import DAY_SECONDS
from dgvm_engine.canopy.state import Canopies, Column
from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel, routine
from dgvm_engine.numerics.lanes import Real, lane_ratio, where
from dgvm_engine.soil.roots import transpire
from dgvm_engine.soil.snow import snow_share
from dgvm_engine.soil.water import DEPTHS, available_water, infiltration, percolate

HEAT_CAPACITY = 1012.0  # J kg-1 K-1
LATENT_HEAT = 2.45e6  # J kg-1
SUBLIMATION_HEAT = 2.83e6  # J kg-1
DRY_AIR_CONSTANT = 287.05  # J kg-1 K-1


@kernel
def psychrometric_constant(pressure: Real) -> Real:
    """γ = cp p/(0.622 λ) [Pa K-1], at an air pressure in Pa."""
    return HEAT_CAPACITY / (0.622 * LATENT_HEAT) * pressure


@kernel
def penman_monteith(
    moment: Record, pressure: Real, radiation: Real, aerodynamic: Real, surface: Real
) -> Real:
    """The evaporation [mm] in a moment: λE = (Δ Rn + ρ cp D ga)/(Δ + γ (1 + ga/gs)), and no dew.

    `radiation` is Rn [W m-2], and the two conductances ga and gs are in m s-1. A wet surface has gs = ∞.
    """
    density = pressure / (DRY_AIR_CONSTANT * (moment.temperature + FREEZING_POINT))
    psychrometer = psychrometric_constant(pressure)
    demand = moment.slope * radiation + density * HEAT_CAPACITY * moment.deficit * aerodynamic
    resistance = moment.slope + psychrometer * (1.0 + aerodynamic / surface)
    return where(surface > 0.0, max(demand, 0.0) * moment.seconds / (LATENT_HEAT * resistance), 0.0)


class WholeCanopy(NamedTuple):
    """All the PFTs of one piece of ground together. Means are weighted by their shares of the light."""

    light_share: Real
    lai: Real
    height: Real
    albedo: Real


class Demand(NamedTuple):
    """What each surface would evaporate in a step if nothing ran short [mm]."""

    wet_leaves: Real
    transpiration: Real
    soil: Real
    snow: Real


@kernel
def intercept(stored: Real, capacity: Real, caught: Real, wet_share: Real, demand: Real) -> tuple[Real, Real]:
    """What wet leaves evaporate in a step, and what they still hold after it [mm]. The rest drips.

    While it rains, for the `wet_share` of the step, they evaporate at the rate of the `demand` (Gash 1979).
    After that they dry in proportion to what they hold (Rutter et al. 1971).
    """
    in_storm = min(stored + caught, demand * wet_share)
    held = min(stored + caught - in_storm, capacity)
    dried = where(held > 1e-9, -held * math.expm1(-demand * (1.0 - wet_share) / capacity), held)
    return in_storm + dried, held - dried


class Water(NamedTuple):
    """What a step leaves on one piece of ground [mm]."""

    stored: Real
    """Still on the leaves."""
    evapotranspiration: Real
    drainage: Real
    surface_drying: Real
    """Evaporation from the soil, less the water that reached it."""
    imposed: Real
    """What brought the soil to a host's moisture."""


@routine
def move_water(canopies: Canopies, column: Column, step: Step, demand: Demand, whole: WholeCanopy) -> Water:
    """Move a step's water, and add it to the column's `fluxes`."""
    place, soil, fluxes, stored = column.cell, column.site, column.fluxes, column.memory.stored
    parameters, land, days = canopies.parameters[0], canopies.land[0], step.seconds / DAY_SECONDS
    wet_share = min(step.precipitation / (24.0 * days * parameters.rain_intensity), 1.0)
    capacity = (
        parameters.leaf_storage * whole.lai + parameters.stem_storage * whole.light_share * whole.height
    )
    caught = whole.light_share * step.precipitation
    intercepted, held = intercept(stored, capacity, caught, wet_share, demand.wet_leaves)
    through = max(stored + step.precipitation - intercepted - held, 0.0)
    snowfall = through * snow_share(step.temperature, land)
    place.snow += snowfall
    snow_cover = min(place.snow / parameters.full_snow_cover, 1.0)
    sublimed = min(snow_cover * demand.snow * LATENT_HEAT / SUBLIMATION_HEAT, place.snow)
    melt = min(parameters.melt_factor * step.degree_days, place.snow - sublimed)
    calved = max(place.snow - sublimed - melt - parameters.most_snow, 0.0)
    place.snow = max(place.snow - sublimed - melt - calved, 0.0)

    arriving = through - snowfall + melt
    entering = infiltration(arriving, place.water[0], soil, land.infiltration_exponent)
    place.water[0] += entering
    evaporation = min((1.0 - snow_cover) * demand.soil, available_water(place.water, 0, soil))
    place.water[0] -= evaporation
    dry_share = 1.0 - min(lane_ratio(intercepted, demand.wet_leaves), 1.0)
    top, middle, bottom = place.water[0], place.water[1], place.water[2]
    transpiration = transpire(place.water, soil, column.foliage, dry_share * demand.transpiration)
    fluxes.uptake_1 += top - place.water[0]
    fluxes.uptake_2 += middle - place.water[1]
    fluxes.uptake_3 += bottom - place.water[2]
    drainage = percolate(place.water, soil, land, days)

    fluxes.precipitation += step.precipitation
    fluxes.interception += intercepted
    fluxes.evaporation += evaporation + sublimed
    fluxes.transpiration += transpiration
    fluxes.surface_runoff += arriving - entering + calved
    fluxes.drainage += drainage
    evapotranspiration = intercepted + evaporation + sublimed + transpiration
    return Water(held, evapotranspiration, drainage, evaporation - entering, 0.0)


@kernel
def wet_from_below(column: Column, step: Step, parameters: Record) -> None:
    """Let a host's water above field capacity keep the soil's surface wet, and wholly so at saturation."""
    memory, soil = column.memory, column.site
    room = (soil.saturation - column.cell.water[0] / DEPTHS[0]) / (soil.saturation - soil.field_capacity)
    is_own = math.isnan(step.soil_moisture) & math.isnan(soil.host_moisture[0])
    most = where(is_own, math.inf, parameters.evaporable_water * max(room, 0.0))
    memory.surface_deficit = min(memory.surface_deficit, most)


@kernel
def remember_water(memory: Record, parameters: Record, step: Step, water: Water) -> None:
    """Keep the water on the leaves and the two deficits."""
    memory.stored = water.stored
    memory.day_evapotranspiration += water.evapotranspiration
    dried = memory.surface_deficit + water.surface_drying
    memory.surface_deficit = min(max(dried, 0.0), parameters.evaporable_water)
    memory.deficit = max(memory.deficit + water.evapotranspiration - step.precipitation, 0.0)
