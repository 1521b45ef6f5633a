"""When each deciduous PFT puts out its leaves, and when it drops them."""

import math

from dgvm_engine.arrays import Record
from dgvm_engine.jit import kernel, routine
from dgvm_engine.land.weather import Day
from dgvm_engine.seib.climate import recent_mean
from dgvm_engine.seib.parameters import Phenology
from dgvm_engine.seib.state import Setup, Stand
from dgvm_engine.seib.tissues import FLUSH_DAYS, from_litter, shed

SHORTEST_PHASE = 60
"""[d]. Only grass may end its dormancy sooner."""
RAINGREEN_STATUS = 0.5
LARCH_FROST = -5.0
GRASS_STREAK = 7


@kernel
def _days_above(plot: Record, temperature: float, length: int) -> int:
    count = 0
    for back in range(min(length, plot.days)):
        count += plot.recent_temperature[(plot.days - 1 - back) % plot.recent_temperature.size] > temperature
    return count


@kernel
def spring_has_come(plot: Record, latitude: float) -> bool:
    """The harder the winter, the less warmth it takes (Botta et al. 2000); within a window of 100 days."""
    into_window = plot.last_season_day - 30.0 - abs(latitude)
    is_warm = plot.spring_warmth > -68.0 + 638.0 * math.exp(-0.01 * plot.chill_days)
    return 0.0 <= into_window < 102.0 and (is_warm or into_window >= 100.0)


@kernel
def wants_leaves(phenology: int, plot: Record, population: Record, latitude: float) -> bool:
    """Whether a dormant PFT starts its season."""
    if phenology == Phenology.grass.value:
        return population.streak >= GRASS_STREAK
    if population.phase_days < SHORTEST_PHASE:
        return False
    if phenology == Phenology.raingreen.value:
        return recent_mean(plot.recent_status, plot.days, 10) > RAINGREEN_STATUS
    if phenology == Phenology.larch.value:
        return _days_above(plot, LARCH_FROST, 60) > 15
    return spring_has_come(plot, latitude)


@kernel
def wants_rest(phenology: int, plot: Record, population: Record, day: Day) -> bool:
    """Whether a PFT in leaf ends its season."""
    if population.phase_days < SHORTEST_PHASE or phenology == Phenology.evergreen.value:
        return False
    if phenology == Phenology.grass.value:
        return population.streak <= -GRASS_STREAK
    if phenology == Phenology.raingreen.value:
        return recent_mean(plot.recent_status, plot.days, 10) < RAINGREEN_STATUS
    if phenology == Phenology.larch.value:
        return _days_above(plot, LARCH_FROST, 7) == 0
    if phenology == Phenology.boreal_summergreen.value:
        return day.soil_temperature <= 2.0
    lately = recent_mean(plot.recent_temperature, plot.days, 10)
    return lately <= 9.0 or lately <= recent_mean(plot.coldest, plot.years, 10) + 5.0


@kernel
def _drop_leaves(plant: Record, stand: Stand, pft: int, least_stock: float) -> None:
    shed(plant, stand.plot, stand.tallies[pft], 1.0, 0.0)
    plant.stock += from_litter(stand.plot, stand.tallies[pft], stand.tally, least_stock - plant.stock)


@routine
def switch_season(setup: Setup, stand: Stand, pft: int) -> None:
    """Start a PFT's growing season, or end it."""
    population, least_stock = stand.populations[pft], setup.kinds[pft].least_stock
    population.in_leaf, population.phase_days = 1 - population.in_leaf, 0
    population.flush_days = FLUSH_DAYS
    # A dormant grass has no leaves to drop. Its stock is made up as it starts, too: from its seed.
    _drop_leaves(population, stand, pft, least_stock * population.ground)
    for tree in stand.trees[: stand.plot.trees]:
        if tree.pft == pft:
            tree.flush_days = FLUSH_DAYS
            if not population.in_leaf:
                _drop_leaves(tree, stand, pft, least_stock)


@routine
def follow_seasons(setup: Setup, stand: Stand, day: Day) -> None:
    """Take every PFT through one day of its phenology."""
    for pft in range(setup.kinds.size):
        kind, population = setup.kinds[pft], stand.populations[pft]
        if (
            wants_rest(kind.phenology, stand.plot, population, day)
            if population.in_leaf
            else wants_leaves(kind.phenology, stand.plot, population, stand.site.latitude)
        ):
            switch_season(setup, stand, pft)
        population.phase_days += 1
        population.days_in_leaf += population.in_leaf
        population.warmth_in_leaf += population.in_leaf * day.temperature
        population.heat += max(day.temperature - kind.heat_limit, 0.0)
