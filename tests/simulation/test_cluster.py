"""Blocks of cells, on a cluster on loopback and in turn."""

import os
import signal

import numpy as np
import pytest
import xarray as xr
from distributed import Client
from numpy.testing import assert_array_equal

from bmi_dgvm import InputError
from bmi_dgvm.readers.gridded import stream
from bmi_dgvm.simulation.cluster import local_cluster
from tests.modes import SMALL, config, every_mode
from tests.processes import budgets, launch, unlike, wait_until
from tests.stands import climate, seasons
from tests.support import command, jules, points, random_fluxes, write_netcdf

GRID = {"latitudes": [-30, 10, 50], "longitudes": [0, 2]}


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(2) as running:
        yield running


def both(write_config, settings, **output):
    def files(name):
        return {"path": f"{name}.nc", "state": f"{name}_state.nc"} | {
            key: f"{name}{end}" for key, end in output.items()
        }

    return (
        write_config(**settings | {"output": files(name) | {"every": "5 months"}}) for name in ("one", "many")
    )


@every_mode
def test_blocks_give_the_bits_of_one_process(write_config, tmp_path, cluster, mode):
    settings = config(mode, grid=GRID, time={"years": 3}, block_cells=4 if mode[1] == "host" else 1)
    if mode[1] == "weather":
        settings["forcing"] = climate(0, seasons(18, 6), 120)["forcing"]
    settings["forcing"] = settings["forcing"] | {
        "disturbances": [{"rate": "0.3 yr-1", "region": {"south": 20}}]
    }
    trees = {"trees": ".csv"} if mode[0] == "seib" else {}
    one, many = both(
        write_config, settings | {"initial": {"spin_up": 8, "drift": 0.06, "drift_years": 2}}, **trees
    )
    assert budgets(command("run", many, "--scheduler", cluster.scheduler_address)) == budgets(
        command("run", one)
    )
    assert not unlike(tmp_path / "one.nc", tmp_path / "many.nc")
    assert not trees or (tmp_path / "one.csv").read_text() == (tmp_path / "many.csv").read_text()
    assert not list(tmp_path.glob("*.checkpoint*"))

    for name, other, flags in (
        ("one", "many", ()),
        ("many", "one", ("--scheduler", cluster.scheduler_address)),
    ):
        changes = {"time": {"years": 5}, "initial": {"state": "restart", "path": f"{other}_state.nc"}}
        command(
            "run",
            write_config(**settings | changes | {"output": {"path": f"{name}.nc"}}),
            "--overwrite",
            *flags,
        )
    assert not unlike(tmp_path / "one.nc", tmp_path / "many.nc")


@pytest.mark.parametrize("cover", [{}, {"cover": "frac"}], ids=["from mortality", "from cover"])
def test_an_ensemble_is_its_members_run_alone(write_config, tmp_path, monkeypatch, cover):
    monkeypatch.setattr(stream, "CHUNK_BYTES", 8 * 9 * 7 * 5)
    npp, litter = random_fluxes(count=7)
    npp[:, :, 2] = np.nan  # the sea
    frac = np.random.default_rng(0).dirichlet(np.ones(13), 7).T
    forcing = {"path": write_netcdf(tmp_path / "f.nc", jules(npp, litter, frac)), "pft_order": "jules-9"}
    base = {"forcing": forcing, "initial": {"state": "equilibrium", **cover}, "block_cells": 5}
    members = [{"tree": {"seed_fraction": share}} for share in (0.1, 0.3)]
    shared = {"tree": {"minimum_cover": 0.002}}
    command("run", write_config(**base, parameters=shared, ensemble=[{"parameters": own} for own in members]))
    ensemble = xr.load_dataset(tmp_path / "output.nc", decode_times=False)
    assert (ensemble.cVeg.sel(ensemble=0) != ensemble.cVeg.sel(ensemble=1)).all()
    for number, own in enumerate(members):
        command("run", write_config(**base, parameters={"tree": shared["tree"] | own["tree"]}), "--overwrite")
        for name, alone in xr.load_dataset(tmp_path / "output.nc", decode_times=False).items():
            assert_array_equal(ensemble.sel(ensemble=number)[name], alone, name)


def test_a_worker_killed_midway_loses_nothing(write_config, tmp_path, cluster):
    settings = climate(0, seasons(11, 8), 80, **SMALL["seib"]) | {"grid": points(2), "time": {"years": 400}}
    one, many = (
        write_config(**settings | {"output": {"path": f"{name}.nc", "checkpoint": "1 second"}})
        for name in ("one", "many")
    )
    with Client(cluster) as client, launch("run", many, "--scheduler", cluster.scheduler_address) as process:
        wait_until(lambda: list(tmp_path.glob("many.nc.checkpoint/*/state.nc")), process)
        busy = next(worker for worker, tasks in client.processing().items() if tasks)
        os.kill(client.run(os.getpid)[busy], signal.SIGKILL)
        command("run", one)
        text = process.stdout.read()
    assert process.returncode == 0, text
    assert not unlike(tmp_path / "one.nc", tmp_path / "many.nc")


def test_workers_start_a_cluster(write_config, tmp_path):
    one, many = both(write_config, config(("red", "host"), grid=points(5), time={"years": 30}))
    command("run", one)
    command("run", many, "--workers", 1)
    assert not unlike(tmp_path / "one.nc", tmp_path / "many.nc")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"scheme": "ed", "fire": {"burned_area": {2000: 0.01}}}, "solved over the whole domain"),
        ({"ensemble": [{}, {"parameters": {"bdt": {"seed_fraction": 2}}}]}, "ensemble.1"),
        ({"ensemble": [{}, {"parameters": {"bdt": {"classes": 12}}}]}, "same count of size classes"),
        ({"ensemble": [{}], "output": {"state": "s.nc"}}, "Run that member alone"),
    ],
)
def test_what_cannot_be_split_is_refused_before_any_file(write_config, tmp_path, settings, message):
    path = write_config(grid=points(2), time={"years": 1}, **settings)
    assert message in command("run", path, "--workers", 2, status=2)
    assert list(tmp_path.iterdir()) == [path]


def test_the_bmi_takes_no_ensemble(start):
    with pytest.raises(InputError, match="bmi-dgvm run"):
        start(ensemble=[{"seed": 1}, {"seed": 2}])
