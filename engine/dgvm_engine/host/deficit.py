"""Negative assimilate, which the papers leave open.

A PFT carries it as a deficit, and repays that before it grows or seeds. Beyond a limit, which is a share of
its biomass, the plants pay: RED's shrink, and SEIB's and ED's die. All amounts are carbon [kg m-2].
"""

import numpy as np

from dgvm_engine.numerics.arrays import Floats, ratio
from dgvm_engine.numerics.jit import equation
from dgvm_engine.numerics.lanes import Lanes, maximum, minimum

CERTAIN_DEATH = 50.0
"""An exposure to mortality (rate × time) that nothing survives."""


@equation
def excess_deficit(deficit: Lanes, biomass: Lanes, limit: Lanes | float) -> Lanes:
    """The carbon that plants must give up so that the deficit left is `limit` of the biomass left."""
    return minimum(maximum(deficit - limit * biomass, 0.0) * (1.0 / (1.0 - limit)), deficit)


@equation
def deficit_of_dead(deficit: Lanes, dead: Lanes, biomass: Lanes) -> Lanes:
    """The part of a deficit that dies with `dead` of the `biomass`: the dead were short of carbon too."""
    return deficit * minimum(maximum(dead / biomass, 0.0), 1.0)


def starvation_exposure(deficit: Floats, biomass: Floats, limit: Floats) -> Floats:
    """The exposure to mortality (rate × time) whose dead are the `excess_deficit`.

    >>> float(np.exp(-starvation_exposure(np.array(6.0), np.array(10.0), np.array(0.2))).round(9))
    0.5
    """
    dying = ratio(excess_deficit(deficit, biomass, limit), biomass)
    return 0.0 - np.log(np.maximum(1.0 - dying, np.exp(-CERTAIN_DEATH)))


def deficit_repaid(deficit: Floats, before: Floats, after: Floats, limit: Floats) -> Floats:
    """The deficit that the dead of a month take with them, given the biomass `before` and `after` it.

    It is their own part, or as much as they can of what is over the limit. No PFT owes more than it has.
    """
    dead = np.maximum(before - after, 0.0)
    their_part = deficit_of_dead(deficit, dead, np.where(before > 0, before, np.inf))
    return np.maximum.reduce([their_part, np.minimum(dead, deficit - limit * after), deficit - after])


def above_ground(of_plants: Floats, carbon: Floats) -> Floats:
    """The plants' carbon above ground, as far as the vegetation's `carbon` less its deficit amounts to it."""
    return np.minimum(of_plants, np.maximum(carbon, 0.0))
