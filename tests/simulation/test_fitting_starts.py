"""A spin-up cycles whole years, a loaded state fits its new run, and no result hangs on the clock."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import bmi_dgvm
from bmi_dgvm import InputError
from dgvm_engine.core.budget import Budget, BudgetError
from tests.modes import config
from tests.readers.weather_support import HERE, STATION
from tests.stands import COARSE

RED = {"scheme": "red", "pfts": ["bdt", "c3"], "grid": HERE}
YEARS = pd.concat(STATION.assign(date=STATION["date"] + pd.DateOffset(years=k)) for k in range(3))


def climate(warmth, rain):
    months = {"air_temperature": warmth, "precipitation": rain, "cloud": [60] * 12}
    return {"climatology": months, "units": {"air_temperature": "degC", "precipitation": "mm", "cloud": "%"}}


@settings(max_examples=4)
@given(days=st.integers(370, 1090))
def test_the_days_after_the_last_whole_year_are_not_in_a_spin_up(days):
    def spun_up(table):
        run = RED | {"forcing": {"data": table}, "initial": {"spin_up": 6}, "time": {"years": 1}}
        return bmi_dgvm.run(run)["cVeg_initial"].item()

    assert spun_up(YEARS[:days]) == pytest.approx(spun_up(YEARS[: (days + 1) // 365 * 365]), rel=1e-3)


def test_less_than_a_year_is_no_spin_up():
    with pytest.raises(InputError, match=r"whole years.*2001-01-01 to 2001-02-01"):
        bmi_dgvm.check(RED | {"forcing": {"data": STATION[:31]}, "initial": {"spin_up": 6}})


@pytest.fixture(scope="module")
def boreal(tmp_path_factory):
    """A config, whose state is saved on 1 April."""
    path = tmp_path_factory.mktemp("state") / "state.nc"
    run = RED | {"forcing": climate([-18, -16, -9, 0, 8, 14, 17, 14, 8, 0, -9, -15], [45] * 12)}
    run |= {"pfts": ["net", "c3"], "grid": {"points": {"latitude": 58, "longitude": 10}}}
    time = {"start": "2000-01-01", "end": "2000-04-01"}
    bmi_dgvm.run(run | {"initial": {"spin_up": 80}, "time": time, "output": {"state": path}})
    return run | {"initial": {"state": "restart", "path": path}}


@settings(max_examples=4)
@given(month=st.integers(1, 12), saturation=st.floats(0.1, 0.44))
def test_a_state_fits_any_season_and_soil(boreal, month, saturation):
    def started(month, **sections):
        time = {"start": f"1950-{month:02}-01", "end": "1953-01-01"}
        return bmi_dgvm.run(boreal | {"time": time, "output": {"every": "1 month"}} | sections)

    other = started(month)
    assert other["lai"][-12:].mean() == pytest.approx(started(4)["lai"][-12:].mean().item(), rel=0.04)
    assert ("out of season" in other.notes) == (abs(month - 4) > 1)
    soil = {"saturation": saturation, "field_capacity": 0.65 * saturation, "wilting_point": 0.3 * saturation}
    stony = started(month, soil=soil)
    assert 0 < stony["mrso"].min() <= stony["mrso"].max() <= 3000 * saturation
    assert ["made on another" in own.notes for own in (stony, other)] == [True, False]


def test_a_budget_that_closes_on_a_negative_stock_is_refused():
    total = {"soil_water": np.array([1.0]), "runoff": np.array([3.0])}
    budget = Budget("Water", total, ["soil_water"], {"runoff": -1})
    total["soil_water"] -= 3.0
    with pytest.raises(BudgetError, match="soil water is -2"):
        budget.check(1.0)


def test_snow_beyond_its_cap_runs_off():
    run = RED | {"forcing": climate([-20] * 12, [300] * 12), "time": {"years": 5, "calendar": "noleap"}}
    last = bmi_dgvm.run(run).isel(time=-1)
    assert last["snw"].item() == pytest.approx(10_000, rel=1e-3)
    assert (last["mrro"] + last["evspsbl"]).item() * 365 * 86400 == pytest.approx(3600, rel=0.02)


def test_six_hourly_light_follows_the_sun_in_any_time_zone():
    times = pd.date_range("2001-04-01", "2001-08-01", freq="30min", inclusive="left")
    tilt = 0.409 * np.sin(2 * np.pi * times.day_of_year.to_numpy() / 365 - 1.39)

    def gpp(shift, records):
        angle = (np.arange(times.size) / 2 + 0.25 + shift - 12) * np.pi / 12
        sun = np.maximum(np.sin(tilt) + np.cos(tilt) * np.cos(angle), 0) * np.sqrt(0.5)
        weather = pd.DataFrame({"shortwave [W m-2]": 750 * sun}, index=times).resample(records).mean()
        constant = {"air_temperature": "15 degC", "precipitation": "0", "soil_moisture": "0.29 m3 m-3"}
        run = {"scheme": "prescribed", "driver": "weather", "canopy": {"step": "30 minutes"}}
        run |= {"grid": {"points": {"latitude": 45, "longitude": 0}}, "output": {"every": "1 month"}}
        return bmi_dgvm.run(run | {"forcing": {"data": weather, "constant": constant}})["gpp"][-1].item()

    assert_allclose([gpp(0, "6h"), gpp(3, "6h")], gpp(0, "30min"), rtol=0.02)


def test_eds_crops_are_cut_by_the_season_whenever_the_run_starts():
    def harvest(month):
        run = {
            "scheme": "ed",
            "pfts": ["c4-grass"],
            "demography": COARSE,
            "land_use": {"initial": {"crop": 1}},
        }
        run |= {"forcing": climate([26] * 12, [240, 240, 150, 50, 0, 0, 0, 0, 10, 50, 120, 190])}
        run |= {"grid": {"points": {"latitude": -11, "longitude": 10}}, "output": {"every": "1 month"}}
        time = {"start": f"2000-{month:02}-01", "end": "2006-01-01"}
        return bmi_dgvm.run(run | {"time": time})["fCropHarvest"].values.ravel()[-12:]

    assert harvest(1).nonzero()[0].tolist() == [5]
    assert_allclose(harvest(10), harvest(1), rtol=0.02)


def test_a_measured_tree_that_the_climate_bars_is_warned_of(tmp_path):
    (tmp_path / "s.csv").write_text("sp,dbh_cm\n" + "a,40\n" * 30)
    for pft, is_barred in (("bet-tr", False), ("ndt", True)):
        initial = {"state": "inventory", "path": tmp_path / "s.csv"}
        initial["inventory"] = {"area": "0.1 ha", "species": {"a": pft}}
        result = bmi_dgvm.run(config(("red", "weather"), initial=initial, time={"years": 1}))
        assert (f"outside the limits of {pft}" in result.notes) == is_barred
