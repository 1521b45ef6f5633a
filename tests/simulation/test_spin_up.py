"""Solving the soil, and stopping when the drift test passes."""

import numpy as np
import pytest
import xarray as xr

from tests.modes import config
from tests.stands import out
from tests.support import command, points

GRASS = {"red": ["c4"], "seib": ["teh"], "ed": ["c3-grass"]}
QUICKER = {"land": {"slow_soil_years": 60}}


@pytest.mark.parametrize("scheme", GRASS)
def test_the_solved_soil_is_that_of_a_long_wait(start, scheme):
    settings = config((scheme, "weather"), pfts=GRASS[scheme])
    if scheme != "red":  # their C3 grasses grow in so warm a climate only with the papers' physics
        settings["parameter_set"] = "calibrated"
    settings["parameters"] = (
        {"decay": {"slow_rate": 0.025}} if scheme == "ed" else QUICKER | {"all": {"baseline_mortality": 0.3}}
    )
    if scheme == "seib":
        settings["plot"] = {"size": 5, "fire": False}
    waited = start(**settings | {"initial": {"spin_up": 400}})
    solved = start(**settings | {"initial": {"spin_up": 400, "drift": 0.003, "drift_years": 20}})
    years = solved._run.model.origin["spin_up_years"].values.item()
    early = start(**settings | {"initial": {"spin_up": int(years)}})
    pool = "soil_carbon" if scheme == "ed" else "slow_soil_carbon"
    assert out(solved, pool) == pytest.approx(out(waited, pool), rel=0.01)
    assert out(early, pool) < 0.97 * out(waited, pool)


def test_a_cell_stops_when_its_means_agree(write_config, start, tmp_path):
    """Against the yearly carbon of a plain run."""
    settings = config(("red", "host"), grid=points(1), pfts=["esh"], time={"years": 1})
    plain, carbon = start(**settings | {"time": {"step": "1 year"}}), []
    for _ in range(300):
        plain.update()
        carbon.append(out(plain, "carbon").item())
    means = np.reshape(carbon, (-1, 10)).mean(axis=1)
    expected = 10 * (2 + np.argmax(np.abs(np.diff(means)) <= 0.01 * (means[1:] + 1)))
    for most, warns in ((300, False), (expected - 10, True)):
        initial = {"spin_up": int(most), "drift": 0.01, "drift_years": 10}
        text = command(
            "run",
            write_config(**settings | {"initial": initial, "time": {"years": 1, "calendar": "360_day"}}),
            "--overwrite",
        )
        output = xr.load_dataset(tmp_path / "output.nc", decode_times=False)
        assert output.spin_up_years == min(most, expected)
        assert output.cVeg_initial == pytest.approx(carbon[min(most, expected) - 1])
        assert ("still drift" in text) == warns
