"""The plots of the published SEIB: how they start, and their census."""

import math
from collections.abc import Sequence

import numpy as np

from dgvm_engine.demography.seib.census import Arrays, Census
from dgvm_engine.demography.seib.crowns import map_cover
from dgvm_engine.demography.seib.start import Stems, place_trees
from dgvm_engine.demography.seib.state import Setup, Stands, Workspace, stand_of
from dgvm_engine.demography.seib.vegetation import Design, Seib
from dgvm_engine.numerics.arrays import Records, ratio
from dgvm_engine.numerics.jit import entry_kernel
from dgvm_engine.published.seib.parameters import Phenology, PublishedPft, PublishedStand
from dgvm_engine.published.seib.trees import most_leaf_area
from dgvm_engine.soil.parameters import Sites

CROWN_BASE = 0.6
"""The height of a measured tree's lowest leaves, over its own height."""
CROWN_LAI = 8.0
"""A measured tree has at most so much leaf over its crown's area. With more, a narrow crown starves."""
SAPWOOD_DEPTH = 0.02
"""The most sapwood that a measured tree is given, from the bark inwards [m]."""


class PublishedSeib(Seib):
    """Plots whose leaves follow the sapwood, and whose grasses each hold a share of the ground."""

    def __init__(
        self, pfts: Sequence[PublishedPft], stand: PublishedStand, sites: Sites, design: Design, threads: int
    ) -> None:
        is_c4, phenology = [pft.is_c4 for pft in pfts], [Phenology[pft.phenology] for pft in pfts]
        codes: dict[str, Sequence[float]] = {"is_c4": is_c4, "phenology": phenology}
        codes["reserve_per_leaf"] = [1.0] * len(pfts)
        super().__init__(pfts, stand, sites, design, threads, **codes)
        self.sow_grass(stand.least_grass, stand.dominant_grass_share)
        self.stands.populations["phase_days"] = stand.shortest_phase_days
        self.stands.populations["last_days_in_leaf"] = 365

    def plant(self, plot: int, stems: Stems) -> None:
        plant(self.setup, self.stands, plot, stems, self.workspaces.get())


@entry_kernel
def plant(setup: Setup, stands: Stands, plot: int, stems: Stems, work: Workspace) -> None:
    """Put whole trees on a plot. Those that start leafless have a stock from which to make their leaves."""
    stand = stand_of(stands, plot)
    place_trees(setup, stand, stems, CROWN_BASE, work)
    for tree in stand.trees[: stand.plot.trees]:
        pft = setup.pfts[tree.pft]
        tree.heartwood = max(tree.diameter - 2.0 * SAPWOOD_DEPTH, 0.0) ** 2
        leaf_area = min(most_leaf_area(tree, pft), CROWN_LAI * math.pi * tree.radius**2)
        tree.heartwood = max(tree.diameter**2 - 4.0 / math.pi * leaf_area / pft.leaf_per_sapwood, 0.0)
        full = leaf_area / pft.specific_leaf_area
        tree.leaf = full * stand.populations[tree.pft].in_leaf
        tree.root = full / pft.leaf_per_root
        tree.stock = full * pft.stock_per_leaf + (full - tree.leaf) * (pft.leaf_cost * pft.stock_cost - 1.0)
    map_cover(setup, stand, work.tops, work.owners)


def census_by_pft(seib: Seib, census: Census, trees: Records, per_second: float) -> Arrays:
    """`Census.by_pft`, with grass that covers its ground by Beer's law, and height weighted by crowns."""
    grass = seib.stands.populations
    depth = seib.setup.pfts["light_extinction"] * ratio(grass["leaf_area"], grass["ground"])
    sward = grass["ground"] / seib.design.side**2 * -np.expm1(-depth)
    return census.by_pft(trees, sward, sward * census.gaps(), trees["crown_height"], per_second)
