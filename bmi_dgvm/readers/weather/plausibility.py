"""Records whose every value is possible, but not all of them together."""

from collections.abc import Mapping

import numpy as np

from bmi_dgvm.core.notes import Notes
from bmi_dgvm.inputs.time_axis import UNDATED, TimeAxis
from dgvm_engine.numerics.arrays import Floats

WETTEST = 13_000.0
"""[mm yr-1]. The wettest places have about 12,000."""
LEAST_DEFICIT = 30.0
"""[Pa], on the driest day. Towers have over 1,000."""
SEASONAL_LATITUDE, SEASONAL_RATIO = 30.0, 1.3
"""Beyond that latitude, winter is never so much sunnier than summer."""


def check_plausibility(
    records: TimeAxis, values: Mapping[str, Floats], latitudes: Floats, notes: Notes
) -> None:
    """Look over a year or more of one site's weather for signs of wrong units or a wrong place."""
    calendar = records.calendar or UNDATED
    if records.edges is None or np.ptp(records.edges) < 0.99 * calendar.year_seconds:
        return
    if (
        "precipitation" in values
        and (rain := values["precipitation"].mean() * calendar.year_seconds) > WETTEST
    ):
        notes.warn(
            "precipitation", f"it comes to {rain:,.0f} mm a year. Are its units right? (forcing.units)"
        )
    if "vapour_deficit" in values and values["vapour_deficit"].max() < LEAST_DEFICIT:
        notes.warn("vapour_deficit", "the air is always saturated. Are its units right? (forcing.units)")
    months = calendar.in_months(records.edges[:-1]) % 12 // 1
    if "shortwave" in values and {5, 11} <= set(months):
        june, december = (values["shortwave"][months == month].mean() for month in (5, 11))
        for side, summer, winter in ((1, june, december), (-1, december, june)):
            if (side * latitudes > SEASONAL_LATITUDE).all() and winter > SEASONAL_RATIO * summer:
                notes.warn(
                    "shortwave", "it is brighter in winter than in summer. Is the latitude's sign right?"
                )
