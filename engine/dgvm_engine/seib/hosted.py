"""SEIB as a `Demography`, for a host to feed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from dgvm_engine.arrays import Floats, ratio
from dgvm_engine.host.demography import OUTPUTS, Month
from dgvm_engine.land.parameters import Land, Site
from dgvm_engine.scheme import Outputs, Series
from dgvm_engine.seib import sharing
from dgvm_engine.seib.parameters import Pft, Rules
from dgvm_engine.seib.report import carbon_per_gram, report
from dgvm_engine.seib.scheme import Design, Seib
from dgvm_engine.sizes import SIZE_STEP, SIZES
from dgvm_engine.threads import over_cells


class HostedSeib(Seib):
    """Every plant is in full leaf, and builds at no cost."""

    own_inputs: tuple[str, ...] = ()
    fluxes: tuple[str, ...] = ("demographic_litter", "removal")

    def __init__(
        self,
        pfts: Sequence[Pft],
        rules: Rules,
        land: Land,
        sites: Sequence[Site],
        design: Design,
        threads: int,
    ) -> None:
        free = [replace(pft, phenology="evergreen", wood_cost=1.0) for pft in pfts]
        super().__init__(free, rules, land, sites, design, threads)
        self.foliage = self.setup.kinds.copy()
        self.foliage["stomatal_deficit_scale"] *= 100  # from hPa
        self.deficit_limit = self.setup.kinds["deficit_limit"]

    def gather(self, inputs: Mapping[str, Series], segment: int, seconds: float) -> None:
        """SEIB has no inputs of its own."""

    def take_month(self, month: Month) -> None:
        self._make_room(int(self.stands.plots["disks"].max()))
        setup, stands, plots, day = self.setup, self.stands, len(self.stands.plots), 365 * month.season + 0.5
        stands.tallies[:] = stands.plot_tallies[:] = 0
        self._by_cell(stands.populations)["exposure"] = month.exposure.transpose(2, 0, 1)[:, None]
        caught = np.zeros(stands.populations.shape)
        over_cells(
            lambda *own: sharing.catch_light(setup, stands, day, caught, self._workspace(), *own),
            plots, 1, self._threads,
        )  # fmt: skip
        grams, light = month.supply.T.copy() / carbon_per_gram(setup), self._by_cell(caught).mean(axis=1)
        ration = sharing.Ration(
            ratio(grams, light),
            grams * (light == 0),
            month.offer.T.copy(),
            365 * month.years,
            day,
            month.ends_year,
        )
        over_cells(
            lambda *own: sharing.take_month(setup, stands, ration, self._workspace(), *own),
            plots,
            1,
            self._threads,
        )

    def census(self) -> Outputs:
        outputs = report(self.setup, self.stands, self.design.replicates, 1.0)
        return outputs.only((*OUTPUTS, "stems_by_age", "carbon_spread", "basal_area_spread"))

    def carbon_by_size(self) -> Floats:
        stands, soft = self.stands, ("leaf", "root", "stock", "available")
        grams = np.zeros((*stands.populations.shape, SIZES))
        grams[..., 0] = sum(stands.populations[part] for part in soft)
        plot, number = np.nonzero(np.arange(stands.trees.shape[1]) < stands.plots["trees"][:, None])
        trees = stands.trees[plot, number]
        size = np.minimum(trees["diameter"] / SIZE_STEP, SIZES - 1).astype(int)
        np.add.at(grams, (plot, trees["pft"], size), sum(trees[part] for part in (*soft, "trunk")))
        return self._by_cell(grams).mean(axis=1).transpose(1, 2, 0) * carbon_per_gram(self.setup)
