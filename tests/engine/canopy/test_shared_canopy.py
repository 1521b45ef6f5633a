"""The shared canopy at work, alone and in every scheme. All the weather is made up."""

import numba
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bmi_dgvm
from bmi_dgvm import InputError
from bmi_dgvm.config.reading import read_yaml
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.schemes import SCHEMES
from dgvm_engine.atmosphere.daily_cycle import end_step
from dgvm_engine.atmosphere.weather import Input
from dgvm_engine.canopy.state import MOMENT, MOST_MOMENTS, load_column, new_column
from dgvm_engine.core.schedule import Schedule
from dgvm_engine.numerics.jit import OPTIONS
from dgvm_engine.numerics.lane_records import store_lanes
from tests.modes import SMALL, config, differences, snapshot
from tests.stands import climate, out, seasons
from tests.support import DAY
from validation.calibrate_canopy import FITTED, RANGES

FOREST = {
    "air_temperature": "24 degC",
    "precipitation": "6 mm d-1",
    "shortwave": "210 W m-2",
    "relative_humidity": "0.7",
}
LEAF = "evergreen-broadleaf"
TREE = {"red": "bet-tr", "seib": "trbe", "ed": "late-tropical"}
EVERY = [*SCHEMES, "prescribed"]
HALF_HOUR = {"canopy": {"step": "30 minutes"}}


def canopy(leaf=LEAF, latitude=0, **constants):
    forcing = {"constant": FOREST | {"fapar": "0.85"} | constants}
    return {
        "scheme": "prescribed",
        "pfts": [leaf],
        "forcing": forcing,
        "grid": {"points": {"latitude": latitude, "longitude": 0}},
    }


def shared(scheme, **changes):
    if scheme == "prescribed":
        return canopy() | changes
    return config((scheme, "weather"), parameter_set="global", forcing={"constant": FOREST}) | changes


def seasonal(scheme, **changes):
    settings = climate(48, seasons(10, 10), 70, **SMALL.get(scheme, {})) | {
        "scheme": scheme,
        "parameter_set": "global",
    }
    if scheme == "prescribed":
        settings |= {
            "pfts": ["needleleaf", "c3-grass"],
            "forcing": settings["forcing"] | {"constant": {"fapar": "0.8"}},
        }
    return settings | changes


def means(model, days, *keys):
    model.update_until(model.get_current_time() + days)
    return np.ravel([out(model, key) for key in keys])


def give(model, key, value):
    model.set_value(VARIABLES[key].bmi_name, np.array([value], float))


def by_step(model, count, *keys):
    return np.array([model.update() or [out(model, key)[0] for key in keys] for _ in range(count)]).T


def at_co2(start, leaf, ppm, **constants):
    model = start(**canopy(leaf, co2=f"{ppm} ppm", **constants))
    means(model, 60)
    return means(model, 30, "gpp", "conductance")


def test_the_response_to_co2(start):
    gpp, conductance = at_co2(start, LEAF, 550) / at_co2(start, LEAF, 380)
    assert 1.1 < gpp < 1.3
    assert conductance < 0.95
    assert 1 <= at_co2(start, "c4-grass", 550)[0] / at_co2(start, "c4-grass", 380)[0] < 1.05


@pytest.mark.parametrize("leaf", [LEAF, "needleleaf", "c4-grass"])
@pytest.mark.parametrize("temperature", [8, 20, 36])
def test_gpp_never_falls_with_co2(start, leaf, temperature):
    gpp = [
        at_co2(start, leaf, ppm, air_temperature=f"{temperature} degC")[0]
        for ppm in (180, 280, 400, 700, 1135, 2000)
    ]
    assert gpp[0] > 0
    assert (np.diff(gpp) >= -1e-9 * gpp[0]).all()


def test_stomata_close_in_dry_air_and_on_dry_soil(start):
    def settled(**constants):
        return means(
            start(**canopy(**{"soil_moisture": "0.29 m3 m-3"} | constants)), 40, "conductance", "gpp"
        )

    assert settled(relative_humidity="0.3")[0] < 0.8 * settled()[0]
    assert (settled(soil_moisture="0.16 m3 m-3") < 0.5 * settled()).all()
    assert settled(soil_moisture="0.15 m3 m-3")[1] == 0


def test_diffuse_light_is_used_better_than_the_beam(start):
    def efficiency(light):
        return means(start(**canopy(shortwave=f"{light} W m-2")), 40, "gpp")[0] / light

    assert efficiency(120) > 1.2 * efficiency(300)


