"""RED under `parameter_set: global`: its mass classes and gaps, with self-thinning and seed from outside."""

import numpy as np

from dgvm_engine.demography.protocol import Felled, Month, MonthlyPlants
from dgvm_engine.demography.red.allometry import crown_lai
from dgvm_engine.demography.red.census import take_census
from dgvm_engine.demography.red.counts import count_recruits
from dgvm_engine.demography.red.growth import monthly_step
from dgvm_engine.demography.red.land_use.steps import measure_all_cover
from dgvm_engine.demography.red.light import find_gaps
from dgvm_engine.demography.red.mortality import fell, thin
from dgvm_engine.demography.red.recruitment import recruits
from dgvm_engine.demography.red.state import MonthlyAmounts, Settings, Stands, Uses, Workspace
from dgvm_engine.demography.red.vegetation import TILE, Red
from dgvm_engine.numerics.arrays import Floats, Records, row_sum
from dgvm_engine.numerics.jit import RepeatedKernel, entry_kernel
from dgvm_engine.numerics.lanes import WIDTH, lanes_at, maximum
from dgvm_engine.numerics.tiles import Tile, clear
from dgvm_engine.plants.viability import seed_rain
from dgvm_engine.scheme import Outputs, Series

_NONE = Series(np.zeros((0, 0, 0)), np.zeros(1, np.int64), 0.0)


class RedByMonth(MonthlyPlants[Red]):
    """Mass classes, of which those that are overtopped die sooner."""

    def __init__(self, demography: Red, fluxes: tuple[str, ...] = ()) -> None:
        super().__init__(demography, demography.pfts, fluxes)
        stems = demography.stands.state.stems
        self.amounts = MonthlyAmounts(np.zeros_like(stems), *np.zeros((3, len(stems), stems.shape[2])))
        self._kernels = RepeatedKernel(take_month), RepeatedKernel(count_plants)

    def take_month(self, month: Month) -> None:
        red = self.demography
        red.stands.state.assimilate[:] = month.supply
        shared = red.stands, self.pfts, not red.has_mortality_map, month, self.amounts
        run = self._kernels[0].ready_for(self, *shared, red.workspaces.get(), 0, 0)
        red.over_cells(lambda first, stop: run(*shared, red.workspaces.get(), first, stop), 1)

    def census(self) -> Outputs:
        red, amounts = self.demography, self.amounts
        shared = red.stands, red.uses, _NONE, amounts.lai
        run = self._kernels[1].ready_for(self, *shared, red.workspaces.get(), 0, 0)
        red.over_cells(lambda first, stop: run(*shared, red.workspaces.get(), first, stop), 1)
        by_pft = {
            "lai": amounts.lai,
            "above_ground_carbon": red.outputs.by_pft["carbon"] * self.pfts["above_ground_share"][:, None],
            "woody_litter": amounts.dead * self.pfts["wood_share"][:, None],
            "disturbance_litter": np.zeros_like(amounts.dead),
        }
        total = {key: row_sum(rows) for key, rows in (by_pft | {"seed_input": amounts.seeded}).items()}
        return red.outputs.only(self.reported).joined(Outputs(total, by_pft, {}))

    def felled(self) -> Felled:
        return Felled(self.amounts.felled, self.amounts.felled * self.pfts["wood_share"][:, None, None])

    def carbon_by_size(self) -> Floats:
        return self.demography.stands.state.stems * self.demography.stands.traits.plant["mass"][..., None]

    def class_heights(self) -> Floats:
        return self.demography.stands.traits.plant["height"]

    def least_assimilate(self) -> Floats:
        rains = [seed_rain(pft["seed_rain"], pft["seeding_assimilate"]) for pft in self.pfts]
        return self.demography.least_assimilate(rains)


@entry_kernel
def take_month(
    stands: Stands,
    pfts: Records,
    by_size: bool,
    month: Month,
    amounts: MonthlyAmounts,
    work: Workspace,
    first: int,
    stop: int,
) -> None:
    """A month of some cells. Where a PFT's own seedlings in a gap are too few, more come from outside.

    Mortality goes `by_size` unless a map gives it, which is then the whole of it at every size.
    """
    (traits, state, census, _), years = stands, month.years
    for start in range(first, stop, TILE):
        tile = Tile(start, min(start + TILE, stop))
        clear(amounts.dead, tile)
        fell(stands, month.exposure, years, amounts, tile)
        thin(stands, pfts, years, by_size, amounts.dead, work.crowns, tile)
        find_gaps(traits, census.crown_fraction, state.room, tile, work.gaps)
        for pft in range(pfts.size):
            own = pfts[pft]
            for lane in range(tile.first, tile.stop, WIDTH):
                cells, local = lanes_at(lane, tile.stop), lanes_at(lane - tile.first, tile.stop - tile.first)
                opening = work.gaps[traits.pft[pft].shaded_like, local]
                gap = opening * month.survival[pft, cells]
                branches = own.branch_share * state.assimilate[pft, cells]
                state.assimilate[pft, cells] -= branches
                sown = recruits(state.assimilate[pft, cells], gap, own.seed_fraction, own.seedling_mass)
                rain = own.seed_rain * years * opening * month.seeding[pft, cells] * state.room[cells]
                arrived = maximum(rain - sown, 0.0)
                calm = Settings(1.0, 0.0, False, False)
                litter, dead, _ = monthly_step(traits, state, calm, pft, cells, gap, years)
                state.stems[pft, 0, cells] += arrived
                count_recruits(state.counts, pft, cells, arrived)
                amounts.seeded[pft, cells] = arrived * own.seedling_mass
                litter += amounts.dead[pft, cells] + branches
                census.demographic_litter[pft, cells] = litter - amounts.seeded[pft, cells]
                amounts.dead[pft, cells] += dead


@entry_kernel
def count_plants(
    stands: Stands, uses: Uses | None, nothing: Series, lai: Floats, work: Workspace, first: int, stop: int
) -> None:
    """Take the census of some cells, and fill in their `lai` at full leaf."""
    for start in range(first, stop, TILE):
        tile = Tile(start, min(start + TILE, stop))
        measure_all_cover(stands, uses, tile)
        take_census(stands, nothing, nothing, 0, work.sums, tile)
        for pft in range(lai.shape[0]):
            for lane in range(tile.first, tile.stop, WIDTH):
                cells = lanes_at(lane, tile.stop)
                lai[pft, cells] = crown_lai(stands, pft, cells) * stands.census.canopy_fraction[pft, cells]
