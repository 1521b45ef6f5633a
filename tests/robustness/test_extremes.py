"""The edges of the Earth's climates. The model itself raises if any call leaves a budget open."""

import numpy as np
import pytest

from bmi_dgvm.core.variables import VARIABLES
from tests.modes import config, every_mode
from tests.stands import out
from tests.support import get

CLIMATES = {
    "as it was": {},
    "no rain": {"precipitation": 0.0, "relative_humidity": 0.0},
    "−60 °C": {"air_temperature": 213.15},
    "+50 °C": {"air_temperature": 323.15},
    "no wind": {"wind": 0.0, "relative_humidity": 1.0},
    "180 ppm": {"co2": 180.0},
    "2,000 ppm": {"co2": 2000.0},
    "dark": {"shortwave": 0.0},
}
LATITUDES = (90, 78, 0, -55, -90)


def assert_sound(model):
    for name in model.get_output_var_names():
        values = get(model, name)
        assert np.isfinite(values).all(), name
        if name.endswith(("density", "index", "fraction", "height", "conductance")) and "carbon" not in name:
            assert values.min() >= 0, name
    assert out(model, "canopy_fraction") + out(model, "bare_fraction") == pytest.approx(1)


def everywhere(mode, copies):
    grid = {"points": [{"latitude": north, "longitude": k} for north in LATITUDES for k in range(copies)]}
    return config(mode, grid=grid) | ({"plot": {"size": 8}} if mode[0] == "seib" else {})


def give(model, key, values):
    name = VARIABLES[key].spelled("")
    model.set_value(name, np.broadcast_to(values, get(model, name).shape).astype(float))


@pytest.mark.parametrize("scheme", ["red", "seib", "ed"])
def test_a_forest_meets_every_extreme_at_every_latitude(start, scheme):
    model = start(**everywhere((scheme, "weather"), len(CLIMATES)))
    model.update_until(360 * 12)
    usual = {"precipitation": 5 / 86400, "relative_humidity": 0.7, "air_temperature": 297.15}
    for key, value in (usual | {"wind": 2.0, "co2": 400.0, "shortwave": 200.0}).items():
        give(model, key, np.tile([own.get(key, value) for own in CLIMATES.values()], len(LATITUDES)))

    def gpp_on_the_equator(day):
        model.update_until(day)
        return dict(
            zip(CLIMATES, out(model, "gpp").reshape(len(LATITUDES), -1)[LATITUDES.index(0)], strict=True)
        )

    gpp = gpp_on_the_equator(360 * 12 + 15)
    assert gpp["as it was"] > gpp["180 ppm"] > 0  # before C4 grass can take over
    for month in range(1, 12 * 8, 5):
        model.update_until(360 * 12 + 30 * month)
        assert_sound(model)
    gpp = gpp_on_the_equator(360 * 21)
    for climate in ("no rain", "−60 °C", "dark"):
        assert gpp[climate] < 0.02 * gpp["as it was"], climate


@every_mode
def test_total_disturbance_and_the_return_from_it(start, mode):
    events = [{"rate": "3000 yr-1", "start": "2015-01-01", "end": "2017-01-01"}]
    settings = config(mode)
    model = start(**settings | {"forcing": settings["forcing"] | {"disturbances": events}})
    carbon = []
    for years in (15, 16.5, 32):
        model.update_until(360 * years)
        assert_sound(model)
        carbon.append(out(model, "carbon").item())
    assert carbon[1] < 0.1 * min(carbon[0], carbon[2])


@every_mode
def test_five_thousand_years(start, mode):
    few = {
        "seib": {"plot": {"size": 15, "light_interval": "30 days"}},  # on less, one tree sets the mean
        "ed": {"pfts": ["c4-grass", "late-tropical"]},
    }
    model = start(**config(mode) | few.get(mode[0], {}))
    carbon = []
    for century in range(1, 51):
        model.update_until(36000 * century)
        assert_sound(model)
        carbon.append(out(model, "carbon").item())
    assert 0.5 < np.mean(carbon[30:]) / np.mean(carbon[10:30]) < 2
