"""The saplings that an inventory did not measure, from which its ingrowth will come."""

import numpy as np

from bmi_dgvm.config.schema import Config, Inventory
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.units import quantity
from bmi_dgvm.readers.inventory.stems import Stems
from dgvm_engine.numerics.arrays import Floats

BAND, BANDS = 1.5, 3
"""So many bands of diameter, each this wide in ratio, have as many stems as the first that was measured."""
MOST_STEMS = 0.6
"""No saplings are added beyond this density [m-2]."""
USUAL_LIMITS = (4.0, 15.0)
"""The range [cm] in which the least diameter of a table may be that from which stems were measured."""
FEWEST_ROWS = 100
_EVEN_STEPS = 1.2207440846057595 ** -np.array([[1.0], [2.0], [3.0]])
"""Steps through a cube by which any count of points lies evenly."""


def measured_from(stems: Stems, config: Config, notes: Notes) -> float:
    """The diameter [cm] under which stems were not measured, or 0 if none are to be added.

    If the config does not say, the global set takes that of a large table whose stems crowd against it.
    """
    if stated := (config.initial.inventory or Inventory()).measured_from:
        least = quantity(stated, "cm", 1.0)
        if (smaller := stems.diameter < 0.95 * least).mean() > 0.02:
            notes.warn(
                "inventory", f"{smaller.sum():,} rows are under initial.inventory.measured_from, {stated}"
            )
        return least
    least = float(np.quantile(stems.diameter, 0.005, method="lower"))
    at_edge = stems.density[stems.diameter < 1.15 * least].sum() / stems.density.sum()
    is_cut_off = USUAL_LIMITS[0] <= least <= USUAL_LIMITS[1] and 0.05 <= at_edge <= 0.5
    return least if is_cut_off and stems.pft.size >= FEWEST_ROWS and config.parameter_set == "global" else 0.0


def with_saplings(stems: Stems, least: float) -> Stems:
    """One stand with saplings under the `least` diameter [cm], in the PFTs and numbers of its smallest."""
    parents = np.flatnonzero((stems.diameter >= least) & (stems.diameter < BAND * least))
    rows, band = np.tile(parents, BANDS), np.repeat(np.arange(BANDS), parents.size)
    within, east, north = (0.5 + np.arange(rows.size) * _EVEN_STEPS) % 1.0

    def over_map(places: Floats, shares: Floats) -> Floats:
        known = places[np.isfinite(places)]
        return known.min() + shares * np.ptp(known) if known.size else places[rows]

    saplings = stems.only(rows)._replace(
        diameter=least * BAND ** -(band + within), x=over_map(stems.x, east), y=over_map(stems.y, north)
    )
    saplings = saplings.only(stems.density.sum() + np.cumsum(saplings.density) <= MOST_STEMS)
    return Stems._make([*map(np.append, stems[:-1], saplings[:-1]), stems.patches])
