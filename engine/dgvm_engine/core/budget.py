"""The budgets that the model checks after every call, which are the same for every scheme."""

from collections.abc import Mapping, Sequence

import numpy as np

from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.numerics.jit import entry_kernel, machine_code
from dgvm_engine.scheme import Outputs

TOLERANCE = 1e-10
"""The largest imbalance accepted in one cell and one call [kg m-2]."""
ROUNDING = 1e-13
"""What is accepted beyond that, relative to the amounts handled. It matters above 1,000 kg m-2."""
MOST_TERMS = 9
_MAY_OWE = "carbon"
"""The one stock that may be negative: until their next step, plants can owe more than they weigh."""

_BUDGETS = {
    "Vegetation carbon": ("carbon", "+npp -local_litter -demographic_litter -removal"),
    "Ecosystem carbon": (
        "carbon litter_carbon soil_carbon",
        "+npp +seed_input +litter_overdraft -soil_respiration -fire_emission -harvest",
    ),
    "Water": ("canopy_water soil_water snow", "+precipitation +host_water -evapotranspiration -runoff"),
    "Nitrogen": ("plant_nitrogen soil_nitrogen mineral_nitrogen", "+nitrogen_input -nitrogen_loss"),
    "Area": ("area", ""),
    "Wood products": ("product_carbon", "+product_input -product_decay"),
}
"""The stocks of each budget, and the fluxes in and out. A scheme has it if it has the last stock."""


class BudgetError(RuntimeError):
    """A scheme has made or lost something. This is a fault in the model, never in its input."""


class Budget:
    """A conservation check: the sum of some stocks must change by exactly the fluxes in and out."""

    def __init__(
        self, title: str, total: Mapping[str, Floats], stocks: Sequence[str], signs: Mapping[str, int]
    ) -> None:
        self.title, self.units = title, "kg m-2" if signs else "m2 m-2"
        words = (f"{'+' if sign > 0 else '−'} {key.replace('_', ' ')}" for key, sign in signs.items())
        self.labels = "at the start", *(word.replace("npp", "NPP") for word in words), "= at the end"
        terms = [total[key] for key in (*stocks, *signs)]
        self._stocks = {key: total[key] for key in stocks if key != _MAY_OWE}
        first = int(stocks[0] == _MAY_OWE)
        self.ledger = np.zeros((len(self.labels) + 1, terms[0].size))
        """By cell: a row for each label, with fluxes summed over time, and last the largest imbalance."""
        self.ledger[0] = self.ledger[-2] = sum(terms[: len(stocks)])
        padded = (*terms, *terms[:1] * (MOST_TERMS - len(terms)))  # so that one kernel serves all
        self._arguments = (
            padded,
            (first, len(stocks)),
            np.array(list(signs.values()), np.float64),
            self.ledger,
        )
        self._book = machine_code(_book, *self._arguments, 0.0)

    def check(self, seconds: float) -> None:
        """Book the fluxes of the last `seconds`. An imbalance or a negative stock raises `BudgetError`."""
        if (cell := self._book(*self._arguments, seconds)) >= 0:
            for key, stock in self._stocks.items():
                if stock[cell] < -TOLERANCE:
                    raise BudgetError(
                        f"{key.replace('_', ' ')} is {stock[cell]:.3g} {self.units} in cell {cell}"
                    )
            miss = f"{self.ledger[-1, cell]:.3g} {self.units}"
            raise BudgetError(f"{self.title.lower()} is out of balance by {miss} in cell {cell}")


@entry_kernel
def _book(
    terms: tuple[Floats, ...], counts: tuple[int, int], signs: Floats, ledger: Floats, seconds: float
) -> int:
    """Returns the first cell that is out of balance or has a negative stock, or −1.

    `counts` are those of the stocks that may be negative, which come first, and of all stocks.
    """
    owing, stocks = counts
    for cell in range(ledger.shape[1]):
        stock = 0.0
        for k in range(stocks):
            stock += terms[k][cell]
            if k >= owing and terms[k][cell] < -TOLERANCE:
                return cell
        imbalance, handled = stock - ledger[-2, cell], abs(stock)
        for k in range(signs.size):
            amount = terms[stocks + k][cell] * seconds
            imbalance, handled = imbalance - signs[k] * amount, handled + abs(amount)
            ledger[1 + k, cell] += amount
        ledger[-2, cell], ledger[-1, cell] = stock, max(abs(imbalance), ledger[-1, cell])
        if not abs(imbalance) <= TOLERANCE + ROUNDING * handled:
            return cell
    return -1


def budgets(outputs: Outputs) -> list[Budget]:
    """The budget of vegetation carbon, and each of the others for which a scheme has the stocks."""
    found, total = [], outputs.total
    for title, (stocks, fluxes) in _BUDGETS.items():
        if stocks.split()[-1] in total:
            signs = {flux[1:]: int(f"{flux[0]}1") for flux in fluxes.split() if flux[1:] in total}
            found.append(Budget(title, total, [key for key in stocks.split() if key in total], signs))
    return found
