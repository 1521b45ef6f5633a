"""SEIB under weather with `parameter_set: global`: the shared land surface, with SEIB's own outputs."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dgvm_engine.ecosystem.driver import Ecosystem
from dgvm_engine.ecosystem.parameters import EcosystemSettings
from dgvm_engine.land.parameters import Site
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum
from dgvm_engine.scheme import Outputs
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
        super().__init__(SeibByMonth(demography, ("above_ground",)), settings, sites, year_seconds, threads)
        self._ground.cells["suppression"] = demography.design.has_fire
        codes = {
            "biome": tuple(Biome.__members__),
            "dominant": (*(pft.name for pft in demography.pfts), "none"),
        }
        self.outputs = self.outputs._replace(codes=codes)

    def set_state(self, state: Mapping[str, Floats]) -> None:
        super().set_state(state)
        self._ground.cells["suppression"] = self.demography.design.has_fire

    def _report(self, per_second: float) -> Outputs:
        outputs, seib, cells = super()._report(per_second), self.demography, self._ground.cells
        share = seib.setup.stand_parameters["above_ground_share"][0]
        npp, above = (
            self._ground.leaves["last_npp"],
            outputs.by_pft["above_ground"] * share + outputs.by_pft["leaf_litter"],
        )
        leaf_area = seib.by_cell(seib.stands.populations)["leaf_area"].sum(axis=2)
        spread = leaf_area.std(axis=1, ddof=1) if leaf_area.shape[1] > 1 else np.zeros(len(cells))
        total = {
            "above_ground": row_sum(above),
            "yearly_gpp": cells["last_gpp"],
            "lai_spread": outputs.total["lai"] * ratio(spread, leaf_area.mean(axis=1)),
            **dict.fromkeys(("soil_carbon_spread", "yearly_gpp_spread"), np.zeros(len(cells))),
            "dominant": np.where(npp.max(axis=1) > 0, npp.argmax(axis=1), npp.shape[1]),
            "biome": self._biomes(),
        }
        return outputs.joined(Outputs(total, {"above_ground": above}, {}))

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
