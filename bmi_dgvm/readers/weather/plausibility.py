"""Holding inputs against their place and each other. Each warning names the likely mistake."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from bmi_dgvm.core.dates import DAY, Calendar
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.units import disagree
from bmi_dgvm.core.variables.air import HUMIDITY
from bmi_dgvm.inputs.time_axis import UNDATED, TimeAxis
from bmi_dgvm.readers.weather.quantities import QUANTITIES
from dgvm_engine.atmosphere.air import FREEZING_POINT
from dgvm_engine.atmosphere.means import (
    relative_humidity,
    standard_pressure,
    sun_above_the_air,
    vapour_pressure_at,
)
from dgvm_engine.numerics.arrays import Floats

CLEARNESS = (0.15, 0.85)
"""Over months, the share of the sun above the air that reaches the ground. Real skies pass 0.25 to 0.8."""
RAIN = (12.0, 13_000.0)
"""[mm yr-1]. Only the core of a desert has less, and the wettest places have about 12,000."""
WETTEST_DAY = 950.0
"""[mm]. Only a few cyclones have brought more to a gauge."""
TEMPERATURE = (-90.0, 50.0)
"""[°C]. The coldest air ever measured, and more than the mean of the hottest day."""
HOTTEST_MOMENT = 57.0  # °C
LEAST_DEFICIT = 30.0
"""[Pa], on the driest day. Towers have over 1,000."""
HUMIDITY_RANGE = (0.09, 1.2)
"""Of the mean relative humidity. Units that are wrong by a factor of ten fall outside it."""
PRESSURE_TOLERANCE = 0.06
"""The relative change of air pressure in about 500 m."""
SEASONAL_LATITUDE, SEASONAL_RATIO = 30.0, 1.3
"""Beyond that latitude, winter is never so much sunnier than summer."""
_REMEDY = " (forcing.units)"
_USUAL_MEANS: dict[str, dict[str, tuple[float, float]]] = {
    "air_temperature": {"degC": (-35, 33), "degF": (33, 95), "K": (235, 310), "0.1 degC": (-350, 330)},
    "shortwave": {
        "MJ m-2 d-1": (0, 35),
        "W m-2": (35, 450),
        "kJ m-2 d-1": (3e3, 35e3),
        "J m-2 d-1": (3e6, 35e6),
    },
    "longwave": {"MJ m-2 d-1": (10, 40), "W m-2": (120, 470)},
    "air_pressure": {"kPa": (50, 110), "hPa": (500, 1100), "Pa": (5e4, 11e4)},
    "relative_humidity": {"1": (0, 1.1), "%": (1.1, 110)},
    "cloud": {"1": (0, 1), "%": (8, 100)},
    "specific_humidity": {"kg kg-1": (0, 0.03), "g kg-1": (0.3, 30)},
}
"""For some quantities, the units that people use, and the range of a record's mean in each."""


def likely_units(key: str, mean: float, given: str) -> str:
    """A clause that names the units which would suit a record's mean, if they are not those `given`."""
    for units, (low, high) in _USUAL_MEANS.get(key, {}).items():
        if low <= mean <= high:
            return f"; its mean suggests {units}" if disagree(given, units, QUANTITIES[key]) else ""
    return ""


class Sample(NamedTuple):
    """One input's values at some places."""

    values: Floats
    """(record, place), in the units of the registry."""
    edges: Floats
    calendar: Calendar
    latitudes: Floats
    elevation: float
    """The mean height that the weather is for [m], or NaN."""
    temperature: Floats | None
    """That of the air, at the same times and places."""

    @property
    def years(self) -> float:
        """The length of the record."""
        return float(np.ptp(self.edges)) / self.calendar.year_seconds

    @property
    def months(self) -> Floats:
        """The middle of each record, in months from the start of its year."""
        return self.calendar.in_months((self.edges[:-1] + self.edges[1:]) / 2) % 12

    @property
    def step(self) -> float:
        """The length of the first record [s]."""
        return float(self.edges[1] - self.edges[0])


def check_plausibility(
    records: TimeAxis, inputs: Mapping[str, Floats], latitudes: Floats, elevation: float, notes: Notes
) -> None:
    """Look over some inputs' first records (record, place) for signs of wrong units or a wrong place."""
    for key, values in inputs.items():
        if key in CHECKS and records.edges is not None and len(values) > 1:
            times = records.edges[: len(values) + 1], records.calendar or UNDATED
            sample = Sample(values, *times, latitudes, elevation, inputs.get("air_temperature"))
            if problem := CHECKS[key](sample):
                notes.warn(key, problem)


def running_total(rain: Floats) -> str | None:
    """A warning if precipitation (record, place) seldom falls from one wet record to the next."""
    changes = np.diff(rain, axis=0)[rain[:-1] > 0]
    rises, falls = (changes > 0).sum(), (changes < 0).sum()
    if rises > 2 * falls + 10 * rain.shape[1] and falls < 0.15 * changes.size:
        return "it hardly ever falls back, as a running total does. Give the amount of each record alone"
    return None


