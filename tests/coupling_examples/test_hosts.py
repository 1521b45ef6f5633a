"""The coupling loops of the notebooks over the plain BMI, the notebooks themselves, and grpc4bmi."""

import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import grpc
import nbformat
import numpy as np
import pandas as pd
import pytest
from grpc4bmi.bmi_grpc_client import BmiClient
from nbclient import NotebookClient
from numpy.testing import assert_allclose, assert_array_equal

from bmi_dgvm.schemes import SCHEMES
from coupling_examples.hosts import catchment, land_surface, tower, valley, weather
from coupling_examples.hosts.point import configured
from tests.modes import config
from tests.support import CANOPY, CARBON, NPP, get, name, reference

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted((ROOT / "coupling_examples").glob("*.ipynb"))
PFTS = {"red": ["bet-tr", "c4"], "seib": ["trbe", "trh"], "ed": ["late-tropical", "c4-grass"]}
every_scheme = pytest.mark.parametrize("scheme", SCHEMES)


def warm_forest(start, tmp_path, scheme, days, **changes):
    forcing = {"path": weather.write(days, tmp_path / "w.csv"), "cycle": True}
    place = {"points": {"latitude": 20, "longitude": 0}}
    return start(
        **config((scheme, "weather"), forcing=forcing, grid=place, initial={"spin_up": 30}, **changes)
    )


@every_scheme
def test_the_joint_carbon_budget_closes(start, tmp_path, scheme):
    air = {"temperature": [26] * 12, "deficit": [900] * 12, "light": [400] * 12, "co2": 400}
    host = configured(
        land_surface.LandSurface(), tmp_path / "h.yaml", is_c4=[False, True], soil_carbon=5, **air
    )
    run = land_surface.couple(host, start(**config((scheme, "host"), pfts=PFTS[scheme], forcing={})), 25)
    total = run["vegetation"] + run["soil"]
    assert run["vegetation"].iloc[-1] > 0.3
    assert_allclose(total - total.iloc[0], run["gained"], rtol=0, atol=1e-10)


@every_scheme
def test_a_clear_cut_raises_the_streamflow(start, tmp_path, scheme):
    days = weather.synthetic(2, temperature=24, swing=2, rain=1800)
    runs = []
    for cut_in in (None, "2001-12"):
        vegetation = warm_forest(start, tmp_path, scheme, days)
        host = configured(catchment.Catchment(), tmp_path / "h.yaml", weather=str(tmp_path / "w.csv"))
        runs.append(catchment.couple(host, vegetation, days.index, cut_in))
    kept, cut = runs
    assert cut.loc["2002", "streamflow"].sum() > 1.1 * kept.loc["2002", "streamflow"].sum()
    net = days["precipitation"] - cut["streamflow"] - cut["evapotranspiration"]
    assert_allclose(cut["storage"].diff()[1:], net[1:], atol=1e-9)


@every_scheme
def test_a_drought_in_the_hosts_soil_thins_the_canopy_and_that_spares_water(start, tmp_path, scheme):
    days = weather.synthetic(3, temperature=24, swing=2, rain=1800)
    vegetation = warm_forest(start, tmp_path, scheme, days)
    dry = weather.write(days.assign(precipitation=0.2 * days["precipitation"]), tmp_path / "dry.csv")
    living, fixed = (configured(catchment.Catchment(), tmp_path / "h.yaml", weather=dry) for _ in range(2))
    run = catchment.couple(living, vegetation, days.index)
    first = pd.DataFrame(dict(run.iloc[0]), range(1, 13))
    unchanged = catchment.with_fixed_vegetation(fixed, days.index, first)
    assert run.loc["2003", "lai"].mean() < 0.8 * run["lai"].iloc[0]
    assert run.loc["2003", "storage"].mean() > unchanged.loc["2003", "storage"].mean()


