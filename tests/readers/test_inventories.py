"""Starts from stem tables and from ED2's files, in all three schemes."""

import logging

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from bmi_dgvm.core.errors import InputError
from tests.stands import ed, living, out, run, seasons
from tests.support import reference

PFTS = {"red": ("bdt", "net"), "seib": ("tebs", "tene"), "ed": ("cold-deciduous", "evergreen-needleleaf")}
TABLE = """tag,sp,dbh [cm],x,y,status
1,oak,50,5.5,5.5,A
2,Oak,20,7.2,5.5,A
3,pine,30,29.9,29.9,alive
4,oak,8,5.7,5.6,A
5,oak,40,0,0,D
6,fig,12,3,3,A
7,oak,NA,9,9,A
8,pine,10,0.2,0.2,A
"""


def config(scheme, path, **inventory):
    initial = {"state": "inventory", "path": path, "inventory": inventory}
    if scheme == "red":
        return {"scheme": "red", "initial": initial}
    return ed(40, seasons(12, 11), 95, scheme=scheme, demography=None, initial=initial)


@pytest.fixture
def small(tmp_path):
    def of(scheme, text=TABLE, **changes):
        (tmp_path / "stems.csv").write_text(text)
        usual = {"area": "900 m2", "species": dict(zip(("oak", "pine"), PFTS[scheme], strict=True))}
        return config(scheme, tmp_path / "stems.csv", **usual | changes)

    return of


@pytest.mark.parametrize("scheme", PFTS)
def test_every_scheme_starts_from_the_same_table_and_says_what_it_left_out(start, small, caplog, scheme):
    with caplog.at_level(logging.INFO):
        model = start(**small(scheme))
    for pft, diameters in zip(PFTS[scheme], (np.array([50, 20, 8]), np.array([30, 10])), strict=True):
        assert out(model, "stems", pft) == pytest.approx(diameters.size / 900)
        if scheme == "red":
            assert out(model, "carbon", pft) == pytest.approx((0.052 * diameters**2.48).sum() / 900)
        else:
            assert out(model, "basal_area", pft) == pytest.approx(
                (np.pi * (diameters / 200) ** 2).sum() / 900
            )
    for words in (
        "loaded 5 of the 8 rows",
        "1 rows not alive (d)",
        "1 rows with no diameter",
        "does not map (fig)",
    ):
        assert words in caplog.text
    before = out(model, "carbon")
    assert 0.5 * before < out(run(model, 2), "carbon") < 2 * before


def test_seib_keeps_positions_and_its_crowns_do_not_overlap(start, small):
    trees = living(start(**small("seib")))
    assert_allclose(np.c_[trees["x"], trees["y"]][:4], [[5.5, 5.5], [29.9, 29.9], [7.2, 5.5], [0.2, 0.2]])
    assert np.hypot(trees["x"][4] - 5.7, trees["y"][4] - 5.6) < 1
    assert_crowns_apart(trees, 30)


def assert_crowns_apart(trees, side):
    east, north = (
        (trees[axis][:, None] - trees[axis] + side / 2) % side - side / 2 for axis in ("crown_x", "crown_y")
    )
    share_layers = (
        (trees["bottom"][:, None] < trees["top"])
        & (trees["top"][:, None] > trees["bottom"])
        & ~np.eye(trees.size, dtype=bool)
    )
    assert share_layers.any()
    assert (np.hypot(east, north) >= trees["radius"][:, None] + trees["radius"])[share_layers].all()


def test_seib_samples_a_stand_table(start, small):
    text = "species,diameter [mm],density [ha-1]\noak,100,800\noak,400,100\npine,250,200\n"
    model = start(**small("seib", text, area=None) | {"plot": {"replicates": 2}})
    assert out(model, "stems") == pytest.approx(0.11)
    assert out(model, "basal_area") == pytest.approx(np.pi / 4 * (8 + 16 + 12.5) / 1e4)
    assert_crowns_apart(living(model, 1), 30)


@pytest.mark.parametrize(
    ("text", "changes", "message"),
    [
        (TABLE, {"species": {}}, r"no stem can be loaded.*does not map \(fig, oak, pine\)"),
        (TABLE, {"alive": "standing"}, "no stem can be loaded.*8 rows not alive"),
        (TABLE, {"species": {"other": "c3-grass"}}, "no stem can be loaded.*of grass"),
        (TABLE, {"species": {"oak": "cold-decidous"}}, "Did you mean 'cold-deciduous'"),
        (TABLE, {"area": None}, "area of the census is not known"),
        (TABLE, {"area": "900"}, "needs its units"),
        (TABLE, {"diameter_units": "m"}, "5000 cm across"),
        (TABLE.replace(" [cm]", ""), {}, "dbh has no units"),
        (TABLE.replace("sp,", "kind,"), {}, "no column of species"),
    ],
)
def test_bad_tables(start, small, text, changes, message):
    with pytest.raises(InputError, match=message):
        start(**small("ed", text, **changes))


