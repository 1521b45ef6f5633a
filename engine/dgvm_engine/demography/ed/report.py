"""The outputs of ED's soil, land uses and classes of patch age, which change with every step."""

from typing import NamedTuple

import numpy as np

from dgvm_engine.core.component import Component
from dgvm_engine.demography.ed.census import organic_nitrogen
from dgvm_engine.demography.ed.patch_light import PatchLight
from dgvm_engine.demography.ed.patches import area_aged
from dgvm_engine.demography.ed.state import AGE_CLASSES, Stands
from dgvm_engine.demography.ed.vegetation import Ed
from dgvm_engine.demography.land import LandSurface
from dgvm_engine.disturbance.land_use import USES
from dgvm_engine.numerics.arrays import Floats, Records
from dgvm_engine.numerics.jit import RepeatedKernel, entry_kernel
from dgvm_engine.scheme import Outputs
from dgvm_engine.soil.report import net_exchange


class Sources(NamedTuple):
    """Where the results come from. A class is a land use or, after those, a class of age."""

    decay: Records
    light: Floats
    """(cell, class, pft): each class's share of a PFT's light."""
    tallies: Records
    """(cell, pft): the land surface's amounts since the call began."""
    booked: Floats
    """(2, cell, pft): the GPP and respiration of those that are already in `made`."""
    made: Floats
    """(2, cell, class): the GPP and respiration of this call's finished months."""
    unbooked: tuple[Records, Records, Records]
    """ED's own tallies by use, by age and by cell, since its last census."""
    leaves: Records
    assimilate: Floats
    lai: Floats
    counted: tuple[Floats, Floats]
    """The plants' carbon at their last census, as (use, cell) and as (age, cell)."""
    respired: tuple[Floats, Floats]
    """The soil respiration of this call's finished months, likewise."""
    nitrogen: tuple[Floats, Floats]
    """The outputs of nitrogen input and loss, to which the `unbooked` are added."""


class ClassResults(NamedTuple):
    """Outputs as (class, cell)."""

    gpp: Floats
    npp: Floats
    nep: Floats
    soil_respiration: Floats
    lai: Floats
    carbon: Floats
    litter_carbon: Floats
    soil_carbon: Floats


class Totals(NamedTuple):
    """Outputs by cell."""

    soil_respiration: Floats
    litter_carbon: Floats
    dead_wood: Floats
    soil_carbon: Floats
    soil_nitrogen: Floats
    mineral_nitrogen: Floats


@entry_kernel
def report_classes(
    cells: Records, patches: Records, given: Sources, results: ClassResults, whole: Totals, per_second: float
) -> None:
    """Fill in the results. A PFT's leaves, fresh litter and unspent carbon are where it catches its light."""
    by_use, by_age, by_cell = given.unbooked
    for k in range(cells.size):
        given.nitrogen[0][k] += by_cell[k].nitrogen_input * per_second
        given.nitrogen[1][k] += by_cell[k].nitrogen_loss * per_second
        for group in range(USES + AGE_CLASSES):
            gpp, respiration = given.made[0, k, group], given.made[1, k, group]
            lai = unspent = fresh = 0.0
            for pft in range(given.light.shape[2]):
                share, tally, leaves = given.light[k, group, pft], given.tallies[k, pft], given.leaves[k, pft]
                gpp += share * (tally.gpp - given.booked[0, k, pft])
                respiration += share * (tally.respiration - given.booked[1, k, pft])
                lai += share * given.lai[pft, k]
                unspent += share * (given.assimilate[pft, k] + leaves.store)
                fresh += share * leaves.fresh_litter
            level, row = (0, group) if group < USES else (1, group - USES)
            respired = by_use[k, row].soil_respiration if group < USES else by_age[k, row].soil_respiration
            results.gpp[group, k], results.npp[group, k] = gpp * per_second, (gpp - respiration) * per_second
            results.soil_respiration[group, k] = (given.respired[level][row, k] + respired) * per_second
            results.nep[group, k] = results.npp[group, k] - results.soil_respiration[group, k]
            results.lai[group, k], results.carbon[group, k] = lai, given.counted[level][row, k] + unspent
            results.litter_carbon[group, k], results.soil_carbon[group, k] = fresh, 0.0
        for values in whole:
            values[k] = 0.0
        for patch in patches[k, : cells[k].patches]:
            whole.soil_nitrogen[k] += patch.area * organic_nitrogen(patch, given.decay[0])
            whole.dead_wood[k] += patch.area * patch.dead_wood
            whole.mineral_nitrogen[k] += patch.area * patch.mineral_nitrogen
            for age in range(-1, AGE_CLASSES):
                group, area = (patch.use, patch.area) if age < 0 else (USES + age, area_aged(patch, age))
                results.litter_carbon[group, k] += area * (patch.fast + patch.structural + patch.dead_wood)
                results.soil_carbon[group, k] += area * (patch.slow + patch.passive)
        for use in range(USES):
            whole.soil_respiration[k] += results.soil_respiration[use, k]
            whole.litter_carbon[k] += results.litter_carbon[use, k]
            whole.soil_carbon[k] += results.soil_carbon[use, k]


