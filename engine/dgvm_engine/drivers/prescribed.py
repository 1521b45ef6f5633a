"""The shared canopy over one column of soil, with the share of light that it absorbs as an input."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from dgvm_engine.atmosphere.weather import Input, gather
from dgvm_engine.canopy.canopy import CanopySettings, SharedCanopy
from dgvm_engine.canopy.exchange import begin_step, exchange, finish_step, set_foliage
from dgvm_engine.canopy.state import Canopies, Column, load_column, new_column, store_column
from dgvm_engine.core.parameters import as_records, parameter
from dgvm_engine.core.records import StateTable, dtype_of, fields_of, real
from dgvm_engine.core.schedule import CANOPY, DAILY, Schedule
from dgvm_engine.numerics.arrays import Floats, Record, Records, floats, transposed
from dgvm_engine.numerics.jit import entry_kernel, kernel
from dgvm_engine.numerics.lane_records import load_lanes, room_for, store_lanes
from dgvm_engine.numerics.lanes import WIDTH, lanes_at
from dgvm_engine.numerics.threads import over_cells
from dgvm_engine.scheme import Field, Outputs, Scheme, Series, SoilColumns, check_shapes, read
from dgvm_engine.soil.parameters import Sites, SoilWater, site_records
from dgvm_engine.soil.report import OVER_TIME, count_time, surface_outputs
from dgvm_engine.soil.water import FLUXES, STORES, start_at_field_capacity

WORK_PER_THREAD = 500
"""The fewest steps of cells that repay waking a thread."""
DENSEST_GIVEN = 0.98
"""The largest share of the light that is intercepted, at a leaf area index of about 8."""

CELL: StateTable = {
    **STORES,
    "fapar": real("1", "Mean fAPAR since the last step"),
    "fapar_seconds": real("s", "Time since the last step"),
}
POPULATION: StateTable = {
    "leaf_area": real("m2 m-2", "Leaf area"),
    "conductance": real("m s-1", "Canopy conductance in the last step"),
}
PFT_TALLY = floats("gpp", *OVER_TIME)
CELL_TALLY = floats(*FLUXES, "albedo_seconds")


@dataclass(frozen=True)
class Stature:
    """What a PFT that does not grow must be given."""

    cover: float = parameter("1", 0, 1e3, "The PFT's share of the canopy, relative to the others'", "ours")
    height: float = parameter("m", 0, 120, "Height of the PFT's canopy", "ours")


class Ground(NamedTuple):
    """The `Stature` of each PFT, and arrays by cell or by cell and PFT."""

    pfts: Records
    sites: Records
    cells: Records
    populations: Records
    tallies: Records
    cell_tallies: Records


class PrescribedCanopy(Scheme):
    """Photosynthesis and water under given leaves. It has no carbon of its own, and so no NPP."""

    sizes = 1
    input_names: tuple[str, ...] = (*Input.__members__, "fapar")

    def __init__(
        self, pfts: Sequence[Stature], settings: CanopySettings, land: SoilWater, sites: Sites, threads: int
    ) -> None:
        self._canopy, self._threads = SharedCanopy(settings, as_records([land]), len(sites)), threads
        self.processes, self.size_counts = DAILY | self._canopy.processes, (1,) * len(pfts)
        total, shape = sum(pft.cover for pft in pfts), (len(sites), len(pfts))
        statures = as_records(pfts, cover=[pft.cover / total for pft in pfts])
        state = np.zeros(len(sites), dtype_of(CELL)), np.zeros(shape, dtype_of(POPULATION))
        tallies = np.zeros(shape, PFT_TALLY), np.zeros(len(sites), CELL_TALLY)
        self._ground = Ground(statures, site_records(sites), *state, *tallies)
        start_at_field_capacity(self._ground.cells, self._ground.sites)
        self.outputs = self._report(0.0).copy()

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        ground, canopy, seconds = self._ground, self._canopy, schedule.span
        ground.tallies[:] = ground.cell_tallies[:] = 0
        given = (tuple(inputs[name] for name in Input.__members__), inputs["fapar"])
        threads = min(self._threads, len(ground.cells) * len(schedule.due) // WORK_PER_THREAD)
        if seconds:
            over_cells(
                partial(advance, canopy.arrays, ground, schedule, *given), len(ground.cells), WIDTH, threads
            )
        self.outputs.take(self._report(seconds))

    def _report(self, seconds: float) -> Outputs:
        ground, per_second = self._ground, 1.0 / seconds if seconds else 0.0
        by_pft = {
            "gpp": ground.tallies["gpp"] * per_second,
            "lai": ground.populations["leaf_area"],
            "conductance": ground.populations["conductance"],
            "mean_lai": ground.tallies["leaf_area_seconds"] * per_second,
            "mean_conductance": ground.tallies["conductance_seconds"] * per_second,
        }
        total = {key: values.cumsum(axis=1)[:, -1] for key, values in by_pft.items()}
        total |= surface_outputs(ground.cell_tallies, ground.cells, per_second)
        total["canopy_water"] = self._canopy.arrays.memories["stored"]
        return Outputs(total, transposed(by_pft), {})

    def get_state(self) -> dict[str, Field]:
        cells = fields_of("cell", ("cell",), CELL, self._ground.cells)
        populations = fields_of("pft", ("cell", "pft"), POPULATION, self._ground.populations)
        return cells | populations | self._canopy.state()

    def set_state(self, state: Mapping[str, Floats]) -> None:
        check_shapes(self.get_state(), state)
        for name, field in self.get_state().items():
            field.values[...] = state[name]

    def soil_columns(self) -> SoilColumns:
        return SoilColumns(self._ground.sites, self._ground.cells, self._canopy.arrays.memories)


@entry_kernel
def advance(
    canopies: Canopies,
    ground: Ground,
    schedule: Schedule,
    weather: tuple[Series, ...],
    fapar: Series,
    first: int,
    stop: int,
) -> None:
    """Run some cells through a schedule."""
    column, pfts = new_column(canopies, ground), ground.pfts
    cell, populations = column.cell, room_for(ground.populations, pfts.size)
    tallies = room_for(ground.tallies, pfts.size)
    for start in range(first, stop, WIDTH):
        cells, is_acclimated = lanes_at(start, stop), False
        load_column(column, canopies, ground, start, stop)
        load_lanes(populations, ground.populations, start, stop)
        load_lanes(tallies, ground.tallies, start, stop)
        for segment in range(schedule.seconds.size):
            seconds, due = schedule.seconds[segment], schedule.due[segment]
            gather(column.memory, weather, segment, cells, seconds)
            cell.fapar_seconds += seconds
            cell.fapar += (read(fapar, segment, 0, cells) - cell.fapar) * (seconds / cell.fapar_seconds)
            if due & (DAILY | CANOPY):
                step = begin_step(canopies, column, schedule, segment, is_acclimated)
                place_foliage(canopies.parameters[0], column, pfts)
                finish_step(canopies, column, step, exchange(canopies, column, step), due & DAILY > 0)
                for pft, leaves in enumerate(column.foliage):
                    populations[pft].leaf_area, populations[pft].conductance = (
                        leaves.leaf_area,
                        leaves.conductance,
                    )
                    tallies[pft].gpp += leaves.light_share * leaves.gpp
                is_acclimated = not due & DAILY
            count_time(cell, populations, column.fluxes, tallies, seconds)
        store_column(column, canopies, ground, start, stop)
        store_lanes(populations, ground.populations, start, stop)
        store_lanes(tallies, ground.tallies, start, stop)


@kernel
def place_foliage(parameters: Record, column: Column, pfts: Records) -> None:
    """Give the PFTs the leaf area that intercepts the step's fAPAR by Beer's law."""
    share = min(column.cell.fapar / (1.0 - parameters.light_reflectance), DENSEST_GIVEN)
    lai = -math.log1p(-share) / parameters.extinction
    column.cell.fapar = column.cell.fapar_seconds = 0.0
    for index, pft in enumerate(pfts):
        set_foliage(column.foliage[index], pft.cover * share, pft.cover * lai, pft.height)
