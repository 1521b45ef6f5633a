"""Cuts and salvage, from the config and through the BMI."""

import numpy as np
import pytest

import bmi_dgvm
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.variables import VARIABLES
from tests.modes import config, differences, every_mode, snapshot
from tests.stands import amount, out

PFTS = {"red": ("bet-tr", "bet-te"), "seib": ("trbe", "trbr"), "ed": ("late-tropical", "mid-tropical")}
STEMS = {12: 6, 20: 4, 60: 2}
"""The count of each PFT's stems of each diameter [cm], on 900 m²."""
CLEAR_CUT = {"date": "2000-01-15", "share": 1, "removed": 0.8}


@pytest.fixture
def stand(tmp_path):
    """The config of a made-up stand of two PFTs."""
    rows = [f"{name},{size}" for name in "ab" for size, count in STEMS.items() for _ in range(count)]
    (tmp_path / "stems.csv").write_text("\n".join(["species,dbh [cm]", *rows]))

    def of(mode, *management, **changes):
        inventory = {"area": "900 m2", "species": dict(zip("ab", PFTS[mode[0]], strict=True))}
        usual = {
            "parameter_set": "global",
            "initial": {"state": "inventory", "path": tmp_path / "stems.csv", "inventory": inventory},
            "time": {"start": "2000-01-01", "calendar": "noleap", "step": "1 month"},
            "management": list(management),
        }
        return config(mode, **usual | ({"plot": {"size": 30}} if mode[0] == "seib" else {}) | changes)

    return of


def after(model, days=31):
    model.update_until(days)
    return model


def ask(model, pfts, **inputs):
    for key, value in inputs.items():
        for pft in pfts:
            model.set_value(VARIABLES[key].spelled(f"~{pft}"), np.array([value]))


@every_mode
def test_a_clear_cut_takes_its_share_of_the_wood_and_loses_no_carbon(start, stand, mode):
    uncut, cut = after(start(**stand(mode))), after(start(**stand(mode, CLEAR_CUT)))
    felled, taken = out(uncut, "carbon") - out(cut, "carbon"), amount(cut, "wood_harvest", days=31)
    assert sum(out(cut, "carbon", pft) for pft in PFTS[mode[0]]) < 0.01 * felled
    assert 0.8 * 0.6 * felled < taken < 0.8 * 0.85 * felled  # wood above ground is 60 to 85% of a tree
    slash = amount(cut, "demographic_litter", days=31) - amount(uncut, "demographic_litter", days=31)
    assert slash + taken == pytest.approx(felled)
    assert out(cut, "product_carbon") + amount(cut, "land_use_emission", days=31) == pytest.approx(taken)
    if mode[1] == "weather":
        assert out(cut, "litter_carbon") - out(uncut, "litter_carbon") == pytest.approx(slash)
        assert 0.5 * slash < out(cut, "dead_wood") - out(uncut, "dead_wood") < slash


@pytest.mark.parametrize("scheme", PFTS)
def test_a_thinning_takes_only_the_sizes_and_pfts_that_it_names(start, stand, scheme):
    mode, (thinned, spared) = (scheme, "host"), PFTS[scheme]
    thinning = CLEAR_CUT | {"share": 0.5, "pfts": thinned, "diameter": {"from": "0.35 m"}}
    uncut, cut = after(start(**stand(mode))), after(start(**stand(mode, thinning)))
    lost = 900 * (out(uncut, "stems", thinned) - out(cut, "stems", thinned))
    assert lost == pytest.approx(0.5 * STEMS[60], rel=0.15)  # RED shares a stem between two classes
    assert out(cut, "carbon", spared) == pytest.approx(out(uncut, "carbon", spared))


