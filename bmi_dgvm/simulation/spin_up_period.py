"""Which years of the forcing a spin-up cycles."""

import numpy as np

from bmi_dgvm.config.schema import Config, Initial
from bmi_dgvm.core.clock import Clock
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.inputs.annual import year_at
from bmi_dgvm.inputs.time_axis import TimeAxis
from bmi_dgvm.inputs.timeline import NEARLY_A_YEAR_MONTHS

LONGEST_DEFAULT_YEARS = 30
"""A longer record may hold a trend, so only its first years stand for the starting climate."""


def period_start(period: tuple[int, int], clock: Clock) -> float:
    """The moment at which a period begins: in its first year, on the day of the year that the run does."""
    return clock.calendar.add_months(clock.start, 12 * (period[0] - year_at(clock, 0.0)))


def with_spin_up_period(config: Config, records: TimeAxis | None, clock: Clock, notes: Notes) -> Initial:
    """The config's `initial`, with `spin_up_period` checked, or filled in unless the whole record serves."""
    initial, period = config.initial, config.initial.spin_up_period
    if not initial.spin_up:
        return initial
    if (
        not (records and records.calendar and records.edges is not None)
        or records.is_climatology
        or records.count == 1
    ):
        if period:
            raise InputError("initial.spin_up_period: the forcing has no dated years to choose from")
        return initial
    first, last = records.calendar.in_months(records.edges[[0, -1]])
    start = clock.calendar.in_months(np.array([period_start(period, clock) if period else clock.start]))[0]
    available = int((last - (first if config.forcing.cycle else start) + NEARLY_A_YEAR_MONTHS) // 12)
    is_runs_own = config.forcing.cycle and period and period[0] == year_at(clock, 0.0)
    end = start + 12 * (period[1] - period[0] + 1) if period else start
    if period and not is_runs_own and (start < first or end > last + NEARLY_A_YEAR_MONTHS):
        raise InputError(
            f"initial.spin_up_period: the forcing covers {records.calendar.format(records.edges[0])} to "
            f"{records.calendar.format(records.edges[-1])}, and not all of {period[0]} to {period[1]}"
        )
    is_whole_record = available <= LONGEST_DEFAULT_YEARS and (config.forcing.cycle or start <= first)
    if not period and available and not is_whole_record:
        period = year_at(clock, 0.0), year_at(clock, 0.0) + min(available, LONGEST_DEFAULT_YEARS) - 1
    years = (
        f"{period[0]} to {period[1]}"
        if period
        else f"the whole record, {first // 12:.0f} to {(last - 0.5) // 12:.0f}"
    )
    notes.say("spin-up period", f"it cycles {years} (initial.spin_up_period)")
    return initial.model_copy(update={"spin_up_period": period})
