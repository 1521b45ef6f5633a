"""Starting as the host's own vegetation, and the warnings of a start that is far from it."""

import re

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import bmi_dgvm
from bmi_dgvm import InputError
from bmi_dgvm.schemes import SCHEMES
from dgvm_engine.demography.steady_sizes import class_shares
from tests import hosts_files
from tests.hosts import jules
from tests.hosts.jules import MEAN, TREES, by_tile, hand_over
from tests.support import (
    CANOPY,
    CARBON,
    CROWN,
    HEIGHT,
    NPP,
    STEMS,
    YEAR,
    by_pft,
    command,
    figures,
    get,
    name,
    put,
    reference,
    write_netcdf,
)


def six_points():
    return {"path": reference("jules/jules_es_6pt_monthly.nc"), "pft_order": "jules-es-13"}


def of_jules(variable):
    """(record, tile, point)"""
    with xr.open_dataset(six_points()["path"], decode_times=False) as file:
        return file[variable].to_numpy().astype(float).reshape(file.sizes["time"], -1, 6)[:, :13]


@pytest.mark.parametrize(
    ("scheme", "which"), [*((scheme, "global") for scheme in SCHEMES), ("red", "published")]
)
def test_each_tree_starts_with_the_cover_and_carbon_of_jules(start, scheme, which):
    """SEIB has four plots, since one would hold a single tree of some kinds."""
    plots = {"plot": {"replicates": 4}} if scheme == "seib" else {}
    model = start(
        scheme=scheme,
        parameter_set=which,
        host="jules-es",
        forcing=six_points(),
        initial={"state": "host"},
        **plots,
    )
    cover = of_jules("frac")[0, TREES]
    assert_allclose(by_tile(model, CANOPY)[TREES], cover, atol=0.005)
    assert_allclose(by_tile(model, CARBON)[TREES], cover * of_jules("c_veg")[0, TREES], rtol=0.03)
    assert_allclose(get(model, CARBON), of_jules("cv")[0, 0], rtol=0.03)


@pytest.mark.parametrize("which", ["published", "global"])
def test_what_is_solved_stays_for_a_century_under_the_mean_forcing(tmp_path, which):
    with xr.open_dataset(six_points()["path"], decode_times=False) as file:
        mean = file.isel(time=[0]).load()
        for key in ("npp", "litterC"):
            mean[key][:] = file[key].mean("time")
    mean.to_netcdf(tmp_path / "mean.nc")
    forcing = six_points() | {"path": tmp_path / "mean.nc"}
    run = bmi_dgvm.run(
        {"parameter_set": which, "forcing": forcing, "initial": {"state": "host"}, "time": {"years": 100}}
        | {"output": {"initial": True, "variables": ["cVeg_pft", "landCoverFrac"]}}
    )
    is_solved = run["equilibrium_status"] == 0
    assert is_solved.sel(pft=["bet-tr", "bet-te", "bdt", "net", "ndt"]).all("pft").any()
    assert not is_solved.all()
    for key in ("cVeg_pft", "landCoverFrac"):
        assert abs(run[key][-1] / run[f"{key}_initial"] - 1).where(is_solved).max() < 0.01


@given(
    st.lists(st.floats(0.02, 0.45), min_size=2, max_size=2),
    st.lists(st.floats(1, 25), min_size=2, max_size=2),
    st.floats(0.1, 1),
)
def test_any_cover_and_carbon_are_steady_in_red(start, cover, per_cover, assimilate):
    model, carbon = start(pfts=["bdt", "net"], initial={"state": "host"}), np.multiply(cover, per_cover)
    for quantity, values in ((CANOPY, cover), (CARBON, carbon), (NPP, assimilate / YEAR)):
        put(model, quantity, values)
    for days in (0, 36000):
        model.update_until(days)
        assert_allclose(get(model, CROWN, "by-pft"), cover, rtol=1e-7)
        assert_allclose(get(model, CARBON, "by-pft"), carbon, rtol=1e-7)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_host_sets_its_vegetation_through_the_bmi(start, scheme):
    model = start(**jules.config(scheme, **({"plot": {"replicates": 4}} if scheme == "seib" else {})))
    pointer = model.get_value_ptr(name(CARBON))
    hand_over(model)
    wanted = jules.carbon(jules.FRACTION, jules.TALL)
    assert_allclose(by_tile(model, CARBON)[TREES], wanted[TREES], rtol=0.03, atol=0.01)
    assert_allclose(by_tile(model, CANOPY)[TREES], jules.FRACTION[TREES], atol=0.02)
    assert_allclose(pointer, wanted.sum(axis=0), rtol=0.03)
    assert (by_tile(model, STEMS)[0] > 1e-3).all()
    jules.step(model, 0)
    with pytest.raises(InputError, match="only before the first step"):
        put(model, CANOPY, jules.FRACTION, "by-tile")


