"""The quantities that weather files hold, and how each input of the model follows from them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bmi_dgvm.core.dates import DAY
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.core.variables.air import HUMIDITY, LIGHT
from bmi_dgvm.core.variables.variable import Variable
from dgvm_engine.atmosphere.means import vapour_pressure_at
from dgvm_engine.numerics.arrays import Floats

PHOTONS_PER_JOULE = 2.04
"""Photosynthetic photons [umol] in a joule of short-wave radiation (Meek et al. 1984, Agron. J. 76: 939)."""

NEEDED = (("air_temperature",), ("precipitation",), LIGHT)
"""A run needs one input of each of these groups."""
GROUPS = (*NEEDED, ("longwave",), HUMIDITY, ("wind",), ("air_pressure",), ("soil_temperature",))
"""One input of each group is taken from the files unasked: the first that they have."""
ESSENTIAL = ("air_temperature", "precipitation", *LIGHT, *HUMIDITY)
"""The inputs that may have no long gap."""

QUANTITIES: dict[str, Variable] = {
    **VARIABLES,
    **dict.fromkeys(
        ("minimum_temperature", "maximum_temperature", "dew_point"), VARIABLES["air_temperature"]
    ),
    **dict.fromkeys(("rainfall", "snowfall"), VARIABLES["precipitation"]),
    **dict.fromkeys(("eastward_wind", "northward_wind"), replace(VARIABLES["wind"], valid=(-100.0, 100.0))),
    "daylight_shortwave": VARIABLES["shortwave"],
    "day_length": replace(VARIABLES["shortwave"], key="day_length", units="s", valid=(0.0, DAY + 1)),
    "ppfd": replace(VARIABLES["shortwave"], key="ppfd", units="umol m-2 s-1", valid=(0.0, 3500.0)),
}
"""Every input, and every quantity that one can be derived from, with its units and valid range."""

NOISE = {
    "precipitation": 3e-6,
    "shortwave": 50.0,
    "ppfd": 100.0,
    "cloud": 0.01,
    "sunshine": 0.01,
    "vapour_deficit": 300.0,
    "vapour_pressure": 1.0,
    "specific_humidity": 1e-5,
    "relative_humidity": 0.05,
    "wind": 0.01,
}
"""How far beyond its valid range packing or an instrument's error may take a value, which is then clipped."""


class Derivation(NamedTuple):
    """One way to get an input."""

    key: str
    quantities: tuple[str, ...]
    formula: Callable[..., Floats] = lambda values: values
    """The input from the `quantities`, all in the units of `QUANTITIES`."""
    words: str = "{}"
    """What a note calls it, with a place for each variable."""
    caution: str = ""


def mean_of(key: str, count: int) -> Derivation:
    """An input that is the mean of several variables."""
    words = "the mean of " + " and ".join(["{}"] * count)
    return Derivation(key, (key,) * count, lambda *parts: np.mean(parts, axis=0), words)


def sum_of(key: str, count: int) -> Derivation:
    """An input that is the sum of several variables."""
    return Derivation(key, (key,) * count, lambda *parts: np.sum(parts, axis=0), " + ".join(["{}"] * count))


DERIVED = (
    mean_of("air_temperature", 2)._replace(quantities=("minimum_temperature", "maximum_temperature")),
    sum_of("precipitation", 2)._replace(quantities=("rainfall", "snowfall")),
    Derivation(
        "precipitation", ("rainfall",), caution="there is no snowfall beside it, so any snow is left out"
    ),
    Derivation(
        "shortwave",
        ("daylight_shortwave", "day_length"),
        lambda flux, seconds: flux * seconds / DAY,
        "{}, a mean over the daylight of {}, spread over the whole day",
    ),
    Derivation(
        "shortwave",
        ("ppfd",),
        lambda photons: photons / PHOTONS_PER_JOULE,
        f"{{}}, at {PHOTONS_PER_JOULE} umol to a joule",
    ),
    Derivation("vapour_pressure", ("dew_point",), vapour_pressure_at, "from the dew point {}"),
    Derivation("wind", ("eastward_wind", "northward_wind"), np.hypot, "the speed of {} and {}"),
)


def derivations(group: Sequence[str]) -> list[Derivation]:
    """The ways to get one of a group of inputs, from the best down. Measured light comes before cloud."""
    ways = [Derivation(key, (key,)) for key in group] + [way for way in DERIVED if way.key in group]
    return sorted(ways, key=lambda way: way.key in LIGHT[1:])


def extreme_in(text: str) -> str:
    """The extreme that a quantity's name or CF's `cell_methods` speaks of: "minimum", "maximum" or none."""
    found = re.search(r"(?:^|time: *)(maximum|minimum)", text)
    return found[1] if found else ""
