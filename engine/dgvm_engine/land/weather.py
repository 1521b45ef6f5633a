"""One day's weather, from whichever of the inputs were given."""

import math
from enum import IntEnum
from typing import NamedTuple

from dgvm_engine.land.air import (
    FREEZING_POINT,
    HECTOPASCAL,
    air_density,
    pressure_at,
    saturation_slope,
    saturation_vapour_pressure,
    vapour_pressure_of,
)
from dgvm_engine.land.radiation import black_body, longwave_loss
from dgvm_engine.land.sun import Sun, cloud_from_noon, noon_from_mean, noon_under_cloud, split_light, sun_on
from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel, routine
from dgvm_engine.records import StateTable, real, whole
from dgvm_engine.scheme import Series, is_given, read_one

DAY_SECONDS = 86400.0
GROWING_BASE = 5.0
"""The base temperature [°C] of growing degree-days, below which a day counts as chilling."""
UNKNOWN_CLOUD = 0.5


class Input(IntEnum):
    """The weather inputs, in SI units. Each is NaN where it is not given, unless it has a default."""

    air_temperature = 0
    precipitation = 1
    shortwave = 2
    cloud = 3
    sunshine = 4
    longwave = 5
    vapour_deficit = 6
    vapour_pressure = 7
    specific_humidity = 8
    relative_humidity = 9
    wind = 10
    air_pressure = 11
    soil_temperature = 12
    co2 = 13
    soil_moisture = 14


INPUT_MEANS: StateTable = {
    "weather_means": real("1", "The mean of each weather input since the last step", len(Input)),
    "weather_seconds": real("s", "The time for which each was given", len(Input)),
}
"""What `gather` fills."""
GATHERED: StateTable = {
    **INPUT_MEANS,
    "soil_temperature": real("degC", "Soil temperature"),
    "days": whole("d", "Daily steps taken"),
}
"""What the state of a place must hold for this module."""


class Day(NamedTuple):
    """One day's weather in the papers' units: temperature in °C, pressure in hPa, radiation in W m-2."""

    of_year: float
    sun: Sun
    temperature: float
    soil_temperature: float
    precipitation: float
    """Rain and snow [mm d-1]."""
    pressure: float
    deficit: float
    """Vapour pressure deficit."""
    slope: float
    """The rise of saturation vapour pressure with temperature [hPa K-1]."""
    density: float
    """Air density [kg m-3]."""
    wind: float
    co2: float
    noon: float
    """Short-wave radiation at noon."""
    longwave_loss: float
    direct: float
    """Direct PAR at noon [µmol m-2 s-1]. `diffuse` is the rest."""
    diffuse: float
    soil_moisture: float = math.nan
    """The host's soil moisture [m3 m-3], if it owns the soil's water."""


@kernel
def gather(place: Record, weather: tuple[Series, ...], segment: int, cell: int, seconds: float) -> None:
    """Add a segment to the day's means, in a way that leaves a constant exactly as it is."""
    for k in range(len(weather)):
        value = read_one(weather[k], segment, 0, cell)
        if not math.isnan(value) and (is_given(weather[k]) or k != Input.air_pressure.value):
            place.weather_seconds[k] += seconds
            place.weather_means[k] += (value - place.weather_means[k]) * (seconds / place.weather_seconds[k])


@kernel
def gathered_mean(place: Record, which: Input) -> float:
    """The mean of an input since the means last started; NaN if it was not given."""
    return place.weather_means[which.value] if place.weather_seconds[which.value] > 0.0 else math.nan


@kernel
def gathered_vapour_pressure(place: Record, saturated: float, pressure: float) -> float:
    """Vapour pressure from the best humidity that was gathered. All three pressures are in hPa."""
    for value in (
        saturated - gathered_mean(place, Input.vapour_deficit) / HECTOPASCAL,
        gathered_mean(place, Input.vapour_pressure) / HECTOPASCAL,
        vapour_pressure_of(gathered_mean(place, Input.specific_humidity), pressure),
    ):
        if not math.isnan(value):
            return max(value, 0.0)
    return saturated * gathered_mean(place, Input.relative_humidity)


@kernel
def noon_and_cloud(place: Record, sun: Sun) -> tuple[float, float]:
    """Short-wave radiation at noon, and cloud. Each gives the other where that is lacking."""
    cloud, shortwave = gathered_mean(place, Input.cloud), gathered_mean(place, Input.shortwave)
    if math.isnan(cloud):
        cloud = 1.0 - gathered_mean(place, Input.sunshine)
    if math.isnan(shortwave):
        cloud = UNKNOWN_CLOUD if math.isnan(cloud) else cloud
        return noon_under_cloud(sun, cloud), cloud
    noon = noon_from_mean(sun, shortwave)
    return noon, cloud_from_noon(sun, noon) if math.isnan(cloud) else cloud


@routine
def end_day(place: Record, site: Record, land: Record, season: float) -> Day:
    """The day whose weather has been gathered. The means start again."""
    of_year = 365.0 * season + 0.5
    sun = sun_on(of_year, site.latitude)
    kelvin = gathered_mean(place, Input.air_temperature)
    temperature = kelvin - FREEZING_POINT
    pressure = gathered_mean(place, Input.air_pressure) / HECTOPASCAL
    if math.isnan(pressure):
        pressure = pressure_at(site.elevation, kelvin, HECTOPASCAL)
    saturated = saturation_vapour_pressure(kelvin, HECTOPASCAL)
    vapour = gathered_vapour_pressure(place, saturated, pressure)
    noon, cloud = noon_and_cloud(place, sun)
    loss = black_body(temperature) - gathered_mean(place, Input.longwave)
    direct, diffuse = split_light(sun, noon)

    place.days += 1
    measured = gathered_mean(place, Input.soil_temperature) - FREEZING_POINT
    lagged = place.soil_temperature + (temperature - place.soil_temperature) / min(
        place.days, land.soil_warming_days
    )
    place.soil_temperature = lagged if math.isnan(measured) else measured
    day = Day(
        of_year,
        sun,
        temperature,
        place.soil_temperature,
        gathered_mean(place, Input.precipitation) * DAY_SECONDS,
        pressure,
        max(saturated - vapour, 0.0),
        saturation_slope(kelvin, HECTOPASCAL),
        air_density(kelvin, pressure, vapour, HECTOPASCAL),
        gathered_mean(place, Input.wind),
        gathered_mean(place, Input.co2),
        noon,
        longwave_loss(temperature, vapour, cloud) if math.isnan(loss) else loss,
        direct,
        diffuse,
        gathered_mean(place, Input.soil_moisture),
    )
    clear_means(place)
    return day


@kernel
def clear_means(place: Record) -> None:
    """Start gathering again."""
    for k in range(len(place.weather_means)):
        place.weather_means[k] = place.weather_seconds[k] = 0.0
