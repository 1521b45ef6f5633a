"""A host's own allometry, by which it works out a tile's carbon from the height that we give it.

With a balanced leaf area index L, a m² of a tile holds (leaf_carbon + root_carbon) L + wood_scale L^b of
carbon, and is wood_scale L^(b − 1)/(wood_per_sapwood × sapwood_carbon) tall, where b is `wood_exponent`.
This is the form of JULES's TRIFFID.
"""

import math

from dgvm_engine.numerics.arrays import Floats, Records
from dgvm_engine.numerics.jit import entry_kernel
from dgvm_engine.numerics.lanes import WIDTH, anywhere, lanes_at, spread, where

CLOSE = 1e-4
"""A step of Halley's method that is smaller than this leaves an error under 1e-13."""


def carbon_at(tiles: Records, height: Floats) -> Floats:
    """The carbon on a m² of each tile [kg m-2] that has this `height` (tile, cell) [m]."""
    own = tiles[:, None]
    sapwood = own["wood_per_sapwood"] * own["sapwood_carbon"] * height
    lai = (sapwood / own["wood_scale"]) ** (1.0 / (own["wood_exponent"] - 1.0))
    return (own["leaf_carbon"] + own["root_carbon"] + sapwood) * lai


@entry_kernel
def find_heights(tiles: Records, carbon: Floats, cover: Floats, height: Floats) -> None:
    """Fill in the `height` (tile, cell) at which each tile's `cover` holds its `carbon` [kg m-2 of land].

    With s = wood_scale L^(b − 1), a m² holds C = (leaf_carbon + root_carbon + s) L. Halley's method finds
    ln s, from the lesser of its values in a plant that is all wood and in one that has none.
    """
    for index in range(tiles.size):
        tile, count = tiles[index], carbon.shape[1]
        soft, power = tile.leaf_carbon + tile.root_carbon, tile.wood_exponent - 1.0
        scale, of_soft = math.log(tile.wood_scale), power * math.log(soft)
        for start in range(0, count, WIDTH):
            cells = lanes_at(start, count)
            is_open, sapwood = (carbon[index, cells] > 0.0) & (cover[index, cells] > 0.0), spread(0.0)
            if anywhere(is_open):
                wanted = scale + power * math.log(carbon[index, cells] / cover[index, cells])
                log = min(wanted * (1.0 / (1.0 + power)), wanted - of_soft)
                sapwood = where(is_open, math.exp(log), 0.0)
                while anywhere(is_open):
                    excess, woody = (
                        log + power * math.log(soft + sapwood) - wanted,
                        sapwood / (soft + sapwood),
                    )
                    slope, bend = 1.0 + power * woody, power * woody * (1.0 - woody)
                    step = where(is_open, -excess * slope / (slope**2 - 0.5 * excess * bend), 0.0)
                    log, sapwood, is_open = log + step, sapwood * math.exp(step), abs(step) > CLOSE
            height[index, cells] = sapwood * (1.0 / (tile.wood_per_sapwood * tile.sapwood_carbon))
