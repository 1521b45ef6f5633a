"""A month of a plot under a host, whose carbon the plants of each PFT share by the light that they catch."""

import math
from typing import NamedTuple

from dgvm_engine.arrays import Floats, Record
from dgvm_engine.jit import entry_kernel, kernel, routine
from dgvm_engine.land.sun import sun_on
from dgvm_engine.randomness import draw
from dgvm_engine.seib import crowns, grass
from dgvm_engine.seib.establishment import scatter, weigh_sources
from dgvm_engine.seib.light import spread_diffuse, trace_direct
from dgvm_engine.seib.mortality import background_mortality, disturb, fell
from dgvm_engine.seib.state import Setup, Stand
from dgvm_engine.seib.step import Stands, Workspace, age_crowns, stand_of, start_year
from dgvm_engine.seib.tissues import from_litter, soft_mass, to_litter
from dgvm_engine.seib.trees import count_profit, most_leaf_area
from dgvm_engine.seib.trunks import grow_wood


class Ration(NamedTuple):
    """Arrays are (cell, pft)."""

    per_light: Floats
    """[g m-2], of leaf in full light."""
    unclaimed: Floats
    """What a PFT with no leaves was given [g]."""
    offer: Floats
    days: float
    day_of_year: float
    ends_year: bool


@kernel
def proportion(plant: Record, kind: Record, most_leaf: float) -> None:
    """Divide all but the trunk into leaves, with roots and stock to match. The rest is available."""
    mass = soft_mass(plant)
    plant.leaf = plant.stock = min(most_leaf, mass / (2.0 + 1.0 / kind.leaf_per_root))
    plant.root = plant.leaf / kind.leaf_per_root
    plant.available = max(mass - plant.leaf - plant.stock - plant.root, 0.0)


@kernel
def leaf_out(tree: Record, kind: Record) -> None:
    """As many leaves as the crown and the sapwood can carry."""
    proportion(tree, kind, most_leaf_area(tree, kind) / kind.specific_leaf_area)


@routine
def floor_light(setup: Setup, stand: Stand) -> float:
    """The share of the light that the trees let through."""
    depth = 0.0
    for tree in stand.trees[: stand.plot.trees]:
        depth += setup.kinds[tree.pft].light_extinction * tree.leaf * setup.kinds[tree.pft].specific_leaf_area
    return math.exp(-depth / setup.side**2)


@routine
def tree_catch(setup: Setup, stand: Stand, tree: Record, day_of_year: float, work: Workspace) -> float:
    """The leaf area in full light that would catch as much. Leaves the light of each disk in `by_layer`."""
    is_dark = sun_on(day_of_year, stand.site.latitude).height <= 0.0
    diffuse, disks, total = 1.0 if is_dark else setup.rules[0].host_diffuse_share, tree.top - tree.bottom, 0.0
    for disk in range(disks):
        direct = stand.light[tree.first_disk + disk]
        work.by_layer[disk] = (1.0 - diffuse) * direct + diffuse * work.diffuse[tree.bottom + disk]
        total += work.by_layer[disk]
    return tree.leaf * setup.kinds[tree.pft].specific_leaf_area * total / disks


@kernel
def grass_catch(sward: Record, kind: Record, light: float) -> float:
    """The same, of a grass under some `light`."""
    depth = kind.light_extinction * sward.leaf * kind.specific_leaf_area / sward.ground
    return -light * sward.ground * math.expm1(-depth) / kind.light_extinction


