"""Fire (eqs. 39, 40; Thonicke et al. 2001). It burns the whole plot, and never two years running."""

import math

from dgvm_engine.jit import kernel, routine
from dgvm_engine.land.parameters import CARBON_FRACTION
from dgvm_engine.randomness import draw
from dgvm_engine.seib.mortality import fell
from dgvm_engine.seib.phenology import switch_season
from dgvm_engine.seib.state import Setup, Stand
from dgvm_engine.seib.tissues import FLUSH_DAYS, from_litter, soft_mass

BURNED_SHARE = 0.5
"""Of the litter, and of the trunks of the trees that die."""


@kernel
def fire_chance(season: float) -> float:
    """In a year of which the share `season` could burn (eq. 39)."""
    x = season - 1.0
    return season * math.exp(x / (0.45 * x**3 + 2.83 * x**2 + 2.96 * x + 1.04))


@routine
def note_dryness(setup: Setup, stand: Stand, wetness: float) -> None:
    """Add a day to eq. 40, given the saturation of the top layer."""
    wood = grass = 0.0
    for tree in stand.trees[: stand.plot.trees]:
        wood += tree.trunk + tree.leaf
    for population in stand.populations:
        grass += population.leaf
    woody, rules = wood / (wood + grass) if wood > 0.0 else 0.0, setup.rules[0]
    extinction = woody * rules.wood_extinction_moisture + (1.0 - woody) * rules.grass_extinction_moisture
    stand.plot.year_fire_days += math.exp(-math.pi * (wetness / extinction) ** 2)


@routine
def ignites(setup: Setup, stand: Stand) -> bool:
    """Whether the plot burns this year."""
    plot, fuel = stand.plot, stand.plot.litter
    for tree in stand.trees[: plot.trees]:
        fuel += soft_mass(tree) + tree.trunk
    for population in stand.populations:
        fuel += soft_mass(population)
    has_fuel = fuel * CARBON_FRACTION / 1000.0 >= setup.rules[0].least_fuel * setup.side**2
    strikes = draw(stand.site.key, plot) < fire_chance(plot.year_fire_days / plot.year_days)
    return setup.has_fire and has_fuel and strikes and not plot.burned


@routine
def burn(setup: Setup, stand: Stand) -> None:
    """Burn all leaves and half the litter, and kill the trees that do not survive."""
    plot = stand.plot
    stand.tally.fires += 1.0
    stand.tally.burned_litter += BURNED_SHARE * plot.litter
    plot.litter *= 1.0 - BURNED_SHARE
    for number in range(plot.trees - 1, -1, -1):
        tree = stand.trees[number]
        tally = stand.tallies[tree.pft]
        tally.removal += tree.leaf
        tree.leaf, tree.flush_days = 0.0, FLUSH_DAYS
        if draw(stand.site.key, plot) >= setup.kinds[tree.pft].fire_survival:
            tally.removal += BURNED_SHARE * tree.trunk
            tree.trunk *= 1.0 - BURNED_SHARE
            fell(stand, number)
    for pft in range(setup.kinds.size):
        population, kind, tally = stand.populations[pft], setup.kinds[pft], stand.tallies[pft]
        tally.removal += population.leaf
        population.leaf = 0.0
        population.stock += from_litter(
            plot, tally, stand.tally, kind.least_stock * population.ground - population.stock
        )
        if kind.phenology and population.in_leaf:
            switch_season(setup, stand, pft)
