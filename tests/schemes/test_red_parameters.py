"""Choosing PFTs and changing their parameters."""

import pytest
from numpy.testing import assert_array_equal

from bmi_dgvm import InputError
from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Config, PftChoice
from bmi_dgvm.schemes import adapter_for
from tests.support import CARBON, STEMS, get


def resolved(overrides):
    adapter = adapter_for("red")
    return adapter.complete(
        Config(driver="host", parameters=overrides), PftSet.choose(None, adapter.groups)
    ).parameters


def test_the_narrowest_choice_wins_in_any_order():
    found = resolved(
        {word: {"seed_fraction": value} for word, value in (("bdt", 0.3), ("tree", 0.2), ("all", "0.4"))}
    )
    assert [found[pft]["seed_fraction"] for pft in ("bdt", "net", "c3")] == [0.3, 0.2, 0.4]


def test_a_new_count_of_classes_gets_its_best_ratio_unless_one_is_given():
    found = resolved(
        {"bdt": {"classes": 100}, "net": {"classes": 8, "class_ratio": 2}, "ndt": {"class_ratio": "best"}}
    )
    assert [found[pft]["class_ratio"] for pft in ("bdt", "net", "ndt")] == pytest.approx(
        [1.1002, 2, 2.3243], abs=1e-4
    )


def test_a_renamed_pft_grows_like_its_model(start):
    forcing = {"constant": {"npp": "0.8 kg m-2 yr-1"}}
    oak, bdt = (
        start(pfts=[{"name": "oak", "like": "bdt"}], forcing=forcing),
        start(pfts=["bdt"], forcing=forcing),
    )
    for model in (oak, bdt):
        model.update_until(36000)
    assert_array_equal(get(oak, CARBON, "oak"), get(bdt, CARBON, "bdt"))


def test_many_pfts_and_classes(start):
    pfts = [{"name": f"tree{k}", "like": "net"} for k in range(30)]
    model = start(
        pfts=pfts, parameters={"tree7": {"classes": 200}}, forcing={"constant": {"npp": "1 kg m-2 yr-1"}}
    )
    model.update_until(3600)
    stems = get(model, STEMS, "by-pft-and-size").reshape(30, 200)
    assert stems[7, 10:].any()
    assert not stems[8, 10:].any()


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"bdt": {"baseline_mortalty": 0.1}}, "Did you mean 'baseline_mortality'"),
        ({"bet_tr": {"classes": 3}}, "Did you mean 'bet-tr'"),
        ({"bdt": {"baseline_mortality": -1}}, "parameters.bdt: baseline_mortality must be a number from 0"),
        ({"bdt": {"classes": 2.5}}, "whole number"),
        ({"bdt": {"classes": True}}, "whole number"),
        ({"bdt": {"classes": 100, "class_ratio": 3}}, "class_ratio: best"),
        ({"bdt": {"competition": {"tree": 0}}}, "shade its own seedlings"),
        ({"bdt": {"competition": 0.5}}, "for each PFT or group"),
        ({"bdt": {"group": "grass"}}, "its group is tree"),
    ],
)
def test_bad_parameters(overrides, message):
    with pytest.raises(InputError, match=message):
        resolved(overrides)


@pytest.mark.parametrize(
    ("pfts", "message"),
    [
        (["oak"], "name: oak, like:"),
        (["c3", "c3"], "twice"),
        ([{"name": "tree", "like": "bdt"}], "another meaning"),
    ],
)
def test_bad_pfts(pfts, message):
    with pytest.raises(InputError, match=message):
        PftSet.choose([PftChoice.model_validate(pft) for pft in pfts], adapter_for("red").groups)
