"""Negative assimilate. It is carried, and repaid before plants grow; beyond a limit, plants die to pay it."""

import numpy as np

from dgvm_engine.arrays import Floats, ratio

CERTAIN_DEATH = 50.0
"""An exposure that nothing survives."""


def starvation(deficit: Floats, biomass: Floats, limit: Floats) -> Floats:
    """The exposure whose dead pay so much that the deficit left is `limit` of the biomass left.

    >>> float(np.exp(-starvation(np.array(6.0), np.array(10.0), np.array(0.2))).round(9))
    0.5
    """
    surviving = np.clip(ratio(biomass - deficit, (1 - limit) * biomass), np.exp(-CERTAIN_DEATH), 1.0)
    return np.where((deficit > 0) & (biomass > 0), -np.log(surviving), 0.0)


def repaid(deficit: Floats, before: Floats, after: Floats, limit: Floats) -> Floats:
    """The deficit that the dead of a month take with them, given the biomass `before` and `after` it.

    It is their own part, or as much as they can of what is over the limit. No PFT owes more than it has.
    """
    lost = np.maximum(before - after, 0.0)
    shares = deficit * ratio(lost, before), np.minimum(lost, deficit - limit * after), deficit - after
    return np.maximum.reduce(shares)
