"""The monthly step of one PFT: recruitment, growth through the mass classes, and death.

Rates appear multiplied by Δt: `supply` is P Δt, `growth` is g0 Δt and `hazard` is γ Δt.
"""

from typing import NamedTuple

from dgvm_engine.jit import kernel
from dgvm_engine.lanes import Cells, Lanes, anywhere, maximum, minimum, spread, where
from dgvm_engine.red.deficit import excess_deficit, shrink
from dgvm_engine.red.stand import biomass_and_growth_weight
from dgvm_engine.red.state import Settings, State
from dgvm_engine.red.traits import Traits

MOST_SUBSTEPS = 1000.0
"""Growth and mortality are each held to what this many sub-steps can carry, so that a step always ends."""
NEGLIGIBLE_STEMS = 1e-200
"""Smaller densities become zero [m-2], because processors are slow on subnormal numbers."""


@kernel
def recruits(supply: Lanes, gap: Lanes, seed_fraction: float, seedling_mass: float) -> Lanes:
    """F_0 Δt, the seedlings that establish [m-2] (eq. 6)."""
    return seed_fraction / seedling_mass * supply * gap


@kernel
def shaded_seed(supply: Lanes, gap: Lanes, seed_fraction: float) -> Lanes:
    """The carbon of seedlings that find no gap [kg m-2] (eq. 13, first term)."""
    return seed_fraction * supply * (1.0 - gap)


@kernel
def seedling_growth(supply: Lanes, growth_weight: Lanes, seed_fraction: float) -> Lanes:
    """g0 Δt, the growth of a plant in class 0 [kg] (eq. 11)."""
    return (1.0 - seed_fraction) * supply / growth_weight


@kernel
def class_hazard(state: State, settings: Settings, pft: int, size: int, cells: Cells, hazard: Lanes) -> Lanes:
    """γ_i Δt: the PFT's hazard and the disturbance of this class (eq. 9)."""
    if settings.disturbed_by_size:
        return minimum(hazard + state.exposure_by_size[pft, size, cells], MOST_SUBSTEPS)
    return hazard


@kernel
def stable_share(
    traits: Traits, state: State, settings: Settings, pft: int, cells: Cells, growth: Lanes, hazard: Lanes
) -> Lanes:
    """The largest share of the step, up to 1, in which no class loses more plants than it has."""
    turnover = growth * traits.pft[pft].fastest_promotion + hazard
    if settings.disturbed_by_size:
        turnover = spread(0.0)
        for size in range(traits.pft[pft].classes):
            dying = class_hazard(state, settings, pft, size, cells, hazard)
            turnover = maximum(turnover, growth * traits.plant[pft, size].promotion + dying)
    return 1.0 / maximum(turnover, 1.0) if anywhere(turnover > 1.0) else spread(1.0)


class Moved(NamedTuple):
    """What a step or sub-step leaves behind."""

    dead_carbon: Lanes
    """Eq. 13, second term."""
    outgrown_carbon: Lanes
    """The growth of the top class (eq. 13, third term)."""
    planted_carbon: Lanes
    """What it cost to keep the minimum cover."""
    cover: Lanes


@kernel
def survivors(count: Lanes, leaving: Lanes, dying: Lanes, arriving: Lanes) -> Lanes:
    """N_i after the step (eq. 12)."""
    remaining = count + arriving - (leaving + dying)
    return where(remaining > NEGLIGIBLE_STEMS, remaining, 0.0)


@kernel
def move_plants(
    traits: Traits,
    state: State,
    settings: Settings,
    pft: int,
    cells: Cells,
    share: Lanes,
    seedlings: Lanes,
    growth: Lanes,
    hazard: Lanes,
) -> Moved:
    """Apply eq. 12 over a `share` of the step, then top up class 0 to the minimum cover."""
    kind, plant = traits.pft[pft], traits.plant[pft, 0]
    growth = growth * share
    count = state.stems[pft, 0, cells]
    leaving = count * (growth * plant.promotion)
    dying = count * (class_hazard(state, settings, pft, 0, cells, hazard) * share)
    smallest = survivors(count, leaving, dying, seedlings * share)
    dead_carbon, cover = dying * plant.mass, spread(0.0)
    for size in range(1, kind.classes):
        plant, count, arriving = traits.plant[pft, size], state.stems[pft, size, cells], leaving
        leaving = count * (growth * plant.promotion)
        dying = count * (class_hazard(state, settings, pft, size, cells, hazard) * share)
        remaining = survivors(count, leaving, dying, arriving)
        state.stems[pft, size, cells] = remaining
        dead_carbon += dying * plant.mass
        cover += remaining * plant.crown_area

    fewest = (kind.minimum_cover - cover) * (1.0 / kind.seedling_crown_area)
    topped_up = where(share > 0.0, maximum(smallest, fewest), smallest)
    state.stems[pft, 0, cells] = topped_up
    return Moved(
        dead_carbon,
        count * growth * plant.growth,
        (topped_up - smallest) * kind.seedling_mass,
        cover + topped_up * kind.seedling_crown_area,
    )


@kernel
def monthly_step(
    traits: Traits, state: State, settings: Settings, pft: int, cells: Cells, gap: Lanes, years: float
) -> tuple[Lanes, Lanes]:
    """Spend the assimilate gathered over `years`. Returns demographic litter [kg m-2] (eq. 13) and cover.

    The loop runs once, as exactly eq. 12, unless that would make a density negative.
    """
    kind = traits.pft[pft]
    supply = maximum(state.assimilate[pft, cells], 0.0)
    deficit = supply - state.assimilate[pft, cells]
    hazard = state.mortality[pft, cells] * years
    if settings.disturbed:
        hazard += state.exposure[pft, cells]
    hazard = minimum(hazard, MOST_SUBSTEPS)
    seedlings = recruits(supply, gap, kind.seed_fraction, kind.seedling_mass)
    litter = shaded_seed(supply, gap, kind.seed_fraction)

    biomass, weight = biomass_and_growth_weight(traits, state.stems, pft, cells)
    excess = excess_deficit(deficit, biomass, kind.deficit_limit)
    if anywhere(excess > 0.0):
        litter -= shrink(traits, state.stems, pft, cells, excess)
        deficit -= excess
        biomass, weight = biomass_and_growth_weight(traits, state.stems, pft, cells)

    fastest_growth = MOST_SUBSTEPS / max(kind.fastest_promotion, 1e-9)
    remaining = spread(1.0)
    while True:
        growth = maximum(seedling_growth(supply, weight, kind.seed_fraction), 0.0)
        unused = where(
            growth > fastest_growth, (1.0 - kind.seed_fraction) * supply - fastest_growth * weight, 0.0
        )
        growth = minimum(growth, fastest_growth)
        share = minimum(stable_share(traits, state, settings, pft, cells, growth, hazard), remaining)
        moved = move_plants(traits, state, settings, pft, cells, share, seedlings, growth, hazard)
        dead = moved.dead_carbon
        if anywhere(deficit > 0.0):  # the dead were short of carbon too, and take their part of the deficit
            written_off = deficit * minimum(maximum(dead / biomass, 0.0), 1.0)
            deficit -= written_off
            dead -= written_off
        litter += dead + moved.outgrown_carbon + unused * share - moved.planted_carbon
        remaining -= share
        if not anywhere(remaining > 0.0):
            break
        biomass, weight = biomass_and_growth_weight(traits, state.stems, pft, cells)

    state.assimilate[pft, cells] = 0.0 - deficit
    return litter, moved.cover
