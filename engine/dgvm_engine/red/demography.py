"""The monthly step of one PFT: recruitment, growth through the mass classes, and death.

Rates appear multiplied by Δt: `supply` is P Δt, `growth` is g0 Δt and `hazard` is γ Δt.
"""

from typing import NamedTuple

from dgvm_engine.host.deficit import deficit_of_dead, excess_deficit
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Cells, Lanes, anywhere, maximum, minimum, plus_product, spread, where
from dgvm_engine.red.shrinking import shrink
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
def class_hazard(state: State, pft: int, size: int, cells: Cells) -> Lanes:
    """What the disturbance of one class adds to its PFT's γ Δt (eq. 9)."""
    return minimum(state.exposure_by_size[pft, size, cells], MOST_SUBSTEPS)


@kernel
def stable_share(
    traits: Traits, state: State, settings: Settings, pft: int, cells: Cells, growth: Lanes, hazard: Lanes
) -> Lanes:
    """The largest share of the step, up to 1, in which no class loses more plants than it has."""
    turnover = growth * traits.pft[pft].fastest_promotion
    if settings.disturbed_by_size:
        for size in range(traits.pft[pft].classes):
            leaving = growth * traits.plant[pft, size].promotion
            turnover = maximum(turnover, leaving + class_hazard(state, pft, size, cells))
    turnover += hazard
    return 1.0 / maximum(turnover, 1.0) if anywhere(turnover > 1.0) else spread(1.0)


class Moved(NamedTuple):
    """The carbon [kg m-2] that a step or sub-step loses or adds, and the crown cover that it leaves."""

    felled_carbon: Lanes
    """The carbon of the plants killed by disturbance of their class."""
    outgrown_carbon: Lanes
    """The growth of the top class (eq. 13, third term)."""
    planted_carbon: Lanes
    """What it cost to keep the minimum cover."""
    cover: Lanes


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
    pft_traits = traits.pft[pft]
    growth, surviving, leaving = growth * share, 1.0 - hazard * share, seedlings * share
    felled_carbon, cover, count = spread(0.0), spread(0.0), spread(0.0)
    for size in range(pft_traits.classes):
        plant, count, arriving = traits.plant[pft, size], state.stems[pft, size, cells], leaving
        leaving = count * (growth * plant.promotion)
        remaining = plus_product(arriving - leaving, count, surviving)
        if settings.disturbed_by_size:
            felled = count * (class_hazard(state, pft, size, cells) * share)
            remaining -= felled
            felled_carbon += felled * plant.mass
        remaining = where(remaining > NEGLIGIBLE_STEMS, remaining, 0.0)
        state.stems[pft, size, cells] = remaining
        if size > 0:
            cover = plus_product(cover, remaining, plant.crown_area)

    outgrown_carbon = count * growth * traits.plant[pft, pft_traits.classes - 1].growth
    smallest, fewest = (
        state.stems[pft, 0, cells],
        (pft_traits.minimum_cover * state.room[cells] - cover) * pft_traits.seedlings_per_cover,
    )
    topped_up = where(share > 0.0, maximum(smallest, fewest), smallest)
    state.stems[pft, 0, cells] = topped_up
    cover = plus_product(cover, topped_up, pft_traits.seedling_crown_area)
    return Moved(felled_carbon, outgrown_carbon, (topped_up - smallest) * pft_traits.seedling_mass, cover)


@kernel
def monthly_step(
    traits: Traits, state: State, settings: Settings, pft: int, cells: Cells, gap: Lanes, years: float
) -> tuple[Lanes, Lanes, Lanes]:
    """Spend the assimilate gathered over `years`. Returns demographic litter [kg m-2] (eq. 13), the part of
    that which is of grown plants, and cover.

    The loop runs once, as exactly eq. 12, unless that would make a density negative.
    """
    pft_traits = traits.pft[pft]
    supply = maximum(state.assimilate[pft, cells], 0.0)
    deficit = supply - state.assimilate[pft, cells]
    hazard = state.mortality[pft, cells] * years
    if settings.disturbed:
        hazard += state.exposure[pft, cells]
    hazard = minimum(hazard, MOST_SUBSTEPS)
    seedlings = recruits(supply, gap, pft_traits.seed_fraction, pft_traits.seedling_mass)
    litter = shaded_seed(supply, gap, pft_traits.seed_fraction)

    biomass, weight = biomass_and_growth_weight(traits, state.stems, pft, cells)
    if anywhere(deficit > pft_traits.deficit_limit * biomass):
        excess = where(
            deficit > pft_traits.deficit_limit * biomass,
            excess_deficit(deficit, biomass, pft_traits.deficit_limit),
            0.0,
        )
        litter -= shrink(traits, state.stems, pft, cells, excess)
        deficit -= excess
        biomass, weight = biomass_and_growth_weight(traits, state.stems, pft, cells)

    fastest_growth = MOST_SUBSTEPS / max(pft_traits.fastest_promotion, 1e-9)
    remaining, of_plants = spread(1.0), spread(0.0)
    while True:
        growth = maximum(seedling_growth(supply, weight, pft_traits.seed_fraction), 0.0)
        unused = spread(0.0)
        if anywhere(growth > fastest_growth):
            unused = where(
                growth > fastest_growth,
                (1.0 - pft_traits.seed_fraction) * supply - fastest_growth * weight,
                0.0,
            )
            growth = minimum(growth, fastest_growth)
        share = minimum(stable_share(traits, state, settings, pft, cells, growth, hazard), remaining)
        moved = move_plants(traits, state, settings, pft, cells, share, seedlings, growth, hazard)
        dead = plus_product(moved.felled_carbon, biomass, hazard * share)  # eq. 13, second term
        if anywhere(deficit > 0.0):
            written_off = deficit_of_dead(deficit, dead, biomass)
            deficit -= written_off
            dead -= written_off
        litter += dead + moved.outgrown_carbon + unused * share - moved.planted_carbon
        of_plants += dead + moved.outgrown_carbon
        remaining -= share
        if not anywhere(remaining > 0.0):
            break
        biomass, weight = biomass_and_growth_weight(traits, state.stems, pft, cells)

    state.assimilate[pft, cells] = 0.0 - deficit
    return litter, of_plants, moved.cover
