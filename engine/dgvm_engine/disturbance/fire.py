"""Fire, for every scheme: its rate, from fuel, dryness and openness, and apart from that its effects."""

from typing import Any

import numpy as np

from dgvm_engine.numerics.arrays import Floats, Record
from dgvm_engine.numerics.curves import raised, ramp
from dgvm_engine.numerics.jit import entry_kernel, equation, kernel
from dgvm_engine.numerics.lanes import Real
from dgvm_engine.plants.state import Ground


@kernel
def fuel_dryness(cell: Record, wildfire: Record) -> Real:
    """How freely a fire would spread today, from 0 to 1: in cured fuel, well into a drought, with no snow."""
    cured = (cell.fuel_deficit / wildfire.curing_deficit) ** 2
    drought = ramp(cell.water_deficit, wildfire.drought_onset, wildfire.drought_range)
    return cured * drought * (cell.snow < 1.0)


@kernel
def dry_fuel(cell: Record, wildfire: Record) -> None:
    """Take a day's weather into the dryness of the fuel, and that into the sum of its month."""
    shortfall = cell.day_demand - cell.day_rain
    cell.fuel_deficit = min(max(cell.fuel_deficit + shortfall, 0.0), wildfire.curing_deficit)
    cell.month_dryness += fuel_dryness(cell, wildfire)


@kernel
def fire_rate(
    dryness: float, usual_dryness: float, fuel: float, tree_cover: float, wildfire: Record
) -> float:
    """The rate of fire [yr-1] in so much fine `fuel` [kg m-2].

    Of open ground, which burns at the rate r under the `usual_dryness`, the share 1/(1 + r ×
    `regrowth_years`) has regrown and can burn again. A closing canopy then keeps fire out, since its fuel is
    damp and sheltered.
    """
    openness = 1.0 / (1.0 + raised(tree_cover / wildfire.closing_cover, wildfire.closing_steepness))
    when_dry = wildfire.ignitions * ramp(fuel, wildfire.least_fuel, wildfire.fuel_range)
    return openness * when_dry * dryness / (1.0 + when_dry * usual_dryness * wildfire.regrowth_years)


@entry_kernel
def expose_to_fire(
    dry_years: Floats, covers: Floats, ground: Ground, exposure: Floats, fuels: Floats
) -> None:
    """Fill in the `exposure` (rate × time) of some pieces of land in a month, and their dead leaves [kg m-2].

    `dry_years` is each cell's dryness × time, and `covers` (cell, piece, pft) the canopy of each piece.
    """
    for k in range(covers.shape[0]):
        for piece in range(covers.shape[1]):
            dead = fuel = trees = 0.0
            for pft_index in range(ground.traits.size):
                traits, cover = ground.traits[pft_index], covers[k, piece, pft_index]
                own = cover * ground.leaves[k, pft_index].fuel
                dead, fuel = dead + own, fuel + own * traits.flammability
                trees = trees + cover * traits.is_tree
            dryness = ground.cells[k].usual_dryness
            exposure[k, piece] = fire_rate(dry_years[k], dryness, fuel, trees, ground.wildfire[0])
            fuels[k, piece] = dead


@equation
def killed_by_fire(height: Any, escape_height: Any, of_tallest: Any, steepness: float) -> Any:
    """The share of the plants of a `height` [m] that one fire kills.

    >>> float(killed_by_fire(3.0, 3.0, 0.5, 5))
    0.75
    """
    odds = raised(escape_height / np.maximum(height, 1e-9), steepness)
    return of_tallest + (1.0 - of_tallest) * odds / (1.0 + odds)