class PatchReport(Component):
    """Shares each PFT's fluxes among the classes by its light. It must come before the `PatchLight`."""

    def __init__(self, land: LandSurface[Ed], light: PatchLight) -> None:
        self._land, self._ed, self._light = land, land.plants.demography, light.shares.light
        cells, classes, pfts = self._light.shape
        self._made, self._booked = np.zeros((2, cells, classes)), np.zeros((2, cells, pfts))
        self._classes = ClassResults(*np.zeros((len(ClassResults._fields), classes, cells)))
        self._whole = Totals(*np.zeros((len(Totals._fields), cells)))
        by_use = {key: values[:USES] for key, values in self._classes._asdict().items()}
        by_age = {key: values[USES:] for key, values in self._classes._asdict().items()}
        by_use["nbp"] = np.zeros((USES, cells))
        self.outputs = Outputs(self._whole._asdict(), {}, {}, by_land_use=by_use, by_patch_age=by_age)
        self._by_use = land.census.outputs.joined(self.outputs).by_land_use
        self._kernel = RepeatedKernel(report_classes)
        self._sources: tuple[Stands, Sources] | None = None

    def begin(self) -> None:
        self._made.fill(0.0)
        self._booked.fill(0.0)

    def look_at_plants(self) -> None:
        """Book the production so far by class, since the shares of light are about to change."""
        amounts = np.array([self._land.ground.tallies[key] for key in ("gpp", "respiration")])
        self._made += ((amounts - self._booked)[..., None, :] * self._light).sum(axis=-1)
        self._booked[:] = amounts

    def report(self, per_second: float) -> None:
        stands = self._ed.stands
        if not self._sources or self._sources[0] is not stands:
            self._sources = stands, self._sources_of(stands)
        results = self._classes, self._whole
        self._kernel(self, stands.cells, stands.patches, self._sources[1], *results, per_second)
        net_exchange(self._by_use)

    def _sources_of(self, stands: Stands) -> Sources:
        land = self._land
        census, amounts, total = land.pool.census, land.census.amounts, land.census.outputs.total
        return Sources(
            self._ed.setup.decay,
            self._light,
            land.ground.tallies,
            self._booked,
            self._made,
            (stands.use_tallies, stands.age_tallies, stands.cell_tallies),
            land.ground.leaves,
            land.pool.assimilate,
            land.results.lai,
            (census.by_land_use["carbon"], census.by_patch_age["carbon"]),
            (amounts.by_land_use["soil_respiration"], amounts.by_patch_age["soil_respiration"]),
            (total["nitrogen_input"], total["nitrogen_loss"]),
        )