@entry_kernel
def catch_light(
    setup: Setup, stands: Stands, day_of_year: float, caught: Floats, work: Workspace, first: int, stop: int
) -> None:
    """Trace the light of some plots, and add what each PFT catches to `caught` (plot, pft)."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        trees, sun = stand.trees[: stand.plot.trees], sun_on(day_of_year, stand.site.latitude)
        for tree in trees:
            leaf_out(tree, setup.kinds[tree.pft])
        beam = setup.rules[0].beam_elevation
        trace_direct(trees, setup.kinds, sun, beam, work.bins, work.by_layer, stand.light)
        spread_diffuse(trees, setup.kinds, setup.side**2, work.diffuse)
        for tree in trees:
            caught[k, tree.pft] += tree_catch(setup, stand, tree, day_of_year, work)
        for pft in range(setup.kinds.size):
            if not setup.kinds[pft].is_tree:
                caught[k, pft] = grass_catch(
                    stand.populations[pft], setup.kinds[pft], floor_light(setup, stand)
                )


@entry_kernel
def take_month(setup: Setup, stands: Stands, ration: Ration, work: Workspace, first: int, stop: int) -> None:
    """Feed some plots whose light has just been traced, and let them grow and die."""
    for k in range(first, stop):
        stand = stand_of(stands, k)
        stand.plot.year_days += ration.days
        light = floor_light(setup, stand)
        feed_trees(setup, stand, ration, work)
        for pft in range(setup.kinds.size):
            to_litter(stand.plot, stand.tallies[pft], ration.unclaimed[stand.site.cell, pft])
            if not setup.kinds[pft].is_tree:
                feed_grass(setup, stand, pft, ration, light)
        grow_wood(setup, stand, work.bins)
        disturb(stand)
        if ration.ends_year:
            end_year(setup, stand, ration.offer[stand.site.cell], work)
        stand.plot.litter = 0.0  # it is the host's
        crowns.survey(setup, stand, work.tops, work.owners)


@routine
def feed_trees(setup: Setup, stand: Stand, ration: Ration, work: Workspace) -> None:
    """Give each tree its share. For pruning, a disk's profit is its light."""
    trees = stand.trees[: stand.plot.trees]
    spread_diffuse(trees, setup.kinds, setup.side**2, work.diffuse)
    for tree in trees:
        kind, per_light = setup.kinds[tree.pft], ration.per_light[stand.site.cell, tree.pft]
        grams = per_light * tree_catch(setup, stand, tree, ration.day_of_year, work)
        count_profit(tree, work.by_layer, ration.days, 0.0)
        tree.available += grams
        tree.year_npp += grams
        tree.year_leaf_area += tree.leaf * kind.specific_leaf_area * ration.days
        sapwood = tree.diameter**2 - tree.heartwood
        tree.heartwood -= sapwood * math.expm1(-kind.sapwood_turnover * ration.days / 365.0)
        leaf_out(tree, kind)


@routine
def feed_grass(setup: Setup, stand: Stand, pft: int, ration: Ration, light: float) -> None:
    """A grass grows until its lowest leaves have the least light that it can use. The rest is seed."""
    sward, kind, tally, rules = stand.populations[pft], setup.kinds[pft], stand.tallies[pft], setup.rules[0]
    sward.available += ration.per_light[stand.site.cell, pft] * grass_catch(sward, kind, light)
    least = rules.least_grass * sward.ground
    sward.available += from_litter(
        stand.plot, tally, stand.tally, least * (2.0 + 1.0 / kind.leaf_per_root) - soft_mass(sward)
    )
    lai = math.log(max(light / rules.host_grass_light, 1.0)) / kind.light_extinction
    proportion(sward, kind, max(lai * sward.ground / kind.specific_leaf_area, least))
    to_litter(stand.plot, tally, sward.available)
    sward.available = 0.0
    sward.exposure[0] += kind.baseline_mortality * ration.days / 365.0


@routine
def end_year(setup: Setup, stand: Stand, offer: Floats, work: Workspace) -> None:
    """Trees die of shade, not of a bad year. The host's offer decides who establishes and leads."""
    plot, rules = stand.plot, setup.rules[0]
    for number in range(plot.trees - 1, -1, -1):
        tree = stand.trees[number]
        risk = background_mortality(
            setup.kinds[tree.pft], tree.year_npp, tree.year_leaf_area / plot.year_days
        )
        risk += tree.top_profit < rules.host_tree_light * plot.year_days or tree.diameter > rules.max_diameter
        if draw(stand.site.key, plot) < risk:
            fell(stand, number)
    plot.years += 1
    plot.years_since_fire += 1
    age_crowns(setup, stand, work.bins)
    weigh_sources(setup, stand, work.by_pft)
    for pft in range(offer.size):
        work.by_pft[pft] *= setup.kinds[pft].is_tree and offer[pft] > 0.0
        stand.populations[pft].last_npp = offer[pft] * stand.populations[pft].ground
    scatter(setup, stand, work.bins, work.by_pft, work.owners)
    grass.switch_dominant(setup, stand)
    start_year(stand)
