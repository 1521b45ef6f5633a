"""Runs against a host's files and other maps, their own maps, and their cover as a JULES ancillary."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.collections import LineCollection
from numpy.testing import assert_allclose

import bmi_dgvm
from bmi_dgvm import InputError
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.regridding import regrid
from tests.hosts_files import LATITUDES, LONGITUDES, TYPES, axes, cmip, frac, ukesm
from tests.modes import config
from tests.support import YEAR, command, figures, write_netcdf

STEADY = {"state": "equilibrium", "cover": "frac"}
CARBON = "Vegetation carbon [kg m⁻²]"


def globe(rows, columns, west=0.0):
    return Grid.of_axes(
        (np.arange(rows) + 0.5) * 180 / rows - 90, (np.arange(columns) + 0.5) * 360 / columns + west
    )


@given(st.integers(2, 9), st.integers(3, 9), st.integers(10, 40), st.sampled_from([-180.0, 0.0, 7.0]))
def test_regridding_keeps_the_total(rows, columns, fine, west):
    source, cells = globe(fine, fine + 3, west), globe(rows, columns)
    values = np.random.default_rng(fine).random((2, source.faces))
    assert_allclose(regrid(values, source, cells).values @ cells.areas(), values @ source.areas())


def test_coarse_land_points_reach_all_of_their_cells():
    coarse = Grid.of_axes(2.5 * np.arange(4), 3.75 * np.arange(4))
    points, fine = Grid.of_points(coarse.latitude, coarse.longitude), np.arange(-1.1, 8.7, 0.5)
    cells = Grid.of_axes(fine, fine)
    found = regrid(np.array([points.latitude, points.longitude]), points, cells).values
    assert_allclose(found.T, np.round(cells.positions / [2.5, 3.75]) * [2.5, 3.75])


def test_a_finer_map_of_observations_gives_the_bias_and_the_totals(tmp_path):
    grid = {"latitudes": [-30, 30], "longitudes": [60, 180, 300]}
    result = bmi_dgvm.run(
        config(("red", "host"), grid=grid, time={"years": 1}, initial={"state": "equilibrium"})
    )
    latitudes, longitudes = np.arange(-55, 60, 10), np.arange(-175, 180, 10)
    tonnes = np.where(latitudes[:, None] > 0, 20.0, 60.0) + 10 * (-1.0) ** np.arange(36)
    path = write_netcdf(
        tmp_path / "map.nc", axes(latitudes, longitudes) | {"agc": (("lat", "lon"), tonnes, {})}
    )
    with pytest.raises(InputError, match="--variable cVeg=agc"):
        bmi_dgvm.compare([result], against=path)
    found = bmi_dgvm.compare([result], against=path, variables={"cVeg": "agc"}, units={"agc": "t ha-1"})
    scores, ours = found.scores.loc[CARBON].squeeze(), result.cVeg.mean().item()
    assert scores[["their mean", "bias", "RMSE"]].tolist() == pytest.approx(
        [4, ours - 4, np.hypot(ours - 4, 2)]
    )
    assert scores["their PgC"] == pytest.approx(4 * 4 * np.pi * 6.371e6**2 * np.sin(np.pi / 3) / 1e12)
    assert "against_cVeg" in found.figures


@pytest.mark.parametrize("sea", [0.0, 1e20])
def test_a_finer_map_whose_sea_is_zero_is_warned_of(write_config, tmp_path, caplog, sea):
    command("run", write_config(forcing=cmip(tmp_path)))
    fine = axes(-3.4375 + 0.625 * np.arange(4), 298.59375 + 0.9375 * np.arange(4))
    fine["cVeg"] = (("lat", "lon"), np.tile([sea, 8.0], (4, 2)), {"units": "kg m-2"})
    paths = [tmp_path / "output.nc", write_netcdf(tmp_path / "fine.nc", fine)]
    assert bmi_dgvm.compare(paths).scores.loc[CARBON, "their mean"].item() == pytest.approx(8 if sea else 4)
    for told in (caplog.text, command("compare", *paths)):
        assert ("Mark the sea as missing" in told) == (not sea)


def test_an_order_of_tiles_finds_the_cover_of_an_ancillary_by_any_name(tmp_path):
    shares = np.array([0.5, 0, 0, 0.2, 0, 0, 0, 0.3, 0])[:, None, None] * np.ones((2, 2))
    fields = axes(LATITUDES, LONGITUDES) | {"field1391": (("pseudo", "lat", "lon"), shares, {})}
    path = write_netcdf(tmp_path / "ancillary.nc", fields)
    scores = bmi_dgvm.compare([{"forcing": cmip(tmp_path)}], against=path, pft_order="jules-5").scores
    assert scores.loc["Cover of tree", "their mean"].item() == pytest.approx(0.5)


def test_the_hosts_cover_is_compared_over_the_last_years_in_common(write_config, tmp_path):
    trees = np.repeat([0.5, 0.3, 0.1], [30, 20, 10])
    forcing = ukesm(tmp_path, frac(60, {"bet-tr": trees, "c4": 0.2, "c4-crop": 0.1}))
    command("run", write_config(forcing=forcing, initial=STEADY, time={"years": 45}))
    scores = bmi_dgvm.compare([tmp_path / "output.nc", forcing["path"]]).scores.squeeze()
    assert scores["Cover of bet-tr"][["first year", "their last", "bias"]].tolist() == pytest.approx(
        [1885, 1894, 0.2]
    )
    assert scores["Cover of c4", "RMSE"] == pytest.approx(0, abs=1e-9)
    assert "Cover of bet-tr" in command(
        "compare", tmp_path / "output.nc", forcing["path"], "--pft-order", "jules-es-13"
    )


def observed(*dates):
    """A map of carbon with stamps and no bounds, whose values count its records."""
    values = np.arange(len(dates))[:, None, None] * np.ones((2, 2))
    places = {"time": np.array(dates, "datetime64[ns]"), "lat": LATITUDES, "lon": LONGITUDES}
    return xr.Dataset({"cVeg": (("time", "lat", "lon"), values, {"units": "kg m-2"})}, places)


def test_observations_are_set_against_their_own_years_or_those_that_are_chosen(write_config, tmp_path):
    grid, time = {"latitudes": LATITUDES, "longitudes": LONGITUDES}, {"start": "1990-01-01", "years": 40}
    command("run", write_config(**config(("red", "host"), grid=grid, time=time)))
    output, undated = tmp_path / "output.nc", observed("2010-01-01").isel(time=0, drop=True)
    carbon = xr.load_dataset(output).cVeg.isel(lat=0, lon=0)
    for against, years, ours, theirs in (
        (observed("2010-06-01"), None, ("2010", "2010"), 0),
        (observed("2001-01-01", "2002-01-01", "2003-01-01"), None, ("2001", "2003"), 1),
        (observed("2001-12-31", "2002-12-31", "2003-12-31"), (2002, 2020), ("2002", "2003"), 1.5),
        (undated, None, ("2020", "2029"), 0),
        (undated, (1995, 2014), ("1995", "2014"), 0),
    ):
        scores = bmi_dgvm.compare([output], against=against, years=years).scores.squeeze()[CARBON]
        expected = [carbon.sel(time=slice(*ours)).mean().item(), theirs]
        assert scores[["mean", "their mean"]].tolist() == pytest.approx(expected)
    with pytest.raises(InputError, match="Give the map time bounds"):
        bmi_dgvm.compare([output], against=observed("2001-02-01", "2001-03-01", "2001-04-01"))
    undated.to_netcdf(tmp_path / "map.nc")
    refusal = command("compare", output, tmp_path / "map.nc", "--years", 2020, 2030, status=2)
    assert "has the years 1990 to 2029, and not 2020 to 2030" in refusal


def test_the_hosts_npp_is_ours_in_any_calendar(tmp_path):
    forcing = cmip(tmp_path, by_group=False)
    scores = bmi_dgvm.compare([{"forcing": forcing}], against=forcing["path"]).scores.squeeze()
    assert scores["NPP [kg m⁻² yr⁻¹]"][["mean", "their mean"]].tolist() == pytest.approx([3e-8 * YEAR] * 2)


def test_a_steady_state_is_compared_with_the_hosts_first_year(tmp_path):
    forcing = ukesm(tmp_path, frac(30, {"bet-tr": np.linspace(0.5, 0.1, 30)}))
    steady = bmi_dgvm.equilibrium({"forcing": forcing, "initial": STEADY})
    scores = bmi_dgvm.compare([steady], against=forcing["path"]).scores.squeeze()["Cover of bet-tr"]
    assert scores[["their last", "bias"]].tolist() == pytest.approx([1850, 0])


def test_a_steady_state_is_compared_with_cmips_cover(tmp_path):
    forcing = cmip(tmp_path, treeFrac=np.array([[10, 20], [30, 40]]), grassFrac=5)
    steady = bmi_dgvm.equilibrium({"forcing": forcing, "initial": STEADY})
    scores = bmi_dgvm.compare([steady], against=forcing["path"]).scores.squeeze()["Cover of tree"]
    assert scores[["bias", "r"]].tolist() == pytest.approx([4 * 0.001, 1])


@pytest.mark.parametrize("order", ["jules-es-13", "jules-5"])
@pytest.mark.parametrize("solve", [bmi_dgvm.run, bmi_dgvm.equilibrium])
def test_the_ancillary_has_the_hosts_tiles_back(tmp_path, order, solve):
    tiles = {"bet-tr": 0.3, "c4": 0.1, "c4-crop": 0.2, "c4-pasture": 0.1, "lake": 0.15, "urban": 0.05}
    config = {"forcing": ukesm(tmp_path, frac(2, tiles)), "initial": STEADY, "land_use": {"follow": "host"}}
    written = bmi_dgvm.frac(solve(config), pft_order=order).frac.squeeze()
    found = dict(zip(written.types.split(", "), written.to_numpy(), strict=True))
    grown = 1 - 0.029 * 0.15 / (0.6 * 0.72 * 0.25)  # the cover at which a field's seed replaces its dead
    tiles |= {name: grown * tiles[name] for name in ("c4-crop", "c4-pasture")}
    expected = tiles if order == "jules-es-13" else {"broadleaf": 0.3, "c4": 0.1 + 0.3 * grown, "lake": 0.15}
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=0.002)
    assert list(found) == TYPES if order == "jules-es-13" else len(found) == 9
    assert written.sum().item() == pytest.approx(1, abs=1e-12)
    assert written[:-4].min() >= 1e-6


def test_a_steady_state_with_farmland_is_drawn_without_a_history(tmp_path):
    settings = {"forcing": cmip(tmp_path, treeFrac=20, cropFrac=10), "land_use": {"follow": "host"}}
    assert set(bmi_dgvm.plot(bmi_dgvm.equilibrium(settings | {"initial": STEADY}))) == {"sizes", "maps"}


def test_the_history_example_draws_each_pft_and_a_coast(tmp_path):
    path = bmi_dgvm.example("red-history", tmp_path)
    path.write_text(path.read_text() + "time: {years: 3}\n")
    command("run", path)
    command("frac", tmp_path / "output.nc")
    assert "exists" in command("frac", tmp_path / "output.nc", status=2)
    drawn = bmi_dgvm.plot(tmp_path / "output.nc")
    assert {"totals", "land_use", "cover", "mortality", "mortality_spread"} <= drawn.keys()
    cells, coast = drawn["mortality"].axes[0].collections
    assert isinstance(coast, LineCollection)
    assert 0.1 < len(coast.get_segments()) / len(cells.get_paths()) < 1
    drawn["cover"].savefig(tmp_path / "cover.png")
    assert figures(tmp_path) == ["cover"]
