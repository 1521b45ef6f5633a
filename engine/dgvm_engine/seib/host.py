"""SEIB under a host, whose carbon the trees and grass of each PFT share by the light that they catch."""

import numpy as np

from dgvm_engine.host.monthly import CENSUS_OUTPUTS, Month, MonthlyHost
from dgvm_engine.land.air import HECTOPASCAL
from dgvm_engine.numerics.arrays import Floats, ratio
from dgvm_engine.parameters import as_records
from dgvm_engine.scheme import Basis, Outputs
from dgvm_engine.seib import host_carbon
from dgvm_engine.seib.report import carbon_per_gram
from dgvm_engine.seib.scheme import Seib
from dgvm_engine.sizes import SIZE_STEP, SIZES


class SeibUnderHost(MonthlyHost[Seib]):
    """Individual trees and grass, always in full leaf, driven by a host's NPP and local litter."""

    def __init__(self, demography: Seib, basis: Basis, year_seconds: float) -> None:
        in_pascals = [float(pft.stomatal_deficit_scale) * HECTOPASCAL for pft in demography.pfts]
        pft_records = as_records(demography.pfts, stomatal_deficit_scale=in_pascals)
        super().__init__(demography, pft_records, basis, year_seconds)

    def take_month(self, month: Month) -> None:
        seib, day_of_year, days = self.demography, 365 * month.season + 0.5, 365 * month.years
        seib.clear_tallies()
        seib.by_cell(seib.stands.populations)["exposure"] = month.exposure.transpose(2, 0, 1)[:, None]
        caught = np.zeros(seib.stands.populations.shape)
        seib.run(host_carbon.catch_light, round(days), day_of_year, caught)
        grams, light = month.supply.T.copy() / carbon_per_gram(seib.setup), seib.by_cell(caught).mean(axis=1)
        ration = host_carbon.Ration(
            ratio(grams, light),
            grams * (light == 0),
            month.offer.T.copy(),
            days,
            day_of_year,
            month.ends_year,
        )
        seib.run(host_carbon.take_month, round(days), ration)

    def census(self) -> Outputs:
        return self.demography.report(1.0).only(
            (*CENSUS_OUTPUTS, "stems_by_age", "carbon_spread", "basal_area_spread")
        )

    def carbon_by_size(self) -> Floats:
        stands, soft = self.demography.stands, ("leaf", "root", "stock", "available")
        grams = np.zeros((*stands.populations.shape, SIZES))
        grams[..., 0] = sum(stands.populations[part] for part in soft)
        plot, number = np.nonzero(np.arange(stands.trees.shape[1]) < stands.plots["trees"][:, None])
        trees = stands.trees[plot, number]
        size = np.minimum(trees["diameter"] / SIZE_STEP, SIZES - 1).astype(int)
        np.add.at(grams, (plot, trees["pft"], size), sum(trees[part] for part in (*soft, "trunk")))
        return self.demography.by_cell(grams).mean(axis=1).transpose(1, 2, 0) * carbon_per_gram(
            self.demography.setup
        )
