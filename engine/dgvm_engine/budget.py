"""The budgets that the model checks after every call, which are the same for every scheme."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dgvm_engine.arrays import Floats
from dgvm_engine.jit import entry_kernel, machine_code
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
        self._book = machine_code(_book, self._now, self.ledger, 0.0)

    def check(self, seconds: float) -> None:
        """Book the fluxes of the last `seconds`."""
        worst, failed_cell = self._book(self._now, self.ledger, seconds)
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


class Balance:
    """Holds some stocks to the fluxes that change their sum."""

    def __init__(
        self, title: str, total: Mapping[str, Floats], stocks: Sequence[str], signs: Mapping[str, int]
    ) -> None:
        self.title, self._total, self._stocks, self._signs = title, total, stocks, signs
        self.units = "kg m-2" if signs else "m2 m-2"
        self.initial = self.stock = np.sum([total[key] for key in stocks], axis=0)
        self._sums = np.zeros((len(signs), self.stock.size))
        self.worst_imbalance = 0.0

    def check(self, seconds: float) -> None:
        """Book the fluxes of the last `seconds`."""
        stock = np.sum([self._total[key] for key in self._stocks], axis=0)
        amounts = np.array([self._total[key] for key in self._signs]).reshape(self._sums.shape) * seconds
        imbalance = np.abs(stock - self.stock - np.fromiter(self._signs.values(), float) @ amounts)
        if not (imbalance <= TOLERANCE + ROUNDING * (stock + np.abs(amounts).sum(axis=0))).all():
            cell = int(np.argmax(imbalance))
            raise BudgetError(
                f"{self.title.lower()} is out of balance by {imbalance[cell]:.3g} {self.units} in cell {cell}"
            )
        self.stock, self._sums = stock, self._sums + amounts
        self.worst_imbalance = max(self.worst_imbalance, float(imbalance.max()))

    def terms(self) -> dict[str, Floats]:
        """Each flux summed over time [kg m-2], under its sign and name."""
        labels = (f"{'+' if sign > 0 else '−'} {key.replace('_', ' ')}" for key, sign in self._signs.items())
        return dict(zip(labels, self._sums, strict=True))


_BALANCES: tuple[tuple[str, tuple[str, ...], dict[str, int]], ...] = (
    (
        "Ecosystem carbon",
        ("carbon", "litter_carbon", "soil_carbon"),
        {"npp": 1, "seed_input": 1, "soil_respiration": -1, "fire_emission": -1, "harvest": -1},
    ),
    (
        "Water",
        ("soil_water", "snow"),
        {"precipitation": 1, "host_water": 1, "evapotranspiration": -1, "runoff": -1},
    ),
    (
        "Nitrogen",
        ("plant_nitrogen", "soil_nitrogen", "mineral_nitrogen"),
        {"nitrogen_input": 1, "nitrogen_loss": -1},
    ),
    ("Area", ("area",), {}),
)


def balances(outputs: Outputs) -> list[Balance]:
    """The further budgets of a scheme that has its own soil, nitrogen or patches."""
    return [
        Balance(
            title, outputs.total, stocks, {key: sign for key, sign in signs.items() if key in outputs.total}
        )
        for title, stocks, signs in _BALANCES
        if stocks[-1] in outputs.total
    ]
