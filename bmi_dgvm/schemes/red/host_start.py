"""RED's steady state that has a host's own cover and carbon."""

import numpy as np

from bmi_dgvm.core.variables.vegetation import MEAN_ASSIMILATE
from bmi_dgvm.readers.case import Case
from bmi_dgvm.readers.host.vegetation import HostVegetation
from bmi_dgvm.schemes.host_start import cover_on_fields
from bmi_dgvm.schemes.red.equilibrium import Equilibrium, count_statuses, has_npp, mean_forcing
from bmi_dgvm.schemes.red.land import at_start
from dgvm_engine.core.parameters import as_records
from dgvm_engine.demography.red.land_use.mosaic import RedMosaic
from dgvm_engine.demography.red.parameters import GlobalPft
from dgvm_engine.demography.red.steady.community import Community, Status, SteadyState
from dgvm_engine.demography.red.steady.from_host import from_cover_and_carbon
from dgvm_engine.demography.red.vegetation import Red
from dgvm_engine.disturbance.land_use import Use
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum
from dgvm_engine.plants.establishment import seed_supply
from dgvm_engine.scheme import Basis

_UNSTEADY = {
    Status.NO_GROWTH: "assimilate is not positive, so the PFT starts as the host has it, and declines",
    Status.SLIGHT_GROWTH: "assimilate is too slight, so the PFT starts as the host has it, and declines",
    Status.FULL_COVER: "seedlings have no gap, so the cover falls until they have one of about 0.01",
    Status.TOO_DISTURBED: "disturbance or growth_mortality kills more than growth replaces, so cover falls",
    Status.UNSTEADY_NEIGHBOUR: "a PFT that shades its seedlings is not steady, so it will follow that one",
}


def solve_for_host(case: Case, vegetation: HostVegetation, continuum: bool = False) -> Equilibrium:
    """The mortality and the crown area for a given mass at which the host's `vegetation` is steady."""
    red, land = case.demography(Red), at_start(case, mapped=vegetation.tiles)
    wild, on_fields = land.wild_and_farmed()[0], cover_on_fields(case, vegetation, land.areas)
    cover = ratio(np.maximum(vegetation.cover - row_sum(on_fields), 0.0), wild)
    cover /= np.maximum(row_sum(cover), 1.0)
    assimilate, disturbance = _mean_inputs(case, vegetation)
    of_land = {Basis.CELL: vegetation.cover, Basis.SHARED: row_sum(vegetation.cover)}.get(case.basis)
    per_canopy = assimilate if of_land is None else ratio(assimilate, of_land)

    rain: Floats | float = 0.0
    if isinstance(red.pfts[0], GlobalPft):
        groups = case.pfts.groups
        pfts, seeding = (
            as_records(red.pfts, layer=[groups.index(group) for group in groups]),
            np.ones_like(cover),
        )
        seed_supply(pfts, np.ascontiguousarray(assimilate), seeding)
        own = pfts[:, None]
        rain = own["seed_rain"] * seeding
        disturbance = disturbance + own["growth_mortality"] * np.maximum(
            assimilate - own["easy_assimilate"], 0.0
        )
    community = Community(red.pfts, per_canopy, Basis.PFT, continuum, disturbance)
    per_cover = np.where(vegetation.cover > 0, ratio(vegetation.carbon, vegetation.cover), np.nan)
    state = from_cover_and_carbon(community, cover, per_cover, rain)
    fields: tuple[SteadyState, ...] = ()
    if isinstance(red, RedMosaic):
        state = _with_crowns_of_fields(community, state, row_sum(on_fields), per_cover)
        fields = tuple(
            _like(state, ratio(own, area))
            for own, area in zip(on_fields, land.areas[Use.crop :], strict=True)
        )
    start = case.settings.start
    if not start or start.is_final or has_npp(case) or vegetation.assimilate is not None:
        count_statuses(case, state, _UNSTEADY)
    return Equilibrium(community, state, fields, land, is_diagnosed=True)


def _mean_inputs(case: Case, vegetation: HostVegetation) -> tuple[Floats, Floats]:
    """`mean_forcing`, with any mean that the host has set. While it may yet set one, no NPP is 0."""
    start, nothing = case.settings.start, np.zeros_like(vegetation.cover)
    may_lack_npp = vegetation.assimilate is not None or (start and not start.is_final)
    assimilate, disturbance = (nothing, nothing) if may_lack_npp and not has_npp(case) else mean_forcing(case)
    if vegetation.assimilate is not None:
        return vegetation.assimilate * case.clock.calendar.year_seconds, disturbance
    if start and start.is_final and case.inputs.slots["npp"].any_set:
        case.notes.warn(
            "equilibrium",
            "the start is steady under the NPP and local litter of the first step. If those are not their "
            f"long-term means, set {MEAN_ASSIMILATE.spelled('~by-tile' if case.tiles else '~by-pft')} first",
        )
    return assimilate, disturbance


def _with_crowns_of_fields(
    community: Community, state: SteadyState, on_fields: Floats, per_cover: Floats
) -> SteadyState:
    """Give a grass that grows only on fields the crowns of its carbon there, in its wild trace too."""
    assert state.crown_scale is not None
    is_farmed = (state.cover <= community.minimum_cover) & (on_fields > 0)
    factor = np.where(is_farmed, ratio(state.biomass, state.cover * np.nan_to_num(per_cover)), 1.0)
    factor[factor == 0] = 1.0
    return state._replace(
        crown_scale=state.crown_scale * factor,
        biomass=state.biomass / factor,
        stems=state.stems / factor[:, None],
        mortality=state.mortality * np.maximum(factor, 1.0),
    )


def _like(state: SteadyState, cover: Floats) -> SteadyState:
    """Plants of the same sizes as a `state`'s, with another `cover`."""
    share = ratio(cover, state.cover)
    biomass, assimilate = state.biomass * share, state.assimilate * share
    return state._replace(
        cover=cover, stems=state.stems * share[:, None], biomass=biomass, assimilate=assimilate
    )