@every_mode
def test_a_host_asks_for_the_same_cut_as_the_config_and_it_is_made_once(start, stand, mode):
    planned = start(
        **stand(mode, CLEAR_CUT | {"share": 0.5, "pfts": PFTS[mode[0]], "diameter": {"to": "30 cm"}})
    )
    asked = start(**stand(mode))
    for model in (planned, asked):
        ask(model, PFTS[mode[0]], felled_share=0.5 * (model is asked), removed_share=0.8, most_diameter=0.3)
        assert amount(after(model), "wood_harvest", days=31) > 0.1
    assert not differences(snapshot(after(planned, 90)), snapshot(after(asked, 90)))


def test_a_rotation_keeps_its_dates_and_its_region(stand):
    rotation = CLEAR_CUT | {"share": 0.2, "date": "2001-03-01", "every": "2 years", "until": "2006-01-01"}
    grid = {"points": [{"latitude": 0, "longitude": east} for east in (10, 20)]}
    settings = stand(("red", "host"), rotation | {"region": {"east": 15}}, grid=grid)
    harvest = bmi_dgvm.run(settings | {"time": settings["time"] | {"years": 8}})["fWoodHarvest"].to_numpy()
    assert np.argwhere(harvest.reshape(8, 2) > 0).tolist() == [[1, 0], [3, 0], [5, 0]]


@pytest.mark.parametrize("scheme", PFTS)
def test_salvage_takes_dead_wood_to_the_products(start, stand, scheme):
    mode, storm = (scheme, "weather"), CLEAR_CUT | {"removed": 0}
    left = after(start(**stand(mode, storm)), 59)
    salvaged = after(start(**stand(mode, storm, {"date": "2000-02-01", "salvage": 0.5})), 59)
    taken = amount(salvaged, "wood_harvest", days=59)
    assert out(left, "dead_wood") - out(salvaged, "dead_wood") == pytest.approx(taken)
    assert 0.5 * 0.7 < taken / out(left, "dead_wood") < 0.5 * 0.85  # its roots stay


@pytest.mark.parametrize("scheme", PFTS)
def test_dead_wood_rots_at_its_half_life(start, stand, scheme):
    ecology = {"ecology": {"dead_wood_half_life": 4, "dead_wood_q10": 1}, "wildfire": {"ignitions": 0}}
    model = start(**stand((scheme, "weather"), CLEAR_CUT | {"removed": 0}, parameters=ecology))
    first = out(after(model), "dead_wood")
    assert out(after(model, 31 + 2 * 365), "dead_wood") / first == pytest.approx(0.5**0.5, rel=0.02)


@every_mode
def test_a_restart_within_a_rotation_is_exact(start, stand, mode, tmp_path):
    settings = stand(mode, CLEAR_CUT | {"share": 0.3, "every": "2 months"})
    whole = after(start(**settings), 45)
    whole.save_state(tmp_path / "state.nc")
    carried = start(**settings | {"initial": {"state": "restart", "path": tmp_path / "state.nc"}})
    assert not differences(snapshot(after(whole, 400)), snapshot(after(carried, 400)))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"removed": None}, "give removed"),
        ({"share": 30}, "share"),
        ({"diameter": {"from": "30 m"}}, "no diameter of a tree"),
        ({"diameter": {"from": "30 cm", "to": "10 cm"}}, "larger diameter"),
        ({"diameter": {"form": "30 cm"}}, "from"),
        ({"pfts": "c4"}, "no stems to fell"),
        ({"pfts": "oak"}, "oak"),
        ({"every": "1 day"}, "at least 1 month"),
        ({"every": "1 year", "until": "1990-01-01"}, "before the date"),
        ({"date": "2000-02-30"}, "management.0"),
    ],
)
def test_a_bad_cut_is_refused_by_name(start, stand, changes, words):
    with pytest.raises(InputError, match=words):
        start(**stand(("red", "host"), CLEAR_CUT | changes))


def test_a_cut_outside_the_run_is_not_passed_over_in_silence(start, stand, caplog):
    start(**stand(("red", "host"), CLEAR_CUT | {"date": "1990-01-01"}))
    assert "nothing is done for 1990-01-01" in caplog.text
