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
from dgvm_engine.numerics.lanes import Condition, Real, anywhere, given_or, lane_ratio, spread, where

LONGEST_MOMENT = 7200.0
GAUSS_NODES, GAUSS_WEIGHTS = (tuple(values.tolist()) for values in np.polynomial.legendre.leggauss(4))
GOLDEN_RATIO = 0.6180339887498949
"""Its multiples, less their whole part, fall evenly over the day."""


class Means(NamedTuple):
    """The gathered means from which moments are made."""

    temperature: Real
    deficit: Real
    pressure: Real
    amplitude: Real
    """Half the daily range of temperature that is to be added [K]; 0 if the weather has its own."""
    deficit_amplitude: Real


class Light(NamedTuple):
    """A step's short-wave radiation [W m-2], and the time of which it is the mean."""

    shortwave: Real
    is_daily: Condition
    before: float
    """If it is not the day's mean, it is that from so many seconds before the step's end to so many after."""
    after: float


class Step(NamedTuple):
    """The weather of one step, with the count of its moments. Means are over the step."""

    seconds: float
    moments: int
    temperature: Real
    degree_days: Real
    """Those above freezing [K d]."""
    precipitation: Real
    """The amount [mm]."""
    pressure: Real
    co2: Real
    """Its partial pressure [Pa]."""
    wind: Real
    longwave_loss: Real
    """Net long-wave radiation away from the surface [W m-2]."""
    soil_moisture: Real
    """The host's [m3 m-3], or NaN."""
    sun: SunPath
    means: Means


@routine
def set_moment(
    moment: Record,
    seconds: Real,
    shortwave: Real,
    height: Real,
    warmth: Real,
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
    diffuse = where(height > LOWEST_SUN, diffuse_fraction(shortwave / (sun.above_air * height)), 1.0)
    moment.beam, moment.diffuse, moment.sun_height = photons * (1.0 - diffuse), photons * diffuse, height


@routine
def spread_over_day(moments: Records, shortwave: Real, means: Means, sun: SunPath, parameters: Record) -> int:
    """Make the moments of a whole day, by Gauss's rule over its daylight. Returns their count."""
    lag, night_warmth, whole = parameters.warmth_lag * math.pi / 12.0, spread(0.0), spread(0.0)
    for k in range(len(GAUSS_NODES)):
        height = sun.offset + sun.swing * math.cos(GAUSS_NODES[k] * sun.sunset)
        moments[k].sun_height = height = max(height, 0.0)
        whole += GAUSS_WEIGHTS[k] / (2.0 * math.pi) * sun.sunset * height
    for k in range(len(GAUSS_NODES)):
        share, height = GAUSS_WEIGHTS[k] / (2.0 * math.pi) * sun.sunset, moments[k].sun_height
        warmth = math.cos(GAUSS_NODES[k] * sun.sunset - lag)
        light = where(whole > LOWEST_SUN**2, shortwave * height / whole, shortwave)
        set_moment(moments[k], share * DAY_SECONDS, light, height, warmth, means, sun, parameters)
        night_warmth -= share * warmth
    night, twilight = 1.0 - sun.sunset / math.pi, where(whole > LOWEST_SUN**2, 0.0, shortwave)
    warmth = min(max(lane_ratio(night_warmth, night), -1.0), 1.0)
    set_moment(
        moments[len(GAUSS_NODES)], night * DAY_SECONDS, twilight, spread(0.0), warmth, means, sun, parameters
    )
    return len(GAUSS_NODES) + 1


@kernel
def storm_share(start: float, end: float, day: int, rain: Real, parameters: Record) -> Real:
    """The share of a day's `rain` [mm] that falls between two shares of that day, as one storm.

    The storm has the usual intensity, and starts at another hour on each `day`.
    """
    length = min(rain / (24.0 * parameters.rain_intensity), 1.0)
    first, inside = day * GOLDEN_RATIO % 1.0, 0.0
    for shift in (-2.0, -1.0, 0.0, 1.0):
        inside += max(min(end, first + shift + length) - max(start, first + shift), 0.0)
    return lane_ratio(inside, length)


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
    kelvin = gathered_mean(memory, Input.air_temperature)
    pressure = given_or(gathered_mean(memory, Input.air_pressure), air.pressure_at(site.elevation, kelvin))
    saturated = air.saturation_vapour_pressure(kelvin)
    vapour = air.HECTOPASCAL * gathered_vapour_pressure(
        memory, saturated / air.HECTOPASCAL, pressure / air.HECTOPASCAL
    )
    temperature, deficit = kelvin - air.FREEZING_POINT, max(saturated - vapour, 0.0)
    co2 = 1e-6 * pressure * gathered_mean(memory, Input.co2)

    is_day, measured = seconds >= DAY_SECONDS, gathered_mean(memory, Input.shortwave)
    has_daily_light = math.isnan(measured) | (is_day or _is_daily(schedule, Input.shortwave))
    yesterday = where(memory.days > 0.0, memory.cloud, UNKNOWN_CLOUD)
    implied = given_or(where(has_daily_light, cloud_from_light(measured, sun), yesterday), UNKNOWN_CLOUD)
    cloud = given_or(gathered_mean(memory, Input.cloud), 1.0 - gathered_mean(memory, Input.sunshine))
    cloud = given_or(cloud, implied)
    usual = light_under_cloud(cloud, sun)
    shortwave, amplitude = given_or(measured, usual), spread(0.0)
    if is_day or _is_daily(schedule, Input.air_temperature):
        amplitude = parameters.daily_amplitude * where(has_daily_light, shortwave, usual)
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
    loss = given_or(loss, longwave_loss(temperature, vapour / air.HECTOPASCAL, cloud))
    wind, moisture = gathered_mean(memory, Input.wind), gathered_mean(memory, Input.soil_moisture)
    clear_means(memory)
    mean = degree_days = spread(0.0)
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
    start = spread(2.0 * math.pi * (end - 0.5) - width)
    whole, shortwave, is_timed = sun.mean_height, light.shortwave, ~light.is_daily
    if anywhere(is_timed):
        weight = where(
            is_timed & (shortwave > 0.0), seconds / (DAY_SECONDS * parameters.acclimation_days), 0.0
        )
        memory.noon[0] += weight * (shortwave * math.cos(start + width / 2.0) - memory.noon[0])
        memory.noon[1] += weight * (shortwave * math.sin(start + width / 2.0) - memory.noon[1])
        start -= where(is_timed & (memory.days > 0.0), math.atan2(memory.noon[1], memory.noon[0]), 0.0)
        first = start + width * (1.0 - light.before / seconds)
        last = start + width * (1.0 + light.after / seconds)
        is_divided = count > 1 or light.before + light.after > seconds
        whole = where(is_timed, mean_height(sun, first, last) if is_divided else spread(0.0), whole)
    for k in range(count):
        early, late = start + k * width / count, start + (k + 1) * width / count
        height = mean_height(sun, early, late)
        flux = where(whole > LOWEST_SUN**2, shortwave * height / whole, shortwave)
        warmth = math.cos((early + late) / 2.0 - parameters.warmth_lag * math.pi / 12.0)
        set_moment(moments[k], spread(seconds / count), flux, height, warmth, means, sun, parameters)
    return count
