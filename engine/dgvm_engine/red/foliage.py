"""Leaf area and canopy conductance. Neither feeds back on the demography."""

from typing import NamedTuple

from dgvm_engine.arrays import Floats
from dgvm_engine.jit import kernel
from dgvm_engine.land.air import molar_volume, saturation_vapour_pressure
from dgvm_engine.land.leaf import MICROMOL_PER_KG_CARBON, big_leaf_area, stomatal_opening
from dgvm_engine.lanes import WIDTH, lanes_at, maximum, where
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
        dryness = maximum(1.0 - read(inputs.relative_humidity, segment, 0, cells), 0.0)
        air.co2[local] = read(inputs.co2, segment, 0, cells)
        air.vapour_deficit[local] = dryness * saturation_vapour_pressure(temperature)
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
    """Fill in the conductance of a PFT's big leaf [m s-1].

    Where the host gives no leaf conductance, the stomatal equation is summed over the big leaf, with the
    photosynthesis that the host's NPP implies.
    """
    kind = traits.pft[pft]
    gpp_per_npp = MICROMOL_PER_KG_CARBON / kind.carbon_use_efficiency
    for start in range(tile.first, tile.stop, WIDTH):
        cells, local = lanes_at(start, tile.stop), lanes_at(start - tile.first, tile.stop - tile.first)
        big_leaf = leaves.big_leaf[local]
        weight = input_weight(settings.basis, results.canopy_fraction, pft, cells)
        npp = maximum(read(inputs.npp, segment, pft, cells) * weight, 0.0)
        opening = stomatal_opening(
            where(big_leaf > 0.0, npp * gpp_per_npp, 0.0),
            air.co2[local] - kind.co2_compensation,
            air.vapour_deficit[local],
            kind.stomatal_slope,
            kind.stomatal_deficit_scale,
        )
        derived = (kind.stomatal_minimum * big_leaf + opening) * air.molar_volume[local]
        given = read(inputs.leaf_conductance, segment, pft, cells)
        leaves.conductance[local] = where(given >= 0.0, given * big_leaf, derived)
