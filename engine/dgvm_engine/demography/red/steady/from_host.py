"""From a host's cover and carbon together, to the mortality and the crown area that hold both steady.

The gap fixes μ0, whatever a0 is (B.32). Carbon per cover then fixes a0 (B.30), and assimilate the mortality
(eq. 21). So there is no iteration, and sizes follow from cover and carbon alone.
"""

import numpy as np

from dgvm_engine.demography.red.steady.community import NO_GAP, Community, Status, SteadyState
from dgvm_engine.demography.red.steady.from_cover import OPENED_GAP, can_grow, with_baseline
from dgvm_engine.demography.red.steady.shape import solve_mu0
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum


def from_cover_and_carbon(
    community: Community, observed: Floats, per_cover: Floats, seed_rain: Floats | float = 0.0
) -> SteadyState:
    """The state that has the `observed` cover and so much carbon `per_cover` [kg m-2], steady if it can be.

    Where `per_cover` is NaN, a0 is the PFT's parameter. `seed_rain` is the least recruitment for each m² of
    gap [m-2 yr-1]. A PFT that cannot be steady has the sizes that its gap implies, and baseline mortality.
    """
    is_present = observed > community.minimum_cover
    cover = np.where(is_present, observed, community.minimum_cover)
    gaps, per_crown = community.gaps(cover), np.maximum(community.assimilate_per_crown(cover), 0.0)
    sown = (
        per_crown
        * cover
        * np.array([[pft.seed_fraction / pft.seedling_mass * pft.kept_share] for pft in community.pfts])
    )
    opening = np.where(gaps < NO_GAP, OPENED_GAP, gaps) * np.maximum(ratio(seed_rain + 0.0 * sown, sown), 1.0)

    mu0, usual, mortality = np.empty((3, *cover.shape))
    for k, shape in enumerate(community.shapes):
        mu0[k] = solve_mu0(shape.gap_needed, opening[k])
        usual[k] = shape.biomass_per_cover(mu0[k])
        mortality[k] = shape.mortality_per_assimilate(mu0[k]) * per_crown[k]
    is_scaled = is_present & (per_cover > 0)
    scale = np.where(is_scaled, ratio(usual, per_cover), 1.0)

    status = np.select(
        [~is_present, community.assimilate <= 0, ~can_grow(community, cover), gaps < NO_GAP],
        [Status.AT_MINIMUM_COVER, Status.NO_GROWTH, Status.SLIGHT_GROWTH, Status.FULL_COVER],
        Status.SOLVED,
    )
    state = with_baseline(community, status, cover, mu0, mortality * scale, ~is_present)
    baseline = np.array([[pft.baseline_mortality] for pft in community.pfts])
    is_failing = np.isin(status, (Status.NO_GROWTH, Status.SLIGHT_GROWTH))
    is_shaded = row_sum(community.competition.T[:, :, None] * (status >= Status.NO_GROWTH)[:, None]) > 0
    status[is_shaded & (status == Status.SOLVED)] = Status.UNSTEADY_NEIGHBOUR
    return state._replace(
        mortality=np.where(is_failing, baseline, state.mortality),
        biomass=state.biomass / scale,
        stems=state.stems / scale[:, None],
        crown_scale=scale,
    )
