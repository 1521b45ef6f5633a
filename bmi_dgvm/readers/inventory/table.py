"""A table with a row for each stem, or for each group of like stems."""

import math
import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from bmi_dgvm.config.landscape import Point
from bmi_dgvm.config.schema import Inventory
from bmi_dgvm.core import units
from bmi_dgvm.core.errors import InputError, Lacks, concerning, listed
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.readers.inventory.columns import StemColumns, identifier
from bmi_dgvm.readers.inventory.selection import Selection, select
from bmi_dgvm.readers.inventory.sources import DENSITY_UNITS, NOT_ALIVE
from bmi_dgvm.readers.inventory.stems import Census, Identities, Omission, Patches, Stems
from dgvm_engine.numerics.arrays import Floats

_KEY = ("initial", "inventory")
_PER_AREA = {
    r"(^|[_/ ])(ha|hectare)$|ha ?\^?-1$|^tph$": "ha-1",
    r"(^|[_/ ])(ac|acre)$|(ac|acre) ?\^?-1$|^tpa$": "acre-1",
    r"(^|[_/ ])m\^?2$|m\^?-2$": "m-2",
}
"""Patterns for the units of a density, in its header or its name."""


def read(path: Path, wanted: Inventory, notes: Notes) -> Census:
    """Every row, alive or not."""
    columns, lacks = StemColumns(path, wanted), Lacks()
    found, source = columns.found, columns.source
    if source.name:
        notes.say("inventory", f"{path.name} is a table of {source.name}")
    if "species" not in found and "other" not in wanted.species:
        hint = "NAME  # or add the table that has it to tables, or give species: {other: PFT}"
        lacks.add("it has no column of species", (*_KEY, "columns", "species"), hint)
    selection = select(columns, wanted, lacks, notes)
    diameter, density = _diameters(columns, wanted, lacks, notes), _densities(columns, wanted, lacks, notes)
    lacks.refuse("columns", columns.names)

    x = y = np.full(len(columns), np.nan)
    is_map = "x" in found and "y" in found and "density" not in found
    if is_map and not (_counts(columns, notes) > 1).any():  # each row is one stem
        x, y = (_lengths(columns, found[key], columns.units(found[key]) or "m", "m") for key in "xy")
    patches = Patches(np.ones(1), np.array([np.nan if wanted.age is None else wanted.age], float))
    blank = np.zeros(len(columns), np.int64)
    left_out = [Omission(reason, rows) for reason, rows in selection.left_out.items()]
    species = columns.words(found.get("species"))
    census = Census(
        Stems(blank, diameter, density, blank, x, y, patches),
        np.array([re.sub(r"^(\d+)\.0*$", r"\1", word) for word in species.tolist()]),
        left_out + _not_alive(columns, wanted),
        selection.stand,
        selection.plots,
        _points(columns, selection, notes),
        source.group_of,
        lambda: _identities(columns, selection),
    )
    columns.account(notes)
    return census


def _identities(columns: StemColumns, selection: Selection) -> Identities:
    found, source = columns.found, columns.source
    dates = pd.Series(columns.words(found.get("year") or found.get("census")))
    numbers = pd.to_numeric(dates, errors="coerce")
    days = pd.to_datetime(dates.where(numbers.isna()), errors="coerce", format="ISO8601")
    years = numbers.where(numbers.between(1800, 2200)).fillna(days.dt.year + days.dt.day_of_year / 365.25)
    is_unsampled = np.isin(columns.codes(found.get("status")), source.unsampled)
    tags, is_chosen = columns.codes(found.get("tag")), ~np.any([*selection.left_out.values()], axis=0)
    return Identities(columns.places(), tags, years.to_numpy(float), is_unsampled, is_chosen)


def _not_alive(columns: StemColumns, wanted: Inventory) -> list[Omission]:
    """A status is alive if it, or its first word, is one of `alive`, and it has no word for death."""
    if "status" not in columns.found:
        return []
    is_stated = wanted.alive != Inventory().alive
    alive = {identifier(word) for word in (*wanted.alive, *(() if is_stated else columns.source.alive))}
    statuses, which = np.unique(columns.codes(columns.found["status"]), return_inverse=True)
    is_alive, is_dead = np.zeros((2, statuses.size), bool)
    for k, status in enumerate(statuses.tolist()):
        words = re.findall(r"\w+", status)
        is_dead[k] = bool({*words} & {*NOT_ALIVE, *columns.source.not_alive})
        is_alive[k] = status in alive or (bool(words) and words[0] in alive and "dead" not in words)
        is_dead[k] = not is_alive[k] and (is_dead[k] or (is_stated and bool(words)))
    return [
        Omission("not alive", is_dead[which], labels=statuses[which]),
        Omission("whose status is not in initial.inventory.alive", ~is_alive[which], True, statuses[which]),
    ]


