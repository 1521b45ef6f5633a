"""The functions of `bmi_dgvm`, against the commands."""

import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from distributed import Client
from numpy.testing import assert_allclose, assert_array_equal

import bmi_dgvm
from bmi_dgvm import BmiDgvm, InputError
from bmi_dgvm.schemes import adapter_for
from bmi_dgvm.simulation.cluster import local_cluster
from tests.modes import config, differences, every_mode, snapshot
from tests.support import command, figures, jules, points, random_fluxes, write_netcdf

HOSTED = config(("red", "host"), time={"years": 3})
AT_A_SITE = {"scheme": "red", "grid": {"points": [{"latitude": 45, "longitude": 5}]}}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    (tmp_path / "cwd").mkdir()
    monkeypatch.chdir(tmp_path / "cwd")


def station():
    days, random = pd.date_range("2001-01-01", "2002-12-31"), np.random.default_rng(0)
    columns = {"air_temperature [degC]": (8, 24), "precipitation [mm]": (0, 6), "shortwave [W m-2]": (40, 90)}
    return pd.DataFrame(
        {name: random.uniform(*limits, len(days)).round(2) for name, limits in columns.items()}, days
    )


@every_mode
def test_run_returns_what_the_command_writes_and_leaves_no_file(write_config, tmp_path, mode):
    settings = config(mode, time={"years": 2})
    result = bmi_dgvm.run(settings)
    assert not list(Path().iterdir())
    assert "path" not in yaml.safe_load(result.config)["output"]
    command("run", write_config(**settings))
    xr.testing.assert_equal(result, xr.load_dataset(tmp_path / "output.nc"))


def test_a_file_is_written_when_asked_and_never_replaced_unasked():
    settings = HOSTED | {"output": {"path": "sub/out.nc"}}
    result = bmi_dgvm.run(settings)
    xr.testing.assert_identical(result, xr.load_dataset("sub/out.nc"))
    with pytest.raises(InputError, match="exists"):
        bmi_dgvm.run(settings)
    xr.testing.assert_equal(bmi_dgvm.run(settings, resume=True), result)
    assert bmi_dgvm.run(settings | {"time": {"years": 1}}, overwrite=True).sizes["time"] == 1


def test_a_dict_may_hold_the_values_of_python_and_numpy():
    given = {
        "time": {"start": datetime.date(1990, 3, 1), "years": np.int64(2)},
        "grid": {"latitudes": np.array([1.0, 2.0]), "longitudes": range(3)},
        "pfts": ("bdt", "c3"),
        "parameters": {"bdt": {"baseline_mortality": np.float32(0.25)}},
        "output": {"path": Path("out.nc")},
    }
    result = bmi_dgvm.run(HOSTED | given)
    assert result.cVeg_pft.shape == (2, 2, 2, 3)
    assert result.time_bnds[0, 0] == np.datetime64("1990-03-01")
    assert (result.mortality.sel(pft="bdt") == 0.25).all()


def test_workers_and_a_client_give_the_numbers_of_one_process():
    settings = HOSTED | {"grid": points(5)}
    whole = bmi_dgvm.run(settings)
    xr.testing.assert_equal(bmi_dgvm.run(settings, workers=1), whole)
    with local_cluster(1) as cluster, Client(cluster, set_as_default=False) as client:
        xr.testing.assert_equal(bmi_dgvm.run(settings, client=client), whole)
        weather = AT_A_SITE | {"forcing": {"data": station()}}
        xr.testing.assert_equal(bmi_dgvm.run(weather, client=client), bmi_dgvm.run(weather))
        assert client.status == "running"


def test_a_dataframe_is_read_as_its_file_would_be():
    station().to_csv("station.csv", index_label="date")
    from_file = bmi_dgvm.run(AT_A_SITE | {"forcing": {"path": "station.csv"}})
    assert from_file.gpp.min() > 0
    for frame in (station(), station().rename_axis("date").reset_index()):
        xr.testing.assert_equal(bmi_dgvm.run(AT_A_SITE | {"forcing": {"data": frame}}), from_file)
    with pytest.raises(InputError, match=r"forcing\.data: air_temperature is .* outside the valid"):
        bmi_dgvm.check(AT_A_SITE | {"forcing": {"data": station() + 280}})


@pytest.mark.parametrize("decode_times", [True, False])
def test_a_dataset_is_read_as_its_file_would_be(decode_times):
    write_netcdf("jules.nc", jules(*random_fluxes()))
    forcing = {"pft_order": "jules-9"}
    from_file = bmi_dgvm.run({"forcing": forcing | {"path": "jules.nc"}})
    data = xr.load_dataset("jules.nc", decode_times=decode_times)
    xr.testing.assert_equal(bmi_dgvm.run({"forcing": forcing | {"data": data}}), from_file)
    data["npp"][5, 2] = np.nan
    with pytest.raises(InputError, match=r"forcing\.data: npp from 1990-06-01 is missing"):
        BmiDgvm().initialize({"forcing": forcing | {"data": data}})


