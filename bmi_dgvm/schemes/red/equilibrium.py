"""RED's steady state under a case's forcing: solving for it, and starting a run from it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.inputs.source import RecordedSource
from bmi_dgvm.readers.case import Case
from bmi_dgvm.schemes.parameters import GLOBAL
from bmi_dgvm.schemes.red.diagnosis import diagnose, observed_cover
from bmi_dgvm.schemes.red.land import Land, at_start
from dgvm_engine.demography.red.land_use.mosaic import RedMosaic
from dgvm_engine.demography.red.parameters import Pft
from dgvm_engine.demography.red.steady.community import Community, Status, SteadyState
from dgvm_engine.demography.red.steady.from_mortality import from_mortality
from dgvm_engine.demography.red.vegetation import Red
from dgvm_engine.disturbance.land_use import Use
from dgvm_engine.numerics.arrays import Floats, ratio
from dgvm_engine.scheme import Basis, Field

LONGEST_DEFAULT_MEAN_YEARS = 30
"""A record that is not cycled may hold a trend, so only its first years stand for the starting climate."""
MOST_ITERATIONS, TOLERANCE = 50, 1e-13

_UNSOLVED = {
    Status.NO_GROWTH: "assimilate is not positive, so the PFT starts at its minimum cover",
    Status.FULL_COVER: "seedlings have no gap, so any observed cover is trimmed to leave one",
    Status.BIOMASS_OUT_OF_REACH: "no size distribution has that biomass, so cover alone decides",
    Status.NOT_CONVERGED: "no steady cover was found, so the run will drift",
    Status.SLIGHT_GROWTH: "assimilate is too slight to diagnose from, so the PFT starts at its minimum cover",
    Status.TOO_DISTURBED: "disturbance alone kills more than growth replaces, so the cover will fall",
}


class Equilibrium(NamedTuple):
    """A steady state, and what it was found from."""

    community: Community
    state: SteadyState
    """That of the wild land, per m² of that."""
    fields: tuple[SteadyState, ...]
    """Those of crops and of pasture, per m² of each, if the run has land use."""
    land: Land
    is_diagnosed: bool
    """Whether mortality was diagnosed from cover, or else cover found from mortality."""


def solve(case: Case, continuum: bool = False, pfts: Sequence[Pft] = ()) -> Equilibrium:
    """The steady state that the config's `initial` section describes, for its own `pfts` or others.

    NPP that is given for the cell is shared between wild land and fields by their canopies, which in turn
    follow from it. So that is solved for by iteration.
    """
    initial, red, land = case.config.initial, case.demography(Red), at_start(case)
    (assimilate, disturbance), wild, farmed = mean_forcing(case), *land.wild_and_farmed()
    pfts = pfts or red.pfts
    baseline = np.array([[pft.baseline_mortality] for pft in pfts]) * np.ones(wild.size)
    observed = None if initial.cover is None else observed_cover(case, initial.cover, land)
    mortality = None if observed else mapped_mortality(case)
    how = "is diagnosed from assimilate and cover" if observed else "gives the cover, with assimilate"
    case.notes.say(
        "equilibrium", f"{'' if observed or mortality is not None else 'baseline '}mortality {how}"
    )
    share, fields = ratio(wild, wild + farmed) * np.ones_like(assimilate), None

    def on_area(part: Floats, area: Floats) -> Floats:
        return assimilate if case.basis == Basis.PFT else ratio(assimilate * part, area)

    for _ in range(MOST_ITERATIONS):
        community = Community(pfts, on_area(share, wild), case.basis, continuum, disturbance)
        if observed:
            state = diagnose(case, community, observed, wild)
        else:
            state = from_mortality(community, baseline if mortality is None else mortality)
        if not isinstance(red, RedMosaic):
            break
        unkept = [replace(pft, minimum_cover=0.0) for pft in pfts]
        sown = np.zeros_like(assimilate)
        sown[red.rows[Use.crop]] = red.crops > 0
        crops = Community(unkept, sown * on_area(1 - share, farmed), case.basis, continuum, disturbance)
        fields = from_mortality(crops, baseline)
        canopies = wild * community.canopy(state.cover), farmed * crops.canopy(fields.cover)
        rows = slice(-1, None) if case.basis == Basis.SHARED else slice(-1)
        whole = (canopies[0] + canopies[1])[rows]
        change = np.where(whole > 0, ratio(canopies[0][rows], whole) - share, 0.0)
        is_unsettled = np.abs(change).max(axis=0) > TOLERANCE
        if case.basis == Basis.PFT or not is_unsettled.any():
            break
        share = share + change * is_unsettled
    if observed:  # where there is no wild land the map says nothing, and abandoned land should regrow
        state = state._replace(mortality=np.where(wild > 0, state.mortality, baseline))
    count_statuses(case, state, _UNSOLVED)
    if case.config.parameter_set == GLOBAL:
        case.notes.warn(
            "equilibrium",
            "seed from outside, death by size and any growth_mortality are not part of the steady "
            "state, so a run drifts",
        )
    return Equilibrium(community, state, (fields, fields) if fields else (), land, bool(observed))


def start(case: Case, found: Equilibrium) -> dict[str, Field]:
    """Plant a steady state, take its mortality, or both."""
    initial, red = case.config.initial, case.demography(Red)
    if initial.state == "bare" and initial.mortality != "diagnosed":
        raise InputError("initial.cover has no use with state: bare, unless mortality is diagnosed from it")
    if found.is_diagnosed and initial.mortality == "diagnosed":
        red.set_mortality(found.state.mortality)
    else:
        red.set_mortality(mapped_mortality(case))
        if found.is_diagnosed:
            used = "baseline mortality" if initial.mortality == "baseline" else "the map's mortality"
            case.notes.warn("start", f"the run uses {used}, not the diagnosed one, and so will drift")
    if initial.state != "bare":
        red.set_crown_scale(found.state.crown_scale)
        red.set_stems(found.state.stems)
        case.notes.say(
            "start", "the host's cover and carbon" if initial.state == "host" else "the steady state"
        )
    else:
        case.notes.warn(
            "start", "bare ground, as initial.state is bare: the cover map only sets the mortality"
        )
    red.divide(*found.land)
    if initial.state != "bare" and isinstance(red, RedMosaic) and found.fields:
        red.plant_fields([own.stems for own in found.fields])
    return {"equilibrium_status": status_field(found.state)}


def mapped_mortality(case: Case) -> Floats | None:
    """The map of `initial.mortality`, if it is one, with the PFT's parameter wherever it has no value."""
    wanted = case.config.initial.mortality
    if isinstance(wanted, str):
        return None
    with concerning("initial.mortality"):
        mortality = case.maps.mortality(wanted, isinstance(case.demography(Red), RedMosaic))
    if (is_missing := np.isnan(mortality)).any():
        names = ", ".join(name for name, row in zip(case.pfts.names, is_missing, strict=True) if row.any())
        case.notes.warn(
            "mortality",
            f"the map has no value in {is_missing.any(axis=0).sum():,} cells ({names}), where "
            "baseline_mortality holds",
        )
    return np.where(is_missing, [[pft.baseline_mortality] for pft in case.demography(Red).pfts], mortality)


