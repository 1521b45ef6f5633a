"""SEIB under weather with `parameter_set: global`: the shared land surface, with SEIB's own outputs."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dgvm_engine.ecosystem.driver import Ecosystem
from dgvm_engine.ecosystem.parameters import EcosystemSettings
from dgvm_engine.land.parameters import Site
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum
from dgvm_engine.scheme import Outputs, stacked_outputs
from dgvm_engine.seib.biomes import Biome
from dgvm_engine.seib.host import SeibByMonth
from dgvm_engine.seib.scheme import Seib

FOREST_COVER, SPARSE_COVER = 0.6, 0.1
"""The IGBP's limits: the tree cover of a forest, and that of a woodland or the plant cover of a desert."""
TUNDRA_WARMTH = 350.0
"""The degree-days above 5 °C below which open land is tundra (Table B9)."""


class SeibEcosystem(Ecosystem[Seib]):
    """The plots of a cell share its soil, water and fire, so only their plants have a spread."""

    def __init__(
        self,
        demography: Seib,
        settings: EcosystemSettings,
        sites: Sequence[Site],
        year_seconds: float,
        threads: int,
    ) -> None:
        names = ("yearly_gpp", "dominant", "biome", "lai_spread", "soil_carbon_spread", "yearly_gpp_spread")
        self._totals = {name: np.zeros(len(sites)) for name in names}
        self._above_ground = np.zeros((len(demography.pfts) + 1, len(sites)))
        super().__init__(SeibByMonth(demography, ("above_ground",)), settings, sites, year_seconds, threads)
        self._ground.cells["suppression"] = demography.design.has_fire
        codes = {
            "biome": tuple(Biome.__members__),
            "dominant": (*(pft.name for pft in demography.pfts), "none"),
        }
        self._wood = self.outputs.by_pft["above_ground"], self.outputs.total["above_ground"]
        self._share = float(demography.setup.stand_parameters["above_ground_share"][0])
        own = stacked_outputs({"above_ground": self._above_ground}).joined(Outputs(self._totals, {}, {}))
        self.outputs = self.outputs.joined(own)._replace(codes=codes)

    def set_state(self, state: Mapping[str, Floats]) -> None:
        super().set_state(state)
        self._ground.cells["suppression"] = self.demography.design.has_fire

    def _look_at_plants(self) -> None:
        super()._look_at_plants()
        seib, totals, npp = self.demography, self._totals, self._ground.leaves["last_npp"]
        self._lai_variation: Floats | None = None
        if seib.design.replicates > 1:
            leaf_area = seib.by_cell(seib.stands.populations)["leaf_area"].sum(axis=2)
            self._lai_variation = ratio(leaf_area.std(axis=1, ddof=1), leaf_area.mean(axis=1))
        totals["yearly_gpp"][:], totals["biome"][:] = self._ground.cells["last_gpp"], self._biomes()
        totals["dominant"][:] = np.where(npp.max(axis=1) > 0, npp.argmax(axis=1), npp.shape[1])

    def _report(self, per_second: float) -> None:
        super()._report(per_second)
        self._above_ground[:-1], self._above_ground[-1] = self._wood
        self._above_ground *= self._share
        self._above_ground += self._results.leaf_litter
        if self._lai_variation is not None:
            np.multiply(self._results.lai[-1], self._lai_variation, out=self._totals["lai_spread"])

    def _biomes(self) -> Floats:
        """Each cell's class, by its cover, its warmth, and the kind of forest that its leading tree makes."""
        cells, cover, pfts = self._ground.cells, self._vegetation.cover, self.demography.setup.pfts
        trees, is_cold = cover * pfts["is_tree"][:, None], cells["warmth"] < TUNDRA_WARMTH
        conditions = [
            cells["months"] < 12,
            row_sum(trees) >= FOREST_COVER,
            row_sum(trees) >= SPARSE_COVER,
            row_sum(cover) >= SPARSE_COVER,
        ]
        classes: list[Any] = [
            Biome.unclassified,
            pfts["biome"][trees.argmax(axis=0)],
            Biome.woodland,
            np.where(is_cold, Biome.tundra, Biome.grassland),
        ]
        return np.select(conditions, classes, np.where(is_cold, Biome.polar_desert, Biome.desert))
