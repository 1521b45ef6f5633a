"""RED under a host, as published. Each tile of cells runs through all segments while it is in the cache."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dgvm_engine.core.parameters import as_records
from dgvm_engine.core.schedule import MONTHLY, Schedule, total_seconds
from dgvm_engine.demography.basis import input_weight
from dgvm_engine.demography.red.allometry import crown_lai
from dgvm_engine.demography.red.census import take_census
from dgvm_engine.demography.red.land_use.steps import add_up_stems, measure_all_cover
from dgvm_engine.demography.red.land_use.transitions import weigh_plants
from dgvm_engine.demography.red.state import Settings, Stands, Uses, Workspace
from dgvm_engine.demography.red.vegetation import TILE, Red
from dgvm_engine.drivers.driver import UnderHost
from dgvm_engine.drivers.host.foliage import CanopyAir, Foliage, describe_air, describe_big_leaf
from dgvm_engine.drivers.host.inputs import PUBLISHED_INPUTS, HostInputs, host_inputs
from dgvm_engine.numerics.arrays import Floats, Records
from dgvm_engine.numerics.jit import RepeatedKernel, entry_kernel, kernel
from dgvm_engine.numerics.lanes import WIDTH, lane_ratio, lanes_at, plus_product, spread
from dgvm_engine.numerics.threads import PerThread
from dgvm_engine.numerics.tiles import Tile, add_up, clear
from dgvm_engine.published.red.step import end_month, end_month_by_use, gather_disturbance
from dgvm_engine.published.stomata import LeuningLeaf, open_leuning_stomata
from dgvm_engine.scheme import Basis, Outputs, Series, read, stacked_outputs


class HostResults(NamedTuple):
    """The outputs that follow from the host's inputs, shaped (pft + 1, cell), with the whole cell last."""

    npp: Floats
    local_litter: Floats
    lai: Floats
    conductance: Floats
    mean_lai: Floats
    mean_conductance: Floats


class Host(NamedTuple):
    """The driver's part of the kernel's arguments."""

    leaves: Records
    """The `LeuningLeaf` of each PFT."""
    basis: int
    ground: Floats
    """The canopy fractions by which inputs are weighted, with one more row for the whole cell."""
    averaged: bool
    """Whether the means of LAI and conductance are wanted."""
    inputs: HostInputs
    results: HostResults
    leaf_conductance: Floats
    """(cell): canopy conductance over the area of the big leaves [m s-1]."""


class RedUnderHost(UnderHost[Red]):
    """Mass classes, driven by a host's NPP and local litter."""

    processes = MONTHLY
    input_names: tuple[str, ...] = PUBLISHED_INPUTS

    def __init__(self, demography: Red, leaves: Sequence[LeuningLeaf], basis: Basis) -> None:
        super().__init__(demography)
        self._leaves = as_records(leaves)
        shape = demography.stands.census.carbon.shape
        self._results = HostResults(*(np.zeros(shape) for _ in HostResults._fields))
        self._basis, self._leaf_conductance = int(basis), np.zeros(shape[1])
        self._kernel, self._ground = RepeatedKernel(advance), demography.stands.census.canopy_fraction
        self._last: tuple[Mapping[str, Series], Host] | None = None
        self._air = PerThread(lambda: (CanopyAir(*np.empty((3, TILE))), Foliage(*np.empty((4, TILE)))))
        self._scratch = PerThread(lambda: (demography.workspaces.get(), *self._air.get()))
        of_cell = Outputs({"leaf_conductance": self._leaf_conductance}, {}, {})
        self.outputs = demography.outputs.joined(stacked_outputs(self._results._asdict())).joined(of_cell)

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        red = self.demography
        if self._last is None or self._last[0] is not inputs or self._last[1].averaged != averaged:
            given, results = host_inputs(inputs), (self._results, self._leaf_conductance)
            host = Host(self._leaves, self._basis, self._ground, averaged, given, *results)
            self._last = inputs, host
        shared = red.stands, red.uses, red.settings_for(schedule, inputs), schedule, self._last[1]
        run = self._kernel.ready_for(inputs, *shared, *self._scratch.get(), 0, 0)
        red.over_cells(lambda first, stop: run(*shared, *self._scratch.get(), first, stop), len(schedule.due))

    def least_assimilate(self) -> Floats:
        return self.demography.least_assimilate([0.0] * len(self._leaves))

    def unspent(self) -> Floats:
        return self.demography.stands.state.assimilate

    def biomass(self) -> Floats:
        carbon = np.zeros_like(self.outputs.by_pft["carbon"])
        weigh_plants(self.demography.stands, np.arange(len(carbon)), carbon)
        return carbon

    def take_inputs_on(self, ground: Floats) -> None:
        if self._basis == Basis.PFT:
            if self._ground is self.demography.stands.census.canopy_fraction:
                self._ground, self._last = self._ground.copy(), None
            self._ground[:-1] = ground


