"""The equations of leaves, fire and shade, against plain versions and the values of their sources."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from bmi_dgvm.schemes.shared_canopy import PLANT_SETS
from dgvm_engine.canopy.state import MOMENT
from dgvm_engine.core.parameters import as_records
from dgvm_engine.disturbance.fire import fire_rate, killed_by_fire
from dgvm_engine.disturbance.parameters import Wildfire
from dgvm_engine.plants.allocation import affordable_lai
from dgvm_engine.plants.climate import potential_evaporation
from dgvm_engine.plants.establishment import seed_supply
from dgvm_engine.plants.mortality import root_crowding

WILDFIRE = as_records([Wildfire(**PLANT_SETS.calibrated["wildfire"])])[0]
shares = st.floats(0, 1)


@given(st.floats(0.5, 7), st.floats(0.3, 0.8), st.floats(0.3, 3), st.floats(0, 0.1), st.floats(0.02, 0.1))
def test_leaves_and_roots_take_their_share_of_npp(lai, share, in_full_light, upkeep, litter):
    def excess(x):
        return litter * x - share * (in_full_light * (1 - math.exp(-0.5 * x)) - upkeep * x)

    found = affordable_lai(
        lai, in_full_light * (1 - math.exp(-0.5 * lai)), upkeep * lai, litter * lai, share, 0.5
    )
    if excess(2.0) < 0:
        assert found == pytest.approx(brentq(excess, 2.0, 1e3), rel=0.01)
    else:
        assert 0 < found < 2.03


def test_makkinks_evaporation_on_a_summer_day():
    """At 20 °C, Δ/(Δ + γ) is 0.682 (FAO-56, annex 2), and 20 MJ m-2 would evaporate 8.16 mm."""
    moment = np.zeros(1, MOMENT)
    moment["slope"], moment["shortwave"], moment["seconds"] = 145.0, 20e6 / 86400, 86400
    assert potential_evaporation(moment[0], 101300.0) == pytest.approx(0.65 * 0.682 * 8.16, rel=0.01)


@given(st.floats(0.2, 30), st.floats(300, 10000))
def test_top_kill_has_the_shape_of_higgins_curve(height, intensity):
    logit = 4.3 + 0.004408 * math.sqrt(intensity)
    expected = 1 / (1 + math.exp(5.003 * math.log(height) - logit))
    assert killed_by_fire(
        height, math.exp(logit / 5.003), 0.0, WILDFIRE["top_kill_steepness"]
    ) == pytest.approx(expected, abs=1e-3)


@given(shares, st.floats(0, 1), shares, st.floats(0, 0.5))
def test_fire_rises_with_fuel_and_dryness_and_falls_with_tree_cover(dryness, fuel, trees, more):
    rate = fire_rate(dryness, dryness, fuel, trees, WILDFIRE)
    assert 0 <= rate <= 1 / WILDFIRE["regrowth_years"]
    assert fire_rate(dryness, dryness, fuel + more, trees, WILDFIRE) >= rate * (1 - 1e-12)
    assert fire_rate(dryness + more, dryness + more, fuel, trees, WILDFIRE) >= rate * (1 - 1e-12)
    assert fire_rate(dryness, dryness, fuel, trees + more, WILDFIRE) <= rate


def test_nothing_burns_without_fuel_or_in_wet_fuel_and_little_under_a_closed_canopy():
    assert fire_rate(0.5, 0.5, 0.0, 0.0, WILDFIRE) == fire_rate(0.0, 0.5, 1.0, 0.0, WILDFIRE) == 0
    assert 0 < fire_rate(0.5, 0.5, 1.0, 1.0, WILDFIRE) < 0.02 * fire_rate(0.5, 0.5, 1.0, 0.0, WILDFIRE)


def test_the_pfts_of_a_group_share_one_seed_rain_and_none_comes_without_assimilate():
    pfts = np.rec.fromarrays([[0, 0, 0, 3], [0.1] * 4], names="layer,seeding_assimilate")
    supply = np.ones((4, 2))
    seed_supply(pfts, np.array([[0.5, 0.02], [0.5, 0.03], [-0.1, 0.0], [0.2, 0.05]]), supply)
    assert supply == pytest.approx(np.array([[0.5, 0.12], [0.5, 0.18], [0, 0], [1, 0.5]]))


@pytest.mark.parametrize(
    ("coldest", "is_tree", "closing"), [(20, 1, 100), (14, 1, 200), (5, 1, 400), (5, 0, 100)]
)
def test_trees_stand_closer_where_winters_are_cool(coldest, is_tree, closing):
    traits = np.rec.fromrecords([(100.0, is_tree, 0)], names="closing_deficit,is_tree,is_grass")[0]
    ecology = np.rec.fromrecords([(4.0, 1.0)], names="cool_rooting,rooting_power")[0]
    cell = np.rec.fromrecords([(float(coldest), 300.0)], names="coldest,usual_deficit")[0]
    assert root_crowding(traits, ecology, cell, 0.5) == pytest.approx(0.5 * 300 / closing)
