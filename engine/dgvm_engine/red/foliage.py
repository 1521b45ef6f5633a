"""Leaf area and canopy conductance. Neither feeds back on the demography."""

from typing import NamedTuple

from dgvm_engine.arrays import Floats
from dgvm_engine.jit import kernel
from dgvm_engine.land.air import molar_volume, vapour_deficit
from dgvm_engine.land.leaf import big_leaf_area, canopy_conductance
from dgvm_engine.lanes import WIDTH, lanes_at, maximum
from dgvm_engine.red.competition import input_weight
from dgvm_engine.red.stand import leaf_area
from dgvm_engine.red.state import Inputs, Results, Settings, State, Tile
from dgvm_engine.red.traits import Traits
from dgvm_engine.scheme import read


class Air(NamedTuple):
    """What the stomata feel, for the cells of one tile."""

    co2: Floats
    vapour_deficit: Floats
    molar_volume: Floats


class Foliage(NamedTuple):
    """One PFT's leaves per m² of land, for the cells of one tile."""

    lai: Floats
    big_leaf: Floats
    conductance: Floats


@kernel
def describe_air(inputs: Inputs, segment: int, tile: Tile, air: Air) -> None:
    """Fill `air` from the host's weather."""
    for start in range(tile.first, tile.stop, WIDTH):
        cells, local = lanes_at(start, tile.stop), lanes_at(start - tile.first, tile.stop - tile.first)
        temperature = read(inputs.air_temperature, segment, 0, cells)
        humidity = read(inputs.relative_humidity, segment, 0, cells)
        air.co2[local] = read(inputs.co2, segment, 0, cells)
        air.vapour_deficit[local] = vapour_deficit(temperature, humidity)
        air.molar_volume[local] = molar_volume(temperature, read(inputs.air_pressure, segment, 0, cells))


@kernel
def describe_leaves(
    traits: Traits,
    state: State,
    inputs: Inputs,
    results: Results,
    segment: int,
    pft: int,
    tile: Tile,
    leaves: Foliage,
) -> None:
    """Fill in a PFT's LAI and big leaf. Two short loops run faster than one long one."""
    for start in range(tile.first, tile.stop, WIDTH):
        cells, local = lanes_at(start, tile.stop), lanes_at(start - tile.first, tile.stop - tile.first)
        full_leaf = leaf_area(traits, state.stems, pft, cells) / results.crown_fraction[pft, cells]
        leaves.lai[local] = maximum(full_leaf, 0.0) * read(inputs.phenology, segment, pft, cells)
    for start in range(tile.first, tile.stop, WIDTH):
        canopy, local = (
            results.canopy_fraction[pft, lanes_at(start, tile.stop)],
            lanes_at(start - tile.first, tile.stop - tile.first),
        )
        leaves.big_leaf[local] = big_leaf_area(leaves.lai[local], traits.pft[pft].light_extinction) * canopy
        leaves.lai[local] *= canopy


@kernel
def describe_conductance(
    traits: Traits,
    settings: Settings,
    inputs: Inputs,
    results: Results,
    air: Air,
    segment: int,
    pft: int,
    tile: Tile,
    leaves: Foliage,
) -> None:
    """Fill in the conductance of a PFT's big leaf [m s-1]."""
    for start in range(tile.first, tile.stop, WIDTH):
        cells, local = lanes_at(start, tile.stop), lanes_at(start - tile.first, tile.stop - tile.first)
        weight = input_weight(settings.basis, results.canopy_fraction, pft, cells)
        leaves.conductance[local] = canopy_conductance(
            traits.pft[pft],
            leaves.big_leaf[local],
            read(inputs.npp, segment, pft, cells) * weight,
            read(inputs.leaf_conductance, segment, pft, cells),
            air.co2[local],
            air.vapour_deficit[local],
            air.molar_volume[local],
        )
