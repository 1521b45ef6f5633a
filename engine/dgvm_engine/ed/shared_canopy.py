"""ED with the shared canopy: each patch is a piece of ground, and its cohorts share its light."""

import math
from typing import Any

import numpy as np

from dgvm_engine.ed import phenology, soil
from dgvm_engine.ed.allometry import foliage, full_lai
from dgvm_engine.ed.scheme import Ed
from dgvm_engine.ed.state import Setup, Stand, Stands, Workspace, cohorts_on, stand_of
from dgvm_engine.ed.weather import (
    EdUnderWeather,
    WeatherInputs,
    book_patches,
    end_segment,
    gather_history,
    note_day,
)
from dgvm_engine.land.canopy.daily_cycle import Step
from dgvm_engine.land.canopy.exchange import ABSENT, begin_step, exchange, finish_step
from dgvm_engine.land.canopy.respiration import Upkeep, net_production, upkeep_over
from dgvm_engine.land.canopy.shared import CanopySettings, SharedCanopy
from dgvm_engine.land.canopy.state import Canopies, CanopyWork
from dgvm_engine.land.canopy.water import Water
from dgvm_engine.land.weather import Day, end_day, gather
from dgvm_engine.numerics.arrays import Floats, Record, Records
from dgvm_engine.numerics.jit import entry_kernel, kernel, natural, routine
from dgvm_engine.schedule import CANOPY, DAILY, Schedule
from dgvm_engine.scheme import Field, Outputs
from dgvm_engine.sizes import expose


class EdWithSharedCanopy(EdUnderWeather):
    """`EdUnderWeather`, with the photosynthesis, respiration and water of `land.canopy`."""

    def __init__(self, demography: Ed, weights: Floats, settings: CanopySettings) -> None:
        self._canopy = SharedCanopy(settings, demography.setup.land, len(weights))
        super().__init__(demography, weights)
        self.processes |= self._canopy.processes

    def _run(self, schedule: Schedule, given: WeatherInputs, segments: tuple[int, int]) -> None:
        canopy, room = self._canopy, self.demography.stands.cohorts.shape[2]

        def on_thread(*arguments: Any) -> None:
            advance(canopy.arrays, canopy.workspaces.get(), np.empty(room), *arguments)

        self.demography.run(on_thread, segments[1] - segments[0], schedule, given, segments)

    def _report(self, seconds: float) -> Outputs:
        return self._canopy.joined_to(super()._report(seconds))

    def driver_state(self) -> dict[str, Field]:
        return self._canopy.state()


@entry_kernel
def advance(
    canopies: Canopies,
    canopy_work: CanopyWork,
    caught: Floats,
    setup: Setup,
    stands: Stands,
    schedule: Schedule,
    inputs: WeatherInputs,
    segments: tuple[int, int],
    work: Workspace,
    first: int,
    stop: int,
) -> None:
    """Run some cells through a range of segments.

    `caught` is scratch, as long as a patch's row of cohorts.
    """
    for k in range(first, stop):
        stand, memory, is_acclimated = stand_of(stands, k), canopies.memories[k], False
        for segment in range(segments[0], segments[1]):
            seconds, due = schedule.seconds[segment], schedule.due[segment]
            gather(stand.cell, inputs.weather, segment, k, seconds)
            gather(memory, inputs.weather, segment, k, seconds)
            expose(stand.populations, inputs.disturbance, inputs.disturbance_by_size, segment, k, seconds)
            gather_history(stand, inputs, segment, k, seconds)
            if due & (DAILY | CANOPY):
                step = begin_step(canopies, memory, stand.site, schedule, segment, canopy_work, is_acclimated)
                water = canopy_step(canopies, memory, setup, stand, step, canopy_work, caught)
                finish_step(canopies, memory, step, water, canopy_work, due & DAILY > 0)
                is_acclimated = not due & DAILY
            if due & DAILY:
                daily(setup, stand, end_day(stand.cell, stand.site, setup.land[0], schedule.season[segment]))
            end_segment(setup, stand, seconds, due, work)
        book_patches(stand)


