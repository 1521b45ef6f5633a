"""RED under weather: each day one big leaf for each PFT makes the assimilate that a host would give."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from dgvm_engine.atmosphere.air import HECTOPASCAL
from dgvm_engine.atmosphere.weather import WEATHER_INPUTS, weather_inputs
from dgvm_engine.core.parameters import as_records
from dgvm_engine.core.records import dtype_of, fields_of
from dgvm_engine.core.schedule import DAILY, MONTHLY, Schedule, total_seconds
from dgvm_engine.demography.red.allometry import crown_lai
from dgvm_engine.demography.red.census import measure_cover, take_census
from dgvm_engine.demography.red.state import Settings, Stands, Workspace
from dgvm_engine.demography.red.vegetation import TILE, Red
from dgvm_engine.drivers.driver import Driver
from dgvm_engine.numerics.arrays import Floats, transposed
from dgvm_engine.numerics.jit import RepeatedKernels, entry_kernel
from dgvm_engine.numerics.lanes import WIDTH, lanes_at
from dgvm_engine.numerics.threads import over_cells
from dgvm_engine.numerics.tiles import Tile, clear
from dgvm_engine.published.parameters import PublishedLand
from dgvm_engine.published.red import production
from dgvm_engine.published.red.parameters import Physiology
from dgvm_engine.published.red.step import end_month, gather_disturbance
from dgvm_engine.published.report import soil_carbon_outputs
from dgvm_engine.published.stomata import LeuningLeaf
from dgvm_engine.scheme import Field, Outputs, Series, SoilColumns, from_segment
from dgvm_engine.soil.decomposition import settle
from dgvm_engine.soil.parameters import Sites, site_records
from dgvm_engine.soil.report import surface_outputs, with_net_exchange
from dgvm_engine.soil.water import start_at_field_capacity

WORK_PER_THREAD = 200
"""The fewest cell-days that repay waking a thread."""


class RedUnderWeather(Driver[Red]):
    """Mass classes, driven by their own photosynthesis, water and soil."""

    processes = DAILY | MONTHLY
    input_names: tuple[str, ...] = WEATHER_INPUTS

    def __init__(
        self,
        demography: Red,
        physiologies: Sequence[Physiology],
        stomata: Sequence[LeuningLeaf],
        land: PublishedLand,
        sites: Sites,
        threads: int = 1,
    ) -> None:
        super().__init__(demography)
        pfts, self._threads, self._kernels = demography.pfts, threads, RepeatedKernels()
        keys = "light_extinction", "stomatal_minimum", "stomatal_slope", "co2_compensation"
        own: dict[str, Sequence[float]] = {key: [float(getattr(pft, key)) for pft in stomata] for key in keys}
        own["stomatal_deficit_scale"] = [pft.stomatal_deficit_scale / HECTOPASCAL for pft in stomata]
        is_tree, is_c4 = [pft.group == "tree" for pft in pfts], [leaves.is_c4 for leaves in physiologies]
        pft_records = as_records(physiologies, is_tree=is_tree, is_c4=is_c4, **own)
        places, shape = site_records(sites), (len(sites), len(pfts))
        cells = np.zeros(len(sites), dtype_of(production.CELL))
        start_at_field_capacity(cells, places)
        leaves, tallies = np.zeros(shape, dtype_of(production.LEAVES)), np.zeros(shape, production.PFT_TALLY)
        arrays = places, cells, leaves, tallies, np.zeros(len(sites), production.CELL_TALLY)
        self._ground = production.Ground(pft_records, as_records([land]), *arrays)
        canopy, assimilate = demography.outputs.by_pft["canopy_fraction"], demography.stands.state.assimilate
        self._plants = production.Plants(canopy, np.zeros_like(canopy), assimilate)
        self.outputs = self._report(0.0).copy()

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        self._ground.tallies[:] = self._ground.cell_tallies[:] = 0
        seconds = schedule.span
        # A month's last segment goes alone, so that its litter has the same bits in a call of any length.
        ends = np.flatnonzero(schedule.due & MONTHLY).tolist()
        for first, stop in pairwise(sorted({0, *ends, *(end + 1 for end in ends), len(schedule.due)})):
            self._run(schedule.part(first, stop), from_segment(inputs, first))
        self.outputs.take(self._report(seconds))

    def _run(self, schedule: Schedule, inputs: Mapping[str, Series]) -> None:
        ground, red, seconds = self._ground, self.demography, schedule.span
        weather = weather_inputs(inputs).weather
        threads = min(self._threads, len(ground.cells) * len(schedule.due) // WORK_PER_THREAD)
        if seconds:
            days = ground, self._plants, schedule, weather
            run = self._kernels[production.advance_days].ready_for(inputs, *days, 0, 0)
            over_cells(lambda *cells: run(*days, *cells), len(ground.cells), 1, threads)
        settings, full_lai = red.settings_for(schedule, inputs), self._plants.full_lai
        disturbance = inputs["disturbance"], inputs["disturbance_by_size"]
        shared = red.stands, settings, schedule, *disturbance, full_lai
        grow = self._kernels[grow_and_die].ready_for(inputs, *shared, red.workspaces.get(), 0, 0)
        red.over_cells(lambda *cells: grow(*shared, red.workspaces.get(), *cells), len(schedule.due))
        if schedule.due[-1] & MONTHLY:
            production.end_month(ground, red.outputs.by_pft["demographic_litter"] * seconds)

    def _report(self, seconds: float) -> Outputs:
        ground, per_second, cells = self._ground, 1.0 / seconds if seconds else 0.0, self._ground.cells
        by_pft = {key: ground.tallies[key] * per_second for key in production.PFT_FLUXES}
        by_pft["npp"] = by_pft["gpp"] - by_pft["respiration"]
        by_pft["lai"] = ground.leaves["leafiness"] * self._plants.full_lai.T
        by_pft["conductance"] = ground.leaves["conductance"]
        total = {key: values.cumsum(axis=1)[:, -1] for key, values in by_pft.items()}
        total |= {key: ground.cell_tallies[key] * per_second for key in production.SOIL_FLUXES}
        total |= surface_outputs(ground.cell_tallies, cells, per_second) | soil_carbon_outputs(cells, 1.0)
        made = Outputs(with_net_exchange(total), transposed(by_pft), {})
        return self.demography.outputs.without("disturbance").joined(made)

    def driver_state(self) -> dict[str, Field]:
        cells = fields_of("cell", ("cell",), production.CELL, self._ground.cells)
        return cells | fields_of("pft", ("cell", "pft"), production.LEAVES, self._ground.leaves)

    def unspent(self) -> Floats:
        return self.demography.stands.state.assimilate

    def take_slash(self, soft: Floats, wood: Floats) -> None:
        self._ground.cells["litter"] += soft + wood

    def soil_columns(self) -> SoilColumns:
        return SoilColumns(self._ground.sites, self._ground.cells)

    def settle_soil(self) -> None:
        settle(self._ground.cells, self._ground.land[0])


@entry_kernel
def grow_and_die(
    stands: Stands,
    settings: Settings,
    schedule: Schedule,
    by_pft: Series,
    by_size: Series,
    full_lai: Floats,
    work: Workspace,
    first: int,
    stop: int,
) -> None:
    """Take the mass classes of some cells through a schedule whose assimilate they already have.

    `by_pft` and `by_size` are the disturbance. `full_lai` (pft, cell) is left as the LAI at full leaf.
    """
    span = total_seconds(schedule)
    for start in range(first, stop, TILE):
        tile, waited = Tile(start, min(start + TILE, stop)), settings.waited_seconds
        clear(stands.census.demographic_litter, tile)
        if span == 0.0:
            measure_cover(stands, tile)
        for segment in range(schedule.seconds.size if span > 0.0 else 0):
            waited += schedule.seconds[segment]
            gather_disturbance(stands, by_pft, by_size, segment, schedule.seconds[segment], tile)
            if schedule.due[segment] & MONTHLY:
                end_month(stands, settings, work.gaps, waited, span, tile)
                waited = 0.0
        take_census(stands, by_pft, by_size, schedule.seconds.size - 1, work.sums, tile)
        for pft in range(full_lai.shape[0]):
            for lane in range(tile.first, tile.stop, WIDTH):
                cells = lanes_at(lane, tile.stop)
                canopy = stands.census.canopy_fraction[pft, cells]
                full_lai[pft, cells] = crown_lai(stands, pft, cells) * canopy
