"""What a file's tiles are, and which PFT of the run each one feeds."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bmi_dgvm.config.pfts import Bands, PftSet
from bmi_dgvm.config.values import PftOrder
from bmi_dgvm.core.errors import InputError, unknown
from bmi_dgvm.readers.gridded.archive import FileVariable
from dgvm_engine.numerics.arrays import Flags, Floats

_UKESM_LEVELS = {
    "101": "bdt",
    "102": "bet-tr",
    "103": "bet-te",
    "201": "ndt",
    "202": "net",
    "3": "c3",
    "301": "c3-crop",
    "302": "c3-pasture",
    "4": "c4",
    "401": "c4-crop",
    "402": "c4-pasture",
    "501": "dsh",
    "502": "esh",
}
ORDERS = {
    "jules-5": ("broadleaf", "needleleaf", "c3", "c4", "shrub"),
    "jules-9": ("bet-tr", "bet-te", "bdt", "net", "ndt", "c3", "c4", "esh", "dsh"),
    "jules-es-13": tuple(_UKESM_LEVELS.values()),
}
MANAGED = {"c3-crop": "c3", "c3-pasture": "c3", "c4-crop": "c4", "c4-pasture": "c4"}
MANAGED |= {"crop": "grass", "pasture": "grass"}
BARE = ("bare", "urban", "lake", "soil", "ice")
_BARE_LEVELS = {"6": "urban", "7": "lake", "9": "ice"} | {str(901 + height): "ice" for height in range(10)}
_BARE_TYPES = (4, 14)
"""Urban, lake, soil and ice follow the PFTs; UKESM may add ten heights of ice."""


class Link(NamedTuple):
    """A tile that feeds a PFT, everywhere or in some `cells`, which may have weights."""

    tile: int
    pft: int
    cells: Flags | Floats | None = None


def own_labels(field: FileVariable) -> list[str]:
    """The labels that a file gives its tiles, by name or by UKESM's pseudo-level. Most give none."""
    if set(_UKESM_LEVELS) <= set(field.labels):
        return [(_UKESM_LEVELS | _BARE_LEVELS).get(label, "bare") for label in field.labels]
    return field.labels if all(label[:1].isalpha() for label in field.labels) else []


def name_tiles(field: FileVariable, order: PftOrder | None, key: str, with_bare: bool) -> list[str]:
    """A label for each tile. Bare types may follow the PFTs of `order` only `with_bare`."""
    in_file = own_labels(field)
    if order is None:
        if in_file:
            return in_file
        raise InputError(
            f"{field} has {field.tiles} tiles and no names for them. Set {key} to {', '.join(ORDERS)} or a "
            f"list of {field.tiles} PFT names in the file's order, with null for a tile to leave out"
        )
    if isinstance(order, str) and order not in ORDERS:
        raise InputError(f"{key}: {unknown('order', order, ORDERS)}")
    labels = [label or "bare" for label in (ORDERS[order] if isinstance(order, str) else order)]
    extra = field.tiles - len(labels)
    if extra and not (extra in _BARE_TYPES and (with_bare or order == "jules-es-13")):
        raise InputError(
            f"{field} has {field.tiles} tiles, but {key} names {len(labels)}. "
            "List every tile in the file's order, with null for one to leave out"
        )
    labels += [*BARE[1:], *["ice"] * extra][:extra]
    for theirs, ours in zip(in_file, labels, strict=False):
        if theirs != ours and theirs in labels and ours in in_file and not {theirs, ours} & {*BARE, *MANAGED}:
            raise InputError(f"{field} labels a tile {theirs} that {key} calls {ours}. Leave out {key}")
    return labels


def link_tiles(
    labels: Sequence[str],
    pfts: PftSet,
    stand_ins: Mapping[str, Bands],
    latitude: Floats,
    copied: bool,
    is_extensive: bool,
) -> list[Link]:
    """Where each tile goes. `stand_ins` gives the built-in PFTs for each label that a scheme knows.

    A `copied` tile, such as a flux per PFT area, feeds all PFTs of its kind that have no tile of their own.
    Otherwise it feeds one band in each cell, chosen by latitude, and if it `is_extensive` one PFT of that.
    """

    def members(label: str, band: str) -> list[list[int]]:
        """For each kind of a band, its PFTs that have no tile of their own."""
        members_by_like = (
            [k for k, like in enumerate(pfts.likes) if like == built_in and pfts.names[k] not in labels]
            for built_in in band.split()
            if built_in == label or built_in not in labels
        )
        return [like_pfts for like_pfts in members_by_like if like_pfts]

    links = []
    for tile, label in enumerate(labels):
        if label not in (*pfts.names, *stand_ins, *MANAGED, *BARE):
            raise unknown("PFT", label, dict.fromkeys((*pfts.names, *stand_ins, *MANAGED, *BARE)))
        named = [pfts.names.index(label)] if label in pfts.names else []
        bands = [
            (members_by_like, limit)
            for band, limit in stand_ins.get(label, ())
            if (members_by_like := members(label, band))
        ]
        if copied:
            every = [k for members_by_like, _ in bands for like_pfts in members_by_like for k in like_pfts]
            links += [Link(tile, k) for k in dict.fromkeys(named + every)]
        elif named:
            links.append(Link(tile, named[0]))
        else:
            band = np.searchsorted([limit for _, limit in bands[:-1]], np.abs(latitude))
            links += [
                Link(tile, like_pfts[0], band == index if len(bands) > 1 else None)
                for index, (members_by_like, _) in enumerate(bands)
                for like_pfts in members_by_like[: 1 if is_extensive else None]
            ]
    return links


def describe_links(labels: Sequence[str], links: Sequence[Link], pfts: PftSet) -> str:
    """Each tile and where it goes, in words."""
    parts = []
    for tile, label in enumerate(labels):
        feeding = [link for link in links if link.tile == tile and (link.cells is None or link.cells.any())]
        takers = [pfts.names[link.pft] for link in feeding]
        if takers == [label]:
            parts.append(label)
        elif takers:
            parts.append(
                f"{label} → {'/'.join(takers)}" + (" by latitude" if feeding[0].cells is not None else "")
            )
    return ", ".join(parts)
