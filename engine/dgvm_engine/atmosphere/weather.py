"""The weather inputs, and their means since the last step of the canopy."""

import math
from collections.abc import Mapping
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from dgvm_engine.atmosphere.air import HECTOPASCAL, vapour_pressure_of
from dgvm_engine.core.records import StateTable, real, whole
from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Cells, Real, anywhere, given_or, where
from dgvm_engine.scheme import Series, is_given, read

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


WEATHER_INPUTS = (*Input.__members__, "disturbance", "disturbance_by_size")
"""The names of all the `WeatherInputs`."""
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


@kernel
def gather(
    place: Record, weather: tuple[Series, ...], segment: int, cell: Cells | int, seconds: float
) -> None:
    """Add a segment to the day's means, in a way that leaves a constant exactly as it is."""
    for k in range(len(weather)):
        value = read(weather[k], segment, 0, cell)
        is_known = ~np.isnan(value)
        if anywhere(is_known) and (is_given(weather[k]) or k != Input.air_pressure.value):
            place.weather_seconds[k] += where(is_known, seconds, 0.0)
            change = (value - place.weather_means[k]) * (seconds / place.weather_seconds[k])
            place.weather_means[k] += where(is_known, change, 0.0)


@kernel
def gathered_mean(place: Record, which: Input) -> Real:
    """The mean of an input since the means last started; NaN if it was not given."""
    return where(place.weather_seconds[which.value] > 0.0, place.weather_means[which.value], math.nan)


@kernel
def gathered_vapour_pressure(place: Record, saturated: Real, pressure: Real) -> Real:
    """Vapour pressure from the best humidity that was gathered. All three pressures are in hPa."""
    best = saturated - gathered_mean(place, Input.vapour_deficit) / HECTOPASCAL
    best = given_or(best, gathered_mean(place, Input.vapour_pressure) / HECTOPASCAL)
    best = given_or(best, vapour_pressure_of(gathered_mean(place, Input.specific_humidity), pressure))
    return where(math.isnan(best), saturated * gathered_mean(place, Input.relative_humidity), max(best, 0.0))


@kernel
def clear_means(place: Record) -> None:
    """Start gathering again."""
    for k in range(len(place.weather_means)):
        place.weather_means[k] = place.weather_seconds[k] = 0.0


class WeatherInputs(NamedTuple):
    """What drives the cells under weather, in the form that kernels take."""

    weather: tuple[Series, ...]
    disturbance: Series
    disturbance_by_size: Series


def weather_inputs(inputs: Mapping[str, Series]) -> WeatherInputs:
    """The weather and the disturbance among a run's inputs."""
    weather = tuple(inputs[name] for name in Input.__members__)
    return WeatherInputs(weather, inputs["disturbance"], inputs["disturbance_by_size"])
