"""Budgets summed over the land."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bmi_dgvm.model import Model


class Total(NamedTuple):
    """One budget of some cells."""

    title: str
    area: float
    amounts: dict[str, float]
    """Each term times that area."""
    worst_imbalance: float


def totals(model: Model) -> list[Total]:
    """Those of a model so far."""
    areas = model.case.grid.areas()
    return [
        Total(
            f"{budget.title} budget [{budget.units}]",
            float(areas.sum()),
            dict(zip(budget.labels, (budget.ledger[:-1] @ areas).tolist(), strict=True)),
            float(budget.ledger[-1].max()),
        )
        for budget in model.budgets
    ]


def added(parts: Sequence[Sequence[Total]]) -> list[Total]:
    """The budgets of several sets of cells together."""
    return [
        Total(
            own[0].title,
            sum(total.area for total in own),
            {label: float(np.sum([total.amounts[label] for total in own])) for label in own[0].amounts},
            max(total.worst_imbalance for total in own),
        )
        for own in zip(*parts, strict=True)
    ]
