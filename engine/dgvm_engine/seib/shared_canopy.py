"""SEIB with the shared canopy: its crowns share the light by what reaches each of their disks."""

import math
from typing import Any, NamedTuple

import numpy as np

from dgvm_engine.land.canopy.daily_cycle import Step
from dgvm_engine.land.canopy.exchange import begin_step, exchange, finish_step, set_foliage
from dgvm_engine.land.canopy.respiration import net_production, upkeep_over
from dgvm_engine.land.canopy.shared import CanopySettings, SharedCanopy
from dgvm_engine.land.canopy.state import Canopies, CanopyWork
from dgvm_engine.land.canopy.water import Water
from dgvm_engine.land.parameters import CARBON_FRACTION
from dgvm_engine.land.soil_water import water_status
from dgvm_engine.land.sun import sun_on
from dgvm_engine.land.weather import DAY_SECONDS, Day, end_day, gather
from dgvm_engine.numerics.arrays import Floats, Record, Records
from dgvm_engine.numerics.jit import entry_kernel, kernel, routine
from dgvm_engine.numerics.threads import PerThread
from dgvm_engine.schedule import CANOPY, DAILY, Schedule
from dgvm_engine.scheme import Field, Outputs
from dgvm_engine.seib import grass, trees
from dgvm_engine.seib.light import spread_diffuse, trace_direct
from dgvm_engine.seib.scheme import Seib
from dgvm_engine.seib.state import PRUNED_DISKS, Setup, Stand, Stands, Workspace, stand_of
from dgvm_engine.seib.tissues import MaintenanceRates, assimilate, respire, with_turnover
from dgvm_engine.seib.weather import SeibUnderWeather, WeatherInputs, end_segment, follow_weather
from dgvm_engine.sizes import expose

CARBON_PER_GRAM = CARBON_FRACTION / 1000.0
SPHERICAL_LEAVES = 0.5
"""The extinction coefficient, for a beam from overhead, of leaves at all angles that are not clumped."""
DIRECT_WEIGHT = 0.5
"""The weight of the traced beam, against that of diffuse light, in how crowns share what the stand
intercepts.
"""


class Shares(NamedTuple):
    """How the plants of one plot share its light. It holds from one day's end to the next."""

    trees: Floats
    """Each tree's sum over its disks of extinction × leaf area × light [m2]."""
    scale: Floats
    """The factor that makes those the area whose light it intercepts, and the light that reaches the grass.
    """


class SeibWithSharedCanopy(SeibUnderWeather):
    """`SeibUnderWeather`, with the photosynthesis, respiration and water of `land.canopy`."""

    def __init__(self, demography: Seib, settings: CanopySettings) -> None:
        plots, design = demography.stands.populations.shape, demography.design
        self._canopy = SharedCanopy(
            settings, demography.setup.land, plots[0] // design.replicates, design.replicates
        )
        self._gains = np.zeros(plots)
        self._shares = PerThread(lambda: Shares(np.zeros(design.side**2), np.zeros(2)))
        super().__init__(demography)
        self.processes |= self._canopy.processes

    def _run(self, schedule: Schedule, given: WeatherInputs, segments: tuple[int, int]) -> None:
        canopy = self._canopy

        def on_thread(*arguments: Any) -> None:
            advance(canopy.arrays, canopy.workspaces.get(), self._gains, self._shares.get(), *arguments)

        self.demography.run(on_thread, segments[1] - segments[0], schedule, given, segments)

    def _report(self, seconds: float) -> Outputs:
        return self._canopy.joined_to(super()._report(seconds))

    def driver_state(self) -> dict[str, Field]:
        meaning = "NPP before upkeep since the day began, for a light share of 1"
        gains = Field(("cell", "replicate", "pft"), self.demography.by_cell(self._gains), "g m-2", meaning)
        return self._canopy.state() | {"canopy_gain": gains}


