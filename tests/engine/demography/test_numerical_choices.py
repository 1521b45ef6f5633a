"""Under the global set, no result hangs on an order, a count of classes or the turn of the year."""

import pytest

import bmi_dgvm
from tests.modes import config, every_mode

TREES = {"red": ("bet-tr", "bet-te"), "ed": ("late-tropical", "early-tropical")}


def carbon(scheme, years=60, **changes):
    settings = config((scheme, "host"), parameter_set="global", time={"years": years}, **changes)
    return bmi_dgvm.run(settings)["cVeg_pft"].isel(time=-1).squeeze(drop=True)


@pytest.mark.parametrize("scheme", TREES)
def test_identical_pfts_tie(scheme):
    first, second = carbon(scheme, pfts=[{"name": name, "like": TREES[scheme][0]} for name in "ab"])
    assert first > 1
    assert first.item() == pytest.approx(second.item(), rel=1e-6)


@pytest.mark.parametrize("scheme", TREES)
def test_the_order_of_the_pfts_does_not_matter(scheme):
    forward, backward = (carbon(scheme, pfts=list(TREES[scheme][::step])).values[::step] for step in (1, -1))
    assert forward == pytest.approx(backward, rel=0.01)


def test_reds_count_of_classes_hardly_matters():
    few, many = (
        carbon("red", 300, pfts=["bet-tr"], parameters={"tree": {"classes": count}}).item()
        for count in (8, 20)
    )
    assert few == pytest.approx(many, rel=0.15)


@every_mode
def test_trees_die_in_every_season(mode):
    plots = {"plot": {"size": 20, "replicates": 2}} if mode[0] == "seib" else {}
    output = {"every": "1 month", "variables": "stemDeaths_by_diameter", "diameter_classes": [0]}
    result = bmi_dgvm.run(config(mode, parameter_set="global", time={"years": 25}, output=output, **plots))
    deaths = result["stemDeaths_by_diameter"].to_numpy().reshape(25, 12, -1)[10:].sum(axis=(0, 2))
    assert 0 < deaths.max() < 2 * deaths.mean()
