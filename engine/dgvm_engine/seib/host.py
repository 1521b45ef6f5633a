"""SEIB under a host, whose carbon the trees and grass of each PFT share by the light that they catch."""

import numpy as np

from dgvm_engine.host.account import Felled, Month, MonthlyPlants
from dgvm_engine.land.air import HECTOPASCAL
from dgvm_engine.numerics.arrays import Floats, ratio
from dgvm_engine.scheme import Outputs
from dgvm_engine.seib import host_carbon
from dgvm_engine.seib.report import carbon_per_gram
from dgvm_engine.seib.scheme import Seib
from dgvm_engine.sizes import CLASS_MIDDLES, SIZE_STEP, SIZES


class SeibByMonth(MonthlyPlants[Seib]):
    """Individual trees and grass, always in full leaf, that are handed their carbon."""

    def __init__(self, demography: Seib, fluxes: tuple[str, ...] = ()) -> None:
        in_pascals = [float(pft.stomatal_deficit_scale) * HECTOPASCAL for pft in demography.pfts]
        super().__init__(
            demography, demography.pfts, demography.setup.is_global, fluxes, stomatal_deficit_scale=in_pascals
        )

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
            month.seeding.T.copy(),
            days,
            day_of_year,
            month.ends_year,
        )
        seib.run(host_carbon.take_month, round(days), ration)

    def census(self) -> Outputs:
        wanted = {*self.reported, "stems_by_age", "carbon_spread", "basal_area_spread"}
        return self.demography.report(1.0, wanted).only(wanted)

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

    def felled(self) -> Felled:
        seib, carbon = self.demography, carbon_per_gram(self.demography.setup)
        tallies = seib.by_cell(seib.stands.tallies)
        return Felled(
            *(tallies[key].mean(axis=1).transpose(1, 2, 0) * carbon for key in ("felled", "felled_wood"))
        )

    def class_heights(self) -> Floats:
        pfts = self.pfts[:, None]
        return 1.0 / (1.0 / (pfts["height_slope"] * CLASS_MIDDLES) + 1.0 / pfts["max_height"])
