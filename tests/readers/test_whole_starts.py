"""An inventory starts whole: with its saplings, the memory of its climate, and a soil in balance."""

import numpy as np
import pytest

import bmi_dgvm
from tests.modes import config
from tests.stands import out

PFTS = {"red": "bet-tr", "seib": "trbe", "ed": "late-tropical"}
SIZES = 10 * (1 - (np.arange(150) + 0.5) / 151) ** -0.45
"""Synthetic: the diameters [cm] of a quarter of a hectare, from 10 cm."""


@pytest.fixture
def stand(tmp_path):
    (tmp_path / "stems.csv").write_text("\n".join(["species,dbh [cm]", *(f"a,{size}" for size in SIZES)]))

    def of(scheme, driver="weather", inventory=(), initial=(), **changes):
        inventory = {"area": "2500 m2", "species": {"a": PFTS[scheme]}} | dict(inventory)
        initial = {"state": "inventory", "path": tmp_path / "stems.csv", "inventory": inventory} | dict(
            initial
        )
        plot = {"plot": {"size": 25, "replicates": 4}} if scheme == "seib" else {"demography": None}
        return config((scheme, driver), initial=initial, **{"parameter_set": "global"} | plot | changes)

    return of


@pytest.mark.parametrize("scheme", PFTS)
def test_a_held_stand_keeps_its_stems_and_begins_with_its_usual_year_and_a_steady_soil(stand, scheme):
    output = {"diameter_classes": [10]}
    result = bmi_dgvm.run(stand(scheme, initial={"spin_up_soil": True}, time={"years": 4}, output=output))
    measured = (np.pi / 4e4 * SIZES**2).sum() / 2500
    assert result.basalArea_by_diameter_initial.sum() == pytest.approx(measured, rel=0.05)
    gpp, soil = result.gpp.to_numpy().ravel(), result.cSoil.to_numpy().ravel()
    assert gpp[0] == pytest.approx(gpp[-1], rel=0.05)
    assert soil[0] > 2
    assert soil[0] == pytest.approx(soil[-1], rel=0.02)


def test_an_ordinary_spin_up_warns_that_it_grows_the_stand_away(start, stand, caplog):
    start(**stand("red", "host", initial={"spin_up": 2}))
    assert "spin_up_soil" in caplog.text


@pytest.mark.parametrize(
    ("which", "limit", "bands"),
    [("global", None, 3), ("global", "0 cm", 0), ("calibrated", None, 0), ("calibrated", "10 cm", 3)],
)
def test_saplings_are_added_under_the_least_diameter(start, stand, which, limit, bands):
    model = start(**stand("ed", "host", {"measured_from": limit}, parameter_set=which))
    expected = SIZES.size + bands * (SIZES < 15).sum()
    assert 2500 * out(model, "stems", PFTS["ed"]) == pytest.approx(expected)


def test_an_inventorys_own_allometry_replaces_the_sets(start, stand):
    own = {"carbon_scale": 0.052, "carbon_exponent": 2.48, "measured_from": "0 cm"}
    model = start(**stand("red", "host", own))
    assert out(model, "carbon", "bet-tr") == pytest.approx((0.052 * SIZES**2.48).sum() / 2500)