def _diameters(columns: StemColumns, wanted: Inventory, lacks: Lacks, notes: Notes) -> Floats:
    if not (column := columns.found.get("diameter")):
        lacks.add("it has no column of diameters", (*_KEY, "columns", "diameter"), "NAME")
        return np.zeros(0)
    suffix = re.search(r"[_ ](cm|mm)$", column.lower())
    own = columns.units(column) or (suffix and suffix[1]) or columns.source.units.get("diameter", "")
    if not (unit := wanted.diameter_units or own):
        lacks.add(f"{column} has no units", (*_KEY, "diameter_units"), "UNITS  # such as cm or mm")
        return np.zeros(0)
    with suppress(InputError):
        if own and not math.isclose(*(units.conversion(name, "cm", 1.0).scale for name in (own, unit))):
            notes.warn("inventory", units.overruled(column, own, unit))
    return _lengths(columns, column, unit, "cm")


def _lengths(columns: StemColumns, column: str, unit: str, target: str) -> Floats:
    with concerning(column):
        scale = units.conversion(unit, target, 1.0).scale
    return columns.numbers(column) * scale


def _densities(columns: StemColumns, wanted: Inventory, lacks: Lacks, notes: Notes) -> Floats:
    """The stems that each row stands for on a m²: an expansion factor, or else a count over an area."""
    if column := columns.found.get("density"):
        if wanted.area and (column == "density" or "density" in wanted.columns):
            raise InputError("give either initial.inventory.area or a column of density, not both")
        own = _per_area(columns.units(column) or column) or columns.source.units.get("density")
        if wanted.density_units and not _per_area(wanted.density_units):
            raise InputError(f"initial.inventory.density_units: choose from {listed(list(DENSITY_UNITS))}")
        if not (unit := _per_area(wanted.density_units or "") or own):
            lacks.add(f"{column} needs its units", (*_KEY, "density_units"), "UNITS  # ha-1, acre-1 or m-2")
            return np.zeros(0)
        if own and own != unit:
            notes.warn("inventory", units.overruled(column, own, unit))
        if wanted.area:
            notes.warn("inventory", f"initial.inventory.area is not used, because the table has {column}")
        notes.say("inventory", f"each row stands for {column} stems [{unit}]")
        return columns.numbers(column) * DENSITY_UNITS[unit]
    if (area := _areas(columns, wanted, notes)) is None:
        hint = "AREA  # of the census, or of each plot, such as 25.6 ha"
        lacks.add("the area of the census is not known", (*_KEY, "area"), hint)
        return np.zeros(0)
    return _counts(columns, notes) * (1 / np.where(area > 0, area, np.nan))


def _per_area(text: str) -> str | None:
    return next((unit for pattern, unit in _PER_AREA.items() if re.search(pattern, text.lower())), None)


def _areas(columns: StemColumns, wanted: Inventory, notes: Notes) -> Floats | None:
    """The area [m2] on which each row was counted."""
    nested = columns.source.areas
    if wanted.area:
        if nested:
            notes.warn(
                "inventory", "one area is taken for all stems, though small ones are often sampled on less"
            )
        with concerning("initial.inventory.area"):
            return np.full(len(columns), units.area(wanted.area))
    if column := columns.found.get("area"):
        with concerning(column):
            return columns.numbers(column) * units.area(f"1 {columns.units(column)}")
    if not any(name in columns for name in nested.values()):
        return None
    form, area = columns.words(columns.found.get("form")), np.full(len(columns), np.nan)
    for name in (name for name in dict.fromkeys(nested.values()) if name in columns):
        area = np.where(
            np.isin(form, [key for key in nested if nested[key] == name]), columns.numbers(name), area
        )
    return area


def _counts(columns: StemColumns, notes: Notes) -> Floats:
    if not (column := columns.found.get("count")):
        return np.ones(len(columns))
    counts = columns.numbers(column)
    if column == "n" and counts.size > 3 and (np.diff(counts) == 1).all():
        notes.warn("inventory", "n numbers the rows, and is not taken for a count of stems")
        return np.ones(len(columns))
    is_doubtful = column == "n" and (counts % 1 > 0).any()
    (notes.warn if is_doubtful else notes.say)(
        "inventory",
        f"each row stands for {column} stems. To undo that, set initial.inventory.columns.count to null",
    )
    return counts


def _points(columns: StemColumns, selection: Selection, notes: Notes) -> list[Point]:
    """The position of each plot; none unless all have one."""
    found = columns.found
    if not (selection.plots and "latitude" in found and "longitude" in found):
        return []
    values = {key: columns.numbers(found[key]) for key in ("latitude", "longitude")}
    if "elevation" in found:
        unit = columns.units(found["elevation"]) or columns.source.units.get("elevation", "m")
        values["elevation"] = _lengths(columns, found["elevation"], unit, "m")
    rows = np.flatnonzero(~np.any(list(selection.left_out.values()), axis=0))
    points = []
    for plot, row in zip(
        selection.plots, rows[np.unique(selection.stand[rows], return_index=True)[1]], strict=True
    ):
        try:
            points.append(
                Point.model_validate({key: v[row] for key, v in values.items() if np.isfinite(v[row])})
            )
        except ValueError:
            notes.warn(
                "inventory", f"no positions are taken from it, because plot {plot} has none in degrees"
            )
            return []
    return points