@entry_kernel
def advance(
    canopies: Canopies,
    canopy_work: CanopyWork,
    gains: Floats,
    shares: Shares,
    setup: Setup,
    stands: Stands,
    schedule: Schedule,
    inputs: WeatherInputs,
    segments: tuple[int, int],
    work: Workspace,
    first: int,
    stop: int,
) -> None:
    """Run some plots through a range of segments, which no month's end divides.

    `gains` is by plot and PFT.
    """
    for k in range(first, stop):
        stand, memory, is_acclimated = stand_of(stands, k), canopies.memories[k], False
        cell = stand.site.cell
        for segment in range(segments[0], segments[1]):
            seconds, due, season = schedule.seconds[segment], schedule.due[segment], schedule.season[segment]
            gather(stand.plot, inputs.weather, segment, cell, seconds)
            gather(memory, inputs.weather, segment, cell, seconds)
            expose(stand.populations, inputs.disturbance, inputs.disturbance_by_size, segment, cell, seconds)
            if due & (DAILY | CANOPY):
                step = begin_step(canopies, memory, stand.site, schedule, segment, canopy_work, is_acclimated)
                if not is_acclimated:  # leaves change only as a day ends
                    place_foliage(
                        setup,
                        stand,
                        season,
                        canopies.parameters[0],
                        canopy_work.foliage,
                        shares,
                        work,
                    )
                water = canopy_step(canopies, memory, setup, stand, step, canopy_work, shares, gains[k])
                finish_step(canopies, memory, step, water, canopy_work, due & DAILY > 0)
                is_acclimated = not due & DAILY
            if due & DAILY:
                day = end_day(stand.plot, stand.site, setup.land[0], season)
                daily(setup, stand, day, memory, canopies.parameters[0], shares, gains[k], work)
            end_segment(setup, stand, seconds, due, work)


@kernel
def disk_light(stand: Stand, tree: Record, disk: int, diffuse: Floats) -> float:
    """The share of the light that reaches one disk of a tree, counted from the lowest."""
    return (
        DIRECT_WEIGHT * stand.light[tree.first_disk + disk]
        + (1.0 - DIRECT_WEIGHT) * diffuse[tree.bottom + disk]
    )


@routine
def place_foliage(
    setup: Setup,
    stand: Stand,
    season: float,
    parameters: Record,
    foliage: Records,
    shares: Shares,
    work: Workspace,
) -> None:
    """Share a plot's light among its trees, and then its grasses.

    Tracing finds the clumping of the crowns, so that of the extinction coefficient is taken out. Together the
    trees intercept no more than Beer's law gives for their leaves, as in the other schemes.
    """
    plot, area, living = stand.plot, setup.side**2, stand.trees[: stand.plot.trees]
    extinction, clumping = parameters.extinction, parameters.beam_extinction / SPHERICAL_LEAVES
    if plot.light_age == 0:
        sun, beam = (
            sun_on(365.0 * season + 0.5, stand.site.latitude),
            setup.stand_parameters[0].beam_elevation,
        )
        trace_direct(living, setup.pfts, sun, beam, work.bins, work.by_layer, stand.light)
        plot.light_age = 1
    spread_diffuse(living, setup.pfts, area, work.diffuse)
    for leaves in foliage:
        leaves.light_share = leaves.leaf_area = leaves.height = 0.0
    traced = lai = 0.0
    for number in range(living.size):
        tree, light = living[number], 0.0
        leaves, leaf_area = foliage[tree.pft], tree.leaf * setup.pfts[tree.pft].specific_leaf_area
        direct, diffuse = (
            stand.light[tree.first_disk : tree.first_disk + tree.top - tree.bottom],
            work.diffuse[tree.bottom : tree.top],
        )
        for disk in range(direct.size if leaf_area > 0.0 else 0):
            light += DIRECT_WEIGHT * direct[disk] + (1.0 - DIRECT_WEIGHT) * diffuse[disk]
        own = shares.trees[number] = extinction * leaf_area * light / direct.size
        leaves.light_share += own / area
        leaves.height += own / area * tree.height
        leaves.leaf_area += leaf_area / area
        traced, lai = traced + own / area, lai + leaf_area / area
    by_trees = min(traced / clumping, -math.expm1(-extinction * lai))
    shares.scale[0], shares.scale[1] = by_trees / traced if traced > 0.0 else 1.0, 1.0 - by_trees
    for pft_index in range(foliage.size):
        leaves, sward = foliage[pft_index], stand.populations[pft_index]
        if setup.pfts[pft_index].is_tree:
            height = leaves.height / leaves.light_share if leaves.light_share > 0.0 else 0.0
            set_foliage(leaves, shares.scale[0] * leaves.light_share, leaves.leaf_area, height)
        else:
            leaf_area = sward.leaf * setup.pfts[pft_index].specific_leaf_area
            share = (
                -shares.scale[1] * sward.ground / area * math.expm1(-extinction * leaf_area / sward.ground)
            )
            set_foliage(leaves, share, leaf_area / area, setup.stand_parameters[0].grass_height)
            leaves.working_share = share  # a leafless grass must still know what its leaves would earn


@kernel
def earn(plant: Record, plot: Record, tally: Record, gpp: float, npp: float) -> None:
    """Add a step's production [g] to what a plant has available, which the night may leave in debt."""
    assimilate(plant, tally, gpp)
    plant.available -= gpp - npp
    respire(plant, tally, gpp - npp)
    plot.year_gpp += gpp


