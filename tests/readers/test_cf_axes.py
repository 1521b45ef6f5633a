"""Axes as the CF conventions allow them."""

import numpy as np
import pytest
from cf_units import Unit

from bmi_dgvm import InputError
from tests.support import jules, random_fluxes, write_netcdf

NPP, LITTER = random_fluxes()


@pytest.fixture
def case_of(start, tmp_path):
    def started(variables, **forcing):
        path = write_netcdf(tmp_path / "f.nc", variables)
        return start(forcing={"path": path, "pft_order": "jules-9"} | forcing)._run.model.case

    return started


def test_the_bounds_of_another_axis_are_not_used(case_of):
    variables = jules(NPP, LITTER)
    variables["yearly"] = (
        ("yearly",),
        360.0 * np.arange(24),
        {"units": "days since 1990-01-01", "calendar": "360_day"},
    )
    for key in ("npp", "litterC"):
        variables[key] = (("yearly", *variables[key][0][1:]), *variables[key][1:])
    clock = case_of(variables, time_stamp="start").clock
    assert clock.date(clock.end) == "2014-01-01"


def test_the_second_axis_of_bounds_may_have_any_name(case_of):
    variables = jules(NPP, LITTER)
    variables["time_bounds"] = (("time", "time_nv"), *variables["time_bounds"][1:])
    clock = case_of(variables).clock
    assert clock.date(clock.end) == "1992-01-01"


@pytest.mark.parametrize("origin", ["01-01 12", "01-01T06Z", "01-01  06:00:00", "1-1 6:30", "01-01 09:00 +3"])
def test_the_hour_of_the_origin_is_that_of_udunits(case_of, origin):
    variables, units = jules(NPP, LITTER), f"seconds since 1990-{origin}"
    variables["time"][2]["units"] = variables["time_bounds"][2]["units"] = units
    clock = case_of(variables).clock
    expected = Unit(units).convert(0.0, Unit("seconds since 1990-01-01"))
    assert clock.start - clock.calendar.parse("1990-01-01") == expected > 0


def test_a_stamp_that_is_placed_by_habit_is_a_warning(case_of):
    variables = jules(NPP, LITTER)
    del variables["time_bounds"]
    for forcing, warns in (({}, True), ({"time_stamp": "end"}, False)):
        notes = case_of(variables, **forcing).notes
        assert [note.is_warning for note in notes if "no bounds" in note.text] == [warns]


def test_radians_and_rotated_poles(case_of):
    variables = jules(NPP, LITTER)
    axes, degrees, _ = variables.pop("latitude")
    variables["lat"] = (axes, degrees - 50, {"standard_name": "grid_latitude", "units": "degrees"})
    with pytest.raises(InputError, match="no latitude"):
        case_of(variables)
    variables["clat"] = (axes, np.radians(degrees), {"standard_name": "latitude", "units": "radian"})
    assert case_of(variables).grid.positions[:, 0] == pytest.approx([10, 11, 12])
