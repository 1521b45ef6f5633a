"""Outputs, in SI units and carbon, as means over the replicate plots of each cell."""

import math

import numpy as np

from dgvm_engine.demography.seib.allometry import soft_mass
from dgvm_engine.demography.seib.state import AGE_STEP
from dgvm_engine.demography.seib.vegetation import Seib
from dgvm_engine.demography.sizes import SIZES, class_of
from dgvm_engine.numerics.arrays import Floats, Records, floats, ratio
from dgvm_engine.numerics.jit import RepeatedKernel, entry_kernel
from dgvm_engine.scheme import Outputs

_SUMS = ("mass", "trunk", "leaf", "crown_area", "crown_height", "basal_area", "stem_volume")
_CENSUS = floats(*_SUMS, by_size=SIZES, by_age=SIZES)
Arrays = dict[str, Floats]


@entry_kernel
def count_trees(pfts: Records, plots: Records, trees: Records, census: Records) -> None:
    """Add the trees of each plot to its `census` (plot, pft)."""
    for k in range(plots.size):
        for tree in trees[k, : plots[k].trees]:
            sums, crown = census[k, tree.pft], math.pi * (tree.radius * pfts[tree.pft].crown_spread) ** 2
            sums.trunk += tree.trunk
            sums.leaf += tree.leaf
            sums.mass += soft_mass(tree) + tree.trunk
            sums.crown_area += crown
            sums.crown_height += crown * tree.height
            sums.basal_area += math.pi / 4.0 * tree.diameter**2
            sums.stem_volume += math.pi / 4.0 * tree.diameter**2 * tree.height
            sums.by_size[class_of(tree.diameter)] += 1.0
            sums.by_age[min(tree.age // AGE_STEP, SIZES - 1)] += 1.0


class Census:
    """Takes the census of a `Seib`, in the parts that every model has. Arrays are (plot, pft)."""

    def __init__(self, seib: Seib) -> None:
        self._seib, self._count = seib, RepeatedKernel(count_trees)

    def trees(self) -> Records:
        """Sums over the trees of each PFT."""
        stands, trees = self._seib.stands, np.zeros(self._seib.stands.populations.shape, _CENSUS)
        self._count(self, self._seib.setup.pfts, stands.plots, stands.trees, trees)
        return trees

    def gaps(self) -> Floats:
        """The share (plot, 1) of each plot that is under no crown."""
        return np.maximum(1 - self._seib.stands.populations["cover"].sum(axis=1, keepdims=True), 0)

    def by_pft(
        self, trees: Records, sward: Floats, in_gaps: Floats, tops: Floats, per_second: float
    ) -> Arrays:
        """The stocks, and the tallies times `per_second`. Height is still multiplied by crown area.

        Grass has the cover `sward`, of which `in_gaps` is seen. `tops` is the trees' height × crown area.
        """
        seib, carbon = self._seib, self._seib.carbon_per_gram
        grass, area = seib.stands.populations, seib.design.side**2
        mass = trees["mass"] + grass["leaf"] + grass["root"] + grass["stock"] + grass["available"]
        tallied = ("above_ground", "demographic_litter", "removal")
        return {key: seib.stands.tallies[key] * (carbon * per_second) for key in tallied} | {
            "carbon": mass * carbon,
            "crown_fraction": trees["crown_area"] / area + sward,
            "canopy_fraction": grass["cover"] + in_gaps,
            "height": tops / area + seib.setup.stand_parameters["grass_height"][0] * sward,
            "stems": trees["by_size"].sum(axis=2) / area,
            "basal_area": trees["basal_area"] / area,
            "lai": grass["leaf_area"] / area,
        }

    def totals(self, by_pft: Arrays, per_second: float) -> Arrays:
        """The sums over the PFTs, with bare ground and the seed from outside, by plot."""
        total = dict(zip(by_pft, np.array(list(by_pft.values())).sum(axis=2), strict=True))
        seed = self._seib.stands.plot_tallies["seed_input"] * (self._seib.carbon_per_gram * per_second)
        return total | {"bare_fraction": np.maximum(1 - total["canopy_fraction"], 0), "seed_input": seed}

    def _spread(self, by_plot: Floats) -> Floats:
        """The standard deviation over each cell's plots. That of a lone plot is 0."""
        is_lone = self._seib.design.replicates == 1
        return np.zeros(by_plot.size) if is_lone else self._seib.by_cell(by_plot).std(axis=1, ddof=1)

    def outputs(self, trees: Records, by_pft: Arrays, total: Arrays, *spread: str) -> Outputs:
        """The means over each cell's plots, with the standard deviation of the totals named in `spread`."""
        seib, area = self._seib, self._seib.design.side**2
        spreads = {f"{key}_spread": self._spread(total[key]) for key in spread}
        by_pft = {key: seib.cell_means(values) for key, values in by_pft.items()}
        total = {key: seib.cell_means(values) for key, values in total.items()}
        by_pft["height"] = ratio(by_pft["height"], by_pft["crown_fraction"])
        heights = (by_pft["height"] * by_pft["canopy_fraction"]).sum(axis=0)
        total["height"] = ratio(heights, total["canopy_fraction"])
        stems, by_age = (seib.cell_means(trees[key]) / area for key in ("by_size", "by_age"))
        by_size = {"stems": stems, "stems_by_age": by_age}
        return Outputs(total | spreads, by_pft, by_size)
