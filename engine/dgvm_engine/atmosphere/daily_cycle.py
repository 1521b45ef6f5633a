"""The weather of one canopy step, as a few moments.

Means over a day are spread over it, and keep their value.

A step of a day is four moments of daylight and one of night. A shorter one has a moment for every two hours.
"""

import math
from typing import NamedTuple

import numpy as np

from dgvm_engine.atmosphere import air
from dgvm_engine.atmosphere.radiation import LOWEST_SUN, black_body, diffuse_fraction, longwave_loss
from dgvm_engine.atmosphere.sun import SunPath, cloud_from_light, light_under_cloud, mean_height, sun_path
from dgvm_engine.atmosphere.weather import (
    DAY_SECONDS,
    UNKNOWN_CLOUD,
    Input,
    clear_means,
    gathered_mean,
    gathered_vapour_pressure,
)
from dgvm_engine.core.schedule import Schedule
from dgvm_engine.numerics.arrays import Record, Records
from dgvm_engine.numerics.jit import kernel, routine

LONGEST_MOMENT = 7200.0
GAUSS_NODES, GAUSS_WEIGHTS = (tuple(values.tolist()) for values in np.polynomial.legendre.leggauss(4))
GOLDEN_RATIO = 0.6180339887498949
"""Its multiples, less their whole part, fall evenly over the day."""


class Means(NamedTuple):
    """The gathered means from which moments are made."""

    temperature: float
    deficit: float
    pressure: float
    amplitude: float
    """Half the daily range of temperature that is to be added [K]; 0 if the weather has its own."""
    deficit_amplitude: float


class Light(NamedTuple):
    """A step's short-wave radiation [W m-2], and the time of which it is the mean."""

    shortwave: float
    is_daily: bool
    before: float
    """If it is not the day's mean, it is that from so many seconds before the step's end to so many after."""
    after: float


class Step(NamedTuple):
    """The weather of one step, with the count of its moments. Means are over the step."""

    seconds: float
    moments: int
    temperature: float
    degree_days: float
    """Those above freezing [K d]."""
    precipitation: float
    """The amount [mm]."""
    pressure: float
    co2: float
    """Its partial pressure [Pa]."""
    wind: float
    longwave_loss: float
    """Net long-wave radiation away from the surface [W m-2]."""
    soil_moisture: float
    """The host's [m3 m-3], or NaN."""
    sun: SunPath
    means: Means


@kernel
def set_moment(
    moment: Record,
    seconds: float,
    shortwave: float,
    height: float,
    warmth: float,
    means: Means,
    sun: SunPath,
    parameters: Record,
) -> None:
    """Fill in a moment, from the sine of the sun's `height` and the `warmth` of the hour, from −1 to 1."""
    temperature = means.temperature + means.amplitude * warmth
    moment.seconds, moment.temperature, moment.shortwave = seconds, temperature, shortwave
    moment.deficit = means.deficit + means.deficit_amplitude * warmth
    moment.slope = air.saturation_slope(temperature + air.FREEZING_POINT)

    photons = parameters.photons_per_joule * shortwave
    diffuse = diffuse_fraction(shortwave / (sun.above_air * height)) if height > LOWEST_SUN else 1.0
    moment.beam, moment.diffuse, moment.sun_height = photons * (1.0 - diffuse), photons * diffuse, height


@routine
def spread_over_day(
    moments: Records, shortwave: float, means: Means, sun: SunPath, parameters: Record
) -> int:
    """Make the moments of a whole day, by Gauss's rule over its daylight. Returns their count."""
    lag, night_warmth, whole = parameters.warmth_lag * math.pi / 12.0, 0.0, 0.0
    for k in range(len(GAUSS_NODES)):
        height = sun.offset + sun.swing * math.cos(GAUSS_NODES[k] * sun.sunset)
        moments[k].sun_height = height = max(height, 0.0)
        whole += GAUSS_WEIGHTS[k] * sun.sunset / (2.0 * math.pi) * height
    for k in range(len(GAUSS_NODES)):
        share, height = GAUSS_WEIGHTS[k] * sun.sunset / (2.0 * math.pi), moments[k].sun_height
        warmth = math.cos(GAUSS_NODES[k] * sun.sunset - lag)
        light = shortwave * height / whole if whole > LOWEST_SUN**2 else shortwave
        set_moment(moments[k], share * DAY_SECONDS, light, height, warmth, means, sun, parameters)
        night_warmth -= share * warmth
    night, twilight = 1.0 - sun.sunset / math.pi, 0.0 if whole > LOWEST_SUN**2 else shortwave
    warmth = min(max(night_warmth / night, -1.0), 1.0) if night > 0.0 else 0.0
    set_moment(moments[len(GAUSS_NODES)], night * DAY_SECONDS, twilight, 0.0, warmth, means, sun, parameters)
    return len(GAUSS_NODES) + 1


@kernel
def storm_share(start: float, end: float, day: int, rain: float, parameters: Record) -> float:
    """The share of a day's `rain` [mm] that falls between two shares of that day, as one storm.

    The storm has the usual intensity, and starts at another hour on each `day`.
    """
    length = min(rain / (24.0 * parameters.rain_intensity), 1.0)
    if length <= 0.0:
        return 0.0
    first, inside = day * GOLDEN_RATIO % 1.0, 0.0
    for shift in (-2.0, -1.0, 0.0, 1.0):
        inside += max(min(end, first + shift + length) - max(start, first + shift), 0.0)
    return inside / length


@kernel
def _is_daily(schedule: Schedule, which: Input) -> bool:
    return bool(schedule.daily_means >> which.value & 1)


