"""Snowfall, and the albedo of snowy ground (SEIB description, eq. 1 and A23)."""

import math

from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Real


@kernel
def snow_share(temperature: Real, land: Record) -> Real:
    """The share of precipitation that falls as snow, at an air temperature in °C (eq. 1)."""
    odds_of_rain = math.exp(land.snow_steepness * temperature - land.snow_steepness * land.snow_temperature)
    return 1.0 / (1.0 + odds_of_rain)


@kernel
def ground_albedo(soil_albedo: Real, snow: Real, land: Record) -> Real:
    """Albedo of the ground, which goes from the soil's to the snow's as `snow` water [mm] deepens (A23)."""
    patchiness = math.exp(-land.snow_cover_steepness * (snow - land.snow_cover_depth))
    return soil_albedo + (land.snow_albedo - soil_albedo) / (1.0 + patchiness)