def test_leaves_that_acclimate_less_to_light_do_better_under_cloud_and_worse_in_full_sun(start):
    def gpp(shortwave, power):
        settings = canopy(shortwave=f"{shortwave} W m-2") | {
            "parameters": {"canopy": {"light_acclimation": power}}
        }
        return means(start(**settings), 20, "gpp")[0]

    assert gpp(60, 0.6) > 1.05 * gpp(60, 1)
    assert gpp(320, 0.6) < 0.95 * gpp(320, 1)


def test_a_hardened_evergreen_fixes_nothing_on_the_first_warm_day(start):
    model = start(**canopy("needleleaf", air_temperature="-20 degC"))
    means(model, 60)
    give(model, "air_temperature", 288.0)
    gpp = by_step(model, 90, "gpp")[0]
    assert gpp[0] == 0
    assert gpp[-1] > 5e-3 / DAY


def test_snow_sublimes_and_tall_leafy_canopies_intercept_more(start):
    model = start(**canopy("c3-grass", air_temperature="-25 degC", fapar="0.1", precipitation="3 mm d-1"))
    means(model, 30)
    give(model, "precipitation", 0.0)
    before, soil = out(model, "snow")[0], out(model, "soil_water")[0]
    (sublimed,) = means(model, 10, "evaporation") * 10 * DAY
    assert sublimed > 0.5
    assert before - out(model, "snow")[0] == pytest.approx(sublimed)
    assert out(model, "soil_water")[0] <= soil

    def intercepted(fapar, height):
        settings = canopy(fapar=str(fapar)) | {"parameters": {LEAF: {"height": height}}}
        return means(start(**settings), 30, "interception")[0]

    assert intercepted(0.9, 30) > 1.1 * intercepted(0.9, 1) > 1.1**2 * intercepted(0.4, 1)


def test_roots_stay_deep_only_where_a_dry_season_needs_them(start):
    def after_a_drought(rain):
        settings = climate(0, 25, rain, scheme="prescribed", parameter_set="global", pfts=[LEAF])
        model = start(**settings | {"forcing": settings["forcing"] | {"constant": {"fapar": "0.85"}}})
        means(model, 4 * 365 + 150)
        give(model, "precipitation", 0.0)
        return means(model, 200, "transpiration")[0]

    assert after_a_drought([500] * 7 + [20] * 5) > 1.2 * after_a_drought(500)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_same_canopy_gives_the_same_gpp_in_every_scheme(start, scheme):
    """Each scheme's closed forest, against the prescribed canopy of its leaf area and cover.

    Within 5% of that, they are within 10% of one another.
    """
    plot = {"plot": {"size": 20}} if scheme == "seib" else {}
    model = start(**shared(scheme, pfts=[TREE[scheme]], **plot))
    means(model, 360 * 40 + 5)
    gpp, lai, cover = means(model, 2, "gpp", "lai", "canopy_fraction")
    assert lai > 3
    alone = start(**canopy("tropical-broadleaf", fapar=str(0.95 * cover * -np.expm1(-0.5 * lai / cover))))
    means(alone, 365)
    assert gpp == pytest.approx(means(alone, 2, "gpp")[0], rel=0.05)


@pytest.mark.parametrize("scheme", EVERY)
def test_no_scheme_intercepts_more_light_than_arrives(start, scheme):
    model = start(**shared(scheme, threads=1))
    driver = model._run.model.case.scheme
    is_prescribed, shares = scheme == "prescribed", []
    cover = driver._ground.pfts["cover"] if is_prescribed else driver.land.vegetation.cover[:, 0]
    for _ in range(150):
        means(model, 97)
        shares.append(
            cover * -np.expm1(-0.5 * out(model, "lai", "by-pft").ravel() / np.maximum(cover, 1e-12))
        )
    assert np.min(shares) >= 0
    assert 0.7 < np.sum(shares, axis=1).max() <= 1


