"""SEIB's month: the plants of each PFT share its carbon by the light that they catch, grow and die."""

import numpy as np

from dgvm_engine.demography.protocol import Felled, Month, MonthlyPlants
from dgvm_engine.demography.seib.allometry import leaf_out
from dgvm_engine.demography.seib.census import Arrays, Census
from dgvm_engine.demography.seib.crowns import age_crowns, clear_profits, map_cover
from dgvm_engine.demography.seib.grass import fill_gaps
from dgvm_engine.demography.seib.growth import feed_tree, grow_wood
from dgvm_engine.demography.seib.light import catch_light, spread_diffuse
from dgvm_engine.demography.seib.litter import to_litter
from dgvm_engine.demography.seib.mortality import disturb, thin
from dgvm_engine.demography.seib.recruitment import recruit
from dgvm_engine.demography.seib.state import MonthlySupply, Setup, Stands, Workspace, stand_of
from dgvm_engine.demography.seib.vegetation import Seib
from dgvm_engine.demography.seib.viability import life_in_the_open
from dgvm_engine.demography.sizes import CLASS_MIDDLES, SIZE_STEP, SIZES
from dgvm_engine.numerics.arrays import Floats, Records, ratio
from dgvm_engine.numerics.jit import entry_kernel
from dgvm_engine.plants.viability import least_assimilate, seed_rain
from dgvm_engine.scheme import Outputs


@entry_kernel
def trace_light(
    setup: Setup, stands: Stands, day_of_year: float, caught: Floats, work: Workspace, first: int, stop: int
) -> None:
    """Fill in what each PFT catches (plot, pft) on some plots. Grass has a claim for each gram of leaf."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        for tree in stand.trees[: stand.plot.trees]:
            leaf_out(tree, setup.pfts[tree.pft])
        for pft_index in range(setup.pfts.size):
            caught[k, pft_index] = stand.populations[pft_index].leaf
        catch_light(setup, stand, day_of_year, caught[k], work)


@entry_kernel
def take_month(
    setup: Setup, stands: Stands, supply: MonthlySupply, work: Workspace, first: int, stop: int
) -> None:
    """Feed some plots whose light has just been traced, and let them grow and die."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        plot, cell = stand.plot, stand.site.cell
        plot.year_days += supply.days
        spread_diffuse(stand.trees[: plot.trees], setup.pfts, setup.side**2, work.diffuse)
        for tree in stand.trees[: plot.trees]:
            feed_tree(setup, stand, tree, supply, work)
            leaf_out(tree, setup.pfts[tree.pft])
        for pft_index in range(setup.pfts.size):
            to_litter(plot, stand.tallies[pft_index], supply.unclaimed[cell, pft_index])
        fill_gaps(setup, stand, supply.per_light[cell], supply.seeding[cell], supply.days / 365.0)
        grow_wood(setup, stand, work.bins)
        disturb(stand, True)
        thin(setup, stand, supply.days / 365.0)
        if supply.ends_year:
            plot.years += 1
            plot.years_since_fire += 1
            age_crowns(setup, stand, work.bins)
            recruit(setup, stand, supply.seeding[cell], work)
            clear_profits(stand)
        plot.litter = 0.0  # it is the driver's
        map_cover(setup, stand, work.tops, work.owners)


class SeibByMonth(MonthlyPlants[Seib]):
    """Individual trees and grass, always in full leaf, that are handed their carbon."""

    kernels = trace_light, take_month

    def __init__(self, demography: Seib, fluxes: tuple[str, ...] = ()) -> None:
        super().__init__(demography, demography.pfts, fluxes)
        self.reported += ("stems_by_age", "carbon_spread", "basal_area_spread")
        self._census = Census(demography)
        self._branch_shares = np.array([getattr(pft, "branch_share", 0.0) for pft in demography.pfts])

    def take_month(self, month: Month) -> None:
        seib, day_of_year, days = self.demography, 365 * month.season + 0.5, 365 * month.years
        seib.clear_tallies()
        seib.by_cell(seib.stands.populations)["exposure"] = month.exposure.transpose(2, 0, 1)[:, None]
        caught = np.zeros(seib.stands.populations.shape)
        seib.run(self.kernels[0], round(days), day_of_year, caught)
        grams, light = month.supply.T.copy() / seib.carbon_per_gram, seib.by_cell(caught).mean(axis=1)
        branches = grams * self._branch_shares
        unclaimed = np.where(light > 0, branches, grams)
        given = ratio(grams - branches, light), unclaimed, month.offer.T.copy(), month.seeding.T.copy()
        seib.run(self.kernels[1], round(days), MonthlySupply(*given, days, day_of_year, month.ends_year))

    def census(self) -> Outputs:
        """Height is Lorey's, which the saplings beneath the canopy do not pull down."""
        seib, census, trees = self.demography, self._census, self._census.trees()
        grass, pfts = seib.stands.populations, seib.setup.pfts
        sward = ratio(grass["leaf_area"] * (1 - pfts["is_tree"]), seib.design.side**2 * pfts["crown_lai"])
        in_gaps = sward * np.minimum(ratio(census.gaps(), sward.sum(axis=1, keepdims=True)), 1.0)
        tops = trees["crown_area"] * ratio(trees["stem_volume"], trees["basal_area"])
        stem = seib.setup.stand_parameters["above_ground_share"][0] * trees["trunk"]
        by_pft = census.by_pft(trees, sward, in_gaps, tops, 1.0) | {
            "above_ground_carbon": (trees["leaf"] + grass["leaf"] + stem) * seib.carbon_per_gram,
            "woody_litter": seib.stands.tallies["woody_litter"] * seib.carbon_per_gram,
            "disturbance_litter": np.zeros_like(sward),
        }
        return self.of_month(trees, by_pft)

    def of_month(self, trees: Records, by_pft: Arrays) -> Outputs:
        """What is `reported` of a census by plot and PFT, whose fluxes are the month's amounts."""
        total = self._census.totals(by_pft, 1.0)
        return self._census.outputs(trees, by_pft, total, "carbon", "basal_area").only(self.reported)

    def carbon_by_size(self) -> Floats:
        seib, soft = self.demography, ("leaf", "root", "stock", "available")
        grams, (plot, trees) = np.zeros((*seib.stands.populations.shape, SIZES)), seib.living()
        grams[..., 0] = sum(seib.stands.populations[part] for part in soft)
        size = np.minimum(trees["diameter"] / SIZE_STEP, SIZES - 1).astype(int)
        np.add.at(grams, (plot, trees["pft"], size), sum(trees[part] for part in (*soft, "trunk")))
        return seib.cell_means(grams) * seib.carbon_per_gram

    def felled(self) -> Felled:
        return self.demography.felled()

    def class_heights(self) -> Floats:
        pfts = self.pfts[:, None]
        return 1.0 / (1.0 / (pfts["height_slope"] * CLASS_MIDDLES) + 1.0 / pfts["max_height"])

    def least_assimilate(self) -> Floats:
        setup, needs = self.demography.setup, []
        for pft in setup.pfts:
            rain = seed_rain(pft["establishment"], pft["seeding_assimilate"])
            life = life_in_the_open(pft, setup.stand_parameters[0], pft["crown_lai"], rain)
            needs.append(least_assimilate(life))
        return np.array(needs) / (1.0 - self._branch_shares)
