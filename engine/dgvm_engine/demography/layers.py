"""Thin layers of height, in which the crowns of a stand are summed so that like plants get like light.

A crown lies in the two layers nearest to its height, in proportion. So its light changes smoothly with its
height, and never with the order in which the plants are listed.
"""

import math

from dgvm_engine.numerics.jit import kernel

LAYERS = 36
LOWEST_LAYER, LAYER_RATIO = 0.25, 1.2
"""The height of the first layer [m], and that of each over the last."""


@kernel
def layer_of(height: float) -> tuple[int, float]:
    """The lower of the two layers that hold a crown of this `height` [m], and its share in the upper.

    >>> layer, upper = layer_of(0.25 * 1.2**2.25)
    >>> layer, round(upper, 9)
    (2, 0.25)
    """
    place = min(math.log(max(height / LOWEST_LAYER, 1.0)) / math.log(LAYER_RATIO), LAYERS - 1.0)
    lower = min(int(place), LAYERS - 2)
    return lower, place - lower
