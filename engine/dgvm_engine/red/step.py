"""RED's schedule. Each tile of cells runs through all segments while it is in the processor's cache."""

from typing import NamedTuple

from dgvm_engine.arrays import Floats
from dgvm_engine.jit import entry_kernel, kernel
from dgvm_engine.lanes import WIDTH, lanes_at, plus_product
from dgvm_engine.red.competition import find_gaps, input_weight, share_canopy
from dgvm_engine.red.demography import monthly_step
from dgvm_engine.red.foliage import Air, Foliage, describe_air, describe_conductance, describe_leaves
from dgvm_engine.red.report import clear, report
from dgvm_engine.red.stand import crown_cover
from dgvm_engine.red.state import CellResults, Inputs, Results, Settings, State, Tile
from dgvm_engine.red.traits import Traits
from dgvm_engine.schedule import MONTHLY, Schedule
from dgvm_engine.scheme import is_given, read


class Workspace(NamedTuple):
    """One thread's scratch arrays, each as long as a tile."""

    gaps: Floats
    sums: Floats
    air: Air
    leaves: Foliage


@entry_kernel
def advance(
    traits: Traits,
    state: State,
    settings: Settings,
    schedule: Schedule,
    inputs: Inputs,
    results: Results,
    whole: CellResults,
    work: Workspace,
    first: int,
    stop: int,
) -> None:
    """Run the cells from `first` up to `stop` through a schedule."""
    span = 0.0
    for seconds in schedule.seconds:
        span += seconds
    for start in range(first, stop, work.gaps.shape[1]):
        tile = Tile(start, min(start + work.gaps.shape[1], stop))
        clear_means(settings, results, tile)
        waited = settings.waited_seconds
        for segment in range(schedule.seconds.size):
            seconds = schedule.seconds[segment]
            if span == 0.0:
                measure_cover(traits, state, results, tile)
                break
            waited += seconds
            take_in_carbon(state, settings, inputs, results, segment, seconds, span, tile)
            take_in_disturbance(traits, state, inputs, segment, seconds, tile)
            if settings.averaged:
                average_foliage(traits, state, settings, inputs, results, work, segment, seconds / span, tile)
            if schedule.due[segment] & MONTHLY:
                find_gaps(traits, results.crown_fraction, tile, work.gaps)
                grow_and_die(traits, state, settings, results, work.gaps, waited, span, tile)
                share_canopy(traits, results.crown_fraction, results.canopy_fraction, tile)
                waited = 0.0
        report(
            traits,
            state,
            settings,
            inputs,
            results,
            whole,
            work.air,
            work.leaves,
            work.sums,
            schedule.seconds.size - 1,
            tile,
        )


@kernel
def clear_means(settings: Settings, results: Results, tile: Tile) -> None:
    """Start the means over this call from zero."""
    for array in (results.npp, results.local_litter, results.demographic_litter):
        clear(array, tile)
    if settings.averaged:
        clear(results.mean_lai, tile)
        clear(results.mean_conductance, tile)


@kernel
def measure_cover(traits: Traits, state: State, results: Results, tile: Tile) -> None:
    """Work out the cover of a state that was set from outside."""
    for pft in range(traits.pft.size):
        for start in range(tile.first, tile.stop, WIDTH):
            cells = lanes_at(start, tile.stop)
            results.crown_fraction[pft, cells] = crown_cover(traits, state.stems, pft, cells)
    share_canopy(traits, results.crown_fraction, results.canopy_fraction, tile)


@kernel
def take_in_carbon(
    state: State,
    settings: Settings,
    inputs: Inputs,
    results: Results,
    segment: int,
    seconds: float,
    span: float,
    tile: Tile,
) -> None:
    """Gather assimilate, which is NPP less local litter (eq. 8)."""
    share = seconds / span
    for pft in range(state.assimilate.shape[0]):
        for start in range(tile.first, tile.stop, WIDTH):
            cells = lanes_at(start, tile.stop)
            weight = input_weight(settings.basis, results.canopy_fraction, pft, cells)
            npp = read(inputs.npp, segment, pft, cells) * weight
            litter = read(inputs.local_litter, segment, pft, cells) * weight
            state.assimilate[pft, cells] = plus_product(state.assimilate[pft, cells], npp - litter, seconds)
            results.npp[pft, cells] = plus_product(results.npp[pft, cells], npp, share)
            results.local_litter[pft, cells] = plus_product(results.local_litter[pft, cells], litter, share)


@kernel
def take_in_disturbance(
    traits: Traits, state: State, inputs: Inputs, segment: int, seconds: float, tile: Tile
) -> None:
    """Gather the exposure to disturbance."""
    for pft in range(traits.pft.size):
        if is_given(inputs.disturbance):
            for start in range(tile.first, tile.stop, WIDTH):
                cells = lanes_at(start, tile.stop)
                state.exposure[pft, cells] += read(inputs.disturbance, segment, pft, cells) * seconds
        if is_given(inputs.disturbance_by_size):
            for size in range(traits.pft[pft].classes):
                for start in range(tile.first, tile.stop, WIDTH):
                    cells = lanes_at(start, tile.stop)
                    rate = read(inputs.disturbance_by_size, segment, pft * state.stems.shape[1] + size, cells)
                    state.exposure_by_size[pft, size, cells] += rate * seconds


@kernel
def average_foliage(
    traits: Traits,
    state: State,
    settings: Settings,
    inputs: Inputs,
    results: Results,
    work: Workspace,
    segment: int,
    share: float,
    tile: Tile,
) -> None:
    """Add a segment's `share` to the means of LAI and conductance, which follow the seasons."""
    describe_air(inputs, segment, tile, work.air)
    for pft in range(traits.pft.size):
        describe_leaves(traits, state, inputs, results, segment, pft, tile, work.leaves)
        describe_conductance(traits, settings, inputs, results, work.air, segment, pft, tile, work.leaves)
        for start in range(tile.first, tile.stop, WIDTH):
            cells, local = lanes_at(start, tile.stop), lanes_at(start - tile.first, tile.stop - tile.first)
            results.mean_lai[pft, cells] += work.leaves.lai[local] * share
            results.mean_conductance[pft, cells] += work.leaves.conductance[local] * share


@kernel
def grow_and_die(
    traits: Traits,
    state: State,
    settings: Settings,
    results: Results,
    gaps: Floats,
    waited: float,
    span: float,
    tile: Tile,
) -> None:
    """Take every PFT's monthly step, over the `waited` seconds since the last."""
    years = waited / settings.year_seconds
    for pft in range(traits.pft.size):
        for start in range(tile.first, tile.stop, WIDTH):
            cells, local = lanes_at(start, tile.stop), lanes_at(start - tile.first, tile.stop - tile.first)
            gap = gaps[traits.pft[pft].shaded_like, local]
            litter, cover = monthly_step(traits, state, settings, pft, cells, gap, years)
            results.demographic_litter[pft, cells] += litter * (1.0 / span)
            results.crown_fraction[pft, cells] = cover
    if settings.disturbed:
        clear(state.exposure, tile)
    if settings.disturbed_by_size:
        for pft in range(traits.pft.size):
            clear(state.exposure_by_size[pft], tile)
