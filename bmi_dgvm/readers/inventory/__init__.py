"""Forest inventories, from which any scheme can start."""

from unicodedata import normalize

import numpy as np

from bmi_dgvm.config.schema import Inventory
from bmi_dgvm.core.errors import InputError, concerning, unknown
from bmi_dgvm.readers.case import Case
from bmi_dgvm.readers.inventory import ed2
from bmi_dgvm.readers.inventory.stems import Census, Stems
from dgvm_engine.numerics.arrays import Flags, Ints

__all__ = ["Stems", "read_stems"]

OTHER = "other"
"""Stands in the map for every species that it does not name."""
WIDEST = 1200.0
"""A diameter [cm] that no tree reaches. A larger one shows that the units are wrong."""
DENSEST = 200.0
"""Basal area [m2 ha-1] that only redwoods and their like pass."""


def read_stems(case: Case) -> Stems:
    """The living trees at `initial.path` that have a PFT. What is left out is reported."""
    path, wanted = case.config.initial.path, case.config.initial.inventory or Inventory()
    assert path
    with concerning(path):
        if path.suffix.lower() in ed2.SUFFIXES:
            census = ed2.read(path, wanted)
        else:
            from bmi_dgvm.readers.inventory import table  # pandas loads slowly

            census = table.read(path, wanted)
        kept, pfts = _choose(census, wanted, case)
        stems = census.stems._replace(pft=pfts).only(kept)
        if stems.diameter.max() > WIDEST:
            raise InputError(
                f"a stem is {stems.diameter.max():g} cm across. See initial.inventory.diameter_units"
            )
    case.notes.say("inventory", f"loaded {kept.sum():,} of the {kept.size:,} rows of {path.name}: {stems}")
    for pft in np.unique(stems.pft):
        case.notes.say("inventory", f"{case.pfts.names[pft]}: {stems.only(stems.pft == pft)}")
    if stems.basal_area > DENSEST:
        case.notes.warn(
            "inventory", "hardly any forest has such a basal area. See its area and diameter_units"
        )
    if case.grid.land.size > 1:
        case.notes.warn("inventory", f"all {case.grid.land.size:,} cells start from it")
    return stems


def _choose(census: Census, wanted: Inventory, case: Case) -> tuple[Flags, Ints]:
    """Which rows are loaded, and the PFT of each."""
    names = case.pfts.names
    known: dict[str, str | None] = {name: name for name in names}
    known |= {normalize("NFC", species.strip().lower()): pft for species, pft in wanted.species.items()}
    for pft in known.values():
        if pft is not None and pft not in names:
            raise InputError(f"initial.inventory.species: {unknown('PFT', pft, names)}")
    spellings, which = np.unique(census.species, return_inverse=True)
    kinds = [normalize("NFC", kind) for kind in spellings]
    if OTHER in known and (absent := sorted(known.keys() - {*kinds, *names, OTHER})):
        case.notes.warn("inventory", f"it has no {', '.join(absent)}. A misspelt species counts as {OTHER}")
    targets = [known.get(kind, known.get(OTHER, "")) for kind in kinds]
    pfts = np.array([names.index(target) if target else -1 for target in targets])[which]
    is_unmapped = np.array([target == "" for target in targets])[which]
    is_grass = np.array([group == "grass" for group in (*case.pfts.groups, "")])[pfts]

    kept, reasons = np.ones(pfts.size, bool), []
    for reason, is_out, labels, is_warning in (
        ("not alive", ~census.is_alive, census.status, False),
        ("with no diameter", ~(census.stems.diameter > 0), None, True),
        ("with no density", ~(census.stems.density > 0), None, True),
        ("of species that initial.inventory.species does not map", is_unmapped, census.species, True),
        ("of species that are mapped to null", pfts < 0, census.species, False),
        ("of grass", is_grass, census.species, True),
    ):
        if (out := kept & is_out).any():
            found = [] if labels is None else np.unique(labels[out]).tolist()
            shown = [label or "blank" for label in found[:12]] + (["…"] if len(found) > 12 else [])
            listed = f" ({', '.join(shown)})" if found else ""
            reasons.append(f"{out.sum():,} rows {reason}{listed}")
            lost = f": {census.stems.only(out)}" if labels is census.species else ""
            (case.notes.warn if is_warning else case.notes.say)("inventory", f"left out {reasons[-1]}{lost}")
            kept &= ~out
    if not kept.any():
        raise InputError(f"no stem can be loaded. It has {'; '.join(reasons)}")
    return kept, pfts
