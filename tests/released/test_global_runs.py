"""Short runs of `global`: the files that format 1 stored of them, and their numbers.

The files in v1/global, v2 and v3 are never rewritten. The numbers are apart, in global_numbers, since a
change that corrects `global` replaces those: python -m tests.released.test_global_runs
"""

import shutil
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import bmi_dgvm
from bmi_dgvm.schemes import SCHEMES
from tests.released.test_pinned_runs import V1, assert_holds_state, assert_same_names, settings, tolerance
from tests.support import CARBON, command, figures, get

NUMBERS = Path(__file__).parent / "global_numbers"
RUNS = sorted(folder.name for folder in (V1 / "global").iterdir())
every_run = pytest.mark.parametrize("run", RUNS)


def stored(run, name):
    return V1 / "global" / run / name


@every_run
def test_a_config_writes_what_it_did_with_the_pinned_numbers(tmp_path, run):
    command("run", shutil.copy(stored(run, "config.yaml"), tmp_path))
    old, new = (
        xr.load_dataset(path, decode_times=False)
        for path in (stored(run, "output.nc"), tmp_path / "output.nc")
    )
    pinned = np.load(NUMBERS / f"{run}.npz")
    if "tree" in old.dims and not new["stemDensity"][-1].any():  # a plot without trees has no list of them
        old = old.drop_dims("tree")
    for name, variable in old.drop_vars("time_bnds").items():
        assert (new[name].dims, new[name].attrs.get("units")) == (variable.dims, variable.attrs.get("units"))
        if tolerance(run) < 0.1 or "time" in variable.dims:  # a tree can cross the edge of a size class
            most = tolerance(run) * np.abs(pinned[name]).max()
            assert_allclose(new[name], pinned[name], rtol=0, atol=most, err_msg=name)


@every_run
def test_a_state_opens_whole_and_runs_on(start, run):
    time = {"start": "1990-01-01", "years": 8, "calendar": "standard"}
    initial = {"state": "restart", "path": stored(run, "state.nc")}
    model = start(**settings(f"global/{run}", time=time, initial=initial))
    with netCDF4.Dataset(stored(run, "state.nc")) as file:
        assert_holds_state(model, file)
    carbon = xr.load_dataset(stored(run, "output.nc")).cVeg[-1]
    assert_allclose(get(model, CARBON), carbon, rtol=1e-12)
    model.update_until(model.get_current_time() + 365)
    assert_allclose(get(model, CARBON), carbon, rtol=0.8)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("version", [2, 3])
def test_a_state_of_a_later_format_opens_whole(start, scheme, version):
    path = V1.with_name(f"v{version}") / f"{scheme}-weather.nc"
    time = {"start": "1990-01-01", "years": 8, "calendar": "standard"}
    model = start(
        **settings(f"global/{scheme}-weather", time=time, initial={"state": "restart", "path": path})
    )
    with netCDF4.Dataset(path) as file:
        assert file.state_format_version == version
        assert_holds_state(model, file)


@every_run
def test_bmi_variables_keep_their_role_units_and_size(start, run):
    assert_same_names(start(**settings(f"global/{run}")), stored(run, "variables.csv"))


@pytest.mark.parametrize("run", ["red-weather-land-use", "seib-weather", "ed-weather-land-use"])
def test_an_output_is_drawn(tmp_path, run):
    command("plot", stored(run, "output.nc"), "--to", tmp_path)
    assert "output_time" in figures(tmp_path)


if __name__ == "__main__":
    for each in RUNS:
        result = bmi_dgvm.run(settings(f"global/{each}"), progress=False)
        names = xr.load_dataset(stored(each, "output.nc"), decode_times=False).keys() - {"time_bnds"}
        np.savez_compressed(
            NUMBERS / f"{each}.npz", **{name: result[name] for name in sorted(names & result.keys())}
        )