def status_field(state: SteadyState) -> Field:
    """What became of each PFT in each cell, for a file."""
    flags = tuple(status.name.lower() for status in Status)
    return Field(
        ("pft", "cell"), state.status.astype(np.float64), "", "What became of the steady state", flags
    )


def has_npp(case: Case) -> bool:
    """Whether the files, the config or a host give NPP before the first step."""
    return "npp" in case.inputs.streams or case.inputs.slots["npp"].any_held


def mean_forcing(case: Case) -> tuple[Floats, Floats]:
    """NPP less local litter [kg m-2 yr-1] and disturbance [yr-1], as means over the starting climate."""
    inputs, clock = case.inputs, case.clock
    year = clock.calendar.year_seconds
    if not has_npp(case):
        raise InputError(
            "a steady state needs NPP before the first step. Give forcing.path or forcing.constant.npp"
        )
    span, keys = year, ("npp", "local_litter", "disturbance")
    streams = [inputs.streams.get(key) for key in keys]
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
    npp, litter, disturbance = inputs.means(keys, span)
    if disturbance.any():
        case.notes.say("equilibrium", "it includes the mean disturbance, but for events that have a date")
    if any(event.classes and not (event.start or event.end) for event in case.config.forcing.disturbances):
        case.notes.warn(
            "equilibrium", "disturbance by class is not part of the steady state, so a run drifts from it"
        )
    return (npp - litter) * year, disturbance * year


def count_statuses(case: Case, state: SteadyState, meanings: Mapping[Status, str]) -> None:
    """Say in how many cells a steady state was found, and warn of each status that has one of `meanings`."""
    cells = state.status.shape[1]
    solved = int((state.status < Status.NO_GROWTH).all(axis=0).sum())
    case.notes.say("equilibrium", f"solved for every PFT in {solved:,} of {cells:,} cells")
    for status, meaning in meanings.items():
        flagged = state.status == status
        if flagged.any():
            names = ", ".join(name for name, row in zip(case.pfts.names, flagged, strict=True) if row.any())
            count = int(flagged.any(axis=0).sum())
            case.notes.warn(
                "equilibrium", f"{status.name.lower()} in {count:,} of {cells:,} cells ({names}): {meaning}"
            )
