"""Dead wood, or coarse woody debris: the stems, boughs and coarse roots of plants that have died."""

import math

from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Real


@kernel
def daily_rot(soil_temperature: Real, ecology: Record) -> Real:
    """The share of dead wood that decays in a day: ln 2/half-life × Q10^((T − 10 °C)/10)/365."""
    warmth = ecology.dead_wood_q10 ** ((soil_temperature - 10.0) / 10.0)
    return min(math.log(2.0) / ecology.dead_wood_half_life * warmth / 365.0, 1.0)