def test_groundwater_grows_a_forest_in_the_valley_and_the_water_balances(start, tmp_path):
    land, path = valley.maps(5, 9, step=150.0), tmp_path / "valley.nc"
    land.to_netcdf(path)
    days = weather.with_monsoon(weather.synthetic(3, temperature=25, swing=3, rain=900))
    forcing = {"path": weather.write(days, tmp_path / "w.csv"), "cycle": True}
    maps = {"grid": {"path": path}, "soil": {"path": path}, "time": {"calendar": "noleap", "years": 40}}
    vegetation = start(driver="weather", pfts=["bet-tr", "c4"], forcing=forcing, **maps)
    host = valley.Valley(land, vegetation)
    before, water = host.storage, valley.couple(host, vegetation, days["precipitation"], 30).sum()
    net = water["rain"] - water["evapotranspiration"] - water["discharge"]
    assert 1000 * (host.storage - before) == pytest.approx(net, abs=1e-6)
    trees = get(vegetation, CANOPY, "bet-tr")
    assert trees[host.depth.argmin()] > 0.8 > 0.3 > trees[host.depth.argmax()]


def test_half_hourly_npp_gives_the_daily_cycle_of_a_towers_conductance(start, tmp_path):
    table = tower.read(reference("half-hourly/DE-Tha.csv.gz"))
    host = configured(land_surface.LandSurface(), tmp_path / "h.yaml", **tower.for_land_surface(table))
    steady = {"constant": {"npp": "0.59 kg m-2 yr-1", "local_litter": "0.28 kg m-2 yr-1"}}
    case = {
        "forcing": steady,
        "parameter_set": "global",
        "initial": {"spin_up": 100},
        "time": {"step": "30 minutes"},
    }
    ours = land_surface.couple_half_hourly(host, start(pfts=["net"], **case), tower.as_inputs(table))[
        "canopy"
    ]
    seen = tower.surface_conductance(table)
    cycles = pd.concat([ours.where(seen.notna()), seen], axis=1).groupby(table.index.hour).median().dropna()
    assert cycles.corr().iloc[0, 1] > 0.7
    assert ours.between_time("23:00", "02:00").mean() < 0.3 * ours.between_time("10:00", "13:00").mean()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_has_its_figures_and_runs(path, monkeypatch):
    def figures(notebook):
        return sum(
            "image/png" in out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", ())
        )

    notebook = nbformat.read(path, 4)
    committed = figures(notebook)
    if any("from pymt" in cell.source for cell in notebook.cells) and not find_spec("pymt"):
        pytest.skip("CSDMS's pymt is not installed")
    if "hindcast" in path.name:  # which has nothing to show without real plots
        monkeypatch.setenv("BMI_DGVM_DATA", str(reference("")))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": path.parent}}).execute()
    assert committed >= figures(notebook) > 0


def test_a_host_in_another_process(start, write_config):
    (server,) = (
        block
        for block in re.findall(r"```python\n(.*?)```", (ROOT / "docs/bmi.md").read_text("utf-8"), re.S)
        if "grpc.server" in block
    )
    with subprocess.Popen([sys.executable, "-c", server], stdout=subprocess.PIPE, text=True) as process:
        try:
            address = f"127.0.0.1:{int(process.stdout.readline())}"
            with grpc.insecure_channel(address, options=[("grpc.enable_http_proxy", 0)]) as channel:
                remote, local = BmiClient(channel), start()
                remote.initialize(str(write_config(time={"calendar": "360_day"})))
                for model in (remote, local):
                    model.set_value(name(NPP, "c3"), np.array([3e-8]))
                    model.update_until(3600.5)
                assert get(remote, CARBON) > 0.05
                assert_array_equal(get(remote, CARBON, "by-pft"), get(local, CARBON, "by-pft"))
                listed = (*remote.get_input_var_names(), *remote.get_output_var_names())
                assert {remote.get_var_location(key) for key in listed} == {"face"}
                assert local.get_var_location(name(CARBON, "by-pft")) == "none"
                remote.finalize()
        finally:
            process.kill()