@routine
def place_foliage(
    setup: Setup, stand: Stand, place: int, extinction: float, foliage_of: Records, caught: Floats
) -> float:
    """Pass light down through a patch's flat crowns, and sum each PFT's part. Returns the patch's LAI.

    Each cohort's `caught` is left as the share of the light above it that it intercepts.
    """
    for leaves in foliage_of:
        leaves.light_share = leaves.working_share = leaves.leaf_area = leaves.height = 0.0
    light, total, cohorts = 1.0, 0.0, cohorts_on(stand, place)
    for number in range(cohorts.size):
        cohort = cohorts[number]
        leaves, lai = (
            foliage_of[natural(cohort.pft)],
            full_lai(cohort, setup.pfts[natural(cohort.pft)]) * (1 - cohort.leafless),
        )
        caught[number] = one_less_exp(extinction * lai)
        share = light * caught[number]
        leaves.light_share += share
        leaves.working_share += share * cohort.nitrogen_openness
        leaves.leaf_area += lai
        leaves.height += share * cohort.height
        light, total = light - share, total + lai
    for leaves in foliage_of:
        leaves.height = leaves.height / leaves.light_share if leaves.light_share > 0.0 else 0.0
        leaves.working_share = leaves.working_share if leaves.leaf_area > 0.0 else ABSENT
    return total


@kernel
def one_less_exp(depth: float) -> float:
    """1 − exp(−depth). A thin layer takes a Padé form, which is quicker and right to 1e-7."""
    if depth > 0.5:
        return -math.expm1(-depth)
    odd = depth * (60.0 + depth**2)
    return 2.0 * odd / (120.0 + 12.0 * depth**2 + odd)


@routine
def share_gain(
    setup: Setup,
    stand: Stand,
    place: int,
    foliage_of: Records,
    caught: Floats,
    upkeep: Upkeep,
    parameters: Record,
) -> None:
    """Give each cohort of a patch the production of the light that it intercepts, less its upkeep."""
    patch, cohorts, light = stand.patches[place], cohorts_on(stand, place), 1.0
    for number in range(cohorts.size):
        cohort = cohorts[number]
        pft, leaves, tally = (
            setup.pfts[natural(cohort.pft)],
            foliage_of[natural(cohort.pft)],
            stand.tallies[natural(cohort.pft)],
        )
        sunlit = caught[number] / cohort.density  # the light share of one plant, if nothing were above it
        maintenance = foliage(cohort) * (
            upkeep.stem * pft.specific_leaf_area * cohort.height + upkeep.root * pft.root_per_leaf
        )
        gpp, dark = sunlit * leaves.gpp, sunlit * leaves.dark_respiration
        working = cohort.nitrogen_openness * gpp
        npp = net_production(light * working, light * dark + maintenance, parameters)
        cohort.gain += npp
        cohort.sunlit_gain += net_production(working, dark + maintenance, parameters)
        cohort.fed_gain += net_production(light * gpp, light * dark + maintenance, parameters)
        tally.gpp += patch.area * cohort.density * light * working
        tally.respiration += patch.area * cohort.density * (light * working - npp)
        patch.gpp += cohort.density * light * working
        patch.npp += cohort.density * npp
        light -= light * caught[number]


@routine
def canopy_step(
    canopies: Canopies,
    memory: Record,
    setup: Setup,
    stand: Stand,
    step: Step,
    work: CanopyWork,
    caught: Floats,
) -> Water:
    """A step of every patch of a cell. The water on the cell's leaves is shared by the patches' leaf area."""
    cell, parameters = stand.cell, canopies.parameters[0]
    upkeep = upkeep_over(step.seconds, step.temperature, cell.soil_temperature, memory, parameters)
    cell.albedo = cell_lai = stored = lost = drained = drying = 0.0
    for population in stand.populations:
        population.conductance = 0.0
        cell_lai += population.leaf_area
    for place in range(cell.patches):
        patch = stand.patches[place]
        lai = place_foliage(setup, stand, place, parameters.extinction, work.foliage, caught)
        wet = memory.stored * (lai / cell_lai if cell_lai > 0.0 else 1.0)
        water = exchange(canopies, memory, patch, stand.site, step, work, wet, stand.tally, patch.area)
        share_gain(setup, stand, place, work.foliage, caught, upkeep, parameters)
        soil.deposit_and_leach(setup, stand, patch, step.precipitation, water.drainage)
        for pft_index in range(setup.pfts.size):
            stand.populations[pft_index].conductance += patch.area * work.foliage[pft_index].conductance
        cell.albedo += patch.area * patch.albedo
        stored, lost = stored + patch.area * water.stored, lost + patch.area * water.evapotranspiration
        drained, drying = drained + patch.area * water.drainage, drying + patch.area * water.surface_drying
    return Water(stored, lost, drained, drying)


@routine
def daily(setup: Setup, stand: Stand, day: Day) -> None:
    """A day's end in one cell: what fire and phenology remember, and decay in each patch."""
    note_day(stand.cell, day)
    warmth = soil.decay_temperature_effect(day.soil_temperature)
    for patch in stand.patches[: stand.cell.patches]:
        phenology.note_water(patch, stand.site)
        soil.decompose(setup, stand, patch, warmth)
