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
from tests.support import CARBON, NPP, get, name

PLUGIN = "bmi_dgvm:BmiDgvm"


@pytest.mark.parametrize(
    "grid", [None, "{latitudes: [10, 20], longitudes: [0, 2, 4]}"], ids=["staged", "rectilinear"]
)
def test_bmi_tester(tmp_path, grid):
    command = [sys.executable, "-m", "bmi_tester", PLUGIN]
    if grid:
        (tmp_path / "run.yaml").write_text(f"grid: {grid}\ntime: {{years: 1}}\n")
        command += ["--root-dir", str(tmp_path), "--config-file", "run.yaml"]
    options = f"--confcutdir={Path(bmi_tester.__file__).parent} -p no:cacheprovider -c {os.devnull}"
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"PYTEST_ADDOPTS": options}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert sum(map(int, re.findall(r"(\d+) passed", done.stdout))) > 500


def test_a_staged_config_runs(tmp_path):
    parameters = {"pfts": "net c3", "initial_state": "equilibrium", "npp": 0.6, "output_file": "out.nc"}
    metadata = ModelMetadata(ModelMetadata.find(PLUGIN))
    defaults = {key: about["value"]["default"] for key, about in metadata.parameters.items()}
    FileSystemLoader(metadata.base).stage_all(str(tmp_path), **defaults | parameters)
    model = BmiDgvm()
    model.initialize(tmp_path / query(PLUGIN, "run.config_file.path"))
    model.update()
    assert get(model, CARBON, "by-pft").size == 2
    assert get(model, CARBON, "net") > 5
    model.finalize()
    assert (tmp_path / "out.nc").exists()


def test_the_plugin_is_declared():
    assert entry_points(group="pymt.plugins")["Dgvm"].load() is BmiDgvm
    assert query(PLUGIN, "info.version") == __version__


def test_under_pymt(tmp_path):
    model = pytest.importorskip("pymt.models", reason="CSDMS's pymt is not installed").Dgvm()
    model.initialize(*model.setup(str(tmp_path)))
    model.set_value(name(NPP, "bet-tr"), np.array([3e-8]))
    model.update_until(36524.22)
    assert model.time == 36524.22
    assert model.get_value(name(CARBON)) > 5
    model.finalize()
