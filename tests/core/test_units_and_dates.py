"""Units, durations and calendars."""

import cftime
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bmi_dgvm import InputError
from bmi_dgvm.core.dates import DAY, Calendar, Duration
from bmi_dgvm.core.units import quantity

CALENDARS = ["standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"]


@pytest.mark.parametrize(
    ("units", "kilograms", "days"),
    [
        ("kg m-2 per 360days", 1, 360),
        ("kg/m2/360 days", 1, 360),
        ("kg m-2 per 360 days", 1, 360),
        ("kg C  m-2 per 360days", 1, 360),
        ("kg/m2/360 DAYS", 1, 360),
        ("kg m-2 360 days", 1, 360),
        ("kg m-2 360d-1", 1, 360),
        ("kg m-2 (360 days)-1", 1, 360),
        ("gC/m2/day", 1e-3, 1),
        ("g C m-2 d-1", 1e-3, 1),
        ("kgC m⁻² yr⁻¹", 1, 365),
        ("kg/m^2/year", 1, 365),
        ("kg.m-2.yr-1", 1, 365),
        ("kg/(m2 yr)", 1, 365),
        ("kg m-2 per year", 1, 365),
        ("tC/ha/yr", 0.1, 365),
        ("KG/M2/S", 1, 1 / DAY),
        ("Mg C ha-1 a-1", 0.1, 365),
        ("kg m**-2 s**-1", 1, 1 / DAY),
    ],
)
def test_spellings_of_a_flux(units, kilograms, days):
    assert quantity(f"2 {units}", "kg m-2 s-1", 365 * DAY) == pytest.approx(
        2 * kilograms / days / DAY, rel=1e-12, abs=0
    )


@pytest.mark.parametrize(
    ("text", "target", "message"),
    [
        ("1.2", "kg m-2 s-1", "needs its units, such as 'kg m-2 yr-1'"),
        ("1 kg m-2", "kg m-2 s-1", "cannot be converted"),
        ("30 s", "s-1", "cannot be converted"),
        ("1 kg/m2/TRIFFID TIMESTEP", "kg m-2 s-1", "cannot read"),
        ("1 kg m-2 month-1", "kg m-2 s-1", "no fixed length"),
        ("1,5 kg m-2 s-1", "kg m-2 s-1", "cannot read"),
        ("1 000 g m-2 d-1", "kg m-2 s-1", "cannot read"),
        ("1 5 g m-2 d-1", "kg m-2 s-1", "cannot read"),
        ("1 kg m-2 per 365 days", "kg m-2 s-1", "cannot"),
        ("much", "K", "not a number"),
    ],
)
def test_units_that_are_refused(text, target, message):
    with pytest.raises(InputError, match=message):
        quantity(text, target, 365 * DAY)


@pytest.mark.parametrize("text", ["0 days", "1.5 months", "month", "1 fortnight", "-1 day", "0.1 s", "1 m"])
def test_durations_that_are_refused(text):
    with pytest.raises(InputError, match="like '30 minutes'"):
        Duration.parse(text)


@given(st.sampled_from(CALENDARS), st.integers(0, 1_200_000), st.integers(0, 86399))
def test_dates_agree_with_cftime(name, day, second):
    calendar, date = Calendar(name), cftime.num2date(day * DAY + second, "seconds since 0001-01-01", name)
    moment = calendar.parse(date.strftime("%Y-%m-%d %H:%M:%S"))
    assert moment - calendar.parse("0001-01-01") == day * DAY + second
    assert calendar.month_of(moment) == 12 * date.year + date.month - 1
    assert calendar.parse(calendar.format(moment)) == moment
    assert calendar.from_months(calendar.in_months(np.array([moment]))) == moment


def test_months_from_the_31st_end_on_the_last_day():
    calendar = Calendar("standard")
    start = calendar.parse("2000/01/31 06:00")
    assert [calendar.format(calendar.add_months(start, n))[:13] for n in (1, 2, 13)] == [
        "2000-02-29 06",
        "2000-03-31 06",
        "2001-02-28 06",
    ]
