"""Budgets summed over the land."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bmi_dgvm.simulation.model import Model


class BudgetTotal(NamedTuple):
    """One budget, summed over some cells by their area."""

    title: str
    area: float
    amounts: dict[str, float]
    """Each term of the budget times the area."""
    worst_imbalance: float


def totals(model: Model) -> list[BudgetTotal]:
    """Each budget of a model, from its start until now."""
    areas = model.case.grid.areas()
    return [
        BudgetTotal(
            f"{budget.title} budget [{budget.units}]",
            float(areas.sum()),
            dict(zip(budget.labels, (budget.ledger[:-1] @ areas).tolist(), strict=True)),
            float(budget.ledger[-1].max()),
        )
        for budget in model.budgets
    ]


def added(parts: Sequence[Sequence[BudgetTotal]]) -> list[BudgetTotal]:
    """The budgets of several sets of cells together."""
    return [
        BudgetTotal(
            alike[0].title,
            sum(total.area for total in alike),
            {label: float(np.sum([total.amounts[label] for total in alike])) for label in alike[0].amounts},
            max(total.worst_imbalance for total in alike),
        )
        for alike in zip(*parts, strict=True)
    ]