@pytest.mark.parametrize("site", ["", "7 "])
def test_ed2_files_give_patches_their_ages_and_soil(start, tmp_path, site):
    (tmp_path / "a.pss").write_text(
        f"whatever\n{site}2000 p1 1 5 0.2 0 1 2 2 3 0 0.5 0.1\n{site}2000 p2 1 90 0.6 0 1 6 6 7 0 0.5 0.1\n"
    )
    (tmp_path / "a.css").write_text("time patch\n2000 p1 1 4 0 9 0.4 0 0 0\n2000 p2 1 40 0 9 0.04 0 0 0\n")
    model = start(**config("ed", tmp_path / "a.pss", species={9: "cold-deciduous"}))
    assert_allclose(out(model, "area", "by-patch-age")[[0, 9]], [0.25, 0.75])
    assert_allclose(
        np.ravel([out(model, key) for key in ("stems", "litter_carbon", "soil_carbon", "mineral_nitrogen")]),
        [0.13, 6, 6, 0.5],
    )
    (tmp_path / "a.css").write_text("2000 p3 1 4 0 9 0.4 0 0 0\n")
    with pytest.raises(InputError, match=r"patch p3, which a\.pss lacks"):
        start(**config("ed", tmp_path / "a.css"))


BARTLETT = "inventories/bartlett.lat44.5lon-71.5.css"
BARTLETT_SPECIES = {1: "cold-deciduous", 4: "evergreen-needleleaf", "other": "cold-deciduous"}


def test_bartlett_keeps_its_stems_and_basal_area(start):
    diameter, density = np.loadtxt(reference(BARTLETT), skiprows=1, usecols=(3, 6)).T
    model = start(**config("ed", reference(BARTLETT), species=BARTLETT_SPECIES))
    basal_area = density @ (np.pi * (diameter / 200) ** 2) / 144
    assert out(model, "stems") == pytest.approx(density.sum() / 144)
    assert out(model, "basal_area") == pytest.approx(basal_area)


def test_bartlett_stays_near_its_basal_area(start):
    model = start(**config("ed", reference(BARTLETT), species=BARTLETT_SPECIES) | {"parameter_set": "global"})
    basal_area = out(model, "basal_area")
    assert out(run(model, 10), "basal_area") == pytest.approx(basal_area, rel=0.1)


@pytest.mark.parametrize("scheme", ["ed", "seib"])
def test_scbi_keeps_its_stems_and_basal_area(start, scheme):
    path = reference("inventories/scbi.stem3.csv.gz")
    stems = pd.read_csv(path, low_memory=False).query("status == 'A' and dbh > 0")
    deciduous, conifer = PFTS[scheme]
    sections = config(
        scheme, path, area="25.6 ha", diameter_units="mm", species={"pist": conifer, "other": deciduous}
    )
    model = start(**sections | ({"plot": {"size": 80, "replicates": 40}} if scheme == "seib" else {}))
    basal_area = (np.pi * (stems["dbh"] / 2000) ** 2).sum() / 256000
    assert 1e4 * basal_area == pytest.approx(35.7, abs=0.1)
    assert out(model, "stems") == pytest.approx(len(stems) / 256000, rel=0.01)
    assert out(model, "basal_area") == pytest.approx(basal_area, rel=0.01)


@pytest.mark.parametrize("seed", [1, 2])
def test_seibs_large_trees_survive_their_narrow_crowns_and_the_winters(start, seed):
    """A mature forest changes by a few per cent a year."""
    path, species = reference("inventories/scbi.stem3.csv.gz"), {"other": "tebs"}
    sections = config("seib", path, area="25.6 ha", diameter_units="mm", species=species)
    changes = {"seed": seed, "plot": {"replicates": 4}, "parameters": {"stand": {"max_diameter": 3}}}
    model = start(**sections | changes)
    basal_area = out(model, "basal_area")
    for _ in range(7):
        assert out(run(model, 1), "basal_area") == pytest.approx(basal_area, rel=0.15)


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"area": "10 m2"}, "hardly any forest"), ({"species": {"okk": None, "other": "bdt"}}, "has no okk")],
)
def test_a_likely_slip_is_a_warning(start, small, changes, message):
    def warnings(**changes):
        return [
            note.text for note in start(**small("red", **changes))._run.model.case.notes if note.is_warning
        ]

    assert message in str(warnings(**changes))
    assert message not in str(warnings())
