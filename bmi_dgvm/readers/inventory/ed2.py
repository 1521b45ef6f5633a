"""ED2's pair of files: .pss and .css. Their headers are unreliable, so columns go by their place."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from bmi_dgvm.config.schema import Inventory
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.files.text import read_text
from bmi_dgvm.readers.inventory.stems import Census, Patches, Stems
from dgvm_engine.numerics.arrays import Floats, first_true

SUFFIXES = (".css", ".pss")
PSS = ("time", "patch", "track", "age", "area", "water", "fsc", "stsc", "stsl", "ssc", "psc", "msn", "fsn")
CSS = ("time", "patch", "cohort", "dbh", "height", "pft", "density", "bdead", "balive", "lai")


def read(path: Path, wanted: Inventory) -> Census:
    """From the path of either."""
    if wanted.area or wanted.columns or wanted.diameter_units or wanted.age is not None:
        raise InputError(
            "ED2's files have their own columns, units, areas and ages. Give only inventory.species"
        )
    css, pss = (path.with_suffix(suffix.upper() if path.suffix.isupper() else suffix) for suffix in SUFFIXES)
    with concerning(pss.name):
        ground = _columns(pss, PSS)
        area, age, *pools = (
            _numbers(ground, name) for name in ("area", "age", "fsc", "stsc", "ssc", "msn", "fsn")
        )
        places = {name: k for k, name in enumerate(ground["patch"].tolist())}
        if len(places) < area.size or not area.all():
            raise InputError("each patch must be listed once, with some area. Keep one site and one time")
    with concerning(css.name):
        rows = _columns(css, CSS)
        for name in set(rows["patch"].tolist()) - places.keys():
            raise InputError(f"has cohorts on patch {name}, which {pss.name} lacks")
        if (
            np.unique(rows["time"]).size > 1
            and len({*zip(rows["patch"], rows["cohort"], strict=True)}) < rows["time"].size
        ):
            raise InputError("lists its cohorts at several times. Keep one")
        patch = np.array([places[name] for name in rows["patch"].tolist()])
        area, nowhere = area / area.sum(), np.full(patch.size, np.nan)
        density = _numbers(rows, "density") * area[patch]
        patches = Patches(area, age, np.column_stack(pools))
        stems = Stems(np.zeros_like(patch), _numbers(rows, "dbh"), density, patch, nowhere, nowhere, patches)
    return Census(stems, rows["pft"], np.full(patch.size, ""), np.ones(patch.size, bool))


def _columns(path: Path, names: tuple[str, ...]) -> dict[str, NDArray[np.str_]]:
    """A first column more than `names` is the site. The header is the last line before those of numbers."""
    rows: list[list[str]] = []
    for number, line in enumerate(read_text(path).lower().split("\n"), 1):
        cells = line.split()
        if not cells or cells[0].startswith("#") or not (rows or cells[0].lstrip("-")[:1].isdigit()):
            continue
        if len(cells) not in ((len(rows[0]),) if rows else (len(names), len(names) + 1)):
            raise InputError(
                f"line {number} has {len(cells)} fields, not these, parted by spaces: {' '.join(names)}"
            )
        rows.append(cells)
    if not rows:
        raise InputError("has no rows of data")
    return dict(zip(names, np.array(rows).T[-len(names) :], strict=True))


def _numbers(columns: dict[str, NDArray[np.str_]], name: str) -> Floats:
    try:
        values = columns[name].astype(float)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    if (row := first_true(~((values >= 0) & np.isfinite(values)))) is not None:
        raise InputError(
            f"{name} is {columns[name][row]} in row {row + 1} of the data. It must be a number from 0 up"
        )
    return values
