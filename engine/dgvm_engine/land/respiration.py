"""Maintenance respiration (eqs. 24 to 27)."""

import math

from dgvm_engine.jit import kernel

SAPWOOD_NITROGEN, ROOT_NITROGEN = 0.145, 0.86
"""Relative to that of leaves."""


@kernel
def warmth_effect(temperature: float) -> float:
    """The rate over that at 15 °C."""
    return (2.0 * math.exp(-0.009 * (temperature - 15.0))) ** ((temperature - 15.0) / 10.0)
