"""RED under weather with the shared canopy: its PFTs stand side by side, each a big leaf on its own cover."""

import math
from collections.abc import Sequence

from dgvm_engine.land.canopy.daily_cycle import Step
from dgvm_engine.land.canopy.exchange import begin_step, exchange, finish_step, set_foliage
from dgvm_engine.land.canopy.respiration import net_production, upkeep_over
from dgvm_engine.land.canopy.shared import CanopySettings, SharedCanopy
from dgvm_engine.land.canopy.state import Canopies, CanopyWork
from dgvm_engine.land.canopy.water import Water
from dgvm_engine.land.parameters import Land, Site, Surface
from dgvm_engine.land.soil_water import water_status
from dgvm_engine.land.weather import Day, end_day, gather
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.numerics.jit import entry_kernel, routine
from dgvm_engine.parameters import as_records
from dgvm_engine.red.physiology import Physiology
from dgvm_engine.red.production import (
    CARBON_PER_GRAM,
    Ground,
    Plants,
    count_time,
    follow_season,
    local_litter,
    note_day,
)
from dgvm_engine.red.scheme import Red
from dgvm_engine.red.weather import RedUnderWeather
from dgvm_engine.schedule import CANOPY, DAILY, Schedule
from dgvm_engine.scheme import Field, Outputs, Series


class RedWithSharedCanopy(RedUnderWeather):
    """`RedUnderWeather`, with the photosynthesis, respiration and water of `land.canopy`."""

    def __init__(
        self,
        demography: Red,
        physiologies: Sequence[Physiology],
        land: Land,
        sites: Sequence[Site],
        settings: CanopySettings,
        threads: int = 1,
    ) -> None:
        self._canopy = SharedCanopy(settings, as_records([land], Surface), len(sites))
        super().__init__(demography, physiologies, land, sites, threads)
        self.processes |= self._canopy.processes

    def _produce(self, schedule: Schedule, weather: tuple[Series, ...], first: int, stop: int) -> None:
        canopy, heights = self._canopy, self.demography.outputs.by_pft["height"]
        advance(
            canopy.arrays,
            self._ground,
            self._plants,
            heights,
            schedule,
            weather,
            canopy.workspaces.get(),
            first,
            stop,
        )

    def _report(self, seconds: float) -> Outputs:
        return self._canopy.joined_to(super()._report(seconds))

    def driver_state(self) -> dict[str, Field]:
        return super().driver_state() | self._canopy.state()


@entry_kernel
def advance(
    canopies: Canopies,
    ground: Ground,
    plants: Plants,
    heights: Floats,
    schedule: Schedule,
    weather: tuple[Series, ...],
    work: CanopyWork,
    first: int,
    stop: int,
) -> None:
    """Run some cells through segments in which the plants keep their size.

    `heights` is by PFT and cell [m].
    """
    for k in range(first, stop):
        cell, memory, site, is_acclimated = ground.cells[k], canopies.memories[k], ground.sites[k], False
        for segment in range(schedule.seconds.size):
            seconds, due = schedule.seconds[segment], schedule.due[segment]
            gather(cell, weather, segment, k, seconds)
            gather(memory, weather, segment, k, seconds)
            if due & (DAILY | CANOPY):
                step = begin_step(canopies, memory, site, schedule, segment, work, is_acclimated)
                if not is_acclimated:  # leaves change only as a day ends
                    place_foliage(canopies, ground, plants, heights, k, work)
                water = canopy_step(canopies, ground, plants, k, step, work)
                finish_step(canopies, memory, step, water, work, due & DAILY > 0)
                is_acclimated = not due & DAILY
            if due & DAILY:
                daily(
                    ground,
                    plants,
                    k,
                    end_day(cell, site, ground.land[0], schedule.season[segment]),
                    memory.last_evapotranspiration,
                )
            count_time(ground, plants, k, seconds)


@routine
def place_foliage(
    canopies: Canopies, ground: Ground, plants: Plants, heights: Floats, k: int, work: CanopyWork
) -> None:
    """Each PFT intercepts light by Beer's law, on the share of the cell that its canopy covers."""
    for pft_index in range(ground.pfts.size):
        cover, lai = (
            plants.canopy[pft_index, k],
            plants.full_lai[pft_index, k] * ground.leaves[k, pft_index].leafiness,
        )
        share = -cover * math.expm1(-canopies.parameters[0].extinction * lai / cover) if lai > 0.0 else 0.0
        set_foliage(work.foliage[pft_index], share, lai, heights[pft_index, k])


@routine
def canopy_step(
    canopies: Canopies, ground: Ground, plants: Plants, k: int, step: Step, work: CanopyWork
) -> Water:
    """A step of one cell: its water, and each PFT's GPP and respiration."""
    cell, memory, parameters = ground.cells[k], canopies.memories[k], canopies.parameters[0]
    water = exchange(
        canopies, memory, cell, ground.sites[k], step, work, memory.stored, ground.cell_tallies[k], 1.0
    )
    upkeep = upkeep_over(step.seconds, step.temperature, cell.soil_temperature, memory, parameters)
    for pft_index in range(ground.pfts.size):
        pft, leaves, tally = ground.pfts[pft_index], work.foliage[pft_index], ground.tallies[k, pft_index]
        lai, gpp = plants.full_lai[pft_index, k], leaves.light_share * leaves.gpp
        roots = CARBON_PER_GRAM * lai / (pft.specific_leaf_area * pft.leaf_per_root)
        maintenance = (
            leaves.light_share * leaves.dark_respiration
            + upkeep.stem * lai * leaves.height
            + upkeep.root * roots
        )
        npp = net_production(gpp, maintenance, parameters)
        plants.assimilate[pft_index, k] += npp
        tally.gpp += gpp
        tally.respiration += gpp - npp
        ground.leaves[k, pft_index].conductance = leaves.conductance
    return water


@routine
def daily(ground: Ground, plants: Plants, k: int, day: Day, evapotranspiration: float) -> None:
    """A day's end in one cell: each PFT follows the season, and sheds its litter."""
    cell = ground.cells[k]
    for pft_index in range(ground.pfts.size):
        pft, leaves = ground.pfts[pft_index], ground.leaves[k, pft_index]
        fallen = follow_season(
            leaves, pft, cell, day, water_status(cell.water, ground.sites[k], 0.0, pft.deep_roots)
        )
        crown = CARBON_PER_GRAM * plants.full_lai[pft_index, k] / pft.specific_leaf_area
        litter = local_litter(pft, crown, leaves.leafiness, fallen)
        plants.assimilate[pft_index, k] -= litter
        cell.litter += litter
        ground.tallies[k, pft_index].local_litter += litter
    note_day(ground, k, day, evapotranspiration)