def _temperature(sample: Sample) -> str | None:
    celsius, (coldest, hottest) = sample.values - FREEZING_POINT, TEMPERATURE
    warmest_year = 35 - 0.6 * np.maximum(np.abs(sample.latitudes) - 30, 0)  # well above any place's mean
    if celsius.max() > (hottest if sample.step >= DAY else HOTTEST_MOMENT):
        problem = f"it reaches {celsius.max():.1f} °C, which is beyond the Earth's records"
    elif celsius.min() < coldest:
        return f"it falls to {celsius.min():.1f} °C, beyond the Earth's records. Is that a missing value?"
    elif sample.years > 0.99 and (celsius.mean(axis=0) > warmest_year).all():
        problem = f"its mean is {celsius.mean():.1f} °C, more than any place has at that latitude"
    else:
        return None
    return f"{problem}. Is it in degF (°F, Fahrenheit)?{_REMEDY}"


def _precipitation(sample: Sample) -> str | None:
    yearly = sample.values.mean(axis=0).max() * sample.calendar.year_seconds
    amount = f"it comes to {yearly:,.{0 if yearly > 99 else 2}f} mm a year"
    if sample.years > 0.2 and yearly > RAIN[1] * (1 if sample.years > 0.99 else 4):
        return f"{amount}. Is it for a longer period than its units say, or in mm and not m?{_REMEDY}"
    # A desert's monthly means are mostly zero. Metres that are called mm are small in every month.
    is_steady = sample.step <= DAY or (sample.values > 0).mean() > 0.7
    if sample.years > 0.99 and yearly < RAIN[0] and is_steady:
        return f"{amount}, which only the core of a desert has. Is it in metres (m), or per second?{_REMEDY}"
    if sample.step >= DAY and (wettest := sample.values.max() * DAY) > WETTEST_DAY:
        return f"one day has {wettest:,.1f} mm. Is that a code for a missing value?"
    return None


def _shortwave(sample: Sample) -> str | None:
    if sample.years < 0.07:
        return None
    light, month = sample.values, sample.months // 1
    above = sun_above_the_air(sample.latitudes, sample.months[:, None] / 12)
    if {5, 11} <= set(month):
        june, december = (light[month == k].mean(axis=0) for k in (5, 11))
        summer, winter = np.where(sample.latitudes > 0, (june, december), (december, june))
        if ((np.abs(sample.latitudes) > SEASONAL_LATITUDE) & (winter > SEASONAL_RATIO * summer)).mean() > 0.5:
            return "it is brighter in winter than in summer. Is the latitude's sign right?"
    share = light.mean() / max(above.mean(), 1.0)
    amount = f"its mean is {light.mean():.3g} W m-2, which is {share:.0%} of the sun above the air there"
    if above.mean() > 100 and share < CLEARNESS[0]:
        units = "MJ m-2 d-1" if share * 1e6 / DAY > 0.25 else "kW h m-2 d-1"
        return f"{amount}. Is it in {units}?{_REMEDY}"
    if light.mean() > CLEARNESS[1] * above.mean() + 10:
        return f"{amount}. Is it a mean over daylight alone, or a flux of photons (forcing.variables.ppfd)?"
    for k in np.unique(month):
        own = month == k
        if own.sum() * sample.step > 20 * DAY and light[own].mean() > 1.1 * above[own].mean() + 25:
            return f"in month {k + 1:.0f} it passes the sun above the air. Are the latitude and dates right?"
    return None


def _humidity(key: str, sample: Sample) -> str | None:
    if key == "vapour_deficit" and sample.years > 0.99 and sample.values.max() < LEAST_DEFICIT:
        return f"the air is always saturated. Is it in hPa or kPa?{_REMEDY}"
    if sample.temperature is None or sample.years < 0.07:
        return None
    pressure = standard_pressure(np.nan_to_num(sample.elevation))
    share = relative_humidity(
        key, sample.values.mean(), vapour_pressure_at(sample.temperature).mean(), pressure
    )
    if not HUMIDITY_RANGE[0] < share < HUMIDITY_RANGE[1]:
        return f"at the air's temperature it comes to a mean relative humidity of {share:.0%}{_REMEDY}"
    return None


def _pressure(sample: Sample) -> str | None:
    mean, usual = np.nanmean(sample.values), standard_pressure(sample.elevation)
    if abs(mean / usual - 1) > PRESSURE_TOLERANCE:
        return (
            f"its mean is {mean / 100:,.0f} hPa, and the standard atmosphere has {usual / 100:,.0f} hPa at "
            f"{sample.elevation:,.0f} m. Is it reduced to sea level, or for another forcing.elevation?"
        )
    return None


CHECKS: dict[str, Callable[[Sample], str | None]] = {key: partial(_humidity, key) for key in HUMIDITY}
CHECKS |= {"air_temperature": _temperature, "precipitation": _precipitation}
CHECKS |= {"shortwave": _shortwave, "air_pressure": _pressure}
