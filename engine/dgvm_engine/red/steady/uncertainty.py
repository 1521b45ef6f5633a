"""How uncertain a mortality diagnosed from cover is (Appendix C)."""

from typing import NamedTuple

import numpy as np

from dgvm_engine.arrays import Floats
from dgvm_engine.red.steady.community import Community, Status, SteadyState


class Errors(NamedTuple):
    """Relative errors of the four inputs of eq. C.1. The defaults are the paper's."""

    cover: float = 0.05
    assimilate: float = 0.2
    seed_fraction: float = 0.2
    seedling_mass: float = 0.2


def mortality_error(community: Community, state: SteadyState, errors: Errors) -> Floats:
    """The relative error of γ: each input's error times ∂ ln γ/∂ ln input, added in quadrature.

    Eq. C.1 is γ = (α P a0/m0) (s/ν) X_ν/X_N, in which the last factor follows μ0 and so s α/(1 − α).
    The result is NaN where no mortality was diagnosed.
    """
    result = np.full_like(state.cover, np.nan)
    gaps = community.gaps(state.cover)
    for k, shape in enumerate(community.shapes):
        cells = state.status[k] == Status.SOLVED
        low, high = state.mu0[k, cells] * (1 - 1e-5), state.mu0[k, cells] * (1 + 1e-5)
        crown_response = np.log(shape.density_per_cover(low) / shape.density_per_cover(high))
        crown_response /= np.log(shape.gap_needed(high) / shape.gap_needed(low))
        own_shade = community.competition[k, k] * state.cover[k, cells]
        to_cover = 1 + (1 + crown_response) * own_shade / gaps[k, cells]
        to_seed_fraction = 1 + crown_response / (1 - shape.pft.seed_fraction)
        result[k, cells] = np.sqrt(
            (to_cover * errors.cover) ** 2
            + (to_seed_fraction * errors.seed_fraction) ** 2
            + errors.assimilate**2
            + errors.seedling_mass**2
        )
    return result
