"""RED's steady state under a case's forcing: as the start of a run, and as a file."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from bmi_dgvm.config.schema import Cover
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.units import quantity
from bmi_dgvm.inputs.source import RecordedSource
from bmi_dgvm.readers.case import Case
from bmi_dgvm.schemes.adapter import SteadyStateFields
from bmi_dgvm.schemes.parameters import GLOBAL
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.red.scheme import Red
from dgvm_engine.red.steady.community import Community, Status, SteadyState
from dgvm_engine.red.steady.from_cover import (
    OPENED_GAP,
    fit_biomass,
    from_cover,
    give_to_dominant,
    share_of_total,
)
from dgvm_engine.red.steady.from_mortality import from_mortality
from dgvm_engine.red.steady.uncertainty import Errors, mortality_error
from dgvm_engine.scheme import Field

LONGEST_DEFAULT_MEAN_YEARS = 30
"""A record that is not cycled may hold a trend, so only its first years stand for the starting climate."""

_BY_PFT = ("pft", "cell")
_UNSOLVED = {
    Status.NO_GROWTH: "assimilate is not positive, so the PFT starts at its minimum cover",
    Status.FULL_COVER: "seedlings have no gap, so any observed cover is trimmed to leave one",
    Status.BIOMASS_OUT_OF_REACH: "no size distribution has that biomass, so cover alone decides",
    Status.NOT_CONVERGED: "no steady cover was found, so the run will drift",
}


class Equilibrium(NamedTuple):
    """A steady state, and what it was found from."""

    community: Community
    state: SteadyState
    is_diagnosed: bool
    """Whether mortality was diagnosed from cover, or else cover found from mortality."""


def solve(case: Case, continuum: bool = False) -> Equilibrium:
    """The steady state that the config's `initial` section describes."""
    initial, pfts = case.config.initial, case.demography(Red).pfts
    community = Community(pfts, _mean_assimilate(case), case.basis, continuum)
    if initial.cover is None:
        case.notes.say("equilibrium", "cover is found from assimilate and each PFT's baseline mortality")
        baseline = np.array([[pft.baseline_mortality] for pft in pfts]) * np.ones(case.grid.land.size)
        state = from_mortality(community, baseline)
    else:
        state = _diagnose(case, community, initial.cover)
    _count(case, state)
    return Equilibrium(community, state, is_diagnosed=initial.cover is not None)


def start(case: Case) -> dict[str, Field]:
    """Plant the steady state, take its mortality, or both."""
    initial, red = case.config.initial, case.demography(Red)
    if initial.state == "bare" and initial.mortality == "baseline":
        raise InputError("initial.cover has no use with state: bare and mortality: baseline")
    found = solve(case)
    if found.is_diagnosed and initial.mortality == "diagnosed":
        red.set_mortality(found.state.mortality)
    elif found.is_diagnosed:
        case.notes.warn("start", "the run uses baseline mortality, not the diagnosed one, and so will drift")
    if initial.state == "equilibrium":
        red.set_stems(found.state.stems)
        case.notes.say("start", "the steady state")
    else:
        case.notes.warn(
            "start", "bare ground, as initial.state is bare: the cover map only sets the mortality"
        )
    return {"equilibrium_status": _status(found.state)}


def as_fields(case: Case, found: Equilibrium) -> SteadyStateFields:
    """The steady state for its file. Whatever has no solution is left missing, and its status says why."""
    community, state, is_diagnosed = found
    solved = np.where(state.status == Status.SOLVED, 1.0, np.nan)
    fields = {
        "equilibrium_status": _status(state),
        "crownFrac_pft": Field(_BY_PFT, state.cover, "1", "Summed crown area, ν"),
        "cVeg": Field(("cell",), state.biomass.sum(axis=0), "kg m-2", "Vegetation carbon"),
        "cVeg_pft": Field(_BY_PFT, state.biomass, "kg m-2", "Vegetation carbon"),
        "assimilate": Field(
            _BY_PFT, state.assimilate, "kg m-2 yr-1", "NPP less local litter, per m² of land"
        ),
        "mu0": Field(
            _BY_PFT, state.mu0 * solved, "1", "Mortality over the relative growth of a seedling, μ0"
        ),
        "mortality": Field(
            _BY_PFT, state.mortality * solved, "yr-1", "Mortality that holds the cover steady, γ"
        ),
        "stemDensity_size": Field(("pft", "size", "cell"), state.stems, "m-2", "Plants in each mass class"),
        "class_mass": case.scheme.fixed_fields()["class_mass"],
    }
    if is_diagnosed and not case.config.initial.biomass:
        error = mortality_error(community, state, Errors(**case.config.initial.errors.model_dump()))
        fields["mortality_error"] = Field(_BY_PFT, error, "1", "Relative error of the mortality")
    form = "continuum" if community.shapes[0].continuum else "discrete"
    return SteadyStateFields(fields, {"steady_state": form}, _summary(case, found))


def _summary(case: Case, found: Equilibrium) -> list[list[str]]:
    """A table of each PFT's medians, over the cells in which it was solved for."""
    state = found.state
    columns = {
        "cover": state.cover,
        "carbon [kg m-2]": state.biomass,
        "mu0": state.mu0,
        "mortality [yr-1]": state.mortality,
    }
    rows = [["PFT", "cells", *(f"median {label}" for label in columns)]]
    for k, name in enumerate(case.pfts.names):
        cells = state.status[k] == Status.SOLVED
        medians = (f"{np.median(values[k, cells]):.6g}" if cells.any() else "" for values in columns.values())
        rows.append([name, f"{cells.sum():,}", *medians])
    return rows


