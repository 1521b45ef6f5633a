"""The grass layer: its day (eqs. 19, 23, 36), and the yearly change of the dominant grass."""

from dgvm_engine.arrays import Record
from dgvm_engine.jit import kernel, routine
from dgvm_engine.land.evaporation import MOLAR_VOLUME
from dgvm_engine.land.photosynthesis import GRAMS_PER_HOUR, layer_rate, leaf_on, optimal_lai
from dgvm_engine.land.soil_water import water_status
from dgvm_engine.land.weather import Day
from dgvm_engine.seib.climate import normal, recent_mean
from dgvm_engine.seib.state import Setup, Stand
from dgvm_engine.seib.tissues import (
    UNSTOCKED_DAYS,
    assimilate,
    flush,
    from_litter,
    grow_leaves,
    maintain,
    root_and_store,
    shed,
    soft_mass,
    to_litter,
    upkeep_on,
)

ACCLIMATION_RANGE = 20.0
"""How far above its lowest a grass's best temperature can be [K] (A30)."""
THIRST_DAYS = 365
"""For so many days in leaf a grass remembers its want of water."""


@kernel
def best_temperature(kind: Record, grass: Record, plot: Record, today: float) -> float:
    """The mean temperature of its growing seasons, within its range."""
    usual = normal(grass.growing_temperatures, plot) if plot.years else today
    return min(max(usual, kind.best_temperature), kind.best_temperature + ACCLIMATION_RANGE)


@routine
def live_a_day(setup: Setup, stand: Stand, pft: int, day: Day, par: float, slant: float) -> None:
    """Take one grass through a day under the `par` that trees let through. eK is EK × `slant` (eq. 14)."""
    plot, kind, grass, tally = stand.plot, setup.kinds[pft], stand.populations[pft], stand.tallies[pft]
    rules, extinction = setup.rules[0], kind.light_extinction * slant
    status = water_status(plot.water, stand.site, day.soil_temperature, kind.deep_roots)
    leaf = leaf_on(day, kind, par, status, best_temperature(kind, grass, plot, day.temperature))
    upkeep = upkeep_on(day, kind, grass)
    best = optimal_lai(leaf, par, extinction, day.sun.hours, upkeep.leaf_cost / kind.specific_leaf_area)
    grass.optimal_lai[(plot.days - 1) % grass.optimal_lai.size] = best
    grass.streak = max(grass.streak, 0) + 1 if best > 0.0 else min(grass.streak, 0) - 1

    lai = grass.leaf * kind.specific_leaf_area / grass.ground
    rate = layer_rate(leaf, par, extinction, lai)
    gpp = GRAMS_PER_HOUR * day.sun.hours * rate * grass.ground
    assimilate(grass, tally, gpp)
    plot.year_gpp += gpp
    share = grass.ground / setup.side**2
    grass.conductance = (kind.stomatal_minimum * lai + leaf.opening * rate) * share * MOLAR_VOLUME

    lost = rules.starvation * maintain(grass, kind, tally, upkeep, 0.0)
    shed(grass, plot, tally, upkeep.leaf_turnover + lost, upkeep.root_turnover + lost)
    if grass.in_leaf:
        grass.thirst += (1.0 - status - grass.thirst) / THIRST_DAYS
        target = recent_mean(grass.optimal_lai, plot.days, 7) * (1.0 - grass.thirst) ** rules.grass_thrift
        target *= grass.ground / kind.specific_leaf_area
        flush(grass, kind, tally, grass.leaf < target)
        root_and_store(grass, kind, grass, tally)
        grow_leaves(grass, kind, tally, target)
        if grass.phase_days > UNSTOCKED_DAYS:
            # A sparse sward never has the stock to seed, and would hoard without end.
            kept = min(grass.available, max(rules.grass_seeding_stock * grass.ground - grass.stock, 0.0))
            to_litter(plot, tally, grass.available - kept)
            grass.available = kept

    least = rules.least_grass * grass.ground
    grass.leaf += from_litter(plot, tally, stand.tally, least * grass.in_leaf - grass.leaf)
    grass.root += from_litter(plot, tally, stand.tally, least - grass.root)
    grass.stock += from_litter(plot, tally, stand.tally, least - grass.stock)
    grass.leaf_area = grass.leaf * kind.specific_leaf_area


@routine
def switch_dominant(setup: Setup, stand: Stand) -> None:
    """Give the larger share of the ground, with what grows on it, to the grass with most NPP per m²."""
    holder = winner = -1
    grasses = stand.populations
    for pft in range(grasses.size):
        if grasses[pft].ground > 0.0:
            if holder < 0 or grasses[pft].ground > grasses[holder].ground:
                holder = pft
            if (
                winner < 0
                or grasses[pft].last_npp * grasses[winner].ground
                > grasses[winner].last_npp * grasses[pft].ground
            ):
                winner = pft
    if winner == holder:
        return
    old, new = grasses[holder], grasses[winner]
    handed_over = soft_mass(old) - soft_mass(new)
    stand.tallies[holder].demographic_litter += handed_over
    stand.tallies[winner].demographic_litter -= handed_over
    old.ground, new.ground = new.ground, old.ground
    old.leaf, new.leaf = new.leaf, old.leaf
    old.root, new.root = new.root, old.root
    old.stock, new.stock = new.stock, old.stock
    old.available, new.available = new.available, old.available
    for pft in (holder, winner):
        if not grasses[pft].in_leaf:
            shed(grasses[pft], stand.plot, stand.tallies[pft], 1.0, 0.0)
