"""A call under a host, for plants that are handed their carbon: gathering it, and reporting the leaves."""

from typing import Any, NamedTuple

from dgvm_engine.drivers.host.foliage import (
    CanopyAir,
    Foliage,
    Receivers,
    describe_air,
    describe_big_leaf,
    open_stomata,
)
from dgvm_engine.drivers.host.inputs import HostInputs
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.numerics.jit import entry_kernel, kernel, macro, routine
from dgvm_engine.numerics.lanes import WIDTH, lanes_at, where
from dgvm_engine.numerics.tiles import Tile, add_up
from dgvm_engine.plants.deficit import above_ground
from dgvm_engine.scheme import is_given, read


class Waiting(NamedTuple):
    """The arrays of an `AssimilatePool` that gather through a month."""

    assimilate: Floats
    offer: Floats
    earned: Floats
    exposure: Floats
    waited: Floats


class Results(NamedTuple):
    """The outputs that change with every call, as (pft + 1, cell) with the whole cell last."""

    npp: Floats
    local_litter: Floats
    mean_lai: Floats
    mean_conductance: Floats
    lai: Floats
    conductance: Floats
    carbon: Floats
    above_ground_carbon: Floats


class Work(NamedTuple):
    """All that a call needs but its inputs and its time."""

    plants: Receivers
    waiting: Waiting
    air: CanopyAir
    leaves: Foliage
    results: Results
    leaf_conductance: Floats
    disturbance: Floats


class Part(NamedTuple):
    """Some segments of a call of `span` seconds, and whether the call `ends` with them."""

    first: int
    stop: int
    span: float
    averaged: bool
    ends: bool


@entry_kernel
def advance(
    work: Work,
    inputs: HostInputs,
    seconds: Floats,
    first: int,
    stop: int,
    span: float,
    averaged: bool,
    ends: bool,
) -> None:
    """`take_segments`, with the stomata of the global set."""
    take_segments(work, inputs, seconds, Part(first, stop, span, averaged, ends), open_stomata)


@macro
def take_segments(work: Work, inputs: HostInputs, seconds: Floats, part: Part, stomata: Any) -> None:
    """Gather a `part` of a call, and report if that ends it. `stomata` is like `foliage.open_stomata`."""
    plants, leaves, results = work.plants, work.leaves, work.results
    for segment in range(part.first, part.stop + part.ends):
        is_report, latest = segment == part.stop, min(segment, seconds.size - 1)
        share = 0.0 if is_report else seconds[segment] / part.span
        if not is_report:
            gather(work, inputs, segment, seconds[segment], share)
        if part.averaged or is_report:
            describe_foliage(work, inputs, latest)
            stomata(plants, inputs, latest, work.air, leaves)
        for pft in range(plants.pfts.size if part.averaged and not is_report else 0):
            for k in range(plants.weight.shape[1]):
                results.mean_lai[pft, k] += leaves.lai[pft, k] * share
                results.mean_conductance[pft, k] += leaves.conductance[pft, k] * share
    if part.ends:
        report(work, inputs, seconds.size - 1)


@kernel
def gather(work: Work, inputs: HostInputs, segment: int, seconds: float, share: float) -> None:
    """Add a segment's assimilate and disturbance to the month's, and its `share` to the mean fluxes."""
    plants, waiting, results = work.plants, work.waiting, work.results
    pfts, sizes, cells = waiting.exposure.shape
    is_disturbed = is_given(inputs.disturbance) or is_given(inputs.disturbance_by_size)
    waiting.waited[0] += seconds
    for pft in range(pfts):
        for k in range(cells):
            npp = read(inputs.npp, segment, pft, k) * plants.ranges[pft, k]
            litter = read(inputs.local_litter, segment, pft, k) * plants.ranges[pft, k]
            results.npp[pft, k] += npp * plants.intake[pft, k] * share
            results.local_litter[pft, k] += litter * plants.intake[pft, k] * share
            waiting.assimilate[pft, k] += (npp - litter) * plants.intake[pft, k] * seconds
            waiting.offer[pft, k] += (npp - litter) * seconds
            waiting.earned[pft, k] += (npp - litter) * seconds
        for size in range(sizes if is_disturbed else 0):
            for k in range(cells):
                waiting.exposure[pft, size, k] += read(inputs.disturbance, segment, pft, k) * seconds
                by_size = read(inputs.disturbance_by_size, segment, pft * sizes + size, k)
                waiting.exposure[pft, size, k] += by_size * seconds


@routine
def describe_foliage(work: Work, inputs: HostInputs, segment: int) -> None:
    """Fill in the leaves of every PFT and cell, from the LAI at full leaf and the host's phenology."""
    plants, leaves, air, tile = work.plants, work.leaves, work.air, Tile(0, work.disturbance.size)
    describe_air(inputs, segment, tile, air)
    for pft in range(plants.pfts.size):
        row = Foliage(leaves.crown_lai[pft], leaves.lai[pft], leaves.big_leaf[pft], leaves.conductance[pft])
        for start in range(0, tile.stop, WIDTH):
            cells = lanes_at(start, tile.stop)
            lai = plants.full_lai[pft, cells] * read(inputs.phenology, segment, pft, cells)
            cover = plants.canopy[pft, cells]
            row.lai[cells], row.crown_lai[cells] = lai, where(cover > 0.0, lai / cover, 0.0)
        describe_big_leaf(plants.pfts[pft], pft, plants.canopy, tile, row)


@kernel
def report(work: Work, inputs: HostInputs, segment: int) -> None:
    """Fill in the results from the leaves as last described, and add each up over the PFTs."""
    plants, leaves, results = work.plants, work.leaves, work.results
    pfts, cells = plants.weight.shape
    for pft in range(pfts):
        for k in range(cells):
            carbon = results.carbon[pft, k] = plants.biomass[pft, k] + work.waiting.assimilate[pft, k]
            results.above_ground_carbon[pft, k] = above_ground(plants.above_ground[pft, k], carbon)
            results.lai[pft, k], results.conductance[pft, k] = leaves.lai[pft, k], leaves.conductance[pft, k]
    for values in results:
        add_up(values, Tile(0, cells))
    for k in range(cells):
        big_leaf = biomass = losses = 0.0
        for pft in range(pfts):
            big_leaf, biomass = big_leaf + leaves.big_leaf[pft, k], biomass + plants.biomass[pft, k]
            losses += read(inputs.disturbance, segment, pft, k) * plants.biomass[pft, k]
        work.leaf_conductance[k] = results.conductance[pfts, k] / big_leaf if big_leaf > 0.0 else 0.0
        work.disturbance[k] = losses / biomass if biomass > 0.0 else 0.0
