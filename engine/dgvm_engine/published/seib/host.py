"""SEIB as published, under a host whose carbon the plants of each PFT share by the light that they catch."""

import math

import numpy as np

from dgvm_engine.demography.seib.allometry import partition_soft_tissue, soft_mass
from dgvm_engine.demography.seib.crowns import age_crowns, map_cover
from dgvm_engine.demography.seib.growth import feed_tree, grow_wood
from dgvm_engine.demography.seib.light import catch_light, floor_light, spread_diffuse
from dgvm_engine.demography.seib.litter import from_litter, to_litter
from dgvm_engine.demography.seib.mortality import disturb
from dgvm_engine.demography.seib.recruitment import sow_saplings, weigh_seed_sources
from dgvm_engine.demography.seib.state import MonthlySupply, Setup, Stand, Stands, Workspace, stand_of
from dgvm_engine.demography.seib.step import SeibByMonth
from dgvm_engine.demography.seib.viability import life_in_the_open
from dgvm_engine.numerics.arrays import Floats, Record
from dgvm_engine.numerics.jit import entry_kernel, kernel, routine
from dgvm_engine.plants.mortality import Cause
from dgvm_engine.plants.viability import least_assimilate
from dgvm_engine.published.seib.climate import start_year
from dgvm_engine.published.seib.grass import switch_dominant_grass
from dgvm_engine.published.seib.mortality import NO_CAUSE, risk_death
from dgvm_engine.published.seib.trees import most_leaf_area
from dgvm_engine.published.seib.vegetation import census_by_pft
from dgvm_engine.scheme import Outputs


@kernel
def grass_catch(turf: Record, pft: Record, light: float) -> float:
    """The leaf area in full light [m2] that would catch as much as a grass does under some `light`."""
    depth = pft.light_extinction * turf.leaf * pft.specific_leaf_area / turf.ground
    return -light * turf.ground * math.expm1(-depth) / pft.light_extinction


@routine
def feed_grass(setup: Setup, stand: Stand, pft_index: int, supply: MonthlySupply, light: float) -> None:
    """A grass grows until its lowest leaves have the least light that it can use. The rest is seed."""
    turf, pft, tally = stand.populations[pft_index], setup.pfts[pft_index], stand.tallies[pft_index]
    parameters = setup.stand_parameters[0]
    turf.available += supply.per_light[stand.site.cell, pft_index] * grass_catch(turf, pft, light)
    least = parameters.least_grass * turf.ground
    lacking = least * (2.0 + 1.0 / pft.leaf_per_root) - soft_mass(turf)
    turf.available += from_litter(stand.plot, tally, stand.tally, lacking)
    lai = math.log(max(light / parameters.host_grass_light, 1.0)) / pft.light_extinction
    partition_soft_tissue(turf, pft, max(lai * turf.ground / pft.specific_leaf_area, least))
    to_litter(stand.plot, tally, turf.available)
    turf.available = 0.0
    ageing = pft.baseline_mortality * supply.days / 365.0
    turf.exposure[0] += ageing
    if ageing > 0.0:  # `disturb` will book this as felled too
        aged = -soft_mass(turf) * math.expm1(-turf.exposure[0]) * ageing / turf.exposure[0]
        tally.dead[Cause.background.value] += aged
        tally.felled[0] -= aged


@kernel
def fill_crown(tree: Record, pft: Record) -> None:
    """Give a tree as many leaves as its crown and its sapwood can carry, if it has the mass for them."""
    partition_soft_tissue(tree, pft, most_leaf_area(tree, pft) / pft.specific_leaf_area)


@entry_kernel
def trace_light(
    setup: Setup, stands: Stands, day_of_year: float, caught: Floats, work: Workspace, first: int, stop: int
) -> None:
    """Fill in what each PFT catches (plot, pft) on some plots."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        for tree in stand.trees[: stand.plot.trees]:
            fill_crown(tree, setup.pfts[tree.pft])
        catch_light(setup, stand, day_of_year, caught[k], work)
        light = floor_light(setup, stand)
        for pft_index in range(setup.pfts.size):
            if not setup.pfts[pft_index].is_tree:
                caught[k, pft_index] = grass_catch(stand.populations[pft_index], setup.pfts[pft_index], light)


@entry_kernel
def take_month(
    setup: Setup, stands: Stands, supply: MonthlySupply, work: Workspace, first: int, stop: int
) -> None:
    """Feed some plots whose light has just been traced, and let them grow and die."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        trees, light = stand.trees[: stand.plot.trees], floor_light(setup, stand)
        stand.plot.year_days += supply.days
        spread_diffuse(trees, setup.pfts, setup.side**2, work.diffuse)
        for tree in trees:
            pft, sapwood = setup.pfts[tree.pft], tree.diameter**2 - tree.heartwood
            tree.year_npp += feed_tree(setup, stand, tree, supply, work)
            tree.year_leaf_area += tree.leaf * pft.specific_leaf_area * supply.days
            tree.heartwood -= sapwood * math.expm1(-pft.sapwood_turnover * supply.days / 365.0)
            fill_crown(tree, pft)
        for pft_index in range(setup.pfts.size):
            to_litter(stand.plot, stand.tallies[pft_index], supply.unclaimed[stand.site.cell, pft_index])
            if not setup.pfts[pft_index].is_tree:
                feed_grass(setup, stand, pft_index, supply, light)
        grow_wood(setup, stand, work.bins)
        disturb(stand, False)
        if supply.ends_year:
            end_year(setup, stand, supply.offer[stand.site.cell], work)
        stand.plot.litter = 0.0  # it is the host's
        map_cover(setup, stand, work.tops, work.owners)


@routine
def end_year(setup: Setup, stand: Stand, offer: Floats, work: Workspace) -> None:
    """Trees die of shade, not of a bad year. The host's offer decides who establishes and leads."""
    plot, parameters = stand.plot, setup.stand_parameters[0]
    for number in range(plot.trees - 1, -1, -1):
        tree = stand.trees[number]
        certain = Cause.size_limit.value if tree.diameter > parameters.max_diameter else NO_CAUSE
        is_shaded = tree.top_profit < parameters.host_tree_light * plot.year_days
        risk_death(setup, stand, number, 0.0, Cause.shade.value if is_shaded else certain)
    plot.years += 1
    plot.years_since_fire += 1
    age_crowns(setup, stand, work.bins)
    weigh_seed_sources(setup, stand, work.by_pft)
    for pft_index in range(offer.size):
        work.by_pft[pft_index] *= setup.pfts[pft_index].is_tree and offer[pft_index] > 0.0
        stand.populations[pft_index].last_npp = offer[pft_index] * stand.populations[pft_index].ground
    sow_saplings(setup, stand, work, 0.0, 1.0)
    switch_dominant_grass(setup, stand)
    start_year(setup, stand)


class PublishedSeibByMonth(SeibByMonth):
    """Individual trees and grass, always in full leaf, that build their wood at no cost."""

    kernels = trace_light, take_month
    litter_fluxes = ()

    def census(self) -> Outputs:
        census, trees = self._census, self._census.trees()
        by_pft = census_by_pft(self.demography, census, trees, 1.0)
        return self.of_month(trees, by_pft)

    def least_assimilate(self) -> Floats:
        """A crown counts as having the leaf area index 1 over its extinction. Grass gets no seed."""
        setup, needs = self.demography.setup, []
        for pft in setup.pfts:
            lai, rain = 1.0 / pft["light_extinction"], pft["establishment"] * pft["is_tree"]
            needs.append(least_assimilate(life_in_the_open(pft, setup.stand_parameters[0], lai, rain)))
        return np.array(needs)
