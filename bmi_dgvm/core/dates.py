"""CF calendars, dates and durations. A moment is a count of seconds from the calendar's day zero."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import cftime
import numpy as np

from bmi_dgvm.core.errors import InputError, unknown
from dgvm_engine.numerics.arrays import Floats

DAY = 86400.0
SECONDS_IN = {"second": 1.0, "minute": 60.0, "hour": 3600.0, "day": DAY, "week": 7 * DAY}
MONTHS_IN = {"month": 1, "year": 12}

_YEAR_DAYS = {
    "standard": 365.2425,
    "proleptic_gregorian": 365.2425,
    "julian": 365.25,
    "noleap": 365.0,
    "all_leap": 366.0,
    "360_day": 360.0,
}
_ALIASES = {"gregorian": "standard", "365_day": "noleap", "366_day": "all_leap"}
_ABBREVIATIONS = {"s": "second", "sec": "second", "min": "minute", "h": "hour", "hr": "hour", "d": "day"}
LAST_YEAR = 180_000
"""The last year in which a run may start. cftime counts microseconds in 64 bits, which it and the longest run
just fit.
"""
_DATE = re.compile(
    r"(\d{3,6}|\d\d?(?!/))(?:[-/](\d\d?)(?:[-/](\d\d?)(?:[ T](\d\d?):(\d\d)(?::(\d\d))?Z?)?)?)?"
)


def time_unit(word: str) -> str:
    """The singular, full name of a unit of time, or the word as it is."""
    singular = word.lower().removesuffix("s") or "s"
    return (_ABBREVIATIONS | {"yr": "year"}).get(singular, singular)


class Duration(NamedTuple):
    """Either whole calendar months or a fixed number of seconds."""

    months: int = 0
    seconds: float = 0.0

    @classmethod
    def parse(cls, text: str) -> "Duration":
        """Read the likes of "30 minutes" and "1 year".

        >>> Duration.parse("2 years"), Duration.parse("1.5 h")
        (Duration(months=24, seconds=0.0), Duration(months=0, seconds=5400.0))
        """
        found = re.fullmatch(r"\s*(\d{1,9}\.?\d*|\.\d+)\s*([A-Za-z]+)\s*", text)
        count, unit = (float(found[1]), time_unit(found[2])) if found else (0.0, "")
        amount = count * (SECONDS_IN | MONTHS_IN).get(unit, 0)
        if round(amount) < 1 or abs(amount - round(amount)) > 1e-6:
            raise InputError(
                f"{text!r} is not whole seconds or months, like '30 minutes', '1 day' or '1 year'"
            )
        return cls(months=round(amount)) if unit in MONTHS_IN else cls(seconds=float(round(amount)))

    def __str__(self) -> str:
        amount, units = (self.months, MONTHS_IN) if self.months else (self.seconds, SECONDS_IN)
        unit = max((unit for unit in units if amount % units[unit] == 0), key=lambda unit: units[unit])
        count = int(amount // units[unit])
        return f"{count} {unit}{('s' if count != 1 else '')}"


@dataclass(frozen=True)
class Calendar:
    """One of the CF calendars."""

    name: str

    @classmethod
    def named(cls, name: str) -> "Calendar":
        """The calendar under any of its CF names."""
        spelling = name.strip().lower()
        if spelling not in _YEAR_DAYS | _ALIASES:
            raise unknown("calendar", name, _YEAR_DAYS | _ALIASES)
        return cls(_ALIASES.get(spelling, spelling))

    @property
    def year_seconds(self) -> float:
        """The mean length of a year."""
        return _YEAR_DAYS[self.name] * DAY

    def moment(self, date: cftime.datetime) -> float:
        """The moment of a date in this calendar."""
        return date.toordinal() * DAY + date.hour * 3600 + date.minute * 60 + date.second

    def parse(self, text: str) -> float:
        """The moment of a date written YYYY-MM-DD, with or without a time."""
        found = _DATE.fullmatch(text.strip())
        if not found:
            raise InputError(f"{text!r} is not a date like 1990-01-31 or 1990-01-31 06:00")
        year, month, day, *time = found.groups()
        parts = (int(year), int(month or 1), int(day or 1), *(int(part or 0) for part in time))
        if parts[0] > LAST_YEAR:
            raise InputError(f"{text} is after the year {LAST_YEAR:,}. Write a date like 1990-01-31")
        with suppress(ValueError):
            if parts[0] > 0 or self.name not in ("standard", "julian"):  # these have no year 0
                return self.moment(cftime.datetime(*parts, calendar=self.name))
        raise InputError(f"{text} is not a date in the {self.name} calendar")

    def format(self, moment: float) -> str:
        """A moment as a date, with the time unless that is midnight."""
        day, seconds = divmod(round(moment), int(DAY))
        month = self.month_of(day * DAY)
        year, day_of_month = month // 12, round(day - self.month_start(month) / DAY) + 1
        if year < 1 or (
            self.name == "standard" and year == 1582
        ):  # no year 0, and the ten days that were skipped
            date = cftime.datetime.fromordinal(day, calendar=self.name)
            year, month, day_of_month = date.year, date.month - 1, date.day
        time = f" {seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}" if seconds else ""
        return f"{year:04}-{month % 12 + 1:02}-{day_of_month:02}{time}"

    def month_of(self, moment: float) -> int:
        """The month that holds a moment, counted as 12 × year + month − 1."""
        # cftime takes up to a millisecond to turn a day into a date, so search from an estimate.
        month = 24000 + int((moment - self.month_start(24000)) * 12 // self.year_seconds)
        while self.month_start(month) > moment:
            month -= 1
        while self.month_start(month + 1) <= moment:
            month += 1
        return month

    def month_start(self, month: int) -> float:
        """The first moment of a month, counted as in `month_of`."""
        return _month_start(self.name, month)

    def add_months(self, moment: float, months: int) -> float:
        """The same day and time so many months on, or the last day of a month that is too short."""
        month = self.month_of(moment)
        into_month = moment - self.month_start(month)
        last_day = self.month_start(month + months + 1) - DAY
        return min(self.month_start(month + months) + into_month, last_day + into_month % DAY)

    def in_months(self, moments: Floats) -> Floats:
        """Moments as months with a fraction, which mean the same season in every calendar and year."""
        months = np.arange(self.month_of(moments.min()), self.month_of(moments.max()) + 2)
        return np.interp(moments, [self.month_start(month) for month in months.tolist()], months)

    def from_months(self, positions: Floats) -> Floats:
        """The inverse of `in_months`, to the second."""
        months = np.arange(int(positions.min()), int(positions.max()) + 2)
        return np.round(np.interp(positions, months, [self.month_start(month) for month in months.tolist()]))


@lru_cache(maxsize=4096)
def _month_start(calendar: str, month: int) -> float:
    year, index = divmod(month, 12)
    if year < 1:  # a cycle of forcing may reach back so far; leap years repeat in 400 years
        return 2 * _month_start(calendar, month + 4800) - _month_start(calendar, month + 9600)
    return cftime.datetime(year, index + 1, 1, calendar=calendar).toordinal() * DAY
