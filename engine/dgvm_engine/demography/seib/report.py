"""The outputs that only SEIB has under weather: its biome, leading PFT, and production above ground."""

from typing import Any

import numpy as np

from dgvm_engine.core.component import Component
from dgvm_engine.demography.land import LandSurface
from dgvm_engine.demography.seib.parameters import Biome
from dgvm_engine.demography.seib.vegetation import Seib
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum
from dgvm_engine.scheme import Outputs, stacked_outputs

FOREST_COVER, SPARSE_COVER = 0.6, 0.1
"""The IGBP's limits: the tree cover of a forest, and that of a woodland or the plant cover of a desert."""
TUNDRA_WARMTH = 350.0
"""The degree-days above 5 °C below which open land is tundra (Table B9)."""


class SeibReport(Component):
    """The plots of a cell share its soil, water and fire, so only their plants have a spread."""

    def __init__(self, land: LandSurface[Seib]) -> None:
        """The land's plants must report their `above_ground` production."""
        self._land, seib, tallied = land, land.plants.demography, land.census.outputs
        names = ("yearly_gpp", "dominant", "biome", "lai_spread", "soil_carbon_spread", "yearly_gpp_spread")
        self._totals = {name: np.zeros(len(land.ground.cells)) for name in names}
        self._above_ground = np.zeros_like(land.results.leaf_litter)
        self._wood = tallied.by_pft["above_ground"], tallied.total["above_ground"]
        self._share = float(seib.setup.stand_parameters["above_ground_share"][0])
        self._lai_variation: Floats | None = None
        self._has_changed = True
        totals = Outputs(self._totals, {}, {}, seib.codes)
        self.outputs = stacked_outputs({"above_ground": self._above_ground}).joined(totals)

    def look_at_plants(self) -> None:
        self._has_changed = True

    def _describe_plants(self) -> None:
        seib, totals, ground = self._land.plants.demography, self._totals, self._land.ground
        if seib.design.replicates > 1:
            leaf_area = seib.by_cell(seib.stands.populations)["leaf_area"].sum(axis=2)
            self._lai_variation = ratio(leaf_area.std(axis=1, ddof=1), leaf_area.mean(axis=1))
        npp = ground.leaves["last_npp"]
        totals["yearly_gpp"][:], totals["biome"][:] = ground.cells["last_gpp"], self._biomes()
        totals["dominant"][:] = np.where(npp.max(axis=1) > 0, npp.argmax(axis=1), npp.shape[1])

    def report(self, per_second: float) -> None:
        if self._has_changed:
            self._describe_plants()
            self._has_changed = False
        self._above_ground[:-1], self._above_ground[-1] = self._wood
        self._above_ground *= self._share
        self._above_ground += self._land.results.leaf_litter
        if self._lai_variation is not None:
            np.multiply(self._land.results.lai[-1], self._lai_variation, out=self._totals["lai_spread"])

    def _biomes(self) -> Floats:
        """Each cell's class, by its cover, its warmth, and the kind of forest that its leading tree makes."""
        cells, cover = self._land.ground.cells, self._land.pool.census.by_pft["canopy_fraction"]
        pfts = self._land.plants.demography.setup.pfts
        trees, is_cold = cover * pfts["is_tree"][:, None], cells["warmth"] < TUNDRA_WARMTH
        wooded, green = row_sum(trees), row_sum(cover) >= SPARSE_COVER
        conditions = [cells["months"] < 12, wooded >= FOREST_COVER, wooded >= SPARSE_COVER, green]
        forest, grass = pfts["biome"][trees.argmax(axis=0)], np.where(is_cold, Biome.tundra, Biome.grassland)
        classes: list[Any] = [Biome.unclassified, forest, Biome.woodland, grass]
        return np.select(conditions, classes, np.where(is_cold, Biome.polar_desert, Biome.desert))
