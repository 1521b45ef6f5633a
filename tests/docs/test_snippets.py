"""Every command and snippet of the docs. The files that they name are made up here."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

import bmi_dgvm
from bmi_dgvm.config.reading import read_config, read_yaml
from tests.rasters import raster, save
from tests.support import command, jules, random_fluxes, write_netcdf

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("docs/published/*.md"))]
TEXT = {path.relative_to(ROOT).as_posix().removeprefix("docs/"): path.read_text("utf-8") for path in PAGES}


def blocks(language, pages=TEXT):
    return [
        block for page in pages for block in re.findall(rf"```{language}\n(.*?)```", TEXT[page], re.DOTALL)
    ]


def python_with(word):
    (block,) = (block for block in blocks("python") if word in block)
    return block


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("synthetic")
    days = pd.date_range("1990-01-01", "2019-12-31")
    station = {"Year": days.year, "Mnth": days.month, "Day": days.day, "tmin": 8, "tmax": 18, "rain": 3}
    pd.DataFrame(station | {"sw": 14, "vp": 1100}).to_csv(folder / "station.csv", index=False)
    tower = {"TIMESTAMP": days[:730].strftime("%Y%m%d"), "TA_F": 13, "P_F": 3, "SW_IN_F": 160, "VPD_F": 4}
    for name in ("FLX_DE-Hai_synthetic_DD_1990.csv", "weather.csv"):
        pd.DataFrame(tower).to_csv(folder / name, index=False)
    stems = {"sp": ["pist", "libe", "quru"] * 100, "dbh": np.linspace(20, 600, 300)}
    pd.DataFrame(stems).to_csv(folder / "scbi.stem3.csv.gz", index=False)
    (folder / "transitions.csv").write_text(*blocks("text", ["land_use.md"]))

    for name, value in (("dem", 450), ("sand", 0.4), ("clay", 0.2)):
        save(raster(**{name: np.full((2, 2), value)}), folder / f"{name}.tif")

    npp, litter = random_fluxes(tiles=13)
    land = jules(npp, litter, np.full((17, 3), 1 / 17))
    land["c_veg"] = (land["npp"][0], np.full((24, 13, 1, 3), 2.0), {"units": "kg m-2"})
    land |= dict.fromkeys(("leaf_litC", "root_litC"), land["litterC"])
    land["t1p5m_gb"] = (("time", "y", "x"), np.full((24, 1, 3), 290.0), {"units": "K"})
    (folder / "jules").mkdir()
    write_netcdf(folder / "jules" / "synthetic.monthly.nc", land)
    cover = {"frac": (("type", "y", "x"), np.full((9, 1, 3), 1 / 9), {"units": "1"})}
    write_netcdf(folder / "qrparm.veg.frac.nc", cover | {key: land[key] for key in ("latitude", "longitude")})
    return folder


@pytest.mark.parametrize(
    ("page", "number"), [(page, number) for page in TEXT for number in range(len(blocks("yaml", [page])))]
)
def test_a_config_runs(folder, page, number):
    """For two years. A fragment is laid over the first example of its page."""
    path, examples = folder / "config.yaml", []
    for block in (blocks("yaml", [page])[k] for k in (0, number)):
        path.write_text(block, "utf-8")
        examples.append(read_yaml(path))
    first, config = examples
    if page in ("ukesm.md", "configuration.md"):
        config = first | config | {"forcing": first["forcing"] | config.get("forcing", {})}
    elif page == "weather.md":
        config = first | config
    config["time"] = config.get("time", {}) | {"years": 2}
    if "spin_up" in config.get("initial", {}):
        config["initial"] |= {"spin_up": 2, "drift_years": 1}
    path.write_text(
        yaml.safe_dump(config | {"output": config.get("output", {}) | {"path": "out.nc"}}), "utf-8"
    )
    assert "largest imbalance" in command("run", path, "--overwrite")


@pytest.mark.parametrize("page", ["README.md", "long_runs.md"])
def test_the_commands_of_a_page_run_in_order(tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    lines = re.findall(r"^bmi-dgvm (.*)", "".join(blocks("sh", [page])), re.MULTILINE)
    for line in lines:
        command(*shlex.split(line, comments=True))
    assert [xr.open_dataset(path, decode_times=False).status for path in tmp_path.glob("*/output.nc")] == [
        "finished"
    ]


def test_no_block_is_left_out():
    assert {page for page in TEXT if "bmi-dgvm" in "".join(blocks("sh", [page]))} == {
        "README.md",
        "long_runs.md",
        "fortran.md",  # in tests/hosts/test_bindings.py
    }
    assert len(blocks("python")) == 6  # five here, and grpc4bmi's in tests/coupling/test_hosts.py


def test_the_developers_commands_start():
    """Most take too long to be run through."""
    text = "".join(TEXT.values())
    targets = set(re.findall(r"[`\n]make (\w+)", text))
    recipes = subprocess.run(
        ["make", "--dry-run", *targets, "CLIMATOLOGY=a", "REGROWTH=b"],
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    modules = set(re.findall(r"python -m ((?:validation|benchmarks)\.\w+)", text + recipes))
    assert len(modules) > 10
    subprocess.run([sys.executable, "-c", f"import {', '.join(modules)}"], cwd=ROOT, check=True)


def test_the_readme_example_grows_a_forest(capsys):
    exec(python_with("model.set_value"), {})
    assert 10 < float(capsys.readouterr().out.strip("[]\n")) < 30


def test_the_readmes_first_example_draws_a_forest(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(blocks("python", ["README.md"])[0], names := {})
    assert 10 < names["result"].cVeg[-1].item() < 30
    assert list(tmp_path.glob("figures/time.png"))


def test_the_python_page_compares_two_climates():
    exec(python_with("pd.DataFrame"), names := {})
    today, warmer = names["comparison"].means.loc["Evapotranspiration [mm yr⁻¹]"]
    assert 200 < today < warmer < 2.5 * 365


def test_the_pymt_example_has_a_canopy(tmp_path, monkeypatch, capsys):
    pytest.importorskip("pymt.models", reason="CSDMS's pymt is not installed")
    monkeypatch.chdir(tmp_path)
    exec(python_with("from pymt"), {})
    assert 0.5 < float(capsys.readouterr().out.splitlines()[-1].strip("[]")) < 1


def test_the_slurm_example_runs_on_a_stand_in(tmp_path):
    """`sbatch` starts one worker here, on loopback."""
    for name, script in {
        "sbatch": 'bash -c "$(cat "$1")" > job.log 2>&1 &\necho "Submitted batch job $!"',
        "scancel": 'kill "$1" || true',
    }.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    command("example", "red-succession", tmp_path / "long")
    code = python_with("SLURMCluster").replace("ib0", "lo").replace("32", "1").replace("jobs=4", "jobs=1")
    path = os.pathsep.join([str(tmp_path), str(Path(sys.executable).parent), os.environ["PATH"]])
    subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=os.environ | {"PATH": path}, check=True, timeout=300
    )
    assert xr.open_dataset(tmp_path / "long" / "output.nc", decode_times=False).status == "finished"
    assert "Registered to" in (tmp_path / "job.log").read_text()


def test_the_calibration_page_fits_a_tower(folder):
    """The tower is synthetic: the model's own months, with a lower quantum efficiency."""
    (folder / "tower.yaml").write_text(blocks("yaml", ["canopy.md"])[1])
    truth = read_config(folder / "tower.yaml").model_dump(exclude_unset=True)
    truth["parameters"]["deciduous-broadleaf"]["quantum_efficiency"] = 0.06
    months = bmi_dgvm.run(truth | {"output": {"every": "1 month"}}).isel(cell=0, time=slice(23))
    fluxes = {"GPP_NT_VUT_REF": 86400e3 * months["gpp"], "LE_F_MDS": 2.45e6 * months["evspsbl"]}
    pd.DataFrame({"TIMESTAMP": months["time"].dt.strftime("%Y%m")} | fluxes).to_csv(
        folder / "fluxes.csv", index=False
    )
    (folder / "fit.yaml").write_text(*blocks("yaml calibration"))
    command("calibrate", folder / "fit.yaml")
    fitted = read_yaml(folder / "fitted.yaml")["parameters"]["deciduous-broadleaf"]
    assert fitted["quantum_efficiency"] == pytest.approx(0.06, rel=0.01)