def test_values_that_were_changed_are_not_packed_as_their_file_was():
    write_netcdf("jules.nc", jules(*random_fluxes()))
    data, forcing = xr.load_dataset("jules.nc"), {"pft_order": "jules-9"}
    expected = bmi_dgvm.run({"forcing": forcing | {"data": data}})
    data["npp"].encoding |= {"dtype": "int16", "scale_factor": 1e-13, "_FillValue": -1}
    xr.testing.assert_equal(bmi_dgvm.run({"forcing": forcing | {"data": data}}), expected)


def test_the_bmi_takes_a_dict(start):
    model, from_file = BmiDgvm(), start(**HOSTED)
    model.initialize(HOSTED | {"time": {"years": 3, "calendar": "360_day"}})
    for each in (model, from_file):
        each.update_until(700)
    assert not differences(snapshot(model), snapshot(from_file))


def test_equilibrium_returns_what_the_command_writes(write_config, tmp_path):
    settings = HOSTED | {"initial": {"cover": {"bet-tr": 0.7}}}
    steady = bmi_dgvm.equilibrium(settings)
    assert not list(Path().iterdir())
    command("equilibrium", write_config(**settings))
    xr.testing.assert_equal(steady, xr.load_dataset(tmp_path / "equilibrium.nc"))
    assert list(bmi_dgvm.plot(steady)) == ["sizes"]


def test_check_returns_the_notes_that_the_command_prints(write_config):
    settings = AT_A_SITE | {"driver": "weather", "forcing": {"co2": {2000: 400}}, "time": {"years": 9}}
    notes, printed = bmi_dgvm.check(settings), command("check", write_config(**settings))
    assert [note.text for note in notes if note.text not in printed] == ["no file, every 1 year, about 1 MB"]
    assert [note.topic for note in notes.warnings] == ["co2"]


def test_plot_takes_a_result_part_of_one_a_file_or_a_config():
    result = bmi_dgvm.run(HOSTED | {"output": {"path": "out.nc"}})
    for given in (result, "out.nc", HOSTED, result.isel(time=slice(1, None))):
        years, carbon = bmi_dgvm.plot(given)["time"].axes[1].lines[0].get_data()
        assert_array_equal(years[-2:], [2002, 2003])
        assert_array_equal(carbon[-2:], result.cVeg.values.ravel()[-2:])
    bmi_dgvm.plot(result).save("figures")
    assert "time" in figures(Path("figures"))


def test_compare_returns_numbers_by_label():
    settings = AT_A_SITE | {"forcing": {"data": station()}, "output": {"every": "1 month"}}
    result = bmi_dgvm.run(settings)
    gpp = result.gpp.values.ravel() * 86400e3
    tower = pd.DataFrame({"TIMESTAMP": result.time.dt.strftime("%Y%m"), "GPP_NT_VUT_REF": 4 * gpp})
    means, scores, drawn = bmi_dgvm.compare({"ran": result, "to run": settings}, tower=tower)
    assert list(means.columns) == ["ran (red)", "to run (red)"]
    assert_allclose(means.loc["LAI"], result.lai.mean())
    assert_allclose(scores.loc["GPP (GPP_NT_VUT_REF)"].iloc[:, 1], [2001, 2002, 24, -0.75, 1])
    assert "tower" in drawn


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bmi_dgvm.run(3), "a config is the path"),
        (lambda: bmi_dgvm.run({"tme": {}}), "Did you mean 'time'"),
        (lambda: bmi_dgvm.run(HOSTED, workers=0), "whole number"),
        (lambda: bmi_dgvm.run(HOSTED, resume=True), "needs output.path"),
        (lambda: bmi_dgvm.run({"forcing": {"data": "a.csv"}}), "Give a file as path"),
        (lambda: bmi_dgvm.run({"forcing": {"data": station(), "path": "a.csv"}}), "not both"),
        (lambda: bmi_dgvm.equilibrium({"scheme": "ed"}), "only the scheme red"),
        (lambda: bmi_dgvm.plot(xr.Dataset()), "not a bmi-dgvm output"),
        (lambda: bmi_dgvm.compare("a.nc"), "a list of runs"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_imports_of_earlier_releases_still_work():
    from bmi_dgvm.bmi import BmiDgvm as ByModule
    from bmi_dgvm.case import Kit
    from bmi_dgvm.errors import InputError as ErrorByModule

    assert (ByModule, ErrorByModule) == (BmiDgvm, InputError)
    assert isinstance(adapter_for("red"), Kit)
