"""The PFT of each row of an inventory, and an account of the rows that are not loaded."""

from unicodedata import normalize

import numpy as np

from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Inventory
from bmi_dgvm.core.errors import InputError, listed, unknown
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.readers.inventory.stems import Census, Omission
from dgvm_engine.numerics.arrays import Flags, Ints

OTHER = "other"
"""Stands in the map for every species that it does not name."""


def choose_rows(census: Census, wanted: Inventory, pfts: PftSet, notes: Notes) -> tuple[Flags, Ints]:
    """Which rows are loaded, and the PFT of each."""
    names = pfts.names
    known: dict[str, str | None] = {name: name for name in names}
    known |= {normalize("NFC", species.strip().lower()): pft for species, pft in wanted.species.items()}
    for pft in known.values():
        if pft is not None and pft not in names:
            raise InputError(f"initial.inventory.species: {unknown('PFT', pft, names)}")
    spellings, which = np.unique(census.species, return_inverse=True)
    kinds = [normalize("NFC", kind) for kind in spellings]
    groups = [census.group_of(kind) for kind in kinds]
    if OTHER in known and (absent := sorted(known.keys() - {*kinds, *groups, *names, OTHER})):
        notes.warn("inventory", f"it has no {', '.join(absent)}. A misspelt species counts as {OTHER}")
    targets = [
        next((known[word] for word in (kind, group or kind, OTHER) if word in known), "")
        for kind, group in zip(kinds, groups, strict=True)
    ]
    indices = np.array([names.index(target) if target else -1 for target in targets])[which]
    is_unmapped = np.array([target == "" for target in targets])[which]
    is_grass = np.array([group == "grass" for group in (*pfts.groups, "")])[indices]

    kept, reasons = np.ones(indices.size, bool), []
    for reason, is_out, is_warning, labels in (
        *census.left_out,
        Omission("with no diameter", ~(census.stems.diameter > 0), True),
        Omission("with no density", ~(census.stems.density > 0), True),
        Omission("of species that initial.inventory.species does not map", is_unmapped, True, census.species),
        Omission("of species that are mapped to null", indices < 0, False, census.species),
        Omission("of grass", is_grass, True, census.species),
    ):
        if (out := kept & is_out).any():
            found = [] if labels is None else [label or "blank" for label in np.unique(labels[out]).tolist()]
            reasons.append(f"{out.sum():,} rows {reason}" + (f" ({listed(found)})" if found else ""))
            lost = census.stems.only(out)
            lost = lost._replace(density=lost.density / max(len(census.plots), 1))
            amount = f": {lost}" if labels is census.species else ""
            (notes.warn if is_warning else notes.say)("inventory", f"left out {reasons[-1]}{amount}")
            kept &= ~out
    if not kept.any():
        broad = f". It may also map {' and '.join(sorted(set(groups) - {''}))}" if any(groups) else ""
        raise InputError(f"no stem can be loaded. It has {'; '.join(reasons)}{broad}")
    return kept, indices
