"""A table with a row for each stem."""

import re
from pathlib import Path

import numpy as np

from bmi_dgvm.config.schema import Inventory
from bmi_dgvm.core import units
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.files.tables import Table
from bmi_dgvm.readers.inventory.stems import Census, Patches, Stems
from dgvm_engine.numerics.arrays import Floats

COLUMNS = {
    "species": ("species", "sp", "spcode", "pft"),
    "diameter": ("diameter", "dbh", "dbh_cm", "dbh_mm", "diameter_cm", "diameter_mm"),
    "density": ("density",),
    "status": ("status",),
    "x": ("x", "gx"),
    "y": ("y", "gy"),
}
"""The names by which each is recognised."""


def read(path: Path, wanted: Inventory) -> Census:
    """Every row, alive or not."""
    stated = {str(key): name for key, name in wanted.columns.items()}
    table = Table(path, [stated["diameter"]] if "diameter" in stated else COLUMNS["diameter"])
    found = {key: name for key, names in COLUMNS.items() for name in names[::-1] if name in table} | stated
    if "species" not in found and "other" not in wanted.species:
        raise InputError(
            "has no column of species. Name it in initial.inventory.columns, or give species: {other: PFT}"
        )
    species, status = (
        np.array(table.text(found[key]).str.lower(), str) if key in found else np.full(len(table), "")
        for key in ("species", "status")
    )
    is_alive = np.isin(status, [word.lower() for word in wanted.alive]) | ("status" not in found)
    is_map = "x" in found and "y" in found and "density" not in found  # a row with a density is no one stem
    x, y = (
        _lengths(table, found[key], table.units(found[key]) or "m", "m")
        if is_map
        else np.full(len(table), np.nan)
        for key in "xy"
    )
    patches = Patches(np.ones(1), np.array([np.nan if wanted.age is None else wanted.age], float))
    blank = np.zeros(len(table), np.int64)
    diameter, density = (
        _diameters(table, found["diameter"], wanted),
        _densities(table, found.get("density"), wanted),
    )
    return Census(Stems(blank, diameter, density, blank, x, y, patches), species, status, is_alive)


def _diameters(table: Table, column: str, wanted: Inventory) -> Floats:
    suffix = re.search(r"[_ ](cm|mm)$", column.lower())
    if not (unit := wanted.diameter_units or table.units(column) or (suffix and suffix[1])):
        raise InputError(f"{column} has no units. Set initial.inventory.diameter_units to cm or mm")
    return _lengths(table, column, unit, "cm")


def _lengths(table: Table, column: str, unit: str, target: str) -> Floats:
    with concerning(column):
        scale = units.conversion(unit, target, 1.0).scale
    return table.numbers(column) * scale


def _densities(table: Table, column: str | None, wanted: Inventory) -> Floats:
    if wanted.area and column:
        raise InputError("give either initial.inventory.area or a column of density, not both")
    if wanted.area:
        with concerning("initial.inventory.area"):
            return np.full(len(table), 1 / units.area(wanted.area))
    if not column:
        raise InputError("the area of the census is not known. Set initial.inventory.area, as in '25.6 ha'")
    scales = {"m-2": 1.0, "1/m2": 1.0, "ha-1": 1e-4, "1/ha": 1e-4}
    if (unit := table.units(column).lower()) not in scales:
        raise InputError(f"{column} needs its units in the header: '{column} [m-2]' or '{column} [ha-1]'")
    return table.numbers(column) * scales[unit]
