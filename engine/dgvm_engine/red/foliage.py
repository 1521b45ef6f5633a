"""Leaf area and canopy conductance. Neither feeds back on the demography."""

from typing import NamedTuple

from dgvm_engine.arrays import Floats
from dgvm_engine.jit import kernel
from dgvm_engine.land.air import molar_volume, saturation_vapour_pressure
from dgvm_engine.land.leaf import MICROMOL_PER_KG_CARBON, big_leaf_area, stomatal_opening
from dgvm_engine.lanes import WIDTH, Cells, Lanes, lanes_at, maximum, where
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
    """One PFT's leaves, per m² of land."""

    lai: Lanes
    big_leaf: Lanes
    conductance: Lanes


@kernel
def describe_air(inputs: Inputs, segment: int, tile: Tile, air: Air) -> None:
    """Fill `air` from the host's weather."""
    for start in range(tile.first, tile.stop, WIDTH):
        cells, local = lanes_at(start), lanes_at(start - tile.first)
        temperature = read(inputs.air_temperature, segment, 0, cells)
        dryness = maximum(1.0 - read(inputs.relative_humidity, segment, 0, cells), 0.0)
        air.co2[local] = read(inputs.co2, segment, 0, cells)
        air.vapour_deficit[local] = dryness * saturation_vapour_pressure(temperature)
        air.molar_volume[local] = molar_volume(temperature, read(inputs.air_pressure, segment, 0, cells))


@kernel
def foliage(
    traits: Traits,
    state: State,
    settings: Settings,
    inputs: Inputs,
    results: Results,
    air: Air,
    segment: int,
    pft: int,
    cells: Cells,
    local: Cells,
) -> Foliage:
    """A PFT's LAI and big-leaf conductance [m s-1].

    Where the host gives no leaf conductance, the stomatal equation is summed over the big leaf, with the
    photosynthesis that the host's NPP implies.
    """
    kind = traits.pft[pft]
    canopy = results.canopy_fraction[pft, cells]
    full_leaf = maximum(leaf_area(traits, state.stems, pft, cells) / results.crown_fraction[pft, cells], 0.0)
    own_lai = full_leaf * read(inputs.phenology, segment, pft, cells)
    big_leaf = big_leaf_area(own_lai, kind.light_extinction) * canopy

    npp = read(inputs.npp, segment, pft, cells) * input_weight(
        settings.basis, results.canopy_fraction, pft, cells
    )
    gpp = where(
        big_leaf > 0.0, maximum(npp, 0.0) * (MICROMOL_PER_KG_CARBON / kind.carbon_use_efficiency), 0.0
    )
    opening = stomatal_opening(
        gpp,
        air.co2[local] - kind.co2_compensation,
        air.vapour_deficit[local],
        kind.stomatal_slope,
        kind.stomatal_deficit_scale,
    )
    derived = (kind.stomatal_minimum * big_leaf + opening) * air.molar_volume[local]
    given = read(inputs.leaf_conductance, segment, pft, cells)
    return Foliage(own_lai * canopy, big_leaf, where(given >= 0.0, given * big_leaf, derived))
