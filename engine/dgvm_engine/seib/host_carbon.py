"""A month of a plot under a host, whose carbon the plants of each PFT share by the light that they catch."""

import math
from typing import NamedTuple

from dgvm_engine.host.life_history import mortality_in_shade
from dgvm_engine.land.sun import sun_on
from dgvm_engine.numerics.arrays import Floats, Record
from dgvm_engine.numerics.jit import entry_kernel, kernel, routine
from dgvm_engine.numerics.randomness import draw
from dgvm_engine.seib import crowns, grass, sward
from dgvm_engine.seib.ageing import age_crowns, start_year
from dgvm_engine.seib.establishment import sow_saplings, weigh_seed_sources
from dgvm_engine.seib.light import spread_diffuse, trace_direct
from dgvm_engine.seib.mortality import background_mortality, disturb, kill_tree
from dgvm_engine.seib.state import Setup, Stand, Stands, Workspace, stand_of
from dgvm_engine.seib.tissues import from_litter, partition_soft_tissue, soft_mass, to_litter
from dgvm_engine.seib.trees import add_disk_profit, most_leaf_area
from dgvm_engine.seib.trunks import grow_wood, potential_crown_radius


class Ration(NamedTuple):
    """What the plants are given in a month. Arrays are (cell, pft)."""

    per_light: Floats
    """The dry matter for each m² of leaf in full light [g m-2]."""
    unclaimed: Floats
    """What a PFT with no leaves was given [g]."""
    offer: Floats
    seeding: Floats
    """The share of its full rain of seedlings that each PFT gets, under the global set."""
    days: float
    day_of_year: float
    ends_year: bool


@kernel
def leaf_out(tree: Record, pft: Record) -> None:
    """Give a tree as many leaves as its crown and its sapwood can carry, if it has the mass for them."""
    partition_soft_tissue(tree, pft, most_leaf_area(tree, pft) / pft.specific_leaf_area)


@routine
def floor_light(setup: Setup, stand: Stand) -> float:
    """The share of the light that the trees let through."""
    depth = 0.0
    for tree in stand.trees[: stand.plot.trees]:
        depth += setup.pfts[tree.pft].light_extinction * tree.leaf * setup.pfts[tree.pft].specific_leaf_area
    return math.exp(-depth / setup.side**2)


@routine
def tree_catch(setup: Setup, stand: Stand, tree: Record, day_of_year: float, work: Workspace) -> float:
    """The leaf area in full light that would catch as much. Leaves the light of each disk in `by_layer`."""
    is_dark = sun_on(day_of_year, stand.site.latitude).height <= 0.0
    diffuse, disks, total = (
        1.0 if is_dark else setup.stand_parameters[0].host_diffuse_share,
        tree.top - tree.bottom,
        0.0,
    )
    for disk in range(disks):
        direct = stand.light[tree.first_disk + disk]
        work.by_layer[disk] = (1.0 - diffuse) * direct + diffuse * work.diffuse[tree.bottom + disk]
        total += work.by_layer[disk]
    return tree.leaf * setup.pfts[tree.pft].specific_leaf_area * total / disks


@kernel
def grass_catch(turf: Record, pft: Record, light: float) -> float:
    """The leaf area in full light [m2] that would catch as much as a grass does under some `light`."""
    depth = pft.light_extinction * turf.leaf * pft.specific_leaf_area / turf.ground
    return -light * turf.ground * math.expm1(-depth) / pft.light_extinction


@entry_kernel
def catch_light(
    setup: Setup, stands: Stands, day_of_year: float, caught: Floats, work: Workspace, first: int, stop: int
) -> None:
    """Trace the light of some plots, and add what each PFT catches to `caught` (plot, pft)."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        trees, sun = stand.trees[: stand.plot.trees], sun_on(day_of_year, stand.site.latitude)
        for tree in trees:
            leaf_out(tree, setup.pfts[tree.pft])
        beam = setup.stand_parameters[0].beam_elevation
        trace_direct(trees, setup.pfts, sun, beam, work.bins, work.by_layer, stand.light)
        spread_diffuse(trees, setup.pfts, setup.side**2, work.diffuse)
        for tree in trees:
            caught[k, tree.pft] += tree_catch(setup, stand, tree, day_of_year, work)
        for pft_index in range(setup.pfts.size):
            if not setup.pfts[pft_index].is_tree:
                own = stand.populations[pft_index]
                caught[k, pft_index] = (
                    own.leaf
                    if setup.is_global
                    else grass_catch(own, setup.pfts[pft_index], floor_light(setup, stand))
                )


@entry_kernel
def take_month(setup: Setup, stands: Stands, ration: Ration, work: Workspace, first: int, stop: int) -> None:
    """Feed some plots whose light has just been traced, and let them grow and die."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        stand.plot.year_days += ration.days
        light = floor_light(setup, stand)
        feed_trees(setup, stand, ration, work)
        for pft_index in range(setup.pfts.size):
            to_litter(stand.plot, stand.tallies[pft_index], ration.unclaimed[stand.site.cell, pft_index])
            if not (setup.pfts[pft_index].is_tree or setup.is_global):
                feed_grass(setup, stand, pft_index, ration, light)
        if setup.is_global:
            cell = stand.site.cell
            sward.fill_gaps(setup, stand, ration.per_light[cell], ration.seeding[cell], ration.days / 365.0)
        grow_wood(setup, stand, work.bins)
        disturb(stand)
        if ration.ends_year and setup.is_global:
            thin_and_sow(setup, stand, ration.seeding[stand.site.cell], work)
        elif ration.ends_year:
            end_year(setup, stand, ration.offer[stand.site.cell], work)
        stand.plot.litter = 0.0  # it is the host's
        crowns.survey(setup, stand, work.tops, work.owners)