@pytest.mark.parametrize("scheme", EVERY)
def test_half_hours_have_a_daily_cycle_and_add_up_to_the_days(start, tmp_path, scheme):
    grown = start(**seasonal(scheme))
    means(grown, 365 * 20)
    grown.save_state(tmp_path / "state.nc")
    initial = {"state": "restart", "path": tmp_path / "state.nc", "resume": False}
    by_day, by_half_hour = (start(**seasonal(scheme, initial=initial, **step)) for step in ({}, HALF_HOUR))
    keys = ("gpp", "evapotranspiration")
    assert_allclose(means(by_half_hour, 365, *keys), means(by_day, 365, *keys), rtol=0.05)
    means(by_half_hour, 180)
    cycles = by_step(by_half_hour, 48 * 5, "gpp", "transpiration", "conductance", "evapotranspiration")
    gpp, transpiration, conductance, evaporation = cycles.reshape(4, 5, 48).mean(axis=1)
    assert gpp[0] == gpp[-1] == 0
    assert conductance[24] > 3 * conductance[0] > 0
    assert 20 <= gpp.argmax() <= transpiration.argmax() <= 30
    assert evaporation.max() * 2.45e6 < 600


@pytest.mark.parametrize("scheme", EVERY)
@pytest.mark.parametrize("half_hours", [48 * 31 - 1, 48 * 200 + 25.5])
def test_a_restart_is_exact_from_any_half_hour(start, tmp_path, scheme, half_hours):
    whole = start(**seasonal(scheme, **HALF_HOUR))
    whole.update_until(half_hours / 48)
    whole.save_state(tmp_path / "state.nc")
    settings = seasonal(scheme, initial={"state": "restart", "path": tmp_path / "state.nc"}, **HALF_HOUR)
    resumed = start(**settings | {"parameter_set": None})
    for model in (whole, resumed):
        model.update_until(400.25)
    assert not differences(snapshot(whole), snapshot(resumed))


@pytest.mark.parametrize("scheme", EVERY)
@pytest.mark.parametrize("step", ["30 minutes", "1 day"])
def test_a_cell_depends_on_no_neighbour_or_thread(start, scheme, step):
    places = [{"latitude": latitude, "longitude": 0} for latitude in (-89, 3, 48, 75)]
    together, alone = (
        start(**seasonal(scheme, grid={"points": points}, canopy={"step": step}, threads=threads))
        for points, threads in ((places, 2), (places[2:3], 1))
    )
    keys = ("gpp", "evapotranspiration", "canopy_water")
    assert_array_equal(means(together, 400, *keys)[2::4], means(alone, 400, *keys))


@numba.njit(**OPTIONS)
def find_moments(canopies, ground, schedule, seen):
    column = new_column(canopies, ground)
    for k in range(schedule.seconds.size):
        load_column(column, canopies, ground, 0, 1)
        end_step(
            canopies.parameters[0], canopies.step, column.memory, column.site, schedule, k, column.moments
        )
        store_lanes(column.moments, seen[k], 0, 1)


@pytest.mark.parametrize("step", ["10 minutes", "3 hours", "12 hours", "1 day"])
@pytest.mark.parametrize("latitude", [0, 55, 85, -85])
def test_a_day_that_is_spread_keeps_its_means(start, step, latitude):
    model, rain = start(**canopy(latitude=latitude) | {"canopy": {"step": step}}), 0.0
    means(model, 3)
    while model.get_current_time() < 4:
        model.update()
        rain += out(model, "precipitation")[0] * model.get_time_step() * DAY

    driver = model._run.model.case.scheme
    canopies, given = driver._canopy.arrays, [Input.air_temperature, Input.shortwave, Input.relative_humidity]
    canopies.memories["weather_means"][0, given] = 297.15, 210, 0.7
    canopies.memories["weather_seconds"][0, given] = 1
    ends = canopies.step * (1 + np.arange(round(DAY / canopies.step)))
    schedule = Schedule(
        0 * ends + canopies.step, np.zeros(ends.size, np.int64), 0 * ends + 0.01, ends, 2**15 - 1
    )
    seen = np.zeros((ends.size, 1, MOST_MOMENTS), MOMENT)
    find_moments(canopies, driver._ground, schedule, seen)
    found = [
        np.average(seen[key], weights=seen["seconds"]) for key in ("temperature", "shortwave", "deficit")
    ]
    assert [*found, rain] == pytest.approx([24, 210, 0.3 * 2984, 6], rel=1e-3)


