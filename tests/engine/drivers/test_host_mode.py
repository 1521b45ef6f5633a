"""SEIB and ED on a host's carbon."""

import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose

from bmi_dgvm import InputError
from tests.modes import config
from tests.stands import living, out, scheme_of
from tests.support import DISTURBANCE, NPP, PHENOLOGY, UKESM, YEAR, per_year, put, reference

TREE = {"seib": "trbe", "ed": "late-tropical"}
both = pytest.mark.parametrize("scheme", TREE)


def fed(scheme, net=0.5, litter=0.0, basis="pft", **changes):
    constant = {"npp": f"{net + litter} kg m-2 yr-1", "local_litter": f"{litter} kg m-2 yr-1"}
    usual = {"pfts": [TREE[scheme]], "forcing": {"basis": basis, "constant": constant}}
    return config((scheme, "host"), **usual | ({"plot": {"size": 20}} if scheme == "seib" else {}) | changes)


def years(model, count):
    model.update_until(model.get_current_time() + 360 * count)
    return model


@both
def test_a_forest_grows_from_bare_ground_on_npp_less_litter(start, scheme):
    model, twin = (
        years(start(**fed(scheme, 0.5, litter, parameter_set="calibrated")), 60) for litter in (0, 0.75)
    )
    assert 4 < out(model, "carbon") < 0.5 * 60
    assert 2 < out(model, "lai") < 8
    assert out(model, "local_litter") == 0
    assert_allclose(out(twin, "carbon"), out(model, "carbon"), rtol=1e-6)
    stems = out(model, "stems", "by-pft-and-size")
    assert stems[:2].sum() > 5 * stems[4:].sum() > 0


@both
def test_neither_respiration_nor_turnover_is_charged(start, scheme):
    immortal = {"all": {"baseline_mortality": 0}} | {
        "seib": {"stand": {"seed_share": 0, "host_tree_light": 0}},
        "ed": {"tree": {"seed_share": 0}, "stand": {"starvation_mortality": 0, "tropical_treefall": 0}},
    }[scheme]
    model = start(**fed(scheme, basis="cell", parameters=immortal, initial={"spin_up": 3}))
    before = out(model, "carbon")
    model.update_until(330)
    assert out(model, "carbon") - before == pytest.approx(0.5 * 11 / 12, rel=1e-12)


def test_seib_trees_grow_by_the_light_that_they_catch(start):
    model = start(**fed("seib", initial={"spin_up": 60}))
    first = {(tree["x"], tree["y"]): tree for tree in living(model).copy()}
    model.update_until(330)
    trees = np.array([first[tree["x"], tree["y"]] for tree in living(model)])  # those that survive
    gain = sum(
        living(model)[organ] - trees[organ] for organ in ("trunk", "leaf", "root", "stock", "available")
    )
    trees, gain = trees[trees["leaf"] > 0], gain[trees["leaf"] > 0]
    per_leaf, tall = gain / trees["leaf"], trees["height"] > 0.8 * trees["height"].max()
    assert per_leaf[tall].mean() > 1.5 * per_leaf[trees["height"] < 4].mean()


def test_ed_cohorts_grow_by_the_light_that_they_catch(start, tmp_path):
    """By Beer's law, from the leaf area that each size starts with."""
    inventory = {"species": {"a": TREE["ed"]}, "diameter_units": "cm"}
    still = {"all": {"baseline_mortality": 0, "seed_share": 0}, "stand": {"starvation_mortality": 0}}
    initial = {"state": "inventory", "path": "stems.csv", "inventory": inventory}
    (tmp_path / "stems.csv").write_text("species,dbh,density [m-2]\na,40,0.02\na,4,0.1\n")
    model = start(**fed("ed", basis="cell", initial=initial, parameters=still, demography={"cohort_lai": 10}))
    cohorts = scheme_of(model).stands.cohorts[0, 0, :2]
    lai = cohorts["density"] * cohorts["active"] / cohorts["active_per_leaf"] * 9.66
    before = cohorts["density"] * (cohorts["active"] + cohorts["structural"])
    model.update_until(30)
    caught = -np.diff(np.exp(-0.5 * np.cumsum([0, *lai])))
    gained = cohorts["density"] * (cohorts["active"] + cohorts["structural"]) - before
    assert_allclose(gained, 0.5 / 12 * caught / caught.sum(), rtol=1e-9)


@pytest.mark.parametrize(
    ("scheme", "pioneer", "successor"), [("seib", "trh", "trbe"), ("ed", "early-tropical", "late-tropical")]
)
def test_succession_emerges_from_equal_npp(start, scheme, pioneer, successor):
    model = years(start(**fed(scheme, pfts=[pioneer, successor], parameter_set="calibrated")), 8)
    assert out(model, "canopy_fraction", pioneer) > 2 * out(model, "canopy_fraction", successor)
    years(model, 200 if scheme == "ed" else 50)
    assert out(model, "canopy_fraction", successor) > 1.5 * out(model, "canopy_fraction", pioneer)


