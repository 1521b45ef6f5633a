"""The seven rules of exchange in docs/bmi.md."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from bmi_dgvm import InputError
from tests.modes import snapshot
from tests.support import (
    CANOPY,
    CARBON,
    DAY,
    DEMOGRAPHIC,
    DISTURBANCE,
    LEAF_CONDUCTANCE,
    LOCAL,
    NPP,
    STEMS,
    YEAR,
    by_pft,
    get,
    jules,
    name,
    net_flux,
    points,
    put,
    random_fluxes,
    write_netcdf,
)

GROWING = {"constant": {"npp": "1.1 kg m-2 yr-1", "local_litter": "0.3 kg m-2 yr-1"}}


@pytest.mark.parametrize(
    ("calendar", "days"),
    [
        ("standard", [31, 29, 31]),
        ("noleap", [31, 28, 31]),
        ("360_day", [30, 30, 30]),
        ("366_day", [31, 29, 31]),
    ],
)
def test_a_step_is_a_month_of_the_calendar(start, calendar, days):
    model = start(time={"calendar": calendar, "start": "2000-01-01"})
    assert (model.get_time_units(), model.get_start_time(), model.get_current_time()) == ("d", 0.0, 0.0)
    for length in days:
        before = model.get_current_time()
        assert model.get_time_step() == length
        model.update()
        assert model.get_current_time() - before == length


@given(st.lists(st.floats(0, 800), min_size=1, max_size=6))
def test_update_until_lands_exactly(start, times):
    model = start(time={"calendar": "standard"})
    for time in sorted(times):
        model.update_until(time)
        assert model.get_current_time() == time


def test_a_sum_of_rounded_steps_does_not_miss_the_month(start):
    summed, direct = start(forcing=GROWING), start(forcing=GROWING)
    time = 0.0
    for _ in range(300):
        time += 0.1
        summed.update_until(time)
    direct.update_until(30)
    assert time != 30
    assert_allclose(get(summed, STEMS), get(direct, STEMS), rtol=1e-12)


def test_the_end_of_the_run(start):
    model = start(time={"start": "2000-01-01", "end": "2000-02-11"})
    model.update()
    assert model.get_time_step() == 10
    model.update()
    assert model.get_current_time() == model.get_end_time() == 40
    for call in (model.update, lambda: model.update_until(41)):
        with pytest.raises(InputError, match=r"time\.years"):
            call()
    for time in (39, float("nan"), float("inf"), -1):
        with pytest.raises(InputError, match="cannot"):
            model.update_until(time)


@pytest.mark.parametrize("step", ["6 hours", "1 day", "7 days", "3 months", "1 year"])
def test_constant_inputs_give_the_same_vegetation_at_any_step(start, step):
    monthly, other = (
        start(time={"calendar": "standard", "years": 5, "step": own}, forcing=GROWING)
        for own in ("1 month", step)
    )
    for model in (monthly, other):
        put(model, DISTURBANCE, np.full(9, 0.2 / YEAR))
        while model.get_current_time() < model.get_end_time():
            model.update()
    assert_allclose(get(other, STEMS, "by-pft-and-size"), get(monthly, STEMS, "by-pft-and-size"), rtol=1e-11)


def test_inputs_accumulate_by_time_until_the_month_ends(start):
    uneven, even = start(), start()
    seedlings = get(uneven, STEMS)
    put(uneven, NPP, [3e-8])
    uneven.update_until(10)
    assert_array_equal(get(uneven, STEMS), seedlings)
    assert get(uneven, DEMOGRAPHIC) == 0
    put(uneven, NPP, [6e-8])
    uneven.update_until(30)
    put(even, NPP, [5e-8])
    even.update()
    assert_allclose(get(uneven, STEMS, "by-pft-and-size"), get(even, STEMS, "by-pft-and-size"), rtol=1e-13)


@pytest.mark.parametrize("days", [0.02, 29, 30, 400, 36000])
def test_fluxes_are_means_over_the_last_call(start, days):
    model = start(forcing=GROWING)
    model.update_until(1000.5)
    before = get(model, CARBON)
    model.update_until(1000.5 + days)
    assert_allclose(get(model, CARBON) - before, net_flux(model) * days * DAY, rtol=0, atol=1e-10)
    assert_allclose(get(model, LOCAL) / get(model, NPP), 0.3 / 1.1)
    assert_allclose(get(model, DEMOGRAPHIC, "by-pft").sum(), get(model, DEMOGRAPHIC))


@pytest.mark.parametrize("basis", ["pft", "cell", "shared"])
def test_a_host_counts_the_same_carbon(start, basis):
    model = start(grid=points(2), forcing=GROWING | {"basis": basis})
    model.update_until(60 * 360)
    npp, canopy = np.random.default_rng(0).uniform(0, 5e-8, (9, 2)), by_pft(model, CANOPY)
    put(model, NPP, npp)
    model.update()
    weight = {"pft": canopy, "cell": 1, "shared": canopy / canopy.sum(axis=0)}[basis]
    assert_allclose(get(model, NPP), (npp * weight).sum(axis=0), rtol=1e-13)
    assert_array_equal(by_pft(model, NPP), npp)


def test_pointers_stay_current_and_share_memory(start):
    model = start(grid=points(3))
    carbon, stacked, one = (model.get_value_ptr(name(CARBON, of)) for of in ("", "by-pft", "bdt"))
    npp = model.get_value_ptr(name(NPP, "bdt"))
    npp[1] = 4e-8
    model.update_until(36000)
    assert carbon[1] > 5 > carbon[0]
    assert_array_equal(carbon, get(model, CARBON))
    assert np.shares_memory(stacked, one)
    assert_array_equal(stacked[6:9], one)
    put(model, NPP, np.arange(27) * 1e-9)
    assert_allclose(npp, [6e-9, 7e-9, 8e-9])
    with pytest.raises(ValueError, match="read-only"):
        carbon[0] = 1


def test_a_bad_value_behind_a_pointer_stops_the_step(start):
    model = start(forcing=GROWING)
    npp = model.get_value_ptr(name(NPP, "c3"))
    npp[0] = 1.2
    with pytest.raises(InputError, match=r"by pointer: 1\.2 in row 5 .* not per year"):
        model.update()
    assert model.get_current_time() == 0
    npp[0] = 1e-8
    model.update()
    assert model.get_current_time() == 30


@pytest.mark.parametrize(
    ("variable", "values", "message"),
    [
        (name(NPP, "by-pft"), [1e-8] * 17 + [1.2], "not per year"),
        (name(NPP, "c3"), [1e-8, np.nan], "nan in row 5 at latitude 1, longitude 1"),
        (name(LOCAL, "c3"), [-1e-9, 0], "valid range"),
        (name(NPP, "by-pft"), np.zeros(9), "expected 18 values, not 9"),
        (name(NPP, "by-pft"), np.zeros((2, 9)), r"shape \(9, 2\)"),
        (name(NPP, "c3"), ["1", "2"], "expected numbers"),
        (name(NPP), [0, 0], "is an output.*by-pft"),
        ("atmosphere_bottom_air__temperature", [15, 15], "Give it in K"),
        (name(NPP, "bet_tr"), [0, 0], "Did you mean"),
    ],
)
def test_a_refused_value_changes_nothing(start, variable, values, message):
    model = start(grid=points(2), forcing=GROWING)
    before = snapshot(model)
    with pytest.raises(InputError, match=message):
        model.set_value(variable, np.array(values))
    assert snapshot(model) == before


@pytest.mark.parametrize("saved_at", [0, 0.25, 30, 44.7, 700])
@pytest.mark.parametrize("from_file", [False, True])
def test_a_resumed_run_is_the_unbroken_one_bit_for_bit(start, tmp_path, saved_at, from_file):
    sections = {"grid": points(3), "forcing": GROWING, "time": {"step": "10 days"}}
    if from_file:
        write_netcdf(tmp_path / "f.nc", jules(*random_fluxes()))
        forcing = {"path": "f.nc", "pft_order": "jules-9", "cycle": True}
        sections = {"forcing": forcing, "time": {"step": "10 days", "years": 10}}
    unbroken = start(**sections, initial={"state": "equilibrium", "cover": {"net": 0.5, "c3": 0.2}})
    put(unbroken, NPP, [-2e-8, 5e-8, 0], "c3")
    put(unbroken, DISTURBANCE, np.linspace(0, 1e-8, 270), "by-pft-and-size")
    put(unbroken, DISTURBANCE, [1e-9], "net")
    unbroken.set_value_at_indices(name(LEAF_CONDUCTANCE, "net"), np.array([1]), np.array([0.003]))
    unbroken.update_until(saved_at)
    unbroken.save_state(tmp_path / "state.nc")
    resumed = start(**sections, initial={"state": "restart", "path": "state.nc"})
    if saved_at:
        assert snapshot(resumed) == snapshot(unbroken)
    for _ in range(80):
        unbroken.update()
        resumed.update()
    assert snapshot(resumed) == snapshot(unbroken)


@pytest.mark.parametrize("change", [{"time": {"start": "1850-01-01"}}, {"initial": {"resume": False}}])
def test_a_state_serves_as_a_spun_up_start(start, tmp_path, change):
    spin_up = start()
    put(spin_up, NPP, [3e-8])
    spin_up.update_until(36000)
    spin_up.save_state(tmp_path / "state.nc")
    model = start(
        **change | {"initial": change.get("initial", {}) | {"state": "restart", "path": "state.nc"}}
    )
    assert model.get_current_time() == 0
    assert_array_equal(get(model, CARBON), get(spin_up, CARBON))
    assert not get(model, NPP, "by-pft").any()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"grid": points(2)}, "another grid"),
        ({"pfts": ["c3"]}, "has the PFTs bet-tr"),
        ({"parameters": {"net": {"class_ratio": 2}}}, "mass classes differ"),
        ({"parameters": {"net": {"classes": 12}}}, "mass classes"),
        ({"time": {"years": 1}}, "after this run ends"),
    ],
)
def test_a_state_of_another_run_is_refused(start, tmp_path, change, message):
    model = start()
    model.update_until(720)
    model.save_state(tmp_path / "state.nc")
    with pytest.raises(InputError, match=rf"state\.nc: .*{message}"):
        start(**change, initial={"state": "restart", "path": "state.nc"})
