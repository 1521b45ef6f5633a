"""Which years of the forcing a spin-up cycles, or an inventory is held under."""

import numpy as np

from bmi_dgvm.config.schema import Config, Initial
from bmi_dgvm.core.clock import Clock
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.inputs.annual import year_at
from bmi_dgvm.inputs.inputs import Inputs
from bmi_dgvm.inputs.time_axis import TimeAxis
from bmi_dgvm.inputs.timeline import NEARLY_A_YEAR_MONTHS
from bmi_dgvm.schemes.parameters import GLOBAL
from dgvm_engine.drivers.weather.held_stand import SETTLING_YEARS, WINDOW_YEARS

LONGEST_DEFAULT_YEARS = 30
"""A longer record may hold a trend, so only its first years stand for the starting climate."""


def period_start(period: tuple[int, int], clock: Clock) -> float:
    """The moment at which a period begins: in its first year, on the day of the year that the run does."""
    return clock.calendar.add_months(clock.start, 12 * (period[0] - year_at(clock, 0.0)))


def with_spin_up_period(config: Config, records: TimeAxis | None, clock: Clock, notes: Notes) -> Initial:
    """The config's `initial`, with `spin_up_period` checked, or filled in unless the whole record serves."""
    initial, period = config.initial, config.initial.spin_up_period
    if not (initial.spin_up or period):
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
    is_ragged = (last - first + NEARLY_A_YEAR_MONTHS) % 12 > 2 * NEARLY_A_YEAR_MONTHS
    if not period and is_whole_record and is_ragged:
        skipped = int(np.ceil((first - start) / 12 - 1e-9))
        whole = int((last - start + NEARLY_A_YEAR_MONTHS) // 12) - skipped
        if whole < 1:
            raise InputError(
                "initial.spin_up cycles whole years from the run's first day, and the forcing has "
                f"none: it covers {records.date(0)} to {records.date(records.count)}. Give a longer record"
            )
        period = year_at(clock, 0.0) + skipped, year_at(clock, 0.0) + skipped + whole - 1
    elif not period and not available and not is_whole_record and is_ragged:
        raise InputError("initial.spin_up: the forcing has no whole year from the start. See spin_up_period")
    elif not period and available and not is_whole_record:
        period = year_at(clock, 0.0), year_at(clock, 0.0) + min(available, LONGEST_DEFAULT_YEARS) - 1
    years = (
        f"{period[0]} to {period[1]}"
        if period
        else f"the whole record, {first // 12:.0f} to {(last - 0.5) // 12:.0f}"
    )
    notes.say("spin-up period", f"it cycles {years} (initial.spin_up_period)")
    return initial.model_copy(update={"spin_up_period": period})


def held_years(config: Config, records: TimeAxis | None, clock: Clock, inputs: Inputs, notes: Notes) -> int:
    """The years of the forcing that are cycled while an inventory is held, or 0 if it is not."""
    initial, years = config.initial, SETTLING_YEARS + WINDOW_YEARS
    if initial.state != "inventory":
        return 0
    if initial.spin_up:
        notes.warn(
            "spin-up",
            f"its {initial.spin_up:,} years grow the measured stand away. To keep that, and balance only "
            "its soil, set initial.spin_up_soil in place of spin_up",
        )
        return 0
    if config.driver != "weather" or config.parameter_set != GLOBAL:
        if initial.spin_up_soil:
            raise InputError(f"initial.spin_up_soil needs driver: weather and parameter_set: {GLOBAL}")
        return 0
    if period := initial.spin_up_period:
        years = period[1] - period[0] + 1
    elif (
        records
        and records.calendar
        and records.edges is not None
        and records.count > 1
        and not records.is_climatology
    ):
        first, last = records.calendar.in_months(records.edges[[0, -1]])
        start = first if config.forcing.cycle else clock.calendar.in_months(np.array([clock.start]))[0]
        years = min(years, int((last - start + NEARLY_A_YEAR_MONTHS) // 12))
    has_weather = all(
        key in inputs.streams or inputs.slots[key].any_held for key in ("air_temperature", "precipitation")
    )
    if years > 0 and has_weather:
        soil = (
            "Litter, dead wood and soil come to balance"
            if initial.spin_up_soil
            else "For its soil, set initial.spin_up_soil"
        )
        notes.say(
            "held stand",
            f"the trees are held while their leaves, roots and grass settle under the weather. {soil}",
        )
        return years
    if initial.spin_up_soil:
        raise InputError("initial.spin_up_soil needs a whole year of weather in the config's forcing")
    notes.say(
        "held stand",
        "with no whole year of weather at hand, leaves and roots settle in the run's first years",
    )
    return 0
