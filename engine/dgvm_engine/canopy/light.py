"""Direct and diffuse light, and how sunlit and shaded leaves share them (after de Pury and Farquhar 1997)."""

import math
from typing import NamedTuple

from dgvm_engine.atmosphere.radiation import LOWEST_SUN
from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Real, where


class Leaves(NamedTuple):
    """The light in a canopy, as photons absorbed for each unit of its light share [µmol m-2 s-1]."""

    shaded: Real
    sunlit: Real
    sunlit_share: Real
    """The share of the canopy's capacity that is in sunlit leaves."""


@kernel
def sunlit_and_shaded(moment: Record, depth: Real, light_share: Real, parameters: Record) -> Leaves:
    """Divide a moment's light, in a canopy that intercepts `light_share` = 1 − exp(−`depth`) of diffuse
    light.

    Capacity falls through the canopy as diffuse light does, so every leaf has the same diffuse light for its
    capacity. The beam, less what is scattered, goes to the sunlit leaves alone.
    """
    kept = 1.0 - parameters.light_reflectance
    steepness = parameters.beam_extinction / (parameters.extinction * max(moment.sun_height, LOWEST_SUN))
    stopped = -math.expm1(-steepness * depth)
    beam = kept * moment.beam * stopped / light_share
    sunlit_share = (stopped + light_share - stopped * light_share) / ((1.0 + steepness) * light_share)
    shaded = kept * moment.diffuse + parameters.scattered_share * beam
    sunlit = shaded + (1.0 - parameters.scattered_share) * beam / sunlit_share
    return Leaves(shaded, sunlit, where(moment.beam > 0.0, sunlit_share, 0.0))
