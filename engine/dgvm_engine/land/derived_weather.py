"""The weather that a scheme works out for itself, for a host that asks what is in use."""

import math

from dgvm_engine.land.air import FREEZING_POINT, HECTOPASCAL, pressure_at, saturation_vapour_pressure
from dgvm_engine.land.canopy.solar import cloud_from_light, light_under_cloud, sun_path
from dgvm_engine.land.radiation import black_body, longwave_loss
from dgvm_engine.land.sun import sun_on
from dgvm_engine.land.weather import (
    INPUT_MEANS,
    UNKNOWN_CLOUD,
    Input,
    gathered_mean,
    gathered_vapour_pressure,
    noon_and_cloud,
)
from dgvm_engine.numerics.arrays import Record, Records
from dgvm_engine.numerics.jit import entry_kernel, kernel
from dgvm_engine.records import dtype_of, real

PLACE = dtype_of(
    {"latitude": real("degrees", "Latitude"), "elevation": real("m", "Elevation"), **INPUT_MEANS}
)


@entry_kernel
def derive_weather(places: Records, season: float, has_shared_canopy: bool) -> None:
    """Fill in pressure, every form of humidity, cloud and radiation, from what each place has gathered.

    `places` are records of `PLACE`. Radiation that is derived is the mean of the day at `season`.
    """
    for k in range(places.size):
        place = places[k]
        kelvin, pressure = (
            gathered_mean(place, Input.air_temperature),
            gathered_mean(place, Input.air_pressure),
        )
        pressure = pressure_at(place.elevation, kelvin) if math.isnan(pressure) else pressure
        saturated, celsius = saturation_vapour_pressure(kelvin), kelvin - FREEZING_POINT
        vapour = HECTOPASCAL * gathered_vapour_pressure(
            place, saturated / HECTOPASCAL, pressure / HECTOPASCAL
        )
        shortwave, cloud = _light_and_cloud(place, season, has_shared_canopy)
        means = place.weather_means
        means[Input.air_pressure.value] = pressure
        means[Input.vapour_pressure.value] = vapour
        means[Input.vapour_deficit.value] = saturated - vapour
        means[Input.relative_humidity.value] = vapour / saturated
        means[Input.specific_humidity.value] = 0.622 * vapour / (pressure - 0.378 * vapour)
        means[Input.shortwave.value] = shortwave
        means[Input.cloud.value] = cloud
        means[Input.sunshine.value] = 1.0 - cloud
        means[Input.longwave.value] = black_body(celsius) - longwave_loss(
            celsius, vapour / HECTOPASCAL, cloud
        )


@kernel
def _light_and_cloud(place: Record, season: float, has_shared_canopy: bool) -> tuple[float, float]:
    if not has_shared_canopy:
        sun = sun_on(365.0 * season + 0.5, place.latitude)
        noon, cloud = noon_and_cloud(place, sun)
        return noon * sun.hours / 48.0, cloud
    path, shortwave = sun_path(season, place.latitude), gathered_mean(place, Input.shortwave)
    cloud = gathered_mean(place, Input.cloud)
    if math.isnan(cloud):
        cloud = 1.0 - gathered_mean(place, Input.sunshine)
    if math.isnan(cloud):
        cloud = UNKNOWN_CLOUD if math.isnan(shortwave) else cloud_from_light(shortwave, path)
    return light_under_cloud(cloud, path), cloud
