"""Which rows of an inventory make which stand: the choice of a census, and of plots."""

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bmi_dgvm.config.schema import Inventory
from bmi_dgvm.core.errors import InputError, Lacks, listed, unknown
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.readers.inventory.columns import StemColumns, identifier
from bmi_dgvm.readers.inventory.stems import Words
from dgvm_engine.numerics.arrays import Flags, Ints

EVERY = "all"
_YEAR = re.compile(r"(?<!\d)(1[89]|2[01])\d\d(\d{4})?(?!\d)")
_CENSUS, _PLOT = ("initial", "inventory", "census"), ("initial", "inventory", "plot")


class Selection(NamedTuple):
    """The stands that are taken from a table."""

    stand: Ints
    """The stand of each row."""
    plots: list[str]
    """The plot of each stand; none if all the table is one."""
    left_out: dict[str, Flags]
    """The rows that are in no stand, by the reason."""


def select(columns: StemColumns, wanted: Inventory, lacks: Lacks, notes: Notes) -> Selection:
    """The rows of the census and plots that the config asks for. A choice left open goes in `lacks`."""
    if wanted.plot and "plot" not in columns.found:
        raise InputError("it has no column of plots. Name it as initial.inventory.columns.plot")
    plot, census = columns.codes(columns.found.get("plot")), _censuses(columns)
    names = list(dict.fromkeys(plot[plot != ""].tolist()))
    is_every = [name.lower() for name in wanted.plot or ()] == [EVERY]
    asked = names if is_every else [identifier(name) for name in wanted.plot or ()]
    for name in set(asked) - set(names):
        raise InputError(f"initial.inventory.plot: {unknown('plot', name, names)}")
    is_in_plot = np.isin(plot, asked) if asked else np.ones(len(columns), bool)
    is_partial = np.zeros(len(columns), bool)
    for name, pattern in (own for own in columns.source.partial_visits.items() if own[0] in columns):
        is_partial |= [bool(re.fullmatch(pattern, word)) for word in columns.words(name).tolist()]
    passes_over = is_partial & (identifier(wanted.census or "") in ("first", "last"))
    is_in_census = _in_census(columns, census, is_in_plot & ~passes_over, wanted)
    if (is_short := is_partial & is_in_census & is_in_plot).any():
        notes.warn("inventory", f"in {listed(_in_order(census[is_short]))} only some trees were measured")
    present = set(plot[is_in_plot & is_in_census].tolist())
    if not is_every and (absent := [name for name in asked if name not in present]):
        raise InputError(f"initial.inventory.plot: {listed(absent)} has no rows in that census")
    plots = [name for name in asked if name in present]
    if len(set(plots)) < len(plots):
        raise InputError("initial.inventory.plot: a plot is listed twice")
    numbers = {name: number for number, name in enumerate(plots)}
    stand = np.array([numbers.get(name, 0) for name in plot.tolist()])

    if not asked and len(present) > 1:
        if (columns.source.is_by_plot or "area" in columns.found) and not (
            wanted.area and "density" not in columns.found
        ):
            lacks.add(
                f"it has {len(present):,} plots ({listed(names, 3)})", _PLOT, f"PLOT  # or a list, or {EVERY}"
            )
        else:
            ground = "" if "density" in columns.found else f", on {wanted.area} for all of them together"
            pooled = f"its {len(present):,} plots are added up as one stand{ground}"
            notes.warn("inventory", f"{pooled}. For a stand on each, set initial.inventory.plot: {EVERY}")
    if not wanted.census and (asked or not columns.source.place):
        _refuse_several(columns, census, np.where(is_in_plot, stand, -1), lacks, notes)
    left_out = {"of other plots": ~is_in_plot, "of other censuses": ~is_in_census}
    if "tag" in columns.found:
        left_out["that are there twice"] = _repeats(columns, plot, census, is_in_plot & is_in_census, notes)
    spelled = {word.lower(): word for word in columns.text(columns.found.get("plot")).tolist()}
    return Selection(stand, [spelled.get(name, name) for name in plots], left_out)


