"""Regions, areas, totals over the land, and CMIP's conventions."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import bmi_dgvm
from bmi_dgvm import InputError
from tests.hosts_files import axes, cmip
from tests.modes import config
from tests.processes import unlike
from tests.stands import climate
from tests.support import command, jules, reference, write_netcdf

EARTH = 4 * np.pi * 6.371e6**2
GLOBE = {"latitudes": list(range(-75, 90, 30)), "longitudes": list(range(15, 360, 30))}
STEADY = {"state": "equilibrium", "cover": {"bet-tr": 0.6}}


def hosted(**changes):
    return config(("red", "host"), time={"years": 2, "calendar": "360_day"}, initial=STEADY) | changes


def land_points(folder):
    """Twelve JULES land points of a lattice of 2° by 3°, in no order."""
    rows, columns = np.divmod(np.random.default_rng(0).permutation(15)[:12], 5)
    variables = jules(np.linspace(0.6, 1.4, 12) * np.ones((12, 9, 1)), latitudes=1 + 2 * rows)
    variables["longitude"] = (("y", "x"), 3.0 * columns[None], {"units": "degrees"})
    return {
        "path": write_netcdf(folder / "points.nc", variables),
        "pft_order": "jules-9",
        "litter_share": 0.4,
    }


def test_the_cells_of_a_globe_add_up_to_the_earth(write_config):
    result = bmi_dgvm.run(hosted(grid=GLOBE))
    assert result.areacella.sum().item() == pytest.approx(EARTH)
    carbon = result.cVeg.max().item() * EARTH
    assert_allclose(result.cVeg_domain, carbon)
    assert (result.cVeg_domain.units, result.npp_domain.units) == ("kg", "kg s-1")
    assert f"{carbon / 1e12:.5g} PgC" in command("run", write_config(**hosted(grid=GLOBE)))
    assert "cVeg_domain" not in bmi_dgvm.run(hosted())


def test_a_region_may_cross_the_seam_and_be_one_row_high():
    result = bmi_dgvm.run(hosted(grid=GLOBE | {"region": {"south": 0, "north": 30, "west": -60, "east": 30}}))
    assert (result.lat.values.tolist(), result.lon.values.tolist()) == ([15], [-45, -15, 15])
    assert result.areacella.sum().item() == pytest.approx(EARTH / 4 / 4)
    assert "totals" in bmi_dgvm.plot(result)
    with pytest.raises(InputError, match="no cell of land has its centre in the region"):
        bmi_dgvm.run(hosted(grid=GLOBE | {"region": {"south": 0, "north": 5}}))


def test_a_finer_land_fraction_keeps_its_area_and_masks_the_sea(tmp_path):
    latitudes, longitudes = np.arange(-87.5, 90, 5), np.arange(-177.5, 180, 5)
    is_land = (latitudes[:, None] > 0) & (np.abs(longitudes) < 20)
    write_netcdf(
        tmp_path / "land.nc",
        axes(latitudes, longitudes) | {"sftlf": (("lat", "lon"), 100.0 * is_land, {"units": "%"})},
    )
    result = bmi_dgvm.run(hosted(grid=GLOBE | {"land_fraction": tmp_path / "land.nc"}))
    assert (result.areacella * result.sftlf / 100).sum().item() == pytest.approx(EARTH / 2 / 9)
    assert result.cVeg_domain[0].item() == pytest.approx(result.cVeg.max().item() * EARTH / 18)
    assert result.cVeg_initial.count() == 6


@pytest.mark.parametrize(("latitude", "is_missed"), [(15, True), (-75, False)])
def test_land_without_forcing_warns_unless_it_is_antarctic(tmp_path, latitude, is_missed):
    """The band from the equator to 30° N is a quarter of the Earth: 127.5 million km²."""
    npp = np.where(np.array(GLOBE["latitudes"])[:, None] == latitude, np.nan, np.full((6, 12), 1e-8))
    maps = {
        "npp": (("lat", "lon"), npp, {"units": "kg m-2 s-1"}),
        "sftlf": (("lat", "lon"), np.full((6, 12), 100.0), {"units": "%"}),
    }
    forcing = {"path": write_netcdf(tmp_path / "npp.nc", axes(*GLOBE.values()) | maps), "litter_share": 0.4}
    said = str(bmi_dgvm.check(hosted(forcing=forcing)))
    assert ("no forcing" in said, "127,516," in said) == (is_missed, is_missed)


def test_coarse_land_points_reach_a_point_in_their_cells_and_warn_a_finer_grid(tmp_path):
    settings = hosted(forcing=land_points(tmp_path), time={})
    whole = bmi_dgvm.run(settings).isel(cell=0)
    off_centre = {"latitude": whole.lat.item() + 0.9, "longitude": whole.lon.item() + 1.4}
    assert_allclose(bmi_dgvm.run(settings | {"grid": {"points": [off_centre]}}).npp.squeeze(), whole.npp)
    fine = {"latitudes": np.arange(0.25, 6, 0.5), "longitudes": np.arange(0.25, 12, 0.5)}
    assert "masked as if they were sea" in str(bmi_dgvm.check(settings | {"grid": fine}))


def test_ukesms_own_land_points_and_fraction_give_the_earths_land():
    grid = {
        "path": next(reference("jules").glob("JULES-ES*.nc")),
        "land_fraction": reference("jules/bb075_m01s03i395.nc"),
    }
    result = bmi_dgvm.run(hosted(grid=grid, time={"years": 1}, output={"variables": ["cVeg_domain"]}))
    assert result.cVeg_domain.item() / result.cVeg.max().item() == pytest.approx(
        134.5e12, rel=0.02
    )  # but Antarctica


@pytest.mark.parametrize("conventions", [None, "cmip"])
def test_blocks_with_land_use_give_the_bits_of_one_process(write_config, tmp_path, conventions):
    settings = hosted(forcing=land_points(tmp_path) | {"cycle": True}, block_cells=5, time={"years": 4})
    settings["forcing"]["constant"] = {"natural_to_crop": "0.1 yr-1", "crop_to_secondary": "0.03 yr-1"}
    for name, words in (("one", []), ("many", ["--workers", 1])):
        output = {
            "path": f"{name}.nc",
            "state": f"{name}_state.nc",
            "conventions": conventions,
            "precision": "single",
        }
        command("run", write_config(**settings, output=output), *words)
    for suffix in (".nc", "_state.nc"):
        assert not unlike(tmp_path / f"one{suffix}", tmp_path / f"many{suffix}")
    assert xr.load_dataset(tmp_path / "many.nc").cProduct_domain[-1] > 0


def test_cmips_tools_get_land_points_on_a_grid_with_the_same_total(tmp_path):
    settings = hosted(forcing=land_points(tmp_path), time={})
    ours, theirs = (bmi_dgvm.run(settings | {"output": {"conventions": which}}) for which in (None, "cmip"))
    assert theirs.npp.dims == ("time", "lat", "lon")
    assert_allclose(theirs.npp.sel(lat=ours.lat, lon=ours.lon), ours.npp)
    assert_allclose((theirs.npp * theirs.areacella * theirs.sftlf / 100).sum(["lat", "lon"]), ours.npp_domain)
    assert bmi_dgvm.run(hosted(output={"conventions": "cmip"})).npp.dims == ("time", "site")


def test_cmips_cover_is_of_the_whole_cell_and_its_stocks_are_means(tmp_path):
    settings = {"forcing": cmip(tmp_path), "pfts": ["c4"]}
    monthly, theirs = (
        bmi_dgvm.run(settings | {"output": own}) for own in ({"every": "1 month"}, {"conventions": "cmip"})
    )
    assert_allclose(theirs.cVeg[1], np.trapezoid(monthly.cVeg[11:], axis=0) / 12)
    assert_allclose(theirs.vegFrac[1], 0.5 * np.trapezoid(monthly.vegFrac[11:], axis=0) / 12)
    assert theirs.cVeg.cell_methods == "time: mean"
    assert_allclose(
        bmi_dgvm.compare([theirs]).means.loc["Canopy cover [%]"], 2 * theirs.vegFrac.mean(), rtol=1e-3
    )


def test_cmips_nep_is_net_of_fire_and_its_burned_area_is_in_per_cent():
    savanna = climate(
        12, 27, [0, 0, 10, 50, 120, 170, 220, 250, 170, 60, 5, 0], scheme="ed", parameter_set="global"
    )
    savanna |= {"time": {"years": 1, "calendar": "noleap"}, "initial": {"spin_up": 12}}
    ours, theirs = (
        bmi_dgvm.run(savanna | {"output": {"conventions": which}}).squeeze() for which in (None, "cmip")
    )
    assert ours.fFire > 0
    assert theirs.nep.item() == pytest.approx((ours.nep - ours.fFire).item())
    assert theirs.burntFractionAll.item() == pytest.approx(100 * ours.burntArea.item() * 365 * 86400)
    assert "cLitter" not in theirs


@pytest.mark.parametrize("scheme", ["red", "ed"])
def test_cmips_nbp_is_the_gain_of_the_land_with_its_wood_products(scheme):
    forest = climate(0, 26, [200] * 12, scheme=scheme, parameter_set="global")
    forest["forcing"]["constant"] = {"natural_to_crop": "0.1 yr-1"}
    forest |= {"time": {"years": 3, "calendar": "noleap"}, "initial": {"spin_up": 20}}
    ours, theirs = (bmi_dgvm.run(forest | {"output": {"conventions": which}}) for which in (None, "cmip"))
    land = (ours.cVeg + ours.cLitter + ours.cSoil + ours.cProduct).squeeze()
    assert ours.cProduct[-1] > 0.01
    assert_allclose(theirs.nbp.squeeze()[1:] * 365 * 86400, np.diff(land), atol=1e-9)
    assert "litter" in [line.get_label() for line in bmi_dgvm.plot(theirs)["land_use"].axes[-1].lines]