def test_a_run_that_starts_at_noon_gets_each_days_rain():
    days = pd.DataFrame(
        {"date": pd.date_range("2001-06-01", periods=12), "precipitation [mm]": [0, 30, 4] * 4}
    )
    constant = {
        key: value for key, value in canopy()["forcing"]["constant"].items() if key != "precipitation"
    }
    settings = (
        canopy()
        | HALF_HOUR
        | {"forcing": {"data": days, "constant": constant}, "time": {"start": "2001-06-01 12:00"}}
    )
    result = bmi_dgvm.run(settings | {"output": {"every": "12 hours"}})
    assert_allclose(
        result["pr"][1:].values.reshape(-1, 2).mean(axis=1) * DAY, days["precipitation [mm]"][1:], atol=1e-6
    )


def test_a_hosts_half_hours_are_followed_in_any_time_zone(start):
    def gpp(hours_east):
        model, found = start(**canopy(latitude=40) | HALF_HOUR), []
        for step in range(48 * 20):
            angle = 2 * np.pi * ((step + 0.5 + 2 * hours_east) / 48 - 0.5)
            give(model, "shortwave", max(600 * np.cos(angle) - 150, 0))
            found.append(by_step(model, 1, "gpp")[0, 0])
        return np.roll(found[-48:], 2 * hours_east)

    local = gpp(0)
    assert (local > 0).sum() == 20
    assert_allclose(gpp(9), local, rtol=0.03)


def test_half_hourly_files_are_followed_and_check_points_to_the_key(tmp_path):
    times = pd.date_range("2001-06-01", periods=96, freq="30min")
    light = np.where(times.hour.isin([9, 15]), 600, 0)
    table = pd.DataFrame(
        {"TIMESTAMP_START": times.strftime("%Y%m%d%H%M"), "TA_F": 20, "P_F": 0, "SW_IN_F": light, "RH": 60}
    )
    settings = canopy(latitude=45) | {"forcing": {"data": table, "constant": {"fapar": 0.8}}}
    assert "set canopy.step" in bmi_dgvm.check(settings).as_text()
    result = bmi_dgvm.run(settings | HALF_HOUR | {"output": {"every": "30 minutes"}})
    assert_array_equal(result["gpp"].values.ravel() > 0, light > 0)
    coupled = bmi_dgvm.check(
        config(("red", "weather"), parameter_set="calibrated", time={"step": "1 hour", "years": 1})
    )
    assert "set canopy.step, with parameter_set: global" in coupled.warnings[-1].text


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"parameter_set": "calibrated"} | HALF_HOUR, "needs parameter_set: global"),
        ({"canopy": {"step": "7 hours"}}, "does not divide a day"),
        ({"parameters": {"bdt": {"max_photosynthesis": 3}}}, "not used by parameter_set: global"),
        ({"parameters": {"land": {"storm_interception": 1}}}, "not used by parameter_set: global"),
        (
            {"parameter_set": "calibrated", "parameters": {"tree": {"water_cost": 90}}},
            "belongs to parameter_set: global",
        ),
        ({"parameters": {"canopy": {"leaf_storag": 0.1}}}, "Did you mean 'leaf_storage'"),
        ({"parameters": {"tree": {"water_cots": 90}}}, "Did you mean 'water_cost'"),
        (
            {"driver": "host", "forcing": {}, "parameters": {"tree": {"hardening_range": 9}}},
            "needs driver: weather",
        ),
        ({"parameter_set": "globl"}, "Did you mean 'global'"),
    ],
)
def test_what_would_do_nothing_is_refused(start, changes, message):
    with pytest.raises(InputError, match=message):
        start(**shared("red") | changes)


def test_a_state_runs_on_under_its_own_set_and_is_refused_by_the_global_one(start, tmp_path):
    grown = start(**config(("red", "weather"), parameter_set="calibrated"))
    means(grown, 3600)
    grown.save_state(tmp_path / "state.nc")
    initial = {"state": "restart", "path": tmp_path / "state.nc"}
    with pytest.raises(InputError, match="another parameter_set"):
        start(**shared("red", initial=initial))
    model = start(**config(("red", "weather"), initial=initial))
    assert means(model, 10, "gpp") == means(grown, 10, "gpp")


def test_the_fitted_values_lie_within_their_measured_ranges():
    ranges, fitted = read_yaml(RANGES)["parameters"], read_yaml(FITTED)["parameters"]
    assert {word: list(keys) for word, keys in fitted.items()} == {
        word: list(keys) for word, keys in ranges.items()
    }
    for word, keys in ranges.items():
        for key, (low, high) in keys.items():
            assert low <= fitted[word][key] <= high, (word, key)
