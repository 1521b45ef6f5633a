"""ED2's and FATES's files of patches (.pss) and cohorts (.css).

As in ED2, columns go by their place and any after the last are ignored. ED2 is told the layout by its
IED_INIT_MODE. Here it is the one under which the cohorts find their patches, because headers are unreliable.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from bmi_dgvm.config.schema import Inventory
from bmi_dgvm.core.errors import InputError, concerning, listed
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.text import read_text
from bmi_dgvm.readers.inventory.stems import Census, Omission, Patches, Stems, Words
from dgvm_engine.numerics.arrays import Floats

SUFFIXES = (".css", ".pss")
_PATCH = "time patch track age area water fsc stsc stsl ssc psc msn fsn"
_COHORT = "time patch cohort dbh height pft density bdead balive lai"
LAYOUTS = {
    "8": (
        "time site patch track age area fgc fsc stgc stgl stsc stsl msc ssc psc fsn msn - - - -",
        "time site patch cohort dbh height pft density bdead balive - -",
    ),
    "2 or 6": (_PATCH, _COHORT),
    "3": (f"site {_PATCH}", _COHORT),
    "3, with the site in both files": (f"site {_PATCH}", f"site {_COHORT}"),
    "of FATES": ("time patch track age area", "time patch dbh height pft density"),
}
"""The columns of the two files in each mode."""
POOLS = (("fgc", "fsc"), ("stgc", "stsc"), ("msc", "ssc"), ("msn",), ("fsn",))
"""The columns that add up to each pool of `Patches.soil`, where a layout has them."""
ED1_COHORT_COLUMNS = 35


class _File:
    """The rows of one file, after its header."""

    def __init__(self, path: Path) -> None:
        self.name, self.header = path.name, ""
        self.rows: dict[int, list[str]] = {}
        with concerning(path.name):
            lines = read_text(path).lower().removesuffix("\n").split("\n")
            for number, line in enumerate(lines, 1):
                cells = line.split() if len(line.split()) > 9 else line.replace(",", " ").split()
                if cells and cells[0][0] != "#" and (self.rows or cells[0].strip('"-')[:1].isdigit()):
                    self.rows[number] = [cell.strip("\"',") for cell in cells]
                elif not self.rows:
                    self.header += line + "\n"
            if not self.rows:
                raise InputError("has no rows of data")
        self.others = len(lines) - len(self.rows)
        self.width = min(map(len, self.rows.values()))

    def columns(self, layout: str) -> dict[str, Words]:
        """The columns under a layout."""
        names = layout.split()
        for number, cells in self.rows.items():
            if len(cells) < len(names):
                raise InputError(f"{self.name}: line {number} has {len(cells)} fields, not these: {layout}")
        return dict(
            zip(names, np.array([cells[: len(names)] for cells in self.rows.values()]).T, strict=True)
        )

    def numbers(self, layout: str, *names: str) -> Floats:
        """The sum of those of some columns that the layout has."""
        columns, total = self.columns(layout), np.zeros(len(self.rows))
        for name in (name for name in names if name in columns):
            for row, (number, text) in enumerate(zip(self.rows, columns[name].tolist(), strict=True)):
                try:
                    value = float(text.replace("d", "e"))
                except ValueError:
                    value = math.nan
                if not 0 <= value < math.inf:
                    raise InputError(
                        f"{self.name}: line {number}: {name} is {text}. It must be a number from 0 up"
                    )
                total[row] += value
        return total


def companions(path: Path) -> list[Path]:
    """The files of cohorts, patches and sites, from the path of one. Only mode 8 needs the last."""
    return [path.with_suffix(end.upper() if path.suffix.isupper() else end) for end in (*SUFFIXES, ".sss")]


def read(path: Path, wanted: Inventory, notes: Notes) -> Census:
    """From the path of either."""
    given = [key for key, value in wanted if value != getattr(Inventory(), key)]
    if {*given} - {"species", "alive", "carbon_scale", "carbon_exponent"}:
        raise InputError(
            "ED2's files have their own columns, units, areas and ages. Give only inventory.species"
        )
    css, pss = map(_File, companions(path)[:2])
    if css.width >= ED1_COHORT_COLUMNS or "nwater" in pss.header:
        raise InputError("is in the layout of ED 1 (IED_INIT_MODE 1), which cannot be read")
    fitting = [
        mode
        for mode, (p, c) in LAYOUTS.items()
        if len(p.split()) <= pss.width and len(c.split()) <= css.width and ("cohort" in c or css.width == 6)
    ]
    mode = max(fitting, key=lambda mode: _agreement(pss, css, mode), default="2 or 6")
    of_patches, of_cohorts = LAYOUTS[mode]
    ground, rows = pss.columns(of_patches), css.columns(of_cohorts)
    for file, layout in ((pss, of_patches), (css, of_cohorts)):
        more = file.width - len(layout.split())
        notes.say(
            "inventory",
            f"{file.name} has {len(file.rows):,} rows and {file.others} other lines, in ED2's mode {mode}"
            + (f"; its last {more} columns are not used" if more else ""),
        )

    area, listed_patches = pss.numbers(of_patches, "area"), _patch_names(ground, rows)
    names = [name for name, share in zip(listed_patches, area, strict=True) if share]
    if len(set(names)) < len(names) or not names:
        raise InputError(f"{pss.name}: list each patch once, and some with area. Keep one site and one time")
    if not area.all():
        notes.say("inventory", f"left out {(area == 0).sum():,} patches of no area")
    if len(set(ground.get("site", ()))) > 1:
        area = _with_site_areas(area, ground["site"], companions(path)[2] if mode == "8" else None, notes)
    homes = _patch_names(rows, ground)
    if np.unique(rows["time"]).size > 1 and len(
        {*zip(homes, rows.get("cohort", rows["pft"]), strict=True)}
    ) < len(homes):
        raise InputError(f"{css.name}: lists its cohorts at several times. Keep one")
    is_kept = area > 0
    places = {name: k for k, name in enumerate(np.array(listed_patches)[is_kept].tolist())}
    patch = np.array([places.get(name, 0) for name in homes])
    area, nowhere = area[is_kept] / area.sum(), np.full(patch.size, np.nan)
    soil = np.column_stack([pss.numbers(of_patches, *pool) for pool in POOLS])
    patches = Patches(
        area, pss.numbers(of_patches, "age")[is_kept], soil[is_kept] if "fsc" in ground else None
    )
    density = css.numbers(of_cohorts, "density") * area[patch]
    stems = Stems(
        np.zeros_like(patch), css.numbers(of_cohorts, "dbh"), density, patch, nowhere, nowhere, patches
    )
    orphans = listed(sorted(set(homes) - set(listed_patches)))
    left_out = [
        Omission(
            f"on patch {orphans}, which {pss.name} lacks", ~np.isin(homes, listed_patches), is_warning=True
        ),
        Omission("on patches of no area", ~np.isin(homes, list(places))),
    ]
    return Census(stems, rows["pft"], left_out, np.zeros_like(patch))


def _patch_names(columns: Mapping[str, Words], other_file: Mapping[str, Words]) -> list[str]:
    """What ties a cohort to its patch: the patch's name, after the site's if both files have one."""
    if "site" in columns and "site" in other_file:
        return [
            f"{patch} of site {site}" for site, patch in zip(columns["site"], columns["patch"], strict=True)
        ]
    return list(columns["patch"].tolist())


def _agreement(pss: _File, css: _File, mode: str) -> tuple[bool, float, bool, bool, bool]:
    """How well the two files go together in a mode. Of those that do equally well, the first is taken."""
    ground, rows = (file.columns(layout) for file, layout in zip((pss, css), LAYOUTS[mode], strict=True))
    patches = _patch_names(ground, rows)
    is_whole = False
    with suppress(InputError):
        is_whole = abs(pss.numbers(LAYOUTS[mode][0], "area").sum() - 1) < 0.01
    is_header_alike = pss.header.strip('" \t').startswith("site") == LAYOUTS[mode][0].startswith("site")
    return (
        len(set(patches)) == len(patches),
        float(np.isin(_patch_names(rows, ground), patches).mean()),
        bool(set(ground["time"]) & set(rows["time"])),
        is_whole,
        is_header_alike,
    )


def _with_site_areas(area: Floats, sites: Words, path: Path | None, notes: Notes) -> Floats:
    """The areas of patches, which are shares of their sites, as shares of all the ground."""
    if not path:
        notes.warn(
            "inventory", "its sites count by the areas of their patches, because no .site file is read"
        )
        return area
    with concerning(path.name):
        rows = [line.split() for line in read_text(path).lower().split("\n")[1:] if line.strip()]
        try:
            shares = {row[0].strip("\"'"): float(row[1]) for row in rows}
            weights = [
                shares[site] / area[sites == site].sum() if area[sites == site].any() else 0.0
                for site in sites
            ]
        except (KeyError, ValueError, IndexError):
            raise InputError("it must give the name and then the area of every site") from None
    return area * weights
