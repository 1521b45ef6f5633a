"""Maps that are finer or larger than the run: bad pixels are not averaged away, and only a window is read."""

import numpy as np
import pytest
import rasterio
import xarray as xr
from numpy.testing import assert_allclose

import bmi_dgvm
from bmi_dgvm import InputError
from bmi_dgvm.config.reading import load_config
from bmi_dgvm.files import windows
from bmi_dgvm.simulation.assembly import assemble
from tests.modes import config
from tests.rasters import UTM, raster, save


def case_of(**sections):
    return assemble(load_config(config(("red", "weather"), **sections))[0])


def catchment(folder):
    return save(raster(step=100, mask=np.ones((2, 3))), folder / "grid.tif")


@pytest.mark.parametrize("void", [-32768, 9999])
def test_one_void_among_the_pixels_of_a_cell(tmp_path, void):
    heights = np.full((20, 40), 100.0)
    heights[0, 35] = void  # beyond the run
    grid = {"path": catchment(tmp_path), "elevation": save(raster(step=10, dem=heights), tmp_path / "a.tif")}
    assert_allclose(case_of(grid=grid).landscape["elevation"], 100)
    heights[0, 0] = void
    with pytest.raises(InputError, match=f"is {void} at x 500050, y 5400150"):
        case_of(grid=grid | {"elevation": save(raster(step=10, dem=heights), tmp_path / "b.tif")})


def test_pixels_with_neither_sand_nor_clay_are_in_no_mean(tmp_path):
    has_soil = np.ones((20, 30))
    has_soil[:5, :10] = 0
    soil = save(raster(step=10, sand=0.6 * has_soil, clay=0.2 * has_soil), tmp_path / "soil.nc")
    landscape = case_of(grid={"path": catchment(tmp_path)}, soil={"path": soil}).landscape
    assert_allclose([landscape["sand"], landscape["clay"]], [[0.6] * 6, [0.2] * 6])


def test_the_layers_and_the_ice_of_a_jules_soil(tmp_path):
    limits = {"sm_sat": [0.5, 0.5, 0.5, 0.44], "sm_crit": [0.31] * 4, "sm_wilt": [0.17] * 4}
    fields = {name: (("soil", "land"), np.outer(own, [1, 0, 1])) for name, own in limits.items()}
    xr.Dataset(fields, {"lat": ("land", [50.0, 72.0, 51.0]), "lon": ("land", [1.0] * 3)}).to_netcdf(
        tmp_path / "s.nc"
    )
    case = case_of(grid={"path": tmp_path / "s.nc"}, soil={"path": tmp_path / "s.nc"})
    assert_allclose([case.landscape["saturation"], case.landscape["wilting_point"]], [[0.46] * 2, [0.17] * 2])
    assert "land ice, as at latitude 72" in case.notes.warnings[0].text


def test_a_geotiff_of_a_hundred_gigabytes(tmp_path):
    layout = {"driver": "GTiff", "count": 1, "dtype": "float32", "crs": UTM, "tiled": True, "sparse_ok": True}
    corner = rasterio.transform.from_origin(420000, 5480000, 1, 1)
    size = {"height": 160_000, "width": 160_000, "blockxsize": 1024, "blockysize": 1024, "bigtiff": "yes"}
    with rasterio.open(tmp_path / "large.tif", "w", transform=corner, **layout, **size) as file:
        heights = np.kron([[4, 5, 6], [1, 2, 3]], np.ones((100, 100), "f4"))
        file.write(heights, 1, window=((79_800, 80_000), (80_000, 80_300)))
    case = case_of(grid={"path": catchment(tmp_path), "elevation": tmp_path / "large.tif"})
    assert_allclose(case.landscape["elevation"], range(1, 7))
    with pytest.raises(InputError, match=r"needs about .* of memory.*grid\.region"):
        case_of(grid={"path": tmp_path / "large.tif"})


@pytest.mark.parametrize("suffix", [".nc", ".tif"])
@pytest.mark.parametrize("longitudes", [[10.0, 12.0], [-1.0, 1.0], [179.0, 181.0], [300.0, 302.0]])
def test_a_window_gives_what_the_whole_map_does(tmp_path, monkeypatch, suffix, longitudes):
    axes = {"lat": np.arange(60, 40, -0.5) - 0.25, "lon": np.arange(-180, 180, 0.5) + 0.25}
    heights = xr.Dataset({"dem": (list(axes), np.random.default_rng(0).uniform(0, 900, (40, 720)))}, axes)
    heights = heights.rio.set_spatial_dims("lon", "lat").rio.write_crs("EPSG:4326")
    grid = {
        "latitudes": [50, 52],
        "longitudes": longitudes,
        "elevation": save(heights, tmp_path / f"m{suffix}"),
    }
    whole = case_of(grid=grid).landscape["elevation"]
    monkeypatch.setattr(windows, "READ_VALUES", 100)
    assert_allclose(case_of(grid=grid).landscape["elevation"], whole)


def test_jules_gets_no_partial_ice(tmp_path):
    shares = np.zeros((13, 3))
    shares[2], shares[12] = [0.75, 0.25, 1], [0.25, 0.75, 0]
    places = {"lat": ("land", [50.0, 53.0, 59.0]), "lon": ("land", [1.0, 7.0, 9.0])}
    xr.Dataset({"frac": (("type", "land"), shares)}, places).to_netcdf(tmp_path / "frac.nc")
    initial = {"state": "equilibrium", "cover": {"path": tmp_path / "frac.nc", "pft_order": "jules-9"}}
    run = config(("red", "host"), grid={"path": tmp_path / "frac.nc"}, initial=initial, time={"years": 1})
    frac = bmi_dgvm.frac(result := bmi_dgvm.run(run), pft_order="jules-9")["frac"]
    assert_allclose([frac[-1], frac.sum("type")], [[0, 1, 0], [1, 1, 1]])
    for function in (bmi_dgvm.frac, lambda cut: bmi_dgvm.compare([cut])):
        with pytest.raises(InputError, match="has lost"):
            function(result.isel({result["cVeg"].dims[-1]: 0}))