@pytest.mark.parametrize("scheme", ["seib", "ed"])
def test_trees_start_in_many_sizes_of_which_the_small_are_the_most(start, scheme):
    sizes = {"diameter_classes": [0, 20, 40]}
    model = hand_over(
        start(**jules.config(scheme, output=sizes, **({"plot": {}} if scheme == "seib" else {})))
    )
    stems = get(model, STEMS, "by-pft-and-diameter").reshape(-1, 3, 2).sum(axis=0)
    assert (stems > 0).all()
    assert (stems[0] > stems[1:].sum(axis=0)).all()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "needs the host's cover and its carbon"),
        ({CANOPY: [0.3, 0.2]}, "needs the host's cover and its carbon"),
        ({CANOPY: [0.7, 0.7], CARBON: [3, 3]}, "sums to 1.4"),
        ({CANOPY: [0.3, 0], CARBON: [3, 3]}, "net has carbon but no cover"),
        ({CANOPY: [30, 20]}, "30"),
        ({HEIGHT: [20, 20]}, "only the height of a host's tile"),
    ],
)
def test_a_start_that_is_not_whole_is_refused_and_can_be_mended(start, given, message):
    model = start(pfts=["bdt", "net"], initial={"state": "host"})
    put(model, MEAN, 0.4 / YEAR)
    with pytest.raises(InputError, match=message):  # noqa: PT012
        for quantity, values in given.items():
            put(model, quantity, values)
        model.update()
    put(model, CANOPY, [0.3, 0.2])
    put(model, CARBON, [3, 2])
    put(model, NPP, 0.4 / YEAR)
    model.update()
    assert_allclose(by_pft(model, CARBON).ravel(), [3, 2], rtol=1e-7)


def test_cmips_carbon_of_each_class_goes_with_its_cover(start, tmp_path):
    forcing = hosts_files.cmip(tmp_path, treeFrac=20.0, shrubFrac=5.0, grassFrac=10.0)
    variables = hosts_files.axes(hosts_files.LATITUDES, hosts_files.LONGITUDES) | {
        key: (("lat", "lon"), np.full((2, 2), value), {"units": "kg m-2"})
        for key, value in (("cVegTree", 12.0), ("cVegShrub", 1.5), ("cVegGrass", 0.2))
    }
    biomass = {"path": write_netcdf(tmp_path / "carbon.nc", variables), "variable": None}
    with (
        xr.open_dataset(forcing["path"], decode_times=False) as file,
        xr.open_dataset(biomass["path"]) as more,
    ):
        file.merge(more).to_netcdf(tmp_path / "both.nc")
    model = start(forcing=forcing | {"path": tmp_path / "both.nc"}, initial={"state": "host"})
    assert_allclose(get(model, CARBON), 0.4 * 12 + 0.1 * 1.5 + 0.2 * 0.2, rtol=0.02)


def test_cells_with_no_steady_state_are_counted_and_mapped(write_config, tmp_path):
    output = {"path": tmp_path / "out.nc"}
    config = write_config(forcing=six_points(), initial={"state": "host"}, time={"years": 1}, output=output)
    assert "no_growth in 5 of 6 cells" in " ".join(command("run", config).split())
    command("plot", tmp_path / "out.nc")
    assert any("unsteady" in figure for figure in figures(tmp_path))


def test_a_start_far_from_the_files_carbon_warns_with_both_figures(start, caplog):
    model = start(forcing=six_points(), initial={"state": "equilibrium", "cover": "frac"})
    ours = re.search(r"starts with (\S+) kg m-2, where the host has 2.83 kg", caplog.text)[1]
    assert_allclose(float(ours), get(model, CARBON).mean(), rtol=0.02)
    caplog.clear()
    start(forcing=six_points(), initial={"state": "host"})
    assert "where the host has" not in caplog.text


def test_a_saved_start_keeps_its_crowns(start, tmp_path):
    model = hand_over(start(**jules.config("red")))
    jules.step(model, 0)
    model.save_state(tmp_path / "state.nc")
    resumed = start(**jules.config("red", initial={"state": "restart", "path": tmp_path / "state.nc"}))
    for own in (model, resumed):
        jules.step(own, 1)
    assert_array_equal(by_tile(resumed, CANOPY), by_tile(model, CANOPY))


def test_the_global_set_under_an_earth_system_models_npp_warns_with_both_figures(start, caplog):
    npp, tiles = (
        reference(f"esm-files/{own}.nc") for own in ("HadCM3BL-C.pj.ym", "qrparm.veg.frac_igbp.pp.hadcm3bl")
    )
    forcing = {"path": npp, "litter_share": 0.6, "units": {"NPP_ym_srf": "kg m-2 s-1"}}
    initial = {"state": "equilibrium", "cover": {"path": tiles, "pft_order": "jules-5", "units": "1"}}
    start(forcing=forcing, initial=initial)
    assert "Earth system" not in caplog.text
    start(forcing=forcing, initial=initial, parameter_set="global")
    ours, published = re.search(r"starts with (\d+) PgC .* published has (\d+) PgC", caplog.text).groups()
    steady = bmi_dgvm.equilibrium({"forcing": forcing, "initial": initial, "parameter_set": "global"})
    total = (steady["cVeg"] * steady["areacella"] * steady["sftlf"] / 100).sum() / 1e12
    assert_allclose([int(ours), int(published)], [total, 534], rtol=0.05)


@pytest.mark.parametrize("cover", [0.05, 0.6, 0.98])
def test_the_sizes_that_all_schemes_start_from_are_those_of_reds_steady_state(cover):
    config = {
        "pfts": ["bet-tr"],
        "forcing": {"constant": {"npp": "0.5 kg m-2 yr-1"}},
        "initial": {"cover": {"bet-tr": cover}},
    }
    stems = bmi_dgvm.equilibrium(config, continuum=True)["stemDensity_size"].squeeze().to_numpy()
    assert_allclose(class_shares(np.array([1 - cover]))[:, 0], stems / stems.sum(), rtol=1e-3)
