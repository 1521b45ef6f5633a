"""Numbers such as −99.9 and 999.9, which stand for missing values in one site's record."""

import re
from collections.abc import Sequence

import numpy as np

from bmi_dgvm.core.variables.variable import Variable
from dgvm_engine.numerics.arrays import Floats

_NINES = re.compile(r"-9+(\.9*)?|99+(\.9*)?|-?3276[78]")
FEWEST_REPEATS = 3
FEWEST_DISTINCT = 20
"""With fewer different values than this, a record has no spread by which to judge an outlier."""


def missing_codes(values: Floats, variable: Variable) -> list[float]:
    """The values that are codes: those at either end of the record's range that stand apart from the rest.

    A code is written with nines, or else is repeated and very far out. 99.9 mm of rain, 99% humidity and
    −9.9 °C are weather.
    """
    distinct, counts = (list(part) for part in np.unique(values[~np.isnan(values)], return_counts=True))
    codes = []
    for end, inner in ((0, 1), (-1, -2)):
        while len(distinct) > 1:
            # Several codes may lie beyond the weather, and must not count towards its spread.
            rest = [
                value for value in (distinct[:50] + distinct[-50:]) if abs(value) < 99 or not _is_nines(value)
            ]
            rest = [value for value in rest if value != distinct[end]] or [distinct[inner]]
            if not _is_code(float(distinct[end]), int(counts[end]), rest, variable):
                break
            codes.append(float(distinct.pop(end)))
            counts.pop(end)
    return codes


def _is_nines(value: float) -> bool:
    return bool(_NINES.fullmatch(f"{value:.6g}"))


def _is_code(value: float, count: int, rest: Sequence[float], variable: Variable) -> bool:
    low, high = min(rest), max(rest)
    gap, spread = max(low - value, value - high), high - low
    if not _is_nines(value):
        is_varied = len(set(rest)) >= FEWEST_DISTINCT
        return is_varied and value != 0 and count >= FEWEST_REPEATS and gap > 5 * spread
    if value < 0:
        return value <= -99 or (variable.key == "precipitation" and low >= 0)
    if value < 999 and variable.units == "1":
        return False
    if value < 999 and variable.key in ("precipitation", "shortwave", "ppfd"):
        return count >= FEWEST_REPEATS and gap > spread
    return gap > (0.5 if variable.key in ("precipitation", "air_temperature") else 1.0) * spread
