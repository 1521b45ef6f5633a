"""The light and humidity of generated days under the global set."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bmi_dgvm.inputs.sky import sky_and_air
from dgvm_engine.atmosphere.means import sun_above_the_air

RANK = ((np.arange(31) + 0.5) / 30)[:, None, None].clip(max=1)
"""Thirty days from the dullest to the brightest, and one that the month lacks."""


def month(above_air=400.0, **means):
    means = {key: np.full((1, 1), value) for key, value in means.items()} | {
        "air_temperature": np.zeros((1, 1))
    }
    made = {"air_temperature": 0 * RANK, "relative_humidity": 0 * RANK + 0.7}
    days = sky_and_air(means, made, RANK, np.full((1, 1), 30), np.full((1, 1), above_air), 1 + 0 * RANK)
    return {key: values[:30].ravel() for key, values in days.items()}


def test_the_earth_catches_the_light_of_its_disk_and_none_in_the_polar_night():
    latitudes = np.degrees(np.arcsin(np.linspace(-0.999, 0.999, 1000)))
    light = sun_above_the_air(latitudes, (np.arange(12)[:, None] + 0.5) / 12)
    assert light.mean() == pytest.approx(1361 / 4, rel=0.01)
    assert light[5, 0] == light[11, -1] == 0


@given(st.floats(0, 400), st.floats(0, 500), st.floats(0, 4000), st.floats(0.02, 1))
def test_days_keep_their_months_means_and_bright_ones_are_dry(light, above_air, deficit, humidity):
    means = {"shortwave": light, "vapour_deficit": deficit, "relative_humidity": humidity}
    days = month(above_air, **means)
    for key, mean in means.items():
        assert days[key].mean() == pytest.approx(mean, abs=1e-9)
        assert days[key].min() >= -1e-12
    assert days["relative_humidity"].max() <= 1 + 1e-12
    assert (np.diff(days["vapour_deficit"]) * np.diff(days["shortwave"]) >= -1e-9).all()


@given(st.floats(0, 1), st.sampled_from(["cloud", "sunshine"]))
def test_shares_of_the_sky_keep_their_mean_and_their_range(mean, key):
    days = month(**{key: mean})[key]
    assert days.mean() == pytest.approx(mean, abs=1e-9)
    assert -1e-12 <= days.min() <= days.max() <= 1 + 1e-12


def test_a_middling_month_has_overcast_days_and_clear_ones():
    clearness = month(shortwave=172.0)["shortwave"] / 400
    assert clearness.min() < 0.15
    assert 0.7 < clearness.max() < 0.8
