"""The outputs of the shared land surface that change with every step."""

from typing import NamedTuple

from dgvm_engine.numerics.arrays import Floats, Records
from dgvm_engine.numerics.jit import entry_kernel
from dgvm_engine.numerics.tiles import Tile, add_up
from dgvm_engine.plants.deficit import above_ground
from dgvm_engine.plants.state import Ground, PlantResults, Vegetation
from dgvm_engine.soil.report import report_surface


class Standing(NamedTuple):
    """The plants' carbon (pft, cell) [kg m-2] at their last census, and what waits for their next step."""

    biomass: Floats
    above_ground: Floats
    assimilate: Floats


@entry_kernel
def report(
    ground: Ground,
    memories: Records,
    plants: Vegetation,
    standing: Standing,
    results: PlantResults,
    surface: Floats,
    canopy_water: Floats,
    per_second: float,
) -> None:
    """Fill in the results, with fluxes as means over a call of 1/`per_second` seconds."""
    for k in range(ground.cells.size):
        cell = ground.cells[k]
        for pft in range(ground.traits.size):
            tally, leaves = ground.tallies[k, pft], ground.leaves[k, pft]
            results.gpp[pft, k] = tally.gpp * per_second
            results.respiration[pft, k] = tally.respiration * per_second
            results.npp[pft, k] = results.gpp[pft, k] - results.respiration[pft, k]
            results.local_litter[pft, k] = tally.local_litter * per_second
            results.leaf_litter[pft, k] = tally.leaf_litter * per_second
            results.mean_lai[pft, k] = tally.mean_lai * per_second
            results.mean_conductance[pft, k] = tally.mean_conductance * per_second
            full_lai = min(leaves.full_lai, plants.most_lai[pft, k])
            results.lai[pft, k] = plants.cover[pft, k] * full_lai * leaves.leafiness
            results.conductance[pft, k] = leaves.conductance
            unspent = standing.assimilate[pft, k] + leaves.store
            carbon = results.carbon[pft, k] = standing.biomass[pft, k] + unspent
            results.above_ground_carbon[pft, k] = above_ground(standing.above_ground[pft, k], carbon)
        report_surface(ground.cell_tallies[k], cell, per_second, surface, k)
        canopy_water[k] = memories[k].stored

    for values in results:
        add_up(values, Tile(0, ground.cells.size))
