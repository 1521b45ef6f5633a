"""Soil, elevation and parameters that a host sets before the first step."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

from bmi_dgvm.errors import InputError
from bmi_dgvm.schemes import SCHEMES
from tests.modes import CONSTANT, config, differences, every_mode, snapshot
from tests.support import CARBON, NPP, get, name, points

SAND, CLAY, ELEVATION = "soil_sand__mass_fraction", "soil_clay__mass_fraction", "land_surface__elevation"
CAPACITY = "soil_water__field-capacity_volume_fraction"
RED = ("red", "weather")


@pytest.mark.parametrize("scheme", SCHEMES)
def test_soil_and_elevation_from_a_host_are_as_from_the_config(start, scheme):
    forcing = {"constant": CONSTANT["weather"], "elevation": 100}
    case = config((scheme, "weather"), forcing=forcing, initial={"spin_up": 2})
    places = points(2)["points"]
    stated = [
        place | {"elevation": height, "soil": {"sand": sand, "clay": 0.1}}
        for place, height, sand in zip(places, (50, 1500), (0.8, 0.2), strict=True)
    ]
    model, twin = start(**case, grid={"points": places}), start(**case, grid={"points": stated})
    for key, values in ((SAND, [0.8, 0.2]), (CLAY, [0.1]), (ELEVATION, [50, 1500])):
        model.set_value(key, np.array(values))
    for each in (model, twin):
        each.update_until(200)
    assert not differences(snapshot(model), snapshot(twin))
    assert_array_equal(get(model, CAPACITY), get(twin, CAPACITY))


@every_mode
def test_a_parameter_from_a_host_is_as_from_the_config(start, mode):
    case = config(mode, initial={"spin_up": 3})
    model, usual = start(**case), start(**case)
    twin = start(**case, parameters={"tree": {"baseline_mortality": 0.2}})
    model.set_value("tree.baseline_mortality", np.array([0.2]))
    assert (get(model, "tree.baseline_mortality"), model.get_var_nbytes("tree.baseline_mortality")) == (
        0.2,
        8,
    )
    for each in (model, twin, usual):
        each.update_until(400)
    assert not differences(snapshot(model), snapshot(twin))
    assert name(CARBON) in differences(snapshot(model), snapshot(usual))


def test_inputs_pointers_and_the_output_outlive_a_setting(start, tmp_path):
    model = start(pfts=["bet-tr"], output={"path": tmp_path / "out.nc"})
    twin = start(pfts=["bet-tr"], parameters={"bet-tr": {"baseline_mortality": 0.1}})
    carbon, npp = model.get_value_ptr(name(CARBON)), model.get_value_ptr(name(NPP, "bet-tr"))
    npp[:] = 2e-8
    model.set_value("bet-tr.baseline_mortality", np.array([0.1]))
    for flux, day in ((2e-8, 3600), (4e-8, 7200)):
        twin.set_value(name(NPP, "bet-tr"), np.array([flux]))
        for each in (model, twin):
            each.update_until(day)
        assert carbon == get(twin, CARBON) > 0
        npp[:] = 4e-8
    model.finalize()
    with xr.open_dataset(tmp_path / "out.nc", decode_times=False) as found:
        assert (found.cVeg[-1], "baseline_mortality: 0.1" in found.config) == (carbon, True)


def test_settings_are_resumed_with_a_saved_state(start, tmp_path):
    case = config(RED, grid=points(2))
    model = start(**case)
    model.set_value_at_indices(CAPACITY, np.array([1]), np.array([0.2]))
    model.set_value("canopy.leaf_storage", np.array([0.4]))
    model.set_value("soil~layer-2_water__volume_fraction", np.array([0.17]))
    model.update_until(45.5)
    model.save_state(tmp_path / "state.nc")
    resumed = start(**case, initial={"state": "restart", "path": tmp_path / "state.nc"})
    for each in (model, resumed):
        each.update_until(400)
    assert not differences(snapshot(model), snapshot(resumed))
    assert_array_equal(get(resumed, CAPACITY), [0.29, 0.2])


def test_limits_follow_a_texture_and_the_weather_an_elevation_at_once(start, tmp_path):
    case = config(RED, grid={"points": {"latitude": 0, "longitude": 0, "elevation": 500}})
    model = start(**case)
    for key, value in ((SAND, 0.88), (CLAY, 0.05), (ELEVATION, 2500)):
        model.set_value(key, np.array([value]))
    assert get(model, CAPACITY) == pytest.approx(0.10, abs=0.005)
    assert get(model, "atmosphere_bottom_air__temperature") == pytest.approx(297.15 - 13)
    model.save_state(tmp_path / "state.nc")
    anew = start(**case, initial={"state": "restart", "path": tmp_path / "state.nc", "resume": False})
    assert "sand, clay, elevation" in anew._run.model.case.notes.warnings[-1].text


def test_limits_follow_a_hosts_sand_with_the_configs_clay(start):
    """Saxton and Rawls (2006), table 3: a loam of 40% sand and 20% clay holds 28% at field capacity."""
    model = start(**config(RED, soil={"sand": 0.75, "clay": 0.2}))
    model.set_value(SAND, np.array([0.4]))
    assert get(model, CAPACITY) == pytest.approx(0.28, abs=0.005)


def test_after_the_first_step_only_the_same_value_is_taken(start):
    model = start(**config(RED))
    model.update()
    model.set_value(CAPACITY, np.array([0.29]))
    for key in (CAPACITY, "canopy.leaf_storage"):
        with pytest.raises(InputError, match="only before the first step"):
            model.set_value(key, np.array([0.3]))


def test_a_soil_that_cannot_be_is_refused_and_can_be_mended(start):
    model = start(**config(RED))
    model.set_value(CAPACITY, np.array([0.1]))
    with pytest.raises(InputError, match="must ascend"):
        model.update()
    model.set_value("soil_water__wilting-point_volume_fraction", np.array([0.04]))
    model.update()
    assert get(model, "soil_water__mass-per-area_density") < 0.12 * 3000


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        (SAND, 40, "outside the valid range"),
        ("bet-tr.baseline_mortality", -1, "outside the valid range"),
        ("bet-tr.baseline_mortalty", 0.1, "Did you mean 'baseline_mortality'"),
        ("oak.baseline_mortality", 0.1, "unknown PFT"),
        ("land.storm_interception", 1, "is not used by parameter_set: global"),
    ],
)
def test_bad_settings_change_nothing(start, key, value, message):
    model = start(**config(RED))
    with pytest.raises(InputError, match=message):
        model.set_value(key, np.array([value]))
    assert not model._run.exchange.settings.is_pending