@routine
def end_step(
    parameters: Record,
    seconds: float,
    memory: Record,
    site: Record,
    schedule: Schedule,
    segment: int,
    moments: Records,
) -> Step:
    """The step whose weather has been gathered, and which ends with a segment. The means start again."""
    sun = sun_path(schedule.season[segment], site.latitude)
    kelvin, pressure = gathered_mean(memory, Input.air_temperature), gathered_mean(memory, Input.air_pressure)
    if math.isnan(pressure):
        pressure = air.pressure_at(site.elevation, kelvin)
    saturated = air.saturation_vapour_pressure(kelvin)
    vapour = air.HECTOPASCAL * gathered_vapour_pressure(
        memory, saturated / air.HECTOPASCAL, pressure / air.HECTOPASCAL
    )
    temperature, deficit = kelvin - air.FREEZING_POINT, max(saturated - vapour, 0.0)
    co2 = 1e-6 * pressure * gathered_mean(memory, Input.co2)

    is_day = seconds >= DAY_SECONDS
    cloud, shortwave = gathered_mean(memory, Input.cloud), gathered_mean(memory, Input.shortwave)
    if math.isnan(cloud):
        cloud = 1.0 - gathered_mean(memory, Input.sunshine)
    has_daily_light = is_day or math.isnan(shortwave) or _is_daily(schedule, Input.shortwave)
    if math.isnan(shortwave):
        cloud = UNKNOWN_CLOUD if math.isnan(cloud) else cloud
        shortwave = light_under_cloud(cloud, sun)
    elif math.isnan(cloud):
        yesterday = memory.cloud if memory.days else UNKNOWN_CLOUD
        cloud = cloud_from_light(shortwave, sun) if has_daily_light else yesterday
    amplitude = 0.0
    if is_day or _is_daily(schedule, Input.air_temperature):
        usual = light_under_cloud(cloud, sun)
        amplitude = parameters.daily_amplitude * (shortwave if has_daily_light else usual)
    deficit_swing = min(amplitude * air.saturation_slope(kelvin), deficit)
    means = Means(temperature, deficit, pressure, amplitude, deficit_swing)

    rain = gathered_mean(memory, Input.precipitation) * seconds
    if is_day:
        count = spread_over_day(moments, shortwave, means, sun, parameters)
    else:
        date = math.ceil(schedule.clock[segment] / DAY_SECONDS) - 1
        end = (schedule.clock[segment] - date * DAY_SECONDS) / DAY_SECONDS
        before, after = seconds, 0.0
        if schedule.light_records.shape[0]:
            before = max(schedule.clock[segment] - schedule.light_records[segment, 0], seconds)
            after = schedule.light_records[segment, 1] - schedule.clock[segment]
        light = Light(shortwave, has_daily_light, before, after)
        count = _divide_step(moments, seconds, end, light, means, sun, memory, parameters)
        if _is_daily(schedule, Input.precipitation):
            daily = rain * DAY_SECONDS / seconds
            rain = daily * storm_share(end - seconds / DAY_SECONDS, end, date, daily, parameters)
    loss = black_body(temperature) - gathered_mean(memory, Input.longwave)
    if math.isnan(loss):
        loss = longwave_loss(temperature, vapour / air.HECTOPASCAL, cloud)
    wind, moisture = gathered_mean(memory, Input.wind), gathered_mean(memory, Input.soil_moisture)
    clear_means(memory)
    mean = degree_days = 0.0
    for moment in moments[:count]:
        mean += moment.temperature * (moment.seconds / seconds)
        degree_days += max(moment.temperature, 0.0) * (moment.seconds / DAY_SECONDS)
    return Step(seconds, count, mean, degree_days, rain, pressure, co2, wind, loss, moisture, sun, means)


@routine
def _divide_step(
    moments: Records,
    seconds: float,
    end: float,
    light: Light,
    means: Means,
    sun: SunPath,
    memory: Record,
    parameters: Record,
) -> int:
    """Make the moments of a step that ends at a share of the clock's day. Returns their count.

    Light that is spread has its noon at 12:00. Any other shows where noon is, in whatever time zone it came.
    """
    count, width = math.ceil(seconds / LONGEST_MOMENT), 2.0 * math.pi * seconds / DAY_SECONDS
    start = 2.0 * math.pi * (end - 0.5) - width
    whole, shortwave = sun.mean_height, light.shortwave
    if not light.is_daily:
        if shortwave > 0.0:
            weight = seconds / (DAY_SECONDS * parameters.acclimation_days)
            memory.noon[0] += weight * (shortwave * math.cos(start + width / 2.0) - memory.noon[0])
            memory.noon[1] += weight * (shortwave * math.sin(start + width / 2.0) - memory.noon[1])
        if memory.days > 0:
            start -= math.atan2(memory.noon[1], memory.noon[0])
        first = start + width * (1.0 - light.before / seconds)
        last = start + width * (1.0 + light.after / seconds)
        whole = mean_height(sun, first, last) if count > 1 or light.before + light.after > seconds else 0.0
    for k in range(count):
        early, late = start + k * width / count, start + (k + 1) * width / count
        height = mean_height(sun, early, late)
        flux = shortwave * height / whole if whole > LOWEST_SUN**2 else shortwave
        lag = parameters.warmth_lag * math.pi / 12.0
        warmth = math.cos((early + late) / 2.0 - lag) if means.amplitude else 0.0
        set_moment(moments[k], seconds / count, flux, height, warmth, means, sun, parameters)
    return count
