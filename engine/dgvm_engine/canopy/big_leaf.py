"""The one big leaf that stands for a PFT's canopy under a host."""

from dataclasses import dataclass

import numpy as np

from dgvm_engine.core.parameters import parameter
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Lanes

MICROMOL_PER_KG_CARBON = 1e9 / 12.011


@dataclass(frozen=True)
class BigLeaf:
    """What the conductance of one PFT is derived from."""

    light_extinction: float = parameter("1", 0.05, 2, "Light extinction coefficient of LAI", "JULES-ES 1.0")
    carbon_use_efficiency: float = parameter(
        "1", 0.05, 1, "Ratio of NPP to GPP, for stomatal conductance where a host gives no GPP", "ours"
    )


@kernel
def big_leaf_area(leaf_area_index: Lanes, extinction: float) -> Lanes:
    """The area of top-of-canopy leaf that acts like the whole canopy [m2 m-2]: (1 − e^(−k LAI))/k."""
    return np.expm1(-extinction * leaf_area_index) * (-1.0 / extinction)
