"""One day's weather in the papers' units, from whichever of the inputs were given."""

import math
from typing import NamedTuple

from dgvm_engine.atmosphere import air, weather
from dgvm_engine.atmosphere.noon import Sun, sun_on
from dgvm_engine.atmosphere.radiation import black_body, longwave_loss
from dgvm_engine.atmosphere.weather import Input, clear_means, gathered_mean, gathered_vapour_pressure
from dgvm_engine.demography.sizes import SIZES
from dgvm_engine.numerics.arrays import Record, Records
from dgvm_engine.numerics.jit import entry_kernel, kernel, routine
from dgvm_engine.published.sun import cloud_from_noon, noon_from_mean, noon_under_cloud, split_light
from dgvm_engine.scheme import Series, is_given, read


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
def noon_and_cloud(place: Record, sun: Sun) -> tuple[float, float]:
    """Short-wave radiation at noon, and cloud. Each gives the other where that is lacking."""
    cloud, shortwave = (gathered_mean(place, Input.cloud), gathered_mean(place, Input.shortwave))
    if math.isnan(cloud):
        cloud = 1.0 - gathered_mean(place, Input.sunshine)
    if math.isnan(shortwave):
        cloud = weather.UNKNOWN_CLOUD if math.isnan(cloud) else cloud
        return noon_under_cloud(sun, cloud), cloud
    noon = noon_from_mean(sun, shortwave)
    return noon, cloud_from_noon(sun, noon) if math.isnan(cloud) else cloud


@routine
def end_day(place: Record, site: Record, land: Record, season: float) -> Day:
    """The day whose weather has been gathered. The means start again."""
    of_year = 365.0 * season + 0.5
    sun = sun_on(of_year, site.latitude)
    kelvin = gathered_mean(place, Input.air_temperature)
    temperature = kelvin - air.FREEZING_POINT
    pressure = gathered_mean(place, Input.air_pressure) / air.HECTOPASCAL
    if math.isnan(pressure):
        pressure = air.pressure_at(site.elevation, kelvin, air.HECTOPASCAL)
    saturated = air.saturation_vapour_pressure(kelvin, air.HECTOPASCAL)
    vapour = gathered_vapour_pressure(place, saturated, pressure)
    noon, cloud = noon_and_cloud(place, sun)
    loss = black_body(temperature) - gathered_mean(place, Input.longwave)
    direct, diffuse = split_light(sun, noon)

    place.days += 1
    measured = gathered_mean(place, Input.soil_temperature) - air.FREEZING_POINT
    lag = min(place.days, land.soil_warming_days)
    lagged = place.soil_temperature + (temperature - place.soil_temperature) / lag
    place.soil_temperature = lagged if math.isnan(measured) else measured
    day = Day(
        of_year,
        sun,
        temperature,
        place.soil_temperature,
        gathered_mean(place, Input.precipitation) * weather.DAY_SECONDS,
        pressure,
        max(saturated - vapour, 0.0),
        air.saturation_slope(kelvin, air.HECTOPASCAL),
        air_density(kelvin, pressure, vapour, air.HECTOPASCAL),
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


@entry_kernel
def derive_daily_light(places: Records, season: float) -> None:
    """`atmosphere.derived.derive_light`, by the papers' sun."""
    for place in places:
        sun = sun_on(365.0 * season + 0.5, place.latitude)
        noon, place.weather_means[Input.cloud.value] = noon_and_cloud(place, sun)
        place.weather_means[Input.shortwave.value] = noon * sun.hours / 48.0


@routine
def expose(
    populations: Records, by_pft: Series, by_size: Series, segment: int, cell: int, seconds: float
) -> None:
    """Add a segment's disturbance (rate × time) to each PFT's `exposure` in each diameter class."""
    if is_given(by_pft) or is_given(by_size):
        for pft_index in range(populations.size):
            for size in range(SIZES):
                rate = read(by_pft, segment, pft_index, cell)
                rate += read(by_size, segment, pft_index * SIZES + size, cell)
                populations[pft_index].exposure[size] += rate * seconds


@kernel
def air_density(temperature: float, pressure: float, vapour_pressure: float, unit: float = 1.0) -> float:
    """Density of moist air [kg m-3] (A8)."""
    dry = 1.293 * air.FREEZING_POINT / temperature * pressure / (air.SEA_LEVEL_PRESSURE / unit)
    return dry * (1.0 - 0.378 * vapour_pressure / pressure)
