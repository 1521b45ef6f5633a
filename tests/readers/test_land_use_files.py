"""Tables and LUH2 files of land use, and tables of fire. All are made up."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import bmi_dgvm
from bmi_dgvm.core.errors import InputError
from tests.modes import config
from tests.stands import amount, ed, out, run
from tests.support import write_netcdf

LATITUDES, LONGITUDES = np.array([3.375, 3.125, 2.875, 2.625]), np.array([-0.375, -0.125, 0.125, 0.375])


def areas(model):
    return out(model, "area", "by-land-use").reshape(5, -1)


def written(tmp_path, text):
    (tmp_path / "table.csv").write_text(text)
    return tmp_path / "table.csv"


@pytest.mark.parametrize(
    "text",
    [
        "year,from,to,fraction\n2000,natural,crop,0.1\n2001,natural,crop,0.1\n2003,Crop,Secondary,0.05\n",
        "year,until,from,to,share [%]\n2003,,crop,secondary,5\n2000,2001,natural,crop,10\n",
        "start_year,end_year,from,to,fraction\n2003,2003,crop,secondary,0.05\n2000,2001,natural,crop,0.1\n",
        "year,until,Lat,Lon,from,to,share\n2000,2001,3,0,natural,crop,0.1\n2003,,3,0,crop,secondary,0.05\n2002,,-10,-60,natural,crop,0.4\n",
        "year,natural_to_crop,crop_to_secondary,remarks\n2000,0.1,,census\n2001,0.1,,\n2003,,0.05,a guess\n",
        "Year;Natural to crop;crop_to_secondary\n2000;0,1;\n2001;0,1;0\n2003;;0,05\n",
        "year,latitude,longitude,natural_to_crop,crop_to_secondary\n2000,3,0,0.1,0\n2001,3,360,0.1,0\n2003,3,0,0,0.05\n2000,50,0,0.7,0\n",
    ],
)
@pytest.mark.parametrize("calendar", ["standard", "360_day"])
def test_a_table_gives_each_year_its_flows(start, tmp_path, text, calendar):
    model, crop = (
        start(
            **ed(land_use={"path": written(tmp_path, text)}, time={"calendar": calendar, "step": "1 year"})
        ),
        [],
    )
    for _ in range(5):
        model.update()
        crop.append(areas(model)[3, 0])
    assert_allclose(crop, [0.1, 0.2, 0.2, 0.15, 0.15])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,from,to,fraction\n2000,crop,natural,0.1", "line 2: .*nothing returns to natural"),
        ("year,from,to,fraction\n2000,forest,crop,0.1", "unknown land use 'forest'"),
        ("year,from,to,fraction\n2000,natural,crop,10", "not a share of the land"),
        ("year,from,to,fraction\n2000,natural,crop,", "not a share of the land"),
        ("year,from,to,area [km2]\n2000,natural,crop,0.1", "is in 'km2'"),
        (
            "year,until,natural_to_crop\n2000,2005,0.1\n2005,,0.1",
            "line 3: natural_to_crop is given twice for 2005",
        ),
        ("year,natural_to_crop,secondary_harvets\n2000,0.1,0.1", "Did you mean 'secondary_harvest'"),
        ("year,untill,from,to,fraction\n2000,2002,natural,crop,0.1", "Did you mean 'until'"),
        ("year,natural_to_crop\n2000.5,0.1", "whole year"),
        ("year,latitude,longitude,natural_to_crop\n2000,40,0,0.1", "no row for the cell at latitude 3"),
    ],
)
def test_bad_tables(start, tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        start(**ed(land_use={"path": written(tmp_path, text)}))


def test_a_table_that_is_finer_than_the_grid_is_warned_of(tmp_path):
    settings = config(("red", "host"), grid={"latitudes": [0, 4], "longitudes": [0, 4]})
    for step, is_warned in ((1, True), (4, False)):
        places = [(lat, lon) for lat in range(-4, 9, step) for lon in range(-4, 9, step)]
        rows = "".join(f"2000,{lat},{lon},0.1\n" for lat, lon in places)
        land_use = {"path": written(tmp_path, "year,lat,lon,natural_to_crop\n" + rows)}
        assert ("several places" in str(bmi_dgvm.check(settings | {"land_use": land_use}))) == is_warned


def luh2(path, fields, units="years since 850-01-01 0:0:0", times=(1150, 1151)):
    """The west is half water, and the south-west corner is sea."""
    land = np.where(LONGITUDES < 0, 0.5, 1.0) * np.ones((2, 4, 1))
    is_sea = (LATITUDES[:, None] < 2.7) & (LONGITUDES < -0.3)
    variables = {
        name: (
            ("time", "lat", "lon"),
            np.where(is_sea, 1e20, land * share).astype("f4"),
            {"_FillValue": 1e20},
        )
        for name, share in fields.items()
    }
    axes = {
        "time": (("time",), np.array(times, float), {"units": units, "calendar": "noleap"}),
        "lat": (("lat",), LATITUDES, {"units": "degrees_north"}),
        "lon": (("lon",), LONGITUDES, {"units": "degrees_east"}),
    }
    return write_netcdf(path, axes | variables)


@pytest.fixture(params=[{}, {"units": "days since 2000-01-01", "times": (0, 365)}], ids=["LUH2", "LUH3"])
def files(tmp_path, request):
    states = {"primf": 0.4, "primn": 0.1, "secdf": 0.2, "c3ann": 0.1, "c4per": 0.1, "pastr": 0.1, "secma": 50}
    flows = {
        "primf_to_c3ann": 0.02,
        "primn_to_c4per": np.array([0.01, 0.03])[:, None, None],
        "pastr_to_secdn": 0.04,
        "c3ann_to_c4per": 0.05,
        "secdf_to_secdn": 0.05,
        "primf_harv": 0.01,
        "secyf_harv": 0.1,
        "primf_bioh": 1e7,
    }
    return {
        "states": luh2(tmp_path / "states.nc", states, **request.param),
        "path": luh2(tmp_path / "transitions.nc", flows, **request.param),
    }


@pytest.mark.parametrize(
    "grid",
    [
        {"points": [{"latitude": 3.1, "longitude": 359.9}, {"latitude": 2.7, "longitude": 0.3}]},
        {"latitudes": [2.75, 3.25], "longitudes": [-0.25, 0.25]},
    ],
)
def test_luh2_is_read_as_shares_of_the_land(start, files, grid):
    model = start(**ed(land_use=files) | {"grid": grid})
    assert_allclose(areas(model).T - [0.5, 0.2, 0, 0.2, 0.1], 0, atol=1e-6)
    assert_allclose(areas(run(model, 3)).T - [0.4, 0.3, 0, 0.28, 0.02], 0, atol=1e-6)
    assert (amount(model, "wood_harvest", "secondary-land") > 0).all()


def test_a_coarse_cell_takes_the_mean_of_its_luh2_cells(start, tmp_path):
    crop = np.array([0.0, 0.0, 0.2, 0.6])
    states = luh2(tmp_path / "states.nc", {"primf": 1 - crop, "c3ann": crop})
    model = start(
        **ed(land_use={"states": states}) | {"grid": {"latitudes": [2.75, 3.25], "longitudes": [-0.25, 0.25]}}
    )
    assert_allclose(areas(model)[3], [0, 0.4, 0, 0.4], atol=1e-6)


@pytest.mark.parametrize("scheme", ["red", "ed"])
def test_rangeland_fells_only_forest_a_harvest_counts_once_and_the_sea_stays_natural(start, tmp_path, scheme):
    flows = {"primn_to_range": 0.1, "range_to_c3ann": 0.03, "primf_harv": 0.02, "primf_to_secdf": 0.02}
    files = {
        "states": luh2(tmp_path / "states.nc", {"primf": 0.4, "primn": 0.4, "range": 0.2}),
        "path": luh2(tmp_path / "transitions.nc", flows),
    }
    grid = {"points": [{"latitude": 3.1, "longitude": 0.1}, {"latitude": 2.6, "longitude": -0.4}]}
    settings = config((scheme, "host"), land_use=files, grid=grid, time={"calendar": "noleap"})
    model = run(start(**settings), 1)
    assert_allclose(areas(model).T, [[0.68, 0.29, 0, 0.03, 0], [1, 0, 0, 0, 0]], atol=1e-6)
    assert "no land in 1 cells" in bmi_dgvm.check(settings).warnings[0].text


def test_bad_luh2(start, files):
    for changes, message in (
        ({"grid": {"points": [{"latitude": 20, "longitude": 0}]}}, "does not cover"),
        ({"time": {"start": "1990-01-01"}}, "years 2000 to 2001, but the run starts in 1990"),
        ({"land_use": {"path": files["states"]}}, "none of LUH2's transitions"),
        ({"land_use": {"states": files["path"]}}, "none of LUH2's states"),
        ({"land_use": files | {"initial": {"crop": 1}}}, "either states or initial"),
        ({"land_use": {"initial": {"crop": 0.7, "pasture": 0.4}}}, "come to 1.1"),
    ):
        with pytest.raises(InputError, match=message):
            start(**ed(land_use=files) | changes)


@pytest.mark.parametrize(
    ("text", "domain"),
    [
        ("year,burned_area\n2000,0.02", None),
        ("year,burned area (%)\n2000,2", None),
        ("year,burned_area [Mha yr-1]\n2000,2", "1e6 km2"),
    ],
)
def test_statistics_of_burned_area(start, tmp_path, text, domain):
    model = start(
        **ed(
            0, 26, [60] * 5 + [220] * 7, fire={"burned_area": written(tmp_path, text), "domain_area": domain}
        )
    )
    assert amount(run(model, 1), "burned_area") == pytest.approx(0.02)


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("burned_area", "year,burned_area [ha]\n2000,0.5", "Give fire.domain_area"),
        ("burned_area", "year,burned_area\n2000,3000", "not a share of the land"),
        ("suppression", "year,factor\n2000,-1", "outside the valid range"),
    ],
)
def test_bad_tables_of_fire(start, tmp_path, key, text, message):
    with pytest.raises(InputError, match=message):
        start(**ed(fire={key: written(tmp_path, text)}))