@routine
def canopy_step(
    canopies: Canopies,
    memory: Record,
    setup: Setup,
    stand: Stand,
    step: Step,
    work: CanopyWork,
    shares: Shares,
    gains: Floats,
) -> Water:
    """A step of one plot: its water, and the GPP and leaf respiration of every plant."""
    plot, parameters = stand.plot, canopies.parameters[0]
    water = exchange(canopies, memory, plot, stand.site, step, work, memory.stored, stand.tally, 1.0)
    plot.year_evapotranspiration += water.evapotranspiration
    for pft_index in range(setup.pfts.size):
        leaves, population = work.foliage[pft_index], stand.populations[pft_index]
        net = net_production(leaves.gpp, leaves.dark_respiration, parameters)
        gains[pft_index] += net / CARBON_PER_GRAM
        population.conductance = leaves.conductance
        if not setup.pfts[pft_index].is_tree:
            grams = leaves.light_share * setup.side**2 / CARBON_PER_GRAM
            earn(population, plot, stand.tallies[pft_index], grams * leaves.gpp, grams * net)
    for number in range(plot.trees):
        tree = stand.trees[number]
        leaves, grams = work.foliage[tree.pft], shares.scale[0] * shares.trees[number] / CARBON_PER_GRAM
        net = net_production(leaves.gpp, leaves.dark_respiration, parameters)
        earn(tree, plot, stand.tallies[tree.pft], grams * leaves.gpp, grams * net)
    return water


@routine
def daily(
    setup: Setup,
    stand: Stand,
    day: Day,
    memory: Record,
    parameters: Record,
    shares: Shares,
    gains: Floats,
    work: Workspace,
) -> None:
    """A day's end on one plot: phenology, the upkeep of stems and roots, turnover and growth."""
    plot, lai = stand.plot, 0.0
    follow_weather(setup, stand, day)
    upkeep = upkeep_over(DAY_SECONDS, day.temperature, day.soil_temperature, memory, parameters)
    stem, root = (
        -net_production(0.0, upkeep.stem, parameters) / CARBON_PER_GRAM,
        -net_production(0.0, upkeep.root, parameters),
    )
    for pft_index in range(setup.pfts.size):
        pft, population = setup.pfts[pft_index], stand.populations[pft_index]
        rates = with_turnover(pft, population, 0.0, stem, root)
        earning = parameters.extinction * gains[pft_index]  # of a m² of leaf in full light [g]
        if pft.is_tree:
            population.month_status += water_status(plot.water, stand.site, 0.0, pft.deep_roots)
            grow_trees(setup, stand, pft_index, rates, shares.scale[0] * earning, work)
        else:
            profit = shares.scale[1] * earning * pft.specific_leaf_area / max(rates.leaf_cost, 1e-9)
            best = math.log(max(profit, 1.0)) / parameters.extinction  # where the lowest leaf just pays
            status = water_status(plot.water, stand.site, day.soil_temperature, pft.deep_roots)
            grass.maintain_and_grow(setup, stand, pft_index, rates, best, status)
        lai, gains[pft_index] = lai + population.leaf_area / setup.side**2, 0.0
    plot.year_lai = max(plot.year_lai, lai)
    plot.light_age = (plot.light_age + 1) % (setup.light_interval + 1)


@routine
def grow_trees(
    setup: Setup, stand: Stand, pft_index: int, rates: MaintenanceRates, earning: float, work: Workspace
) -> None:
    """A day's end for the trees of one PFT, whose leaves have each earned so much in full light [g m-2]."""
    pft, population = setup.pfts[pft_index], stand.populations[pft_index]
    population.leaf_area = 0.0
    for tree in stand.trees[: stand.plot.trees]:
        if tree.pft != pft_index:
            continue
        disks, area = tree.top - tree.bottom, tree.leaf * pft.specific_leaf_area
        if area > 0.0:
            for disk in range(min(disks, PRUNED_DISKS)):
                work.by_layer[disk] = disk_light(stand, tree, disk, work.diffuse)
            work.by_layer[disks - 1] = disk_light(stand, tree, disks - 1, work.diffuse)
            trees.add_disk_profit(
                tree, work.by_layer, earning * area / disks, rates.leaf_cost * tree.leaf / disks
            )
            tree.year_leaf_area += area
        full_area = tree.root * pft.leaf_per_root * pft.specific_leaf_area  # roots last through the winter
        trees.maintain_and_grow(setup, stand, tree, rates, full_area * tree.height)
        population.leaf_area += tree.leaf * pft.specific_leaf_area
