"""Canopy conductance under a host, for each PFT. It does not feed back on the plants."""

from typing import NamedTuple

from dgvm_engine.atmosphere.air import FREEZING_POINT, molar_volume, vapour_pressure_deficit
from dgvm_engine.canopy.big_leaf import MICROMOL_PER_KG_CARBON, big_leaf_area
from dgvm_engine.canopy.photosynthesis import co2_compensation, co2_half_saturation
from dgvm_engine.canopy.stomata import internal_co2, stomatal_conductance, stomatal_slope
from dgvm_engine.drivers.host.inputs import HostInputs
from dgvm_engine.numerics.arrays import Floats, Record, Records
from dgvm_engine.numerics.jit import kernel, routine
from dgvm_engine.numerics.lanes import WIDTH, given_or, lanes_at
from dgvm_engine.numerics.tiles import Tile
from dgvm_engine.scheme import read


class Receivers(NamedTuple):
    """The plants at their last census, and how the host's carbon reaches them. Arrays are (pft, cell)."""

    pfts: Records
    basis: int
    canopy: Floats
    """The canopy fractions, with one more row for the whole cell."""
    weight: Floats
    """What turns an input into a flux per m² of land."""
    intake: Floats
    """The same for the carbon that is taken in. It differs only on the ground of a host's tiles."""
    ranges: Floats
    """1 where a PFT may take the host's carbon, and else 0."""
    full_lai: Floats
    biomass: Floats
    above_ground: Floats


class CanopyAir(NamedTuple):
    """The air that the stomata feel, for the cells of one tile."""

    co2: Floats
    """CO2 in the air [µmol mol-1]."""
    vapour_deficit: Floats
    """Vapour pressure deficit [Pa]."""
    molar_volume: Floats
    """The volume of a mole of air [m3 mol-1]."""


class Foliage(NamedTuple):
    """The leaves of one PFT in the cells of one tile, or of all PFTs (pft, cell). A scheme gives the LAIs."""

    crown_lai: Floats
    """Leaf area over the area of the PFT's own canopy."""
    lai: Floats
    """Leaf area over the area of the land."""
    big_leaf: Floats
    """The area of top-of-canopy leaf that acts like the whole canopy, per m² of land."""
    conductance: Floats
    """Canopy conductance to water vapour [m s-1]."""


@kernel
def describe_air(inputs: HostInputs, segment: int, tile: Tile, air: CanopyAir) -> None:
    """Fill in `air` from the host's weather in one segment of time."""
    for start in range(tile.first, tile.stop, WIDTH):
        cells, local = lanes_at(start, tile.stop), lanes_at(start - tile.first, tile.stop - tile.first)
        temperature = read(inputs.air_temperature, segment, 0, cells)
        humidity = read(inputs.relative_humidity, segment, 0, cells)
        air.co2[local] = read(inputs.co2, segment, 0, cells)
        air.vapour_deficit[local] = vapour_pressure_deficit(temperature, humidity)
        air.molar_volume[local] = molar_volume(temperature, read(inputs.air_pressure, segment, 0, cells))


@kernel
def describe_big_leaf(pft: Record, pft_index: int, canopy: Floats, tile: Tile, foliage: Foliage) -> None:
    """Fill in a PFT's big leaf, from its `crown_lai` and its fraction of the `canopy`."""
    for start in range(tile.first, tile.stop, WIDTH):
        cells, local = lanes_at(start, tile.stop), lanes_at(start - tile.first, tile.stop - tile.first)
        in_crowns = big_leaf_area(foliage.crown_lai[local], pft.light_extinction)
        foliage.big_leaf[local] = in_crowns * canopy[pft_index, cells]


@routine
def open_stomata(
    plants: Receivers, inputs: HostInputs, segment: int, air: CanopyAir, leaves: Foliage
) -> None:
    """Fill in each PFT's conductance (pft, cell), with the stomata that it has under weather.

    They let in the host's GPP or, where there is none, that which NPP implies. A host's own conductance of a
    top leaf comes before either.
    """
    pfts, weight = plants.pfts, plants.weight
    for start in range(0, weight.shape[1], WIDTH):
        cells = lanes_at(start, weight.shape[1])
        celsius = read(inputs.air_temperature, segment, 0, cells) - FREEZING_POINT
        pressure = read(inputs.air_pressure, segment, 0, cells)
        compensation, half = co2_compensation(celsius, pressure), co2_half_saturation(celsius, pressure)
        co2 = 1e-6 * air.co2[cells] * pressure
        for index in range(pfts.size):
            pft, npp = pfts[index], max(read(inputs.npp, segment, index, cells), 0.0)
            gpp = given_or(read(inputs.gpp, segment, index, cells), npp / pft.carbon_use_efficiency)
            rate = gpp * weight[index, cells] * MICROMOL_PER_KG_CARBON
            slope = stomatal_slope(pft.stomata, pft, celsius, half, compensation)
            least = 0.0 if pft.is_c4 else compensation
            inside = internal_co2(pft.stomata, co2, least, slope, air.vapour_deficit[cells])
            moles = stomatal_conductance(rate, co2, inside, pressure)
            moles += pft.least_conductance * leaves.lai[index, cells]
            area, of_top = leaves.big_leaf[index, cells], read(inputs.leaf_conductance, segment, index, cells)
            derived = moles * air.molar_volume[cells] * (area > 0.0)
            leaves.conductance[index, cells] = given_or(of_top * area, derived)
