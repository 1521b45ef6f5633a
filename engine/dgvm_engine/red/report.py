"""Outputs, from the state at the end of a call."""

from dgvm_engine.arrays import Floats
from dgvm_engine.jit import kernel
from dgvm_engine.lanes import WIDTH, Cells, Lanes, lanes_at, maximum, plus_product, spread, where
from dgvm_engine.red.foliage import Air, Foliage, describe_air, describe_conductance, describe_leaves
from dgvm_engine.red.state import CellResults, Inputs, Results, Settings, State, Tile
from dgvm_engine.red.traits import Traits
from dgvm_engine.scheme import is_given, read


@kernel
def clear(array: Floats, tile: Tile) -> None:
    """Zero every row of a tile."""
    for row in range(array.shape[0]):
        for start in range(tile.first, tile.stop, WIDTH):
            array[row, lanes_at(start, tile.stop)] = spread(0.0)


@kernel
def add_up(array: Floats, tile: Tile) -> None:
    """Put the sum over PFTs in the last row."""
    pfts = array.shape[0] - 1
    for start in range(tile.first, tile.stop, WIDTH):
        cells = lanes_at(start, tile.stop)
        total = spread(0.0)
        for pft in range(pfts):
            total += array[pft, cells]
        array[pfts, cells] = total


@kernel
def ratio(part: Lanes, whole: Lanes) -> Lanes:
    """part/whole, or 0 where there is no whole."""
    return where(whole > 0.0, part / whole, 0.0)


@kernel
def disturbed_biomass(
    traits: Traits, state: State, inputs: Inputs, segment: int, pft: int, cells: Cells, biomass: Lanes
) -> Lanes:
    """Σ γd,i N_i m_i [kg m-2 s-1]."""
    loss = read(inputs.disturbance, segment, pft, cells) * biomass
    if is_given(inputs.disturbance_by_size):
        for size in range(traits.pft[pft].classes):
            rate = read(inputs.disturbance_by_size, segment, pft * state.stems.shape[1] + size, cells)
            loss += rate * state.stems[pft, size, cells] * traits.plant[pft, size].mass
    return loss


@kernel
def report(
    traits: Traits,
    state: State,
    settings: Settings,
    inputs: Inputs,
    results: Results,
    whole: CellResults,
    air: Air,
    leaves: Foliage,
    sums: Floats,
    segment: int,
    tile: Tile,
) -> None:
    """Bring every output of a tile up to date, under the inputs of its last segment."""
    pfts = traits.pft.size
    describe_air(inputs, segment, tile, air)
    clear(sums, Tile(0, tile.stop - tile.first))
    heights, big_leaves, biomasses, losses = sums[0], sums[1], sums[2], sums[3]
    for pft in range(pfts):
        describe_leaves(traits, state, inputs, results, segment, pft, tile, leaves)
        describe_conductance(traits, settings, inputs, results, air, segment, pft, tile, leaves)
        for start in range(tile.first, tile.stop, WIDTH):
            cells, local = lanes_at(start, tile.stop), lanes_at(start - tile.first, tile.stop - tile.first)
            stems, biomass, crown_height = spread(0.0), spread(0.0), spread(0.0)
            for size in range(traits.pft[pft].classes):
                plant, count = traits.plant[pft, size], state.stems[pft, size, cells]
                stems += count
                biomass = plus_product(biomass, count, plant.mass)
                crown_height = plus_product(crown_height, count, plant.crown_area * plant.height)
            height = ratio(crown_height, results.crown_fraction[pft, cells])
            results.stems[pft, cells] = stems
            results.carbon[pft, cells] = biomass + state.assimilate[pft, cells]
            results.height[pft, cells] = height
            results.lai[pft, cells] = leaves.lai[local]
            results.conductance[pft, cells] = leaves.conductance[local]
            heights[local] += height * results.canopy_fraction[pft, cells]
            big_leaves[local] += leaves.big_leaf[local]
            biomasses[local] += biomass
            losses[local] += disturbed_biomass(traits, state, inputs, segment, pft, cells, biomass)

    for array in (
        results.npp,
        results.local_litter,
        results.demographic_litter,
        results.carbon,
        results.crown_fraction,
        results.stems,
        results.lai,
        results.conductance,
    ):
        add_up(array, tile)
    if settings.averaged:
        add_up(results.mean_lai, tile)
        add_up(results.mean_conductance, tile)

    for start in range(tile.first, tile.stop, WIDTH):
        cells, local = lanes_at(start, tile.stop), lanes_at(start - tile.first, tile.stop - tile.first)
        results.height[pfts, cells] = ratio(heights[local], results.canopy_fraction[pfts, cells])
        whole.bare_fraction[cells] = maximum(1.0 - results.canopy_fraction[pfts, cells], 0.0)
        whole.leaf_conductance[cells] = ratio(results.conductance[pfts, cells], big_leaves[local])
        whole.disturbance[cells] = ratio(losses[local], biomasses[local])
