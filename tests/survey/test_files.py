"""The survey in output files, in tables of trees and cohorts, and in figures."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import bmi_dgvm
from bmi_dgvm import InputError
from bmi_dgvm.schemes import SCHEMES
from tests.modes import config, every_mode
from tests.support import DAY, YEAR, get, points

EDGES = [0, 2, 5, 10]
GROWTH = "land_vegetation~by-pft-and-diameter_stem_diameter__growth_rate"


def surveyed(mode, years=4, spin_up=15, **output):
    time = {"years": years, "calendar": "360_day", "start": "2000-01-01"}
    output = {"diameter_classes": EDGES, "initial": True} | output
    return config(mode, grid=points(2), time=time, initial={"spin_up": spin_up}, output=output)


@every_mode
def test_a_file_closes_from_its_first_state_and_is_drawn(mode):
    result = bmi_dgvm.run(surveyed(mode))
    assert_allclose(result.cLeaf + result.cWood + result.cRoot + result.cReserve, result.cVeg, atol=1e-11)
    assert_allclose(result.fMortality_by_cause.sum(["pft", "cause"]), result.fMortality)
    ingrowth = result.ingrowth_by_diameter
    net = (ingrowth - ingrowth.shift(diameter=-1, fill_value=0) - result.stemDeaths_by_diameter) * YEAR
    stems = net.cumsum("time") + result.stemDensity_by_diameter_initial
    assert_allclose(stems, result.stemDensity_by_diameter, atol=1e-9)
    assert result.mortality_by_diameter.isnull().any(), "grass has no stems, and so no rate"
    assert {"organs", "causes", "diameters"} <= set(bmi_dgvm.plot(result))


@every_mode
def test_all_is_off_unless_it_is_asked_for(start, mode):
    result = bmi_dgvm.run(config(mode, time={"years": 1}))
    assert not {"cLeaf", "fMortality", "diameter", "cause", "lai_initial"} & set(result.variables)
    with pytest.raises(InputError, match=r"is off\. Set output\.diameter_classes"):
        get(start(**config(mode)), GROWTH)
    assert not get(start(**config(mode, bmi={"outputs": [GROWTH]})), GROWTH).any()
    named = bmi_dgvm.run(config(mode, time={"years": 1}, output={"variables": ["cWood", "basalArea"]}))
    assert named.cWood.all()


@pytest.mark.parametrize("which", ["global", "calibrated"])
@pytest.mark.parametrize("driver", ["host", "weather"])
def test_seibs_rates_are_those_of_two_of_its_tree_lists(tmp_path, driver, which):
    dates = ["start", "2003-01-01", "end"]
    settings = surveyed(("seib", driver), 6, every="3 years", trees=tmp_path / "t.csv", census_dates=dates)
    settings["forcing"] |= {"constant": settings["forcing"]["constant"] | {"disturbance": "0.05 yr-1"}}
    result = bmi_dgvm.run(settings | {"parameter_set": which}).isel(time=1)
    trees = pd.read_csv(tmp_path / "t.csv").assign(cm=lambda table: 100 * table["diameter [m]"])
    assert not trees.duplicated(["date", "plot", "tree"]).any()
    _, first, last = (census.set_index(["plot", "tree"]) for _, census in trees.groupby("date"))
    both = first.join(last.add_suffix("_later"), how="inner")
    assert (both["age [yr]_later"] == both["age [yr]"] + 3).all()
    assert_array_equal(both[["x [m]_later", "pft_later"]], both[["x [m]", "pft"]])

    first["grown"] = last["cm"].reindex(first.index) - first["cm"]
    first["class"] = pd.cut(first["cm"], [*EDGES, np.inf], right=False, labels=EDGES)
    classes = first.groupby(["pft", "class", "longitude"], observed=True)["grown"]
    assert 0 < first["grown"].count() < len(first)
    assert len(classes) == result.mortality_by_diameter.count() > 4
    for (pft, edge, cell), grown in classes:
        rates = result.sel(pft=pft, diameter=edge).isel({result.cVeg.dims[0]: int(cell)})
        assert_allclose(rates.mortality_by_diameter * 3 * YEAR, grown.isna().mean())
        assert_allclose(rates.diameterGrowth_by_diameter * 3 * YEAR, grown.mean() / 100, atol=1e-12)
    before = first["cm"].reindex(last.index).fillna(-1)
    for edge in EDGES:
        passed = ((before < edge) & (last["cm"] >= edge)).sum()
        assert_allclose(result.ingrowth_by_diameter.sel(diameter=edge).sum() * 3 * YEAR, passed / (2 * 12**2))


@pytest.mark.parametrize("driver", ["host", "weather"])
def test_eds_cohorts_are_its_stems_and_basal_area(tmp_path, driver):
    result = bmi_dgvm.run(surveyed(("ed", driver), cohorts=tmp_path / "c.csv")).isel(time=-1)
    cohorts = pd.read_csv(tmp_path / "c.csv")
    assert_allclose(cohorts.groupby(["longitude", "patch"])["patch_area [1]"].first().sum(), 2)
    assert_allclose(cohorts["density [m-2]"], cohorts["patch_density [m-2]"] * cohorts["patch_area [1]"])
    trees = cohorts[~cohorts["pft"].str.endswith("grass")]
    area = trees["density [m-2]"] * np.pi / 4 * trees["diameter [m]"] ** 2
    assert_allclose(area.groupby(trees["longitude"]).sum(), result.basalArea)
    by_class = np.histogram(100 * trees["diameter [m]"], [*EDGES, 1e3], weights=trees["density [m-2]"])[0]
    assert_allclose(by_class, result.stemDensity_by_diameter.sum(["pft", *result.cVeg.dims]), atol=1e-12)


@pytest.mark.parametrize("scheme", ["red", "ed"])
def test_a_known_share_of_deaths_comes_out_in_every_class(tmp_path, scheme):
    """A quarter of the stems that other causes leave are felled. The first class also loses recruits."""
    grown = surveyed((scheme, "host"), state=tmp_path / "state.nc")
    no_shade = {"shade_mortality": 0} | ({"understorey_mortality": 0} if scheme == "red" else {})
    grown |= {"parameter_set": "global", "parameters": {"all": no_shade}}
    bmi_dgvm.run(grown)
    calm = grown | {"initial": {"state": "restart", "path": tmp_path / "state.nc"}}
    calm |= {"time": grown["time"] | {"years": 5}, "output": {"diameter_classes": EDGES, "every": "1 month"}}
    hit = calm | {"forcing": calm["forcing"] | {"disturbances": [{"rate": f"{-12 * np.log(0.75)} yr-1"}]}}
    calm, hit = (bmi_dgvm.run(each).mortality_by_diameter[0, :, 1:] * 30 * DAY for each in (calm, hit))
    assert calm.count() > 8
    assert_allclose(((1 - hit) / (1 - calm)).fillna(0.75), 0.75, rtol=1e-9)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_file_and_a_host_keep_their_own_intervals(start, tmp_path, scheme):
    settings = surveyed((scheme, "host"), path="out.nc", every="2 years")
    model = start(**settings)
    while model.get_current_time() < model.get_end_time():
        model.update_until(model.get_current_time() + 45)
    model.finalize()
    alone = bmi_dgvm.run(surveyed((scheme, "host"), every="2 years"))
    xr.testing.assert_allclose(xr.load_dataset(tmp_path / "out.nc"), alone, rtol=1e-9, atol=1e-20)


@pytest.mark.parametrize(
    ("scheme", "output", "message"),
    [
        ("red", {"diameter_classes": [10, 5]}, "diameter_classes"),
        ("red", {"diameter_classes": [-1, 5]}, "diameter_classes"),
        ("red", {"cohorts": "c.csv"}, "output.cohorts has no meaning for the scheme red"),
        ("seib", {"census_dates": ["start"]}, "Name its file as trees"),
        ("seib", {"trees": "t.csv", "census_dates": ["2050-01-01"]}, "2050-01-01 is outside the run"),
        ("ed", {"cohorts": "c.csv", "census_dates": ["soon"]}, "output.census_dates"),
    ],
)
def test_a_bad_request_is_refused_before_the_run(tmp_path, monkeypatch, scheme, output, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        bmi_dgvm.run(surveyed((scheme, "host"), **output))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("scheme", SCHEMES)
def test_an_overdraft_of_litter_is_reported_as_itself_and_not_as_seed(scheme):
    """In the dark, seedlings that respire fast die owing more than they and all the litter hold."""
    weather = {"air_temperature": "45 degC", "precipitation": "5 mm d-1", "shortwave": "0 W m-2"}
    names = ["fLitterOverdraft", "fSeedInput", "cVeg", "cLitter", "cSoil", "npp", "rh", "nep", "nbp"]
    result = bmi_dgvm.run(
        config((scheme, "weather"), forcing={"constant": weather}, time={"years": 1, "calendar": "360_day"})
        | {"parameters": {"ecology": {"root_respiration": 10}, "all": {"root_carbon": 0.5}}}
        | {"output": {"variables": names, "initial": True}}
    ).squeeze()
    assert result.fLitterOverdraft > 0 == result.fSeedInput
    assert_allclose(result.nep, result.npp - result.rh)
    gained = sum(result[name] - result[f"{name}_initial"] for name in ("cVeg", "cLitter", "cSoil"))
    assert_allclose(gained, (result.nep + result.fLitterOverdraft) * YEAR, rtol=1e-9)
    assert_allclose(gained, result.nbp * YEAR, rtol=1e-9)
