"""Organs, causes of death and classes of diameter add up, in every scheme, driver and set."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from bmi_dgvm.schemes import SCHEMES
from dgvm_engine.plants.mortality import Cause
from tests.modes import config, differences, snapshot
from tests.stands import out
from tests.support import DAY, DISTURBANCE, LOCAL, NPP, YEAR, points, put

CELLS = 2
ORGANS = ("leaf_carbon", "wood_carbon", "root_carbon", "reserve_carbon")
MODELS = list(itertools.product(SCHEMES, ("host", "weather"), ("global", "calibrated")))
every_model = pytest.mark.parametrize("which", MODELS, ids="-".join)
EDGES = st.lists(st.integers(1, 120), min_size=2, max_size=5, unique=True).map(
    lambda steps: [0.0, *sorted(step / 8 for step in steps), 20.0]
)


def grown(start, which, edges=None, **changes):
    own = {"grid": points(CELLS), "initial": {"spin_up": 12}, "output": {"diameter_classes": edges}}
    return start(**config(which[:2], parameter_set=which[2], **own | changes))


def table(model, key, axis="diameter"):
    """(pft, class, cell)"""
    pfts = out(model, "carbon", "by-pft").size // CELLS
    return out(model, key, f"by-pft-and-{axis}").reshape(pfts, -1, CELLS)


def unsettle(model, driver, random):
    shape = out(model, "carbon", "by-pft").shape
    put(model, DISTURBANCE, random.exponential(0.3 / YEAR, shape) * (random.random() < 0.5))
    if driver == "host":
        put(model, NPP, random.uniform(-1, 3, shape) / YEAR)
    else:
        model.set_value("atmosphere_bottom_air__temperature", random.uniform(270, 310, CELLS))


@every_model
@settings(max_examples=3)
@given(edges=EDGES, spans=st.lists(st.floats(0.5, 500), min_size=4, max_size=6), seed=st.integers(0, 99))
def test_all_adds_up_over_any_span_of_any_inputs(start, which, edges, spans, seed):
    model, random = grown(start, which, edges), np.random.default_rng(seed)
    for days in spans:
        unsettle(model, which[1], random)
        before = table(model, "stems")
        model.update_until(model.get_current_time() + days)

        for of in ("", "by-pft"):
            organs = np.array([out(model, organ, of) for organ in ORGANS])
            assert_allclose(organs.sum(axis=0), out(model, "carbon", of), rtol=0, atol=1e-11)
            assert (organs[:3] >= -1e-15).all()

        causes = table(model, "dead_carbon", "cause")
        assert (causes >= 0).all()
        assert_allclose(causes.sum(axis=1).ravel(), out(model, "dead_carbon", "by-pft"), rtol=1e-12)

        ingrowth, deaths = (table(model, key) * days * DAY for key in ("ingrowth", "stem_deaths"))
        outgrowth = np.concatenate([ingrowth[:, 1:], 0 * ingrowth[:, :1]], axis=1)
        assert_allclose(table(model, "stems") - before, ingrowth - outgrowth - deaths, rtol=0, atol=1e-9)
        assert (deaths >= 0).all()
        assert_allclose(table(model, "basal_area").sum(axis=(0, 1)), out(model, "basal_area"), atol=1e-15)


@every_model
def test_disturbance_is_booked_as_itself_and_at_its_rate(start, which):
    model, twin = (grown(start, which, [0, 10]) for _ in range(2))
    before = out(model, "carbon") - out(model, "reserve_carbon")
    put(model, DISTURBANCE, [1 / (30 * DAY)])
    for each in (model, twin):
        each.update_until(30)
    killed = table(model, "dead_carbon", "cause").sum(axis=0)[Cause.disturbance] * 30 * DAY
    assert not table(twin, "dead_carbon", "cause")[:, Cause.disturbance].any()
    assert_allclose(killed, out(twin, "carbon") - out(model, "carbon"), rtol=0.1)
    assert (killed > 0.3 * before).all()


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_causes_sum_to_the_litter_of_plants_that_are_not_fed(start, scheme):
    """With no carbon to shed or to waste on seed, all their litter is the dead."""
    no_top_up = {"all": {"minimum_cover": 0}} if scheme == "red" else {}
    model = grown(start, (scheme, "host", "global"), [0], initial={"spin_up": 40}, parameters=no_top_up)
    for flux in (NPP, LOCAL):
        put(model, flux, [0.0])
    put(model, DISTURBANCE, [0.1 / YEAR])
    model.update_until(360)
    model.update_until(1440)
    litter = out(model, "demographic_litter") + out(model, "seed_input") + out(model, "removal")
    causes = table(model, "dead_carbon", "cause").sum(axis=0)
    assert_allclose(causes.sum(axis=0), litter, rtol=1e-9)
    assert causes[[Cause.background, Cause.disturbance]].all()


@every_model
def test_a_survey_changes_no_other_number(start, which):
    plain, surveyed = grown(start, which), grown(start, which, [0, 2, 10])
    for model in (plain, surveyed):
        random = np.random.default_rng(0)
        for year in range(1, 4):
            unsettle(model, which[1], random)
            model.update_until(370 * year)
    assert not differences(snapshot(plain), snapshot(surveyed))
    assert out(surveyed, "dead_carbon").all()


@every_model
def test_a_resumed_survey_is_the_unbroken_one(start, tmp_path, which):
    unbroken = grown(start, which, [0, 2, 10])
    unbroken.update_until(100.5)
    unbroken.save_state(tmp_path / "state.nc")
    resumed = grown(start, which, [0, 2, 10], initial={"state": "restart", "path": "state.nc"})
    assert_array_equal(table(resumed, "stems"), table(unbroken, "stems"))
    for model in (unbroken, resumed):
        model.update_until(800)
    assert not differences(snapshot(resumed), snapshot(unbroken))
