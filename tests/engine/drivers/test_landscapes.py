"""What the global set grows under made-up climates, in every scheme."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from benchmarks.many_cells import write_weather
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.schemes import SCHEMES, adapter_for
from dgvm_engine.disturbance.land_use import USES, Use
from tests.stands import COARSE, amount, ask, climate, out, run, scheme_of, seasons

every_scheme = pytest.mark.parametrize("scheme", SCHEMES)
CLIMATES = {
    "rain forest": (3, 26, 220),
    "savanna": (12, 27, [0, 0, 10, 50, 120, 170, 220, 250, 170, 60, 5, 0]),
    "steppe": (47, seasons(6, 16), [10, 10, 15, 20, 30, 45, 45, 35, 20, 15, 10, 10]),
    "desert": (24, seasons(24, 9), 1),
    "taiga": (60, seasons(-1, 17), 50),
    "tundra": (71, seasons(-10, 17), 20),
}


def landscape(scheme, name, **changes):
    own = {"ed": {"demography": COARSE}, "seib": {"plot": {"size": 24}}}.get(scheme, {})
    time = {"calendar": "noleap", "step": "1 year"}
    return climate(*CLIMATES[name], scheme=scheme, parameter_set="global", time=time, **own | changes)


def cover(model, scheme, group):
    groups = np.array(list(adapter_for(scheme).groups.values()))
    return out(model, "canopy_fraction", "by-pft")[groups == group].sum()


@every_scheme
def test_rain_forest_is_closed_and_does_not_burn_but_drought_kills_it(start, scheme):
    model = run(run(start(**landscape(scheme, "rain forest")), 59), 1)
    assert cover(model, scheme, "tree") > 0.85
    assert 4 < out(model, "lai") < 7
    assert 0.8 < amount(model, "npp") < 1.6
    assert amount(model, "burned_area") < 0.002
    carbon = out(model, "carbon")
    model.set_value(VARIABLES["soil_moisture"].bmi_name, np.array([0.15]))
    assert amount(run(model, 5), "woody_litter", days=5 * 365) > 0.2 * carbon


def test_upkeep_at_the_wilting_point_is_its_share_of_that_in_moist_soil(start):
    def respiration(share):
        model = start(**landscape("red", "rain forest", parameters={"ecology": {"dry_upkeep": share}}))
        model.set_value(VARIABLES["soil_moisture"].bmi_name, np.array([0.29]))
        run(model, 5).set_value(VARIABLES["soil_moisture"].bmi_name, np.array([0.15]))
        model.update_until(model.get_current_time() + 1)
        return out(model, "respiration")[0]

    assert respiration(0.25) == pytest.approx(0.25 * respiration(1), rel=0.01)


@every_scheme
def test_fire_and_drought_keep_a_savanna_open(start, scheme):
    model = run(run(start(**landscape(scheme, "savanna")), 70), 10)
    assert 0.05 < amount(model, "burned_area") < 0.5
    assert amount(model, "fire_emission") > amount(model, "removal") > 0
    assert 0.03 < cover(model, scheme, "tree") < 0.6
    assert cover(model, scheme, "grass") > 0.3
    unburned = run(start(**landscape(scheme, "savanna", parameters={"wildfire": {"ignitions": 0}})), 10)
    assert amount(unburned, "burned_area") == 0
    assert cover(unburned, scheme, "tree") > 2 * cover(
        run(start(**landscape(scheme, "savanna")), 10), scheme, "tree"
    )


@every_scheme
def test_a_steppes_grass_grows_what_it_fixes(start, scheme):
    model = run(run(start(**landscape(scheme, "steppe")), 30), 10)
    assert cover(model, scheme, "tree") < 0.05
    assert cover(model, scheme, "grass") > 0.3
    is_grass = np.array(list(adapter_for(scheme).groups.values())) == "grass"
    npp, dead = (amount(model, key, "by-pft")[is_grass].sum() for key in ("npp", "demographic_litter"))
    assert 0 < dead < 0.2 * npp


@every_scheme
def test_desert_is_bare_tundra_has_no_trees_and_conifers_lead_the_taiga(start, scheme):
    desert, tundra, taiga = (
        run(run(start(**landscape(scheme, name)), 49), 1) for name in ("desert", "tundra", "taiga")
    )
    assert out(desert, "bare_fraction") > 0.9
    assert amount(desert, "burned_area") < 0.01
    assert cover(tundra, scheme, "tree") < 0.01
    assert amount(tundra, "gpp") > 0.05
    run(taiga, 70)  # past its broadleaf pioneers
    conifer = {"red": "net", "seib": "bone", "ed": "evergreen-needleleaf"}[scheme]
    assert out(taiga, "canopy_fraction", conifer) > 0.5 * cover(taiga, scheme, "tree") > 0.25


def test_ed_matches_a_burned_area_and_suppression_scales_it(start):
    model = run(start(**landscape("ed", "savanna")), 20)
    free = amount(run(model, 1), "burned_area")
    model.set_value(VARIABLES["fire_suppression"].bmi_name, np.array([0.1]))
    assert amount(run(model, 1), "burned_area") == pytest.approx(-np.expm1(0.1 * np.log1p(-free)), rel=0.25)
    ask(model, burned_area_target=[0.07])
    assert amount(run(model, 1), "burned_area") == pytest.approx(0.07, rel=1e-9)


def test_eds_land_uses_and_ages_add_up_to_the_cell_on_any_day(start):
    model = run(start(**landscape("ed", "savanna")), 15)
    ask(model, natural_to_crop=[0.05], natural_to_pasture=[0.05], crop_to_secondary=[0.02])
    run(model, 5).update_until(model.get_current_time() + 200.5)
    outputs = model._run.model.case.scheme.outputs
    assert outputs.by_land_use["gpp"][3] > 0
    for arrays in (outputs.by_land_use, outputs.by_patch_age):
        for key, values in arrays.items():
            assert_allclose(values.sum(axis=0), outputs.total[key], rtol=1e-9, atol=1e-18, err_msg=key)


def test_a_plantation_grows_where_fire_holds_wild_trees_back(start):
    model = run(start(**landscape("ed", "savanna")), 3)
    ask(model, natural_to_plantation=[0.1])
    ask(run(model, 1), natural_to_plantation=[0])
    ed, trees, area = scheme_of(run(model, 12)), np.zeros(USES), np.zeros(USES)
    for patch, row in zip(
        ed.stands.patches[0, : ed.stands.cells["patches"][0]], ed.stands.cohorts[0], strict=False
    ):
        cohorts = row[: patch["cohorts"]]
        carbon = cohorts["density"] * (cohorts["active"] + cohorts["structural"])
        trees[patch["use"]] += patch["area"] * carbon @ ed.setup.pfts["is_tree"][cohorts["pft"]]
        area[patch["use"]] += patch["area"]
    wild, planted = (trees[use] / area[use] for use in (Use.natural, Use.plantation))
    assert planted > 2 * wild > 0


def test_eds_tropical_soil_has_a_passive_pool(start):
    """Tropical soils hold 10 to 30 kg m-2 in their top three metres (Jobbágy and Jackson 2000)."""
    model = start(
        **landscape("ed", "rain forest", initial={"spin_up": 200, "drift": 1e-6, "drift_years": 25})
    )
    stands = scheme_of(model).stands
    assert 5 < out(model, "soil_carbon") < 30
    assert stands.patches["passive"][0, 0] > 0.3 * out(model, "soil_carbon")


def test_a_steppes_water_deficit_is_whole_after_one_year(start):
    model = start(**landscape("red", "steppe"))
    cells = model._run.model.case.scheme.land.ground.cells
    run(model, 1)
    first = cells["usual_deficit"].item()
    run(model, 40)
    assert first == pytest.approx(cells["usual_deficit"].item(), rel=0.05)


@pytest.mark.parametrize("step", ["1 day", "3 hours"])
def test_a_cell_has_the_same_bits_among_any_neighbours(start, tmp_path, step):
    """Polar night, snow, drought and absent PFTs each skip some work unless a neighbour needs it."""
    write_weather(tmp_path / "weather.nc", side=6)

    def state_of(*places):
        points = [{"latitude": 0.5 + 13.9 * (k // 6), "longitude": 0.5 + 13.9 * (k % 6)} for k in places]
        forcing, time = {"path": tmp_path / "weather.nc", "cycle": True}, {"years": 4}
        model = start(
            driver="weather", forcing=forcing, time=time, grid={"points": points}, canopy={"step": step}
        )
        model.update_until(3 * 365 + 100.5)
        state = model._run.model.case.scheme.get_state().values()
        return [np.moveaxis(own.values, own.axes.index("cell"), 0) for own in state if "cell" in own.axes]

    mixed = np.random.default_rng(0).permutation(36).tolist()
    together = state_of(*mixed)
    for place in (0, 5, 20, 30, 35):
        for alone, among in zip(state_of(place), together, strict=True):
            assert_array_equal(alone[0], among[mixed.index(place)])


def test_seibs_biomes_follow_its_cover(start):
    found = {
        name: run(start(**landscape("seib", name)), 40)
        for name in ("rain forest", "steppe", "desert", "tundra")
    }
    codes = found["desert"]._run.model.case.scheme.outputs.codes["biome"]
    assert [codes[int(out(model, "biome")[0])] for model in found.values()] == [
        "tropical_forest",
        "grassland",
        "desert",
        "tundra",
    ]
