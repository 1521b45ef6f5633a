"""The carbon budget of vegetation, which is the same for every scheme."""

from typing import NamedTuple

import numpy as np

from dgvm_engine.arrays import Floats
from dgvm_engine.jit import entry_kernel
from dgvm_engine.scheme import Outputs

TOLERANCE = 1e-10
"""The largest imbalance accepted in one cell and one call [kg m-2]."""
ROUNDING = 1e-13
"""What is accepted beyond that, relative to the carbon handled. It matters above 1,000 kg m-2."""


class BudgetError(RuntimeError):
    """A scheme has made or lost carbon. This is a fault in the model, never in its input."""


class Terms(NamedTuple):
    """Vegetation carbon and the fluxes that change it, by cell."""

    carbon: Floats
    npp: Floats
    local_litter: Floats
    demographic_litter: Floats
    removal: Floats


class CarbonBudget:
    """Holds a scheme to Δ carbon = (NPP − local litter − demographic litter − removal) × seconds."""

    def __init__(self, outputs: Outputs) -> None:
        self._now = Terms(*(outputs.total[name] for name in Terms._fields))
        self.initial_carbon = self._now.carbon.copy()
        self.ledger = Terms(self._now.carbon.copy(), *np.zeros((4, self._now.carbon.size)))
        """The carbon at the last check, and each flux summed over time [kg m-2]."""
        self.worst_imbalance = 0.0

    def check(self, seconds: float) -> None:
        """Book the fluxes of the last `seconds`."""
        worst, failed_cell = _book(self._now, self.ledger, seconds)
        if failed_cell >= 0:
            raise BudgetError(f"carbon is out of balance by {worst:.3g} kg m-2 in cell {failed_cell}")
        self.worst_imbalance = max(self.worst_imbalance, worst)


@entry_kernel
def _book(now: Terms, ledger: Terms, seconds: float) -> tuple[float, int]:
    worst = 0.0
    for cell in range(now.carbon.size):
        npp = now.npp[cell] * seconds
        local = now.local_litter[cell] * seconds
        demographic = now.demographic_litter[cell] * seconds
        removal = now.removal[cell] * seconds
        imbalance = abs(now.carbon[cell] - ledger.carbon[cell] - (npp - local - demographic - removal))
        handled = abs(now.carbon[cell]) + abs(npp) + abs(local) + abs(demographic)
        if not imbalance <= TOLERANCE + ROUNDING * handled:
            return imbalance, cell
        worst = max(worst, imbalance)
        ledger.carbon[cell] = now.carbon[cell]
        ledger.npp[cell] += npp
        ledger.local_litter[cell] += local
        ledger.demographic_litter[cell] += demographic
        ledger.removal[cell] += removal
    return worst, -1
