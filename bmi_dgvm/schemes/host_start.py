"""What the schemes share in starting from a host's vegetation, and the trees of SEIB and ED that match it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bmi_dgvm.readers.case import Case
from bmi_dgvm.readers.host.vegetation import HostVegetation
from dgvm_engine.demography.steady_sizes import DIAMETERS, MASSES, class_shares
from dgvm_engine.disturbance.land_use import Use
from dgvm_engine.drivers.host.driver import HostDriver
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum

LEAST_COVER = 0.001
"""The cover of a tree under which none is planted. JULES keeps a trace of every PFT."""
CARBON_EXPONENT, CROWN_EXPONENT = 2.5, 1.35
"""About how a tree's carbon and crown area rise with its diameter. They only guide the search."""
TRIES_FOR_BOTH, TRIES_FOR_CARBON, DAMPING = 22, 6, 0.7
MOST_STEMS, MOST_CROWNS = 0.8, 2.0
"""The most trees on a m², and crown area for each m² of cover, with which a cover is sought."""
NOTICED_COVER = 0.02


class Stands(NamedTuple):
    """The trees of each PFT in classes of size, as (pft, class, cell)."""

    diameter: Floats
    """[cm]"""
    density: Floats
    """Stems on a m² of land."""


def cover_on_fields(case: Case, vegetation: HostVegetation, areas: Floats) -> Floats:
    """The cover (2, pft, cell) that stands on the crops and pasture of these `areas` (use, cell).

    Farmland for which the host has no tiles takes its grass.
    """
    fields = areas[Use.crop :, None]
    if not vegetation.farmed.any():
        grass = vegetation.cover * (np.array(case.pfts.groups) == "grass")[:, None]
        return ratio(fields * grass, np.maximum(row_sum(grass), row_sum(fields)))
    on_tiles = row_sum(vegetation.farmed.swapaxes(0, 1))[:, None]
    return vegetation.farmed * np.minimum(ratio(fields, on_tiles), 1.0)


def match_trees(
    case: Case, vegetation: HostVegetation, room: Floats, plant: Callable[[Stands], None]
) -> None:
    """Find trees that have the host's carbon, and as nearly as they can its cover, and `plant` them.

    They have the distribution of sizes of RED's steady state at that cover, on a share `room` of the land.
    Their count and their scale are then sought in each cell, by planting and measuring.
    """
    assert isinstance(case.scheme, HostDriver)
    is_tree = np.array([[group == "tree"] for group in case.pfts.groups]) & (vegetation.cover > LEAST_COVER)
    cover, carbon = vegetation.cover * is_tree, vegetation.carbon * is_tree
    shares = class_shares(1.0 - ratio(row_sum(cover), room))
    count, size = carbon / row_sum(MASSES * shares), np.ones_like(cover)
    best, least_miss = (count, size), np.full_like(cover, np.inf)

    for attempt in range(TRIES_FOR_BOTH + TRIES_FOR_CARBON):
        if attempt == TRIES_FOR_BOTH:
            count, size = best
        count = count * np.minimum(ratio(MOST_STEMS * room, row_sum(count)), 1.0)
        plant(Stands(size[:, None] * DIAMETERS, count[:, None] * shares))
        found = case.scheme.count_plants()
        of_carbon = np.where(is_tree & (found["carbon"] > 0), ratio(carbon, found["carbon"]), 1.0)
        size = size * of_carbon ** (1.0 / CARBON_EXPONENT)
        if attempt < TRIES_FOR_BOTH:
            widening = of_carbon ** (CROWN_EXPONENT / CARBON_EXPONENT)
            seen, crowns = found["canopy_fraction"] * widening, found["crown_fraction"] * widening
            miss = np.abs(seen - cover) + np.abs(of_carbon - 1.0) * cover
            is_best, least_miss = miss < least_miss, np.minimum(miss, least_miss)
            best = np.where(is_best, count, best[0]), np.where(is_best, size, best[1])
            of_cover = np.minimum(cover / np.maximum(seen, 1e-9), ratio(MOST_CROWNS * cover, crowns))
            more = np.clip(of_cover, 0.5, 2.0) ** (DAMPING / (1.0 - CROWN_EXPONENT / CARBON_EXPONENT))
            count, size = count * more, size * np.where(is_tree, more, 1.0) ** (-1.0 / CARBON_EXPONENT)

    case.notes.say(
        "start", "the host's carbon, in trees that have the sizes of RED's steady state at its cover"
    )
    miss = np.abs(found["canopy_fraction"] - vegetation.cover) * (vegetation.cover > LEAST_COVER)
    if (cells := int((miss > NOTICED_COVER).any(axis=0).sum())) > 0:
        pft, cell = np.unravel_index(miss.argmax(), miss.shape)
        ours, theirs = found["canopy_fraction"][pft, cell], vegetation.cover[pft, cell]
        case.notes.warn(
            "cover",
            f"in {cells:,} cells, plants that have the host's carbon cannot have its cover too. The farthest "
            f"is {case.pfts.names[pft]} at {case.grid.place(int(cell))}, with {ours:.2f} for {theirs:.2f}",
        )