def _repeats(columns: StemColumns, plot: Words, census: Words, is_chosen: Flags, notes: Notes) -> Flags:
    """The rows that repeat a tagged stem in every cell. It warns if most tags recur with other values."""
    tag = columns.codes(columns.found["tag"])
    if (is_copy := columns.stems.repeats() & (tag != "") & is_chosen).any():
        notes.warn("inventory", f"{is_copy.sum():,} rows repeat a stem in every column, and count once")
    keys = plot, census, tag, columns.words(columns.found.get("species"))
    stems = list(zip(*(key[is_chosen & ~is_copy & (tag != "")].tolist() for key in keys), strict=True))
    if len(set(stems)) < 0.6 * len(stems):
        notes.warn(
            "inventory",
            f"most stems share their {columns.found['tag']} with another, and all are loaded. If a column "
            "tells censuses or versions apart, name it as initial.inventory.columns.census",
        )
    return is_copy


def _censuses(columns: StemColumns) -> Words:
    """The census of each row: its own column, or else the year of its date or, failing that, the date."""
    if "census" in columns.found or "year" not in columns.found:
        return columns.codes(columns.found.get("census"))
    dates = columns.codes(columns.found["year"]).tolist()
    return np.array([year[0][:4] if (year := _YEAR.search(date)) else date for date in dates])


def _in_order(censuses: Words) -> list[str]:
    """The different censuses, with the numbers in their names ascending."""
    return sorted(
        set(censuses.tolist()) - {""}, key=lambda name: re.sub(r"\d+", lambda n: n[0].zfill(20), name)
    )


def _in_census(columns: StemColumns, census: Words, is_in_plot: Flags, wanted: Inventory) -> Flags:
    asked, known = identifier(wanted.census or EVERY), _in_order(census[is_in_plot])
    if asked == EVERY:
        return np.ones(census.size, bool)
    if not known:
        raise InputError("it has no column of censuses. Name it as initial.inventory.columns.census")
    if asked not in ("first", "last"):
        matching = [
            name for name in known if asked in (name, name.rpartition("_")[2])
        ]  # NEON's end in the year
        if not matching:
            raise InputError(
                f"initial.inventory.census: it has no {asked}. Choose from {listed(known)}, first or last"
            )
        return np.isin(census, matching)
    ranks = {name: rank if asked == "last" else len(known) - rank for rank, name in enumerate(known)}
    rank = np.array([ranks.get(name, -1) for name in census.tolist()]) * is_in_plot - ~is_in_plot
    place = np.unique(columns.places(), return_inverse=True)[1]
    best = np.zeros(place.max() + 1, int)
    np.maximum.at(best, place, rank)
    return rank == best[place]


def _refuse_several(columns: StemColumns, census: Words, stand: Ints, lacks: Lacks, notes: Notes) -> None:
    """A stand must hold one census. One census may take several years, if no stem is measured in two."""
    is_dated = (stand >= 0) & (census != "")

    def repeats(*keys: NDArray[Any]) -> bool:
        rows = {*zip(*(key[is_dated].tolist() for key in (census, stand, *keys)), strict=True)}
        return len({row[1:] for row in rows}) < len(rows)

    if not repeats():
        return
    known = _in_order(census[is_dated])
    if "census" not in columns.found:
        if "tag" in columns.found:
            if not repeats(columns.codes(columns.found["tag"]), columns.codes(columns.found.get("plot"))):
                notes.say(
                    "inventory", f"no stem is measured in two of {listed(known)}, so they are one census"
                )
                return
        elif not all(map(_YEAR.fullmatch, known)) or int(known[-1]) - int(known[0]) < len(known) <= 3:
            notes.warn("inventory", f"{listed(known)} are taken for one census. See initial.inventory.census")
            return
    lacks.add(
        f"it has {len(known)} censuses ({listed(known)}). Choose one with initial.inventory.census",
        _CENSUS,
        "last  # or first, or one of them",
    )
