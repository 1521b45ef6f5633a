"""The sizes of trees at demographic equilibrium, from which any scheme can start (Argles et al. 2020)."""

import numpy as np

from dgvm_engine.numerics.arrays import Floats

SEED_FRACTION, CLASS_RATIO, CLASSES = 0.1, 2.32, 10
"""Those of the paper's trees, whose growth follows their mass to the power ¾."""
LEAST_GAP = 0.01
MASSES = CLASS_RATIO ** (np.arange(CLASSES)[:, None] + 0.5)
"""The middle of each class, over the mass of a seedling."""
CARBON_SCALE, CARBON_EXPONENT = 0.052, 2.48
"""A hardwood of D cm has about CARBON_SCALE × D^CARBON_EXPONENT kg of carbon (Jenkins et al. 2003)."""
DIAMETERS = (MASSES / CARBON_SCALE) ** (1.0 / CARBON_EXPONENT)
"""Of the classes [cm], if a seedling has 1 kg."""


def class_shares(gap: Floats) -> Floats:
    """The share (class, cell) of trees in each class, where their recruits in a `gap` replace their dead.

    It is the solution in the continuum of mass (B.1 and B.32), which depends only on μ0.
    """
    tried = np.geomspace(0.01, 10.0, 2000)
    mean_growth = 1 + 3 / (4 * tried) + 3 / (8 * tried**2) + 3 / (32 * tried**3)
    needed = (1 - SEED_FRACTION) / SEED_FRACTION * tried / mean_growth
    mu0 = np.interp(np.maximum(gap, LEAST_GAP), needed, tried)
    larger = np.exp(4 * mu0 * (1 - CLASS_RATIO ** (np.arange(CLASSES)[:, None] / 4)))
    return -np.diff(larger, axis=0, append=0.0)