@both
def test_a_seasonal_deficit_is_carried_and_a_lasting_one_kills(start, scheme):
    # Under the global set the seasons change which random numbers SEIB draws, and its twins would part.
    which = "calibrated" if scheme == "seib" else "global"
    steady, seasonal = (start(**fed(scheme, parameter_set=which, initial={"spin_up": 40})) for _ in range(2))
    for month in range(24):
        put(seasonal, NPP, [(0.5 - 2.0 * np.cos(2 * np.pi * (month - 3) / 12)) / YEAR])
        seasonal.update()
    assert out(seasonal, "carbon") == pytest.approx(out(years(steady, 2), "carbon"), rel=0.05)
    before = out(seasonal, "carbon")
    put(seasonal, NPP, [-2 / YEAR])
    assert 0 <= out(years(seasonal, 30), "carbon") < 0.02 * before
    put(seasonal, NPP, [0.5 / YEAR])
    assert out(years(seasonal, 60), "carbon") > 0.2 * before


@both
def test_carbon_for_a_pft_with_no_plants_becomes_litter(start, scheme):
    barren = {"seib": {"establishment": 0}, "ed": {"seed_rain": 0, "seedling_density": 0}}[scheme]
    model = years(start(**fed(scheme, basis="cell", parameters={TREE[scheme]: barren})), 2)
    assert out(model, "carbon") == 0
    assert_allclose([out(model, "npp"), out(model, "demographic_litter")], 0.5 / YEAR)


@both
def test_disturbance_takes_the_sizes_that_it_names(start, scheme):
    model = start(**fed(scheme, initial={"spin_up": 50}))
    before = out(model, "stems", "by-pft-and-size")
    put(model, DISTURBANCE, 1e-4 * (np.arange(21) >= 2), "by-pft-and-size")
    model.update_until(1)
    carbon, share = out(model, "carbon"), out(model, "disturbance") / 1e-4
    model.update_until(30)
    assert share == pytest.approx(1 - out(model, "carbon") / carbon, abs=0.02)
    after = out(model, "stems", "by-pft-and-size")
    assert after[2:].sum() < 0.01 * before[2:].sum()
    assert after[0] > 0.8 * before[0]


@both
def test_leaves_and_conductance_follow_the_host(start, scheme):
    model = start(**fed(scheme, initial={"spin_up": 30}))
    full, cover = out(model, "lai"), out(model, "canopy_fraction")
    put(model, PHENOLOGY, [0.25])
    put(model, "_leaf_water~vapor__conductance", [0.004])
    model.update_until(1)
    assert out(model, "lai") == pytest.approx(full / 4)
    assert out(model, "conductance") == pytest.approx(
        0.004 * cover * (1 - np.exp(-0.5 * full / 4 / cover)) / 0.5
    )


def test_seib_sows_only_what_the_host_feeds(start):
    model = years(
        start(**config(("seib", "host"), forcing={"constant": {"npp": per_year({"tebs": 0.5, "trh": 0.3})}})),
        20,
    )
    assert out(model, "stems") == out(model, "stems", "tebs") > 0
    assert out(model, "lai", "trh") > 100 * out(model, "lai", "teh")


def test_ed_changes_land_use_under_a_host(start):
    model = start(**fed("ed", initial={"spin_up": 30}))
    before = out(model, "carbon")
    model.set_value("land_surface~natural-to-crop_conversion__area_rate", np.array([0.4 / YEAR]))
    years(model, 1)
    assert out(model, "area", "crop-land") == pytest.approx(0.4)
    assert out(model, "removal") * YEAR == pytest.approx(0.4 * 0.5 * before, rel=0.1)
    for key, changes in (
        ("fire", {"fire": {"suppression": {2000: 1}}}),
        ("nitrogen", {"demography": {"nitrogen": True}}),
    ):
        with pytest.raises(InputError, match=f"{key}.*driver"):
            start(**fed("ed", **changes))


@pytest.mark.parametrize(
    ("scheme", "tiles"),
    [
        ("red", {"bet-tr": "bet-tr", "c4": "c4"}),
        ("seib", {"trbe": "bet-tr", "bons": "ndt", "teh": "c3"}),
        ("ed", {"early-tropical": "bet-tr", "late-tropical": "bet-tr", "evergreen-needleleaf": "net"}),
    ],
)
def test_one_jules_config_drives_every_scheme(start, scheme, tiles):
    path = reference("jules/jules_es_6pt_monthly.nc")
    model = start(scheme=scheme, forcing={"path": path, "pft_order": "jules-es-13"})
    before = out(model, "carbon")
    model.update_until(model.get_end_time())
    with netCDF4.Dataset(path) as file:
        for pft, tile in tiles.items():
            assert_allclose(out(model, "npp", pft), file["npp"][-1, UKESM.index(tile), 0], rtol=1e-6)
    assert out(model, "carbon").sum() > before.sum()
