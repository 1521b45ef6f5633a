"""A day's way of water through canopy, snow and soil, and the radiation that drives it."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from dgvm_engine.arrays import Floats, Record
from dgvm_engine.jit import routine
from dgvm_engine.land.evaporation import aerodynamic_conductance, interception, limited_by, penman_monteith
from dgvm_engine.land.radiation import daytime_net, ground_albedo
from dgvm_engine.land.soil_water import DEPTHS, available, infiltration, percolate, snow_share, snowmelt
from dgvm_engine.land.weather import Day

STORES = {
    "snow": ("mm", "Water in snow"),
    "water": ("mm", "Water in each soil layer", 3),
    "albedo": ("1", "Albedo of the surface"),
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
)


class Canopy(NamedTuple):
    """All the leaves of a place, as the water sees them."""

    lai: float
    optical_depth: float
    """Σ eK LAI (A22)."""
    conductance: float
    """[m s-1]"""
    deep_roots: float
    """How far they draw on the second layer, from 0 to 1."""
    albedo: float


@routine
def adopt_moisture(place: Record, soil: Record, day: Day, fluxes: Record, weight: float) -> None:
    """Give every layer the host's water content, if there is one, up to saturation."""
    if not math.isnan(day.soil_moisture):
        for layer in range(len(DEPTHS)):
            water = min(day.soil_moisture, soil.saturation) * DEPTHS[layer]
            fluxes.host_water += weight * (water - place.water[layer])
            place.water[layer] = water


@routine
def move_water(
    place: Record, soil: Record, land: Record, day: Day, canopy: Canopy, fluxes: Record, weight: float
) -> tuple[float, float]:
    """Take a day's step, and add it to `fluxes` with a `weight`. Returns evapotranspiration and drainage."""
    open_sky = math.exp(-canopy.optical_depth)
    soil_albedo = ground_albedo(soil.albedo, land.snow_albedo, place.snow)
    place.albedo = open_sky * soil_albedo + (1.0 - open_sky) * canopy.albedo
    on_leaves = daytime_net(day.noon, canopy.albedo, day.longwave_loss) * (1.0 - open_sky)
    on_soil = daytime_net(day.noon, soil_albedo, day.longwave_loss) * open_sky

    snowfall = day.precipitation * snow_share(day.temperature)
    rain, melt = day.precipitation - snowfall, snowmelt(place.snow + snowfall, day.soil_temperature)
    place.snow += snowfall - melt
    caught = interception(day, rain, canopy.lai, on_leaves + on_soil, land.storm_interception)
    entering = infiltration(rain - caught + melt, place.water[0], soil, land.infiltration_exponent)
    place.water[0] += entering
    drainage = percolate(place.water, soil, land.free_drainage)

    aerodynamic = aerodynamic_conductance(day.wind, land)
    surface = land.soil_conductance * min(
        (place.water[0] / (soil.field_capacity * DEPTHS[0])) ** 2, 1.0
    )  # A47
    evaporation = limited_by(place.water[0], penman_monteith(day, on_soil, aerodynamic, surface))
    place.water[0] -= evaporation

    shallow, deep = available(place.water, 0, soil), available(place.water, 1, soil) * canopy.deep_roots
    demand = max(penman_monteith(day, on_leaves, aerodynamic, canopy.conductance) - caught, 0.0)
    transpiration = limited_by(shallow + deep, demand)
    if transpiration > 0.0:  # each layer gives in proportion to its wetness, and no more than it has
        share = shallow / (shallow + deep * DEPTHS[0] / DEPTHS[1])
        from_top = min(transpiration * share, shallow)
        place.water[0] -= from_top
        place.water[1] -= transpiration - from_top

    fluxes.precipitation += weight * day.precipitation
    fluxes.interception += weight * caught
    fluxes.evaporation += weight * evaporation
    fluxes.transpiration += weight * transpiration
    fluxes.surface_runoff += weight * (rain - caught + melt - entering)
    fluxes.drainage += weight * drainage
    return caught + evaporation + transpiration, drainage


def water_outputs(fluxes: Mapping[str, Floats], water: Floats) -> dict[str, Floats]:
    """What follows from the `FLUXES`, and from the `water` (place, layer) of the soil."""
    return {
        **{f"soil_moisture_{k + 1}": water[:, k] / depth for k, depth in enumerate(DEPTHS)},
        "evapotranspiration": fluxes["interception"] + fluxes["evaporation"] + fluxes["transpiration"],
        "runoff": fluxes["surface_runoff"] + fluxes["drainage"],
        "soil_water": water.sum(axis=1),
    }
