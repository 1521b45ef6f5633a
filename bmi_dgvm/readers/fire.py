"""The suppression of fire: a given series, or the statistics of burned area to solve it from."""

import math
import re
from collections.abc import Mapping
from pathlib import Path

from bmi_dgvm.config.schema import Fire
from bmi_dgvm.core import units
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.inputs.annual import AnnualSeries, AnnualSource, held_series, years_of
from bmi_dgvm.inputs.source import RunLayout, Source
from dgvm_engine.numerics.arrays import first_true


def fire_streams(fire: Fire | None, run: RunLayout, notes: Notes) -> dict[str, Source]:
    """The inputs that the config's `fire` gives."""
    streams: dict[str, Source] = {}
    if fire and fire.suppression:
        columns = ("suppression", "fire_suppression", "factor")
        streams["fire_suppression"] = held_series(fire.suppression, "fire_suppression", columns, run, notes)
    if fire and fire.burned_area:
        with concerning(fire.burned_area if isinstance(fire.burned_area, Path) else "fire.burned_area"):
            annual = _shares(fire.burned_area, fire.domain_area, notes)
        notes.say("burned area", f"suppression is solved to burn a share of all the land: {annual}")
        if not annual.covers(years_of(run.clock)):
            other = "follows fire.suppression" if fire.suppression else "is not suppressed"
            notes.warn("burned area", f"in the run's years beyond the statistics, fire {other}")
        streams["burned_area_target"] = AnnualSource(
            lambda year: annual.at(year) if annual.covers(range(year, year + 1)) else math.nan,
            run,
            is_amount=True,
        )
    elif fire and fire.domain_area:
        raise InputError("fire.domain_area goes with fire.burned_area")
    return streams


def _shares(given: Path | Mapping[int, float], domain: str | None, notes: Notes) -> AnnualSeries:
    annual = AnnualSeries.read(
        given, ("burned_area", "burnt_area", "burned", "area", "fraction"), "burned area", notes
    )
    if (annual.years[1:] == annual.years[:-1]).any():
        raise InputError("it is by month. Give each year's sum")
    unit = re.sub(r"(\s*/\s*|\s+(per )?)(yr|year|a)(-1)?$", "", annual.units)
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
    shares = annual.values * scale
    if (k := first_true((shares < 0) | (shares > 1))) is not None:
        raise InputError(
            f"{annual.values[k]:g} in {annual.years[k]:g} is not a share of the land from 0 to 1. "
            "For an area, put its units in the header and give fire.domain_area"
        )
    return annual._replace(values=shares)
