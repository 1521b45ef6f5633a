"""CSDMS's own tools: bmi-tester, the staging that pymt uses, and pymt where it is installed."""

import os
import re
import subprocess
import sys
from importlib.metadata import entry_points
from pathlib import Path

import bmi_tester
import numpy as np
import pytest
from model_metadata import ModelMetadata
from model_metadata.api import query
from model_metadata.model_setup import FileSystemLoader

from bmi_dgvm import BmiDgvm, __version__
from tests.modes import every_mode
from tests.support import CARBON, NPP, get, name

PLUGIN = "bmi_dgvm:BmiDgvm"


@pytest.mark.parametrize(
    "settings",
    [
        None,
        "grid: {latitudes: [10, 20], longitudes: [0, 2, 4]}",
        "scheme: seib\ndriver: host\npfts: [tebs]",
        "scheme: ed\npfts: [c3-grass]",
        "pfts: [c3]\ngrid: {latitudes: [10, 20], longitudes: [0, 2, 4]}\nbmi: {grid: nodes, time_units: s}",
    ],
    ids=["staged", "rectilinear", "seib-host", "ed-weather", "nodes"],
)
def test_bmi_tester(tmp_path, settings):
    command = [sys.executable, "-m", "bmi_tester", PLUGIN]
    if settings:
        (tmp_path / "run.yaml").write_text(f"{settings}\ntime: {{years: 1}}\n")
        command += ["--root-dir", str(tmp_path), "--config-file", "run.yaml"]
    options = f"--confcutdir={Path(bmi_tester.__file__).parent} -p no:cacheprovider -c {os.devnull}"
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"PYTEST_ADDOPTS": options}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert sum(map(int, re.findall(r"(\d+) passed", done.stdout))) > 200 + 300 * ("pfts" not in str(settings))


def staged(tmp_path, **parameters):
    metadata = ModelMetadata(ModelMetadata.find(PLUGIN))
    defaults = {key: about["value"]["default"] for key, about in metadata.parameters.items()}
    FileSystemLoader(metadata.base).stage_all(str(tmp_path), **defaults | parameters)
    model = BmiDgvm()
    model.initialize(tmp_path / query(PLUGIN, "run.config_file.path"))
    return model


def write_weather(tmp_path):
    (tmp_path / "w.csv").write_text(
        "date,air_temperature [degC],precipitation [mm],shortwave [W m-2]\n"
        + "".join(f"{day},24,6,200\n" for day in np.arange("2000-01-01", "2001-01-01", dtype="M8[D]"))
    )


@every_mode
def test_every_mode_is_staged(tmp_path, mode):
    write_weather(tmp_path)
    model = staged(tmp_path, scheme=mode[0], driver=mode[1], npp=0.6, weather_file="w.csv")
    model.update_until(800)
    assert get(model, NPP) > 0
    assert (name(NPP, "by-pft") in model.get_input_var_names()) == (mode[1] == "host")


def test_a_weather_file_alone_drives_the_run_and_may_be_a_path(tmp_path):
    write_weather(tmp_path)
    model = staged(tmp_path, weather_file=tmp_path / "w.csv", state_file=tmp_path / "state.nc")
    model.update_until(3650)
    assert get(model, CARBON) > 0.5
    model.finalize()
    assert (tmp_path / "state.nc").exists()


def test_a_staged_config_runs(tmp_path):
    model = staged(tmp_path, pfts="net c3", initial_state="equilibrium", npp=0.6, output_file="out.nc")
    model.update()
    assert get(model, CARBON, "by-pft").size == 2
    assert get(model, CARBON, "net") > 5
    model.finalize()
    assert (tmp_path / "out.nc").exists()


def test_a_grid_is_staged_from_lists_and_its_state_is_saved(tmp_path):
    grid = {"latitudes": [1, 2], "longitudes": np.arange(3.0), "pfts": ["net", "c3"], "npp": 0.6}
    model = staged(tmp_path, state_file="state.nc", **grid)
    assert (model.get_grid_type(0), model.get_grid_size(0)) == ("uniform_rectilinear", 6)
    model.update_until(3650)
    carbon = get(model, CARBON, "net")
    model.finalize()
    resumed = staged(tmp_path, restart_file=str(tmp_path / "state.nc"), **grid)
    assert (resumed.get_current_time(), list(get(resumed, CARBON, "net"))) == (3650, list(carbon))


@pytest.mark.filterwarnings("ignore:'where' used without 'out'")  # landlab's
def test_pymt_plots_and_describes_a_grid(tmp_path):
    model = pytest.importorskip("pymt.models", reason="CSDMS's pymt is not installed").Dgvm()
    model.initialize(*model.setup(str(tmp_path), latitudes=[1, 2], longitudes=[0, 1, 2], npp=1.0))
    model.update()
    model.quick_plot(name(CARBON))
    assert model.as_dict()["grids"] == {0: {"rank": 2, "size": 6, "type": "uniform_rectilinear"}}


def test_the_plugin_is_declared():
    assert entry_points(group="pymt.plugins")["Dgvm"].load() is BmiDgvm
    assert query(PLUGIN, "info.version") == __version__


@pytest.mark.parametrize(("scheme", "tree"), [("red", "bet-tr"), ("seib", "trbe"), ("ed", "late-tropical")])
def test_under_pymt(tmp_path, scheme, tree):
    model = pytest.importorskip("pymt.models", reason="CSDMS's pymt is not installed").Dgvm()
    model.initialize(*model.setup(str(tmp_path), scheme=scheme))
    model.set_value(name(NPP, tree), np.array([3e-8]))
    model.update_until(36524.22)
    assert model.time == 36524.22
    assert model.get_value(name(CARBON)) > 5
    model.finalize()
