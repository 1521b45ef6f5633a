"""The coupling loops of the notebooks over the plain BMI, the notebooks themselves, and grpc4bmi."""

import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import grpc
import nbformat
import numpy as np
import pytest
from grpc4bmi.bmi_grpc_client import BmiClient
from nbclient import NotebookClient
from numpy.testing import assert_allclose, assert_array_equal

from bmi_dgvm.schemes import SCHEMES
from coupling_examples.hosts import catchment, land_surface, landlab_soil, weather
from coupling_examples.hosts.point import configured
from tests.modes import config
from tests.support import CARBON, NPP, get, name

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
def test_a_drought_in_landlab_thins_the_canopy_and_that_spares_water(start, tmp_path, scheme):
    days = weather.synthetic(3, temperature=24, swing=2, rain=1800)
    vegetation = warm_forest(start, tmp_path, scheme, days, soil=landlab_soil.SOIL)
    days["precipitation"] *= 0.2
    run = landlab_soil.couple(vegetation, days)
    assert run.loc["2003", "lai"].mean() < 0.8 * run["lai"].iloc[0]
    assert run.loc["2003", "moisture"].mean() > run.loc["2003", "moisture under a fixed canopy"].mean()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_has_its_figures_and_runs(path):
    def figures(notebook):
        return sum(
            "image/png" in out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", ())
        )

    notebook = nbformat.read(path, 4)
    committed = figures(notebook)
    if any("from pymt" in cell.source for cell in notebook.cells) and not find_spec("pymt"):
        pytest.skip("CSDMS's pymt is not installed")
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
                remote.finalize()
        finally:
            process.kill()
