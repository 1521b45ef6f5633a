"""Leaf area and canopy conductance under a host, from one big leaf for each PFT."""

from typing import NamedTuple

from dgvm_engine.arrays import Floats, Records
from dgvm_engine.jit import entry_kernel
from dgvm_engine.land.air import molar_volume, vapour_deficit
from dgvm_engine.land.leaf import big_leaf_area, canopy_conductance
from dgvm_engine.lanes import WIDTH, lanes_at, where
from dgvm_engine.scheme import Series, read


class Inputs(NamedTuple):
    """What the leaves follow, besides NPP."""

    leaf_conductance: Series
    phenology: Series
    co2: Series
    air_temperature: Series
    relative_humidity: Series
    air_pressure: Series


class Foliage(NamedTuple):
    """(pft, cell), per m² of land."""

    lai: Floats
    big_leaf: Floats
    conductance: Floats


@entry_kernel
def describe(
    kinds: Records, inputs: Inputs, segment: int, full_lai: Floats, canopy: Floats, npp: Floats, out: Foliage
) -> None:
    """A PFT's big leaf covers its `canopy` fraction, and holds all its leaves."""
    for start in range(0, canopy.shape[1], WIDTH):
        cells = lanes_at(start, canopy.shape[1])
        temperature, co2 = (
            read(inputs.air_temperature, segment, 0, cells),
            read(inputs.co2, segment, 0, cells),
        )
        deficit = vapour_deficit(temperature, read(inputs.relative_humidity, segment, 0, cells))
        volume = molar_volume(temperature, read(inputs.air_pressure, segment, 0, cells))
        for pft in range(kinds.size):
            cover = canopy[pft, cells]
            lai = full_lai[pft, cells] * read(inputs.phenology, segment, pft, cells)
            big_leaf = cover * big_leaf_area(
                where(cover > 0.0, lai / cover, 0.0), kinds[pft].light_extinction
            )
            given = read(inputs.leaf_conductance, segment, pft, cells)
            out.lai[pft, cells], out.big_leaf[pft, cells] = lai, big_leaf
            out.conductance[pft, cells] = canopy_conductance(
                kinds[pft], big_leaf, npp[pft, cells], given, co2, deficit, volume
            )
