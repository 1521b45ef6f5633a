"""The suppression of fire: a given series, or the statistics of burned area to solve it from."""

import math
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from bmi_dgvm import units
from bmi_dgvm.config.schema import Fire
from bmi_dgvm.errors import InputError, concerning
from bmi_dgvm.forcing.files import Receiver
from bmi_dgvm.forcing.stream import Source
from bmi_dgvm.forcing.yearly import Annals, Yearly, held_series, years_of
from bmi_dgvm.notes import Notes


def fire_streams(fire: Fire | None, run: Receiver, notes: Notes) -> dict[str, Source]:
    """The inputs that the config's `fire` gives."""
    streams: dict[str, Source] = {}
    if fire and fire.suppression:
        columns = ("suppression", "fire_suppression", "factor")
        streams["fire_suppression"] = held_series(fire.suppression, "fire_suppression", columns, run, notes)
    if fire and fire.burned_area:
        with concerning(fire.burned_area if isinstance(fire.burned_area, Path) else "fire.burned_area"):
            annals = _shares(fire.burned_area, fire.domain_area)
        notes.say("burned area", f"suppression is solved to burn a share of all the land: {annals}")
        if not annals.covers(years_of(run.clock)):
            other = "follows fire.suppression" if fire.suppression else "is not suppressed"
            notes.warn("burned area", f"in the run's years beyond the statistics, fire {other}")
        streams["burned_area_target"] = Yearly(
            lambda year: annals.at(year) if annals.covers(range(year, year + 1)) else math.nan,
            run,
            is_amount=True,
        )
    elif fire and fire.domain_area:
        raise InputError("fire.domain_area goes with fire.burned_area")
    return streams


def _shares(given: Path | Mapping[int, float], domain: str | None) -> Annals:
    annals = Annals.read(given, ("burned_area", "burnt_area", "burned", "area", "fraction"))
    unit = re.sub(r"(\s*/\s*|\s+(per )?)(yr|year|a)(-1)?$", "", annals.units)
    if unit.lower() in ("", "1", "-", "fraction", "%", "percent", "yr-1"):
        if domain:
            raise InputError(
                "with fire.domain_area, give a table whose column has units, such as 'burned_area [km2]'"
            )
        scale = 0.01 if unit.lower() in ("%", "percent") else 1.0
    elif not domain:
        raise InputError(
            f"its burned area is in {unit}. Give fire.domain_area, the area of the land that it refers to"
        )
    else:
        scale = units.area(unit if unit[0].isdigit() else f"1 {unit}") / units.area(domain)
    shares = annals.values * scale
    for k in np.flatnonzero((shares < 0) | (shares > 1))[:1]:
        raise InputError(
            f"{annals.values[k]:g} in {annals.years[k]:g} is not a share of the land from 0 to 1. "
            "For an area, put its units in the header and give fire.domain_area"
        )
    return annals._replace(values=shares)
