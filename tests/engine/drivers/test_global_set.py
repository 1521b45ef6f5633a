"""The global set under a host: real forests from real production, and what it reports of their litter."""

import logging
import re

import numpy as np
import pytest

import bmi_dgvm
from bmi_dgvm.schemes import SCHEMES
from tests.stands import out, scheme_of
from tests.support import DISTURBANCE, LOCAL, NPP, YEAR, put
from validation.scorecard.hosted import BIOMES

every_scheme = pytest.mark.parametrize("scheme", SCHEMES)


def forest(scheme, name="temperate", **changes):
    biome = BIOMES[name]
    constant = {"npp": f"{biome.npp} kg m-2 yr-1", "local_litter": f"{biome.local_litter} kg m-2 yr-1"}
    own = {"scheme": scheme, "driver": "host", "parameter_set": "global", "pfts": biome.pfts[scheme].split()}
    return own | {"forcing": {"constant": constant}} | changes


def after(model, years):
    model.update_until(model.get_current_time() + 360 * years)
    return model


@every_scheme
@pytest.mark.parametrize("name", BIOMES)
def test_a_forest_regrows_as_real_ones_do(start, scheme, name):
    model = after(start(**forest(scheme, name)), 30)
    assert 1 / 1.5 < out(model, "above_ground_carbon") / BIOMES[name].young < 1.5
    assert out(model, "bare_fraction") < 0.1


@every_scheme
def test_grass_fills_a_clearing_and_trees_come_back_from_outside(start, scheme):
    model, (tree, grass) = after(start(**forest(scheme)), 60), BIOMES["temperate"].pfts[scheme].split()
    assert out(model, "canopy_fraction", tree) > 0.85
    put(model, DISTURBANCE, [1e-4], tree)
    assert out(after(model, 10), "canopy_fraction", grass) > 0.85
    assert out(model, "carbon", tree) < 0.05
    put(model, DISTURBANCE, [0.0], tree)
    assert out(after(model, 30), "canopy_fraction", tree) > 0.8
    assert out(model, "seed_input") > 0


@every_scheme
def test_a_well_fed_sward_has_the_leaf_area_of_real_grassland(start, scheme):
    """Closed grassland has an LAI of about 3 to 5, however much its host gives it."""
    model = start(**forest(scheme, "tropical", pfts=BIOMES["tropical"].pfts[scheme].split()[-1:]))
    assert 3 < out(after(model, 30), "lai") < 5


@every_scheme
def test_disturbance_and_wood_are_reported_apart(start, scheme):
    tree = BIOMES["temperate"].pfts[scheme].split()[0]
    model = after(start(**forest(scheme, pfts=[tree])), 50)
    assert out(model, "disturbance_litter") == 0
    assert 0 < out(model, "woody_litter") < out(model, "demographic_litter") + out(model, "seed_input")
    put(model, NPP, [0.0], tree)
    put(model, LOCAL, [0.0], tree)
    put(model, DISTURBANCE, [12 * np.log(2) / YEAR], tree)
    before = out(model, "carbon")
    killed, wood, dead = (
        out(after(model, 1 / 12) if key == "disturbance_litter" else model, key) * YEAR / 12
        for key in ("disturbance_litter", "woody_litter", "demographic_litter")
    )
    assert killed == pytest.approx(before / 2, rel=0.3 if scheme == "seib" else 0.01)
    assert killed == pytest.approx(dead, rel=0.01)
    assert 0.9 * dead < wood < dead


def test_eds_pioneers_give_way_to_trees_that_bear_shade(start):
    model = after(start(**forest("ed", "tropical")), 25)
    early, late = (out(model, "canopy_fraction", f"{stage}-tropical") for stage in ("early", "late"))
    assert early > 2 * late
    after(model, 275)
    assert out(model, "carbon", "late-tropical") > out(model, "carbon", "early-tropical")


def test_no_seed_comes_where_a_pft_is_given_nothing(start):
    for scheme in SCHEMES:
        assert out(after(start(**forest(scheme, forcing={})), 3), "seed_input") == 0


def test_eds_crowns_fill_one_layer_before_the_next(start):
    model = after(start(**forest("ed", "tropical")), 40)
    ed = scheme_of(model)
    patches, covered = ed.stands.patches[0, : ed.stands.cells["patches"][0]], 0.0
    for patch, row in zip(patches, ed.stands.cohorts[0], strict=False):
        cohorts = row[: patch["cohorts"]]
        pfts = ed.setup.pfts[cohorts["pft"]]
        crowns = (
            pfts["crown_scale"]
            * np.minimum(cohorts["diameter"], pfts["mature_diameter"]) ** pfts["crown_exponent"]
        )
        covered += patch["area"] * min(crowns @ cohorts["density"], 1)
    assert out(model, "canopy_fraction") == pytest.approx(covered)
    assert out(model, "crown_fraction") > 1.3


def needs(text):
    return {
        name: float(need) for name, need in re.findall(r"([\w-]+) gets [-\d.e]+ and needs ([\d.]+\d)", text)
    }


def test_reds_published_trees_say_what_they_need_and_name_the_global_set():
    constant = {"npp": {"tree": "0.5 kg m-2 yr-1"}, "local_litter": {"tree": "0.3 kg m-2 yr-1"}}
    (warning,) = bmi_dgvm.check({"forcing": {"constant": constant}, "time": {"years": 5}}).warnings
    assert needs(warning.text) == pytest.approx(
        {"bet-tr": 0.3, "bet-te": 0.55, "bdt": 0.47, "net": 0.33}, rel=0.06
    )
    assert "parameter_set: global" in warning.text


@every_scheme
def test_a_pft_fails_below_what_it_is_said_to_need_and_holds_ground_above(start, caplog, scheme):
    tree = BIOMES["temperate"].pfts[scheme].split()[0]

    def given(assimilate):
        caplog.clear()
        model = start(**forest(scheme, pfts=[tree], forcing={}))
        put(model, NPP, [assimilate / YEAR], tree)
        with caplog.at_level(logging.WARNING):
            return out(after(model, 150), "canopy_fraction"), needs(caplog.text)

    need = given(1e-5)[1][tree]
    (starved, warned), (fed, silence) = given(need / 2), given(3 * need)
    assert starved < 0.1 < fed
    assert warned == {tree: need}
    assert not silence
