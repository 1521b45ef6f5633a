"""What users stored with a release must open in every later one. Never rewrite the files beside this."""

import csv
import shutil
from pathlib import Path

import netCDF4
import pytest
import xarray as xr
import yaml
from numpy.testing import assert_allclose

from bmi_dgvm.config.reading import read_yaml
from bmi_dgvm.schemes import SCHEMES
from tests.released.test_pinned_runs import assert_holds_state
from tests.support import CARBON, command, figures, get

V1 = Path(__file__).parent / "v1"
every_scheme = pytest.mark.parametrize("scheme", SCHEMES)


def settings(scheme, **changes):
    return read_yaml(V1 / scheme / "config.yaml") | {"output": {}} | changes


def opened(path):
    return xr.load_dataset(path, decode_times=False)


@every_scheme
def test_a_config_runs_and_writes_what_it_did(tmp_path, scheme):
    command("run", shutil.copy(V1 / scheme / "config.yaml", tmp_path))
    old, new = opened(V1 / scheme / "output.nc"), opened(tmp_path / "output.nc")
    assert list(new.pft.values) == list(old.pft.values)
    for name, variable in old.items():
        assert (new[name].dims, new[name].attrs.get("units")) == (variable.dims, variable.attrs.get("units"))
        if scheme == "red":  # in the others, another processor's rounding can change which plant dies
            assert_allclose(new[name], variable, rtol=1e-9, atol=1e-20, err_msg=name)


def test_a_finished_run_is_not_taken_for_another(tmp_path):
    """Its stored config lacks the keys that have been added since."""
    shutil.copytree(V1 / "red", tmp_path, dirs_exist_ok=True)
    with netCDF4.Dataset(tmp_path / "output.nc", "a") as file:
        stored = yaml.safe_load(file.config)
        stored["output"] |= {
            key: str(tmp_path / Path(stored["output"][key]).name) for key in ("path", "state")
        }
        file.config = yaml.safe_dump(stored)
    before = (tmp_path / "output.nc").read_bytes()
    command("run", tmp_path / "config.yaml", "--resume")
    assert (tmp_path / "output.nc").read_bytes() == before


@every_scheme
def test_a_state_opens_whole_and_runs_on(start, scheme):
    changes = {"initial": {"state": "restart", "path": V1 / scheme / "state.nc"}}
    with netCDF4.Dataset(V1 / scheme / "state.nc") as file:
        model = start(**settings(scheme, **changes, time={"years": 40, "calendar": file.calendar}))
        assert_holds_state(model, file)
    carbon = opened(V1 / scheme / "output.nc").cVeg[-1]
    assert_allclose(get(model, CARBON), carbon, rtol=1e-12)
    model.update_until(model.get_current_time() + 365)
    assert_allclose(get(model, CARBON), carbon, rtol=0.2)


@every_scheme
def test_an_output_is_drawn(tmp_path, scheme):
    command("plot", V1 / scheme / "output.nc", "--to", tmp_path)
    assert "output_time" in figures(tmp_path)


def test_outputs_are_compared(tmp_path):
    command("compare", *(V1 / scheme / "output.nc" for scheme in ("seib", "ed")), "--to", tmp_path)
    assert figures(tmp_path)


def test_bmi_variables_keep_their_role_units_and_size(start):
    model = start(**settings("red"))
    names = {"input": model.get_input_var_names(), "output": model.get_output_var_names()}
    rows = list(csv.reader((V1 / "red" / "variables.csv").read_text("utf-8").splitlines()))
    assert len(rows) > 30
    for role, name, units, size in rows:
        assert name in names[role]
        assert (model.get_var_units(name), model.get_var_nbytes(name)) == (units, int(size))


@pytest.mark.parametrize(
    "words", [["plot"], ["compare", V1 / "red" / "output.nc"]], ids=lambda words: words[0]
)
def test_a_newer_output_asks_for_an_upgrade(tmp_path, words):
    with netCDF4.Dataset(shutil.copy(V1 / "red" / "output.nc", tmp_path), "a") as file:
        file.output_format_version = 2
    assert "Upgrade bmi-dgvm" in command(*words, tmp_path / "output.nc", "--to", tmp_path, status=2)