@entry_kernel
def advance(
    stands: Stands,
    uses: Uses | None,
    settings: Settings,
    schedule: Schedule,
    host: Host,
    work: Workspace,
    air: CanopyAir,
    foliage: Foliage,
    first: int,
    stop: int,
) -> None:
    """Run the cells from `first` up to `stop` through a schedule."""
    by_pft, by_size = host.inputs.disturbance, host.inputs.disturbance_by_size
    span, last = total_seconds(schedule), schedule.seconds.size - 1
    for start in range(first, stop, TILE):
        tile, waited = Tile(start, min(start + TILE, stop)), settings.waited_seconds
        clear_means(stands, host, tile)
        if span == 0.0:
            measure_all_cover(stands, uses, tile)
        for segment in range(schedule.seconds.size if span > 0.0 else 0):
            seconds = schedule.seconds[segment]
            waited += seconds
            gather_assimilate(stands, host, segment, seconds, span, tile)
            gather_disturbance(stands, by_pft, by_size, segment, seconds, tile)
            if host.averaged:
                average_foliage(stands, host, segment, seconds / span, tile, air, foliage)
            if schedule.due[segment] & MONTHLY:
                if uses is None:
                    end_month(stands, settings, work.gaps, waited, span, tile)
                else:
                    end_month_by_use(stands, uses, settings, work.gaps, waited, span, tile)
                    if host.averaged:
                        add_up_stems(stands, uses, tile)
                waited = 0.0
        if span > 0.0 and not host.averaged:
            add_up_stems(stands, uses, tile)
        take_census(stands, by_pft, by_size, last, work.sums, tile)
        report_foliage(stands, host, last, tile, air, foliage)


@kernel
def clear_means(stands: Stands, host: Host, tile: Tile) -> None:
    """Start the means over this call from zero."""
    for array in (host.results.npp, host.results.local_litter, stands.census.demographic_litter):
        clear(array, tile)
    if host.averaged:
        clear(host.results.mean_lai, tile)
        clear(host.results.mean_conductance, tile)


@kernel
def gather_assimilate(
    stands: Stands, host: Host, segment: int, seconds: float, span: float, tile: Tile
) -> None:
    """Add a segment's NPP less local litter to the assimilate (eq. 8), and to their means over the `span`."""
    assimilate, results, share = stands.state.assimilate, host.results, seconds / span
    for pft in range(assimilate.shape[0]):
        for start in range(tile.first, tile.stop, WIDTH):
            cells = lanes_at(start, tile.stop)
            weight = input_weight(host.basis, host.ground, pft, cells)
            npp = read(host.inputs.npp, segment, pft, cells) * weight
            litter = read(host.inputs.local_litter, segment, pft, cells) * weight
            assimilate[pft, cells] = plus_product(assimilate[pft, cells], npp - litter, seconds)
            results.npp[pft, cells] = plus_product(results.npp[pft, cells], npp, share)
            results.local_litter[pft, cells] = plus_product(results.local_litter[pft, cells], litter, share)


@kernel
def describe_leaves(
    stands: Stands, host: Host, segment: int, pft: int, tile: Tile, air: CanopyAir, foliage: Foliage
) -> None:
    """Fill in one PFT's `foliage`: its LAI under the host's phenology, and the conductance of that."""
    canopy = stands.census.canopy_fraction
    for start in range(tile.first, tile.stop, WIDTH):
        cells, local = lanes_at(start, tile.stop), lanes_at(start - tile.first, tile.stop - tile.first)
        in_crowns = crown_lai(stands, pft, cells) * read(host.inputs.phenology, segment, pft, cells)
        foliage.crown_lai[local], foliage.lai[local] = in_crowns, in_crowns * canopy[pft, cells]
    describe_big_leaf(host.leaves[pft], pft, canopy, tile, foliage)
    open_leuning_stomata(host.leaves[pft], pft, host.basis, canopy, host.inputs, segment, tile, air, foliage)


@kernel
def average_foliage(
    stands: Stands, host: Host, segment: int, share: float, tile: Tile, air: CanopyAir, foliage: Foliage
) -> None:
    """Add a segment's `share` to the means of LAI and conductance, which follow the seasons."""
    describe_air(host.inputs, segment, tile, air)
    for pft in range(stands.traits.pft.size):
        describe_leaves(stands, host, segment, pft, tile, air, foliage)
        for start in range(tile.first, tile.stop, WIDTH):
            cells, local = lanes_at(start, tile.stop), lanes_at(start - tile.first, tile.stop - tile.first)
            host.results.mean_lai[pft, cells] += foliage.lai[local] * share
            host.results.mean_conductance[pft, cells] += foliage.conductance[local] * share


@kernel
def report_foliage(
    stands: Stands, host: Host, segment: int, tile: Tile, air: CanopyAir, foliage: Foliage
) -> None:
    """Bring a tile's LAI, conductance and totals of the host's fluxes up to date, as of one segment."""
    results, pfts = host.results, stands.traits.pft.size
    big_leaves = host.leaf_conductance  # their sum, until the last loop
    describe_air(host.inputs, segment, tile, air)
    for pft in range(pfts):
        describe_leaves(stands, host, segment, pft, tile, air, foliage)
        for start in range(tile.first, tile.stop, WIDTH):
            cells, local = lanes_at(start, tile.stop), lanes_at(start - tile.first, tile.stop - tile.first)
            results.lai[pft, cells] = foliage.lai[local]
            results.conductance[pft, cells] = foliage.conductance[local]
            big_leaves[cells] = foliage.big_leaf[local] + (big_leaves[cells] if pft else spread(0.0))
    for array in (results.npp, results.local_litter, results.lai, results.conductance):
        add_up(array, tile)
    if host.averaged:
        add_up(results.mean_lai, tile)
        add_up(results.mean_conductance, tile)
    for start in range(tile.first, tile.stop, WIDTH):
        cells = lanes_at(start, tile.stop)
        host.leaf_conductance[cells] = lane_ratio(results.conductance[pfts, cells], big_leaves[cells])
