"""A day's water balance of canopy, snow and soil, and the net radiation that drives it."""

import math
from typing import NamedTuple

import numpy as np

from dgvm_engine.land.evaporation import (
    aerodynamic_conductance,
    interception,
    penman_monteith,
    supply_limited_flux,
)
from dgvm_engine.land.radiation import daytime_net, ground_albedo
from dgvm_engine.land.soil_water import DEPTHS, available_water, infiltration, percolate, snow_share, snowmelt
from dgvm_engine.land.weather import Day
from dgvm_engine.numerics.arrays import Record, Records
from dgvm_engine.numerics.jit import routine
from dgvm_engine.records import StateTable, real

STORES: StateTable = {
    "snow": real("mm", "Water in snow"),
    "water": real("mm", "Water in each soil layer", 3),
    "albedo": real("1", "Albedo of the surface"),
}
"""What the state of a place must hold for this module."""
FLUXES = (
    "precipitation",
    "interception",
    "evaporation",
    "transpiration",
    "surface_runoff",
    "drainage",
    "host_water",
    "uptake_1",
    "uptake_2",
    "uptake_3",
)


class Canopy(NamedTuple):
    """All the leaves of a place, as its water balance needs them."""

    lai: float
    optical_depth: float
    """Extinction coefficient × LAI along the sun's beam, summed over the PFTs (A22)."""
    conductance: float
    """Canopy conductance to water vapour [m s-1]."""
    deep_roots: float
    """How far the roots draw on the second layer of soil, from 0 to 1."""
    albedo: float


@routine
def adopt_moisture(place: Record, soil: Record, moisture: float, fluxes: Record, weight: float) -> float:
    """Give each layer the host's water content [m3 m-3], if there is one, up to saturation.

    It is the host's for that layer or, failing that, its `moisture` of the whole root zone. Returns the
    water that this adds [mm].
    """
    added = 0.0
    for layer in range(len(DEPTHS)):
        content = moisture if math.isnan(soil.host_moisture[layer]) else soil.host_moisture[layer]
        if not math.isnan(content):
            water = min(content, soil.saturation) * DEPTHS[layer]
            fluxes.host_water += weight * (water - place.water[layer])
            added += water - place.water[layer]
            place.water[layer] = water
    return added


@routine
def move_water(
    place: Record, soil: Record, land: Record, day: Day, canopy: Canopy, fluxes: Record, weight: float
) -> tuple[float, float]:
    """Take a day's snow, interception, infiltration, percolation, evaporation and transpiration.

    The amounts [mm] are added to `fluxes` with a `weight`. Returns evapotranspiration and drainage [mm].
    """
    open_sky = math.exp(-canopy.optical_depth)
    soil_albedo = ground_albedo(soil.albedo, place.snow, land)
    place.albedo = open_sky * soil_albedo + (1.0 - open_sky) * canopy.albedo
    on_leaves = daytime_net(day.noon, canopy.albedo, day.longwave_loss) * (1.0 - open_sky)
    on_soil = daytime_net(day.noon, soil_albedo, day.longwave_loss) * open_sky

    snowfall = day.precipitation * snow_share(day.temperature, land)
    rain, melt = day.precipitation - snowfall, snowmelt(place.snow + snowfall, day.soil_temperature, land)
    place.snow += snowfall - melt
    caught = interception(day, rain, canopy.lai, on_leaves + on_soil, land)
    entering = infiltration(rain - caught + melt, place.water[0], soil, land.infiltration_exponent)
    place.water[0] += entering
    drainage = percolate(place.water, soil, land, 1.0)

    aerodynamic = aerodynamic_conductance(day.wind, land)
    wetness = place.water[0] / (soil.field_capacity * DEPTHS[0])
    surface = land.soil_conductance * min(wetness**2, 1.0)  # A47
    potential = penman_monteith(day, on_soil, aerodynamic, surface)
    evaporation = supply_limited_flux(place.water[0], potential, land.supply_curvature)
    place.water[0] -= evaporation

    shallow, deep = (
        available_water(place.water, 0, soil),
        available_water(place.water, 1, soil) * canopy.deep_roots,
    )
    demand = max(penman_monteith(day, on_leaves, aerodynamic, canopy.conductance) - caught, 0.0)
    transpiration = supply_limited_flux(shallow + deep, demand, land.supply_curvature)
    if transpiration > 0.0:  # each layer gives in proportion to its wetness, and no more than it has
        share = shallow / (shallow + deep * DEPTHS[0] / DEPTHS[1])
        from_top = min(transpiration * share, shallow)
        place.water[0] -= from_top
        place.water[1] -= transpiration - from_top
        fluxes.uptake_1 += weight * from_top
        fluxes.uptake_2 += weight * (transpiration - from_top)

    fluxes.precipitation += weight * day.precipitation
    fluxes.interception += weight * caught
    fluxes.evaporation += weight * evaporation
    fluxes.transpiration += weight * transpiration
    fluxes.surface_runoff += weight * (rain - caught + melt - entering)
    fluxes.drainage += weight * drainage
    return caught + evaporation + transpiration, drainage


def start_at_field_capacity(places: Records, sites: Records) -> None:
    """Give new `places` no snow, the albedo of bare soil, and every layer of soil at field capacity."""
    places["water"] = np.multiply.outer(sites["field_capacity"], DEPTHS)
    places["albedo"] = sites["albedo"]