@routine
def feed_trees(setup: Setup, stand: Stand, ration: Ration, work: Workspace) -> None:
    """Give each tree its share. For pruning, a disk's profit is its light."""
    trees = stand.trees[: stand.plot.trees]
    spread_diffuse(trees, setup.pfts, setup.side**2, work.diffuse)
    for tree in trees:
        pft, per_light = setup.pfts[tree.pft], ration.per_light[stand.site.cell, tree.pft]
        grams = per_light * tree_catch(setup, stand, tree, ration.day_of_year, work)
        add_disk_profit(tree, work.by_layer, ration.days, 0.0)
        tree.available += grams
        tree.year_npp += grams
        tree.year_leaf_area += tree.leaf * pft.specific_leaf_area * ration.days
        sapwood = tree.diameter**2 - tree.heartwood
        tree.heartwood -= sapwood * math.expm1(-pft.sapwood_turnover * ration.days / 365.0)
        leaf_out(tree, pft)


@routine
def feed_grass(setup: Setup, stand: Stand, pft_index: int, ration: Ration, light: float) -> None:
    """A grass grows until its lowest leaves have the least light that it can use. The rest is seed."""
    turf, pft, tally, parameters = (
        stand.populations[pft_index],
        setup.pfts[pft_index],
        stand.tallies[pft_index],
        setup.stand_parameters[0],
    )
    turf.available += ration.per_light[stand.site.cell, pft_index] * grass_catch(turf, pft, light)
    least = parameters.least_grass * turf.ground
    turf.available += from_litter(
        stand.plot, tally, stand.tally, least * (2.0 + 1.0 / pft.leaf_per_root) - soft_mass(turf)
    )
    lai = math.log(max(light / parameters.host_grass_light, 1.0)) / pft.light_extinction
    partition_soft_tissue(turf, pft, max(lai * turf.ground / pft.specific_leaf_area, least))
    to_litter(stand.plot, tally, turf.available)
    turf.available = 0.0
    turf.exposure[0] += pft.baseline_mortality * ration.days / 365.0


@routine
def end_year(setup: Setup, stand: Stand, offer: Floats, work: Workspace) -> None:
    """Trees die of shade, not of a bad year. The host's offer decides who establishes and leads."""
    plot, parameters = stand.plot, setup.stand_parameters[0]
    for number in range(plot.trees - 1, -1, -1):
        tree = stand.trees[number]
        risk = background_mortality(setup.pfts[tree.pft], tree.year_npp, tree.year_leaf_area / plot.year_days)
        risk += (
            tree.top_profit < parameters.host_tree_light * plot.year_days
            or tree.diameter > parameters.max_diameter
        )
        if draw(stand.site.key, plot) < risk:
            kill_tree(stand, number)
    plot.years += 1
    plot.years_since_fire += 1
    age_crowns(setup, stand, work.bins)
    weigh_seed_sources(setup, stand, work.by_pft)
    for pft_index in range(offer.size):
        work.by_pft[pft_index] *= setup.pfts[pft_index].is_tree and offer[pft_index] > 0.0
        stand.populations[pft_index].last_npp = offer[pft_index] * stand.populations[pft_index].ground
    sow_saplings(setup, stand, work, 1.0)
    grass.switch_dominant_grass(setup, stand)
    start_year(stand)


@routine
def thin_and_sow(setup: Setup, stand: Stand, seeding: Floats, work: Workspace) -> None:
    """A year's end under the global set.

    Trees die sooner in shade or a cramped crown, and saplings need light.
    """
    plot = stand.plot
    for number in range(plot.trees - 1, -1, -1):
        tree = stand.trees[number]
        pft = setup.pfts[tree.pft]
        room = tree.radius / min(potential_crown_radius(pft, tree.diameter), setup.side / 2.0)
        rate = pft.baseline_mortality + mortality_in_shade(
            pft.shade_mortality, room * tree.top_profit / plot.year_days, 100.0 * tree.diameter
        )
        is_too_stout = tree.diameter > min(setup.stand_parameters[0].max_diameter, setup.side / 10.0)
        if draw(stand.site.key, plot) < -math.expm1(-rate) or is_too_stout:
            kill_tree(stand, number)
    plot.years += 1
    plot.years_since_fire += 1
    age_crowns(setup, stand, work.bins)
    weigh_seed_sources(setup, stand, work.by_pft)
    most = 1e-300
    for weight in work.by_pft:
        most = max(most, weight)
    for pft_index in range(seeding.size):
        work.by_pft[pft_index] *= setup.pfts[pft_index].is_tree * seeding[pft_index] / most
    plot.litter = 0.0  # so that every sapling is booked as seed from outside
    crowns.survey(setup, stand, work.tops, work.owners)
    sow_saplings(setup, stand, work, floor_light(setup, stand))
    start_year(stand)
