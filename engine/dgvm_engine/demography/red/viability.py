"""The least assimilate that sustains one of RED's PFTs, from the steady shape of its mass classes."""

import numpy as np

from dgvm_engine.demography.red.parameters import Pft
from dgvm_engine.demography.red.steady.shape import Shape
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.plants.viability import LEAST_COVER, TRIED, least_of


def least_assimilate(pft: Pft, seed_rain: Floats | float) -> float:
    """The assimilate [kg m-2 yr-1] at which the gap that its recruits need is the whole ground (B.32)."""
    shape, mu0 = Shape(pft), np.geomspace(1e-6, 1e4, 2000)
    per_assimilate = shape.mortality_per_assimilate(mu0)
    needed = np.interp(pft.baseline_mortality / TRIED, per_assimilate, shape.gap_needed(mu0))
    own = pft.seed_fraction * TRIED / pft.seedling_mass * pft.kept_share
    return least_of(needed * own <= np.maximum(own, seed_rain / LEAST_COVER))
