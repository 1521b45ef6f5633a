"""RED's survey. The trees of a mass class have the diameters that their carbon implies."""

from collections.abc import Iterator, Sequence

import numpy as np

from dgvm_engine.core.parameters import as_records
from dgvm_engine.demography.red.diameters import growth_per_promotion, share_from
from dgvm_engine.demography.red.parameters import Pft, Tissues
from dgvm_engine.demography.red.vegetation import Red
from dgvm_engine.demography.survey import Survey, Turnover, cross_section
from dgvm_engine.numerics.arrays import Floats, Ints, ratio, row_sum
from dgvm_engine.plants.organs import Organs


class RedSurvey(Survey):
    """A tree of D cm has `carbon_scale` × D^`carbon_exponent` kg of carbon. Shrubs are not measured."""

    def __init__(self, red: Red, edges: Floats, tissues: Sequence[Tissues]) -> None:
        groups, own, self._red = np.array([pft.group for pft in red.pfts]), as_records(tissues), red
        super().__init__(edges, groups == "tree", red.stands.state.room.size, own["leaf_carbon"])
        self._root_carbon, self._is_woody = own["root_carbon"][:, None], (groups != "grass")[:, None]
        self._counts = red.start_counting() if edges.size else []

    def _over_sizes(self, per_plant: str) -> Floats:
        stands = self._red.stands
        return row_sum((stands.state.stems * stands.traits.plant[per_plant][..., None]).swapaxes(0, 1))

    def organs(self) -> Organs:
        """RED has none. What is not leaf or fine root is wood or, in grass, reserve."""
        biomass, (_, state, census, _) = self._over_sizes("mass"), self._red.stands
        in_crowns = self._over_sizes("leaf_area") * self._red.crown_scale
        lai = ratio(in_crowns, census.crown_fraction[:-1]) * census.canopy_fraction[:-1]
        whole = Organs(0.0 * lai, biomass * self._is_woody, 0.0 * lai, biomass * ~self._is_woody)
        leaf = lai * self.leaf_carbon
        return whole.with_foliage(leaf, leaf, lai * self._root_carbon, state.assimilate)

    def _trees(self, pfts: Ints) -> Iterator[tuple[int, int, Pft]]:
        """The trees among some `pfts`: the place of each among those and among all, and its parameters."""
        return ((row, pft, self._red.pfts[pft]) for row, pft in enumerate(pfts) if self.is_tree[pft])

    def _larger(self, pft: Pft, power: float = 0.0) -> Floats:
        """(size, class): the share of each mass class that is in a class of diameter or beyond it."""
        return share_from(pft, np.append(0.0, self.edges), power)

    def _within(self, pft: Pft, power: float = 0.0) -> Floats:
        return -np.diff(self._larger(pft, power), append=0.0)

    def stand_table(self) -> tuple[Floats, Floats]:
        stems, basal_area = np.zeros((2, *self.shape))
        for _, pft, own in self._trees(np.arange(self.is_tree.size)):
            plants, areas = self._red.stands.state.stems[pft], cross_section(0.01 * own.diameters())
            stems[pft] = _shared(plants, self._within(own))
            basal_area[pft] = _shared(plants, self._within(own, 2.0) * areas[:, None])
        return stems, basal_area

    def collect(self, turnover: Turnover) -> None:
        for pfts, counts in self._counts:
            turnover.dead[pfts] += counts.dead
            for row, pft, own in self._trees(pfts):
                larger, within, promoted = self._larger(own), self._within(own), counts.promoted[row]
                for key in ("deaths", "at_risk", "growing"):
                    getattr(turnover, key)[pft] += _shared(getattr(counts, key)[row], within)
                turnover.growth[pft] += _shared(promoted, within * growth_per_promotion(own)[:, None])
                turnover.ingrowth[pft] += larger[0, :, None] * counts.recruits[row]
                turnover.ingrowth[pft] += _shared(promoted, np.diff(larger, axis=0, append=larger[-1:]))
            for values in counts:
                values.fill(0.0)


def _shared(amounts: Floats, weights: Floats) -> Floats:
    """Amounts (size, cell) as (class, cell), by `weights` (size, class)."""
    return row_sum(weights[..., None] * amounts[: len(weights), None])
