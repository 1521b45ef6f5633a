"""The one factor on the rate of fire that makes a whole domain burn a given area."""

import numpy as np

from dgvm_engine.numerics.arrays import Floats

LOG_LIMIT = 200.0


def solve(areas: Floats, risks: Floats, most_rate: float, target: float) -> tuple[float, float]:
    """The factor for land of these `areas` and `risks`, and the area that even the cap leaves unburned."""
    from scipy.optimize import brentq  # slow to import, and most runs never get here

    def excess(log_factor: float) -> float:
        return float((areas * -np.expm1(-np.minimum(np.exp(log_factor) * risks, most_rate))).sum()) - target

    if excess(-LOG_LIMIT) >= 0.0:
        return 0.0, 0.0
    if excess(LOG_LIMIT) <= 0.0:
        enough = most_rate / risks[risks > 0].min() if risks.any() else 1.0
        return min(enough, float(np.exp(LOG_LIMIT))), -excess(LOG_LIMIT)
    return float(np.exp(brentq(excess, -LOG_LIMIT, LOG_LIMIT, xtol=1e-13, maxiter=500))), 0.0