def _status(state: SteadyState) -> Field:
    flags = tuple(status.name.lower() for status in Status)
    return Field(_BY_PFT, state.status.astype(np.float64), "", "What became of the steady state", flags)


def _mean_assimilate(case: Case) -> Floats:
    """NPP less local litter [kg m-2 yr-1], over the years that stand for the starting climate."""
    inputs, clock = case.inputs, case.clock
    year = clock.calendar.year_seconds
    if "npp" not in inputs.streams and not inputs.slots["npp"].any_held:
        raise InputError(
            "a steady state needs NPP before the first step. Give forcing.path or forcing.constant.npp"
        )
    span = year
    streams = [inputs.streams.get(key) for key in ("npp", "local_litter")]
    timelines = [stream.timeline for stream in streams if isinstance(stream, RecordedSource)]
    if changing := [timeline for timeline in timelines if not timeline.is_constant]:
        available, is_cycled = min(timeline.span for timeline in changing), changing[0].is_cycled
        years = case.config.initial.mean_years
        if years is None and not is_cycled:
            years = min(LONGEST_DEFAULT_MEAN_YEARS, int(available / year + 0.01))
        span = clock.calendar.add_months(clock.start, round(12 * years)) - clock.start if years else available
        if span > available + 0.01 * year and not is_cycled:
            raise InputError(
                f"initial.mean_years: the forcing has only {available / year:.3g} years from the start"
            )
        span = span if is_cycled else min(span, available)
        case.notes.say(
            "equilibrium",
            f"assimilate is the mean from {clock.date(0)} to {clock.date(span)} (initial.mean_years)",
        )
        if abs(span / year - round(span / year)) > 0.01:
            case.notes.warn("equilibrium", "that is not whole years, so the mean leans towards some seasons")
    if any(key.startswith("disturbance") for key in (*inputs.streams, *case.config.forcing.constant)) or any(
        not event.start for event in case.config.forcing.disturbances
    ):
        case.notes.warn(
            "equilibrium", "disturbance is not part of the steady state, and will move a run away from it"
        )
    if case.config.parameter_set == GLOBAL:
        case.notes.warn(
            "equilibrium",
            "seed from outside and growth_mortality are not part of the steady state, so a run drifts",
        )
    return (inputs.mean("npp", span) - inputs.mean("local_litter", span)) * year


def _diagnose(case: Case, community: Community, wanted: Cover) -> SteadyState:
    initial = case.config.initial
    with concerning("initial.cover"):
        observed = _observed_cover(case, wanted)

    def merged(amounts: Floats) -> Floats:
        if initial.mixed_cover == "observed":
            return amounts
        return give_to_dominant(community.pfts, observed, community.assimilate, amounts)

    cover = merged(observed)
    if not np.array_equal(cover, observed):
        case.notes.say("equilibrium", "each group's cover goes to its largest PFT (initial.mixed_cover)")
    case.notes.say("equilibrium", "mortality is diagnosed from assimilate and cover")
    state = from_cover(community, cover)
    is_tight = (state.status == Status.SOLVED) & (community.gaps(state.cover) < 0.999 * OPENED_GAP)
    if count := int(is_tight.any(axis=0).sum()):
        case.notes.warn(
            "equilibrium",
            f"in {count:,} cells a PFT has a gap under {OPENED_GAP}, so its mortality is most uncertain",
        )
    if initial.biomass:
        with concerning("initial.biomass"):
            if initial.biomass.densities is None:
                biomass = share_of_total(state, case.maps.biomass(initial.biomass))
            else:
                biomass = merged(_stated_biomass(case, initial.biomass.densities, observed))
        state = fit_biomass(community, state, biomass)
        case.notes.warn(
            "equilibrium", "sizes are fitted to biomass, so recruitment is out of balance and a run drifts"
        )
    return state


def _observed_cover(case: Case, wanted: Cover) -> Floats:
    if wanted.fractions is None:
        return case.maps.cover(wanted)
    cover = np.zeros((len(case.pfts), case.grid.land.size))
    for name, fraction in wanted.fractions.items():
        cover[case.pfts.index(name)] = fraction
    return cover


def _stated_biomass(case: Case, densities: Mapping[str, str], cover: Floats) -> Floats:
    """NaN for a PFT that is present and has no biomass given."""
    biomass = np.where(cover > 0, np.nan, 0.0)
    for name, text in densities.items():
        pft = case.pfts.index(name)
        biomass[pft] = quantity(text, "kg m-2", case.clock.calendar.year_seconds)
        if not cover[pft].any():
            raise InputError(f"{name} has biomass but no cover")
    if case.config.initial.mixed_cover == "dominant":
        groups = {case.pfts.groups[case.pfts.index(name)] for name in densities}
        for name, group, values in zip(case.pfts.names, case.pfts.groups, biomass, strict=True):
            if group in groups and np.isnan(values).any():
                raise InputError(
                    f"give that of {name} too, as its group is merged, or set mixed_cover: observed"
                )
    return biomass


def _count(case: Case, state: SteadyState) -> None:
    cells = state.status.shape[1]
    solved = int((state.status < Status.NO_GROWTH).all(axis=0).sum())
    case.notes.say("equilibrium", f"solved for every PFT in {solved:,} of {cells:,} cells")
    for status, meaning in _UNSOLVED.items():
        flagged = state.status == status
        if flagged.any():
            names = ", ".join(name for name, row in zip(case.pfts.names, flagged, strict=True) if row.any())
            count = int(flagged.any(axis=0).sum())
            case.notes.warn(
                "equilibrium", f"{status.name.lower()} in {count:,} of {cells:,} cells ({names}): {meaning}"
            )
