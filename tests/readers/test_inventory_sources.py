"""The inventories of FIA, NEON, ForestGEO and ED2, and the choice of censuses and plots."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bmi_dgvm
from bmi_dgvm import InputError
from tests.readers.test_inventories import config
from tests.stands import out
from tests.support import reference

HOST = {"constant": {"npp": "0.8 kg m-2 yr-1"}}
BROADLEAF = {"red": "bdt", "seib": "tebs", "ed": "cold-deciduous"}


def sections(path, scheme="ed", **inventory):
    inventory = {"species": {"other": BROADLEAF[scheme]}} | inventory
    initial = {"state": "inventory", "path": path, "inventory": inventory}
    return {"scheme": scheme, "driver": "host", "forcing": HOST, "initial": initial}


@pytest.fixture
def load(start, tmp_path):
    """Starts from a table. Returns the stems on a hectare of each cell, and the warnings."""

    def loaded(text, **inventory):
        (tmp_path / "stems.csv").write_text(text, "utf-8")
        model = start(**sections(tmp_path / "stems.csv", **inventory))
        return (1e4 * out(model, "stems")).round(6).tolist(), [
            n.text for n in model._run.model.case.notes.warnings
        ]

    return loaded


@pytest.mark.parametrize(
    ("column", "keys", "stems"),
    [
        ("count", {"area": "1 ha"}, 17),
        ("N", {"area": "0.5 ha"}, 34),
        ("count", {"area": "1 ha", "columns": {"count": None}}, 3),
        ("stems_per_ha", {}, 17),
        ("TPA", {}, 17 / 0.40468564224),
        ("expansion_factor [1/ha]", {}, 17),
        ("expf", {"density_units": "acre-1"}, 17 / 0.40468564224),
    ],
)
def test_counts_and_expansion_factors(load, column, keys, stems):
    assert load(f"species,dbh_cm,{column}\noak,30,10\noak,40,5\noak,50,2\n", **keys) == (
        [pytest.approx(stems)],
        [],
    )


def test_a_doubtful_count_is_warned_of(load):
    stems, warnings = load("species,dbh_cm,number\noak,30,10\noak,40,5\n", area="1 ha")
    assert (stems, warnings) == (
        [2],
        ["number is not used. If it should be, set initial.inventory.columns.count"],
    )
    stems, warnings = load("n,dbh_cm\n1,30\n2,30\n3,30\n4,30\n", area="1 ha")
    assert (stems, warnings) == ([4], ["n numbers the rows, and is not taken for a count of stems"])


def test_statuses_as_people_write_them(load):
    statuses = ["alive.", '"Live, insect damaged"', "A", "Standing dead", "a dead top", "", "leaning"]
    stems, warnings = load("dbh_cm,status\n" + "".join(f"30,{status}\n" for status in statuses), area="1 ha")
    assert stems == [3]
    assert warnings == ["left out 2 rows whose status is not in initial.inventory.alive (blank, leaning)"]


def test_units_that_disagree(load):
    _, warnings = load("species,dbh [cm]\noak,300\n", area="1 ha", diameter_units="mm")
    assert warnings == ["the file gives dbh in cm and the config in mm. The config's are taken"]


@pytest.mark.parametrize("column", ["year", "census", "date"])
def test_one_of_several_censuses_must_be_chosen(load, column):
    text = f"tag,{column},dbh_cm\n1,2008,30\n1,2013,31\n2,2013,12\n"
    with pytest.raises(InputError, match=r"2 censuses \(2008, 2013\).*initial\.inventory\.census"):
        load(text, area="1 ha")
    assert [load(text, area="1 ha", census=census)[0] for census in (2008, "last", "first")] == [
        [1],
        [2],
        [1],
    ]
    with pytest.raises(InputError, match="has no 2009"):
        load(text, area="1 ha", census=2009)


def test_censuses_are_seen_in_a_spreadsheets_serial_dates(load):
    with pytest.raises(InputError, match="2 censuses"):
        load("tag,date,dbh_cm\n1,39612,30\n1,41439,31\n", area="1 ha")


def test_one_census_may_take_two_years(load):
    assert load("tag,date,dbh_cm\n1,2012-12-30,30\n2,2013-01-04,31\n", area="1 ha") == ([2], [])


FIA = """PLT_CN,INVYR,STATECD,UNITCD,COUNTYCD,PLOT,STATUSCD,SPCD,DIA,TPA_UNADJ
101,2005,44,1,3,7,1,129,10.0,6
102,2010,44,1,3,7,1,129.0,11.0,6
102,2010,44,1,3,7,1,833,2.0,75
102,2010,44,1,3,7,2,833,20.0,6
201,2006,44,1,3,9,2,833,9.0,6
301,2007,44,1,5,7,1,316,15.0,60
"""
FIA_PLOTS = "CN,LAT,LON,ELEV\n301,41.5,-71.5,100\n101,41.9,-71.6,500\n102,41.9,-71.6,500\n201,41.7,-71.4,0\n"
PER_ACRE = 1 / 0.40468564224


@pytest.fixture
def fia(tmp_path):
    (tmp_path / "tree.csv").write_text(FIA)
    (tmp_path / "plot.csv").write_text(FIA_PLOTS)
    return partial(sections, tmp_path / "tree.csv", tables=tmp_path / "plot.csv")


def test_one_visit_of_fia(start, fia):
    with pytest.raises(InputError, match=r"it has 4 plots(.|\n)*plot: PLOT"):
        start(**fia())
    model = start(**fia(plot=102, species={"softwood": "evergreen-needleleaf", 833: "cold-deciduous"}))
    assert 1e4 * out(model, "stems", "cold-deciduous") == pytest.approx(75 * PER_ACRE)
    pine = 6 * PER_ACRE * np.pi / 4 * (11 * 0.0254) ** 2
    assert 1e4 * out(model, "basal_area", "evergreen-needleleaf") == pytest.approx(pine)
    point = model._run.model.case.config.grid.points[0]
    assert (point.latitude, point.longitude, point.elevation) == (41.9, -71.6, pytest.approx(152.4))


@pytest.mark.parametrize("scheme", BROADLEAF)
def test_many_plots_are_many_cells_and_each_runs_as_it_would_alone(fia, scheme):
    def run(plot, **more):
        config = fia(scheme, plot=plot, census="last") | {"time": {"years": 2}} | more
        return bmi_dgvm.run(config, progress=False)

    together = run("all")
    assert together["plot"].values.tolist() == ["102", "201", "301"]
    assert together["lat"].values.tolist() == [41.9, 41.7, 41.5]
    assert together["cVeg_initial"][1] < 0.1 * together["cVeg_initial"][2]
    assert_array_equal(together["cVeg"][:, [2]], run(301)["cVeg"])
    blocks = run("all", block_cells=1, ensemble=[{"seed": 1}])
    assert_array_equal(blocks["cVeg"].squeeze(), together["cVeg"])


def test_plots_and_a_grid_that_disagree(start, fia):
    points = [{"latitude": 10, "longitude": 0}] * 2
    with pytest.raises(InputError, match="4 plots need a cell each, and the grid has 2"):
        start(**fia(plot="all"), grid={"points": points})
    notes = start(**fia(plot="all"), grid={"points": points[:1]})._run.model.case.notes
    assert "plot 101 is at latitude 41.9, longitude -71.6, but its cell is at latitude 10" in notes.as_text()


def test_neon_with_its_tables_of_species_and_nested_areas(load, tmp_path):
    stems = """individualID,plotID,eventID,growthForm,plantStatus,stemDiameter
a,X_1,vst_X_2018,single bole tree,Live,30
a,X_1,vst_X_2021,single bole tree,"Live, disease damaged",31
b,X_1,vst_X_2021,small tree,Live,5
c,X_1,vst_X_2021,single bole tree,No longer qualifies,11
d,X_2,vst_X_2018,multi-bole tree,Live,20
"""
    (tmp_path / "tags.csv").write_text("individualID,taxonID\na,ACRU\nb,ACRU\nc,ACRU\nd,QURU\n")
    (tmp_path / "plots.csv").write_text(
        "plotID,eventID,totalSampledAreaTrees,totalSampledAreaShrubSapling\n"
        "X_1,vst_X_2018,400,400\nX_1,vst_X_2021,800,100\nX_2,vst_X_2018,400,400\n"
    )
    keys = {"tables": [tmp_path / "tags.csv", tmp_path / "plots.csv"], "plot": "all"}
    keys["species"] = {"acru": "cold-deciduous", "QURU": "cold-deciduous"}
    assert load(stems, census="last", **keys) == ([12.5 + 100, 25], [])
    assert load(stems, census=2018, **keys) == ([25, 25], [])
    with pytest.raises(InputError, match="2 censuses"):
        load(stems, **keys)


def test_the_real_fia_tables(start):
    tables = reference("inventories/RI_PLOT.csv.gz")
    model = start(**sections(reference("inventories/RI_TREE.csv.gz"), plot="all", tables=tables))
    basal_area = 1e4 * out(model, "basal_area")
    assert basal_area.size == 345  # of which 314 have a living tree
    assert np.median(np.sort(basal_area)[-314:]) == pytest.approx(22.3, abs=0.05)


def test_a_stem_of_forestgeo_is_named_by_its_tree_too(load):
    rows = "".join(f"{tree},{stem},a,{20 + tree + stem}\n" for tree in range(9) for stem in (1, 2))
    assert load("treeID,stemID,sp,dbh\n" + rows, area="1 ha", diameter_units="cm") == ([18], [])


def test_the_real_censuses_of_barro_colorado(start):
    path = reference("inventories/bci_mini_stems_7_censuses.csv.gz")
    with pytest.raises(InputError, match="7 censuses"):
        start(**sections(path, area="1 ha", diameter_units="mm"))
    model = start(**sections(path, area="1 ha", diameter_units="mm", census=3))
    alive = pd.read_csv(path).query("census == 3 and status == 'A' and dbh > 0")
    assert 1e4 * out(model, "stems") == pytest.approx(len(alive))


@pytest.fixture
def ed2(start, tmp_path):
    """Starts from ED2's files. Returns stems, litter and soil carbon, and nitrogen; and the notes."""

    def loaded(**files):
        for suffix, rows in files.items():
            (tmp_path / f"a.{suffix}").write_text("\n".join(["header", *rows]))
        model = start(**config("ed", tmp_path / "a.css", species={9: "cold-deciduous"}))
        keys = ("stems", "litter_carbon", "soil_carbon", "mineral_nitrogen")
        return np.ravel([out(model, key) for key in keys]), model._run.model.case.notes.as_text()

    return loaded


@pytest.mark.parametrize("site", ["", "1 "])
@pytest.mark.parametrize("more", ["", " 9", " 9 9", " 9" * 8])
def test_ed2_ignores_trailing_columns(ed2, site, more):
    found, _ = ed2(
        pss=[f"{site}2000 1 1 50 1 0 1 2 2 4 0 0.5 0.1{more}"], css=[f"2000 1 1 20 0 9 0.1 0 0 0{more[:4]}"]
    )
    assert_allclose(found, [0.1, 3, 4, 0.5])


def test_ed2_skips_patches_of_no_area_and_cohorts_with_no_patch(ed2):
    found, notes = ed2(
        pss=["2000 a 1 50 0 0 9 9 9 9 0 9 9", "2000 b 1 50 0.5 0 1 2 2 4 0 0.5 0.1"],
        css=[f"2000 {patch} 1 20 0 9 0.1 0 0 0" for patch in "abc"],
    )
    assert_allclose(found, [0.1, 3, 4, 0.5])
    for words in (
        "1 patches of no area",
        "1 rows on patches of no area",
        "1 rows on patch c, which a.pss lacks",
    ):
        assert words in notes


def test_ed2_mode_8_weighs_its_sites(ed2):
    found, notes = ed2(
        sss=["s1 0.75", "s2 0.25"],
        pss=[
            f"2000 {site} p 1 50 1 0.5 1 0.5 9 2 9 1 {slow} 9 0.1 0.5 0 0 0 0"
            for site, slow in (("s1", 3), ("s2", 7))
        ],
        css=["2000 s1 p c 20 0 9 0.1 0 0 0 0", "2000 s2 p c 20 0 9 0.5 0 0 0 0"],
    )
    assert_allclose(found, [0.2, 4, 5, 0.5])
    assert "mode 8" in notes


def test_the_short_files_of_fates(start, tmp_path):
    (tmp_path / "s.pss").write_text("time patch trk age area\n2000 a 2 20 0.4\n2000 b 2 80 0.6\n")
    (tmp_path / "s.css").write_text(
        "time patch dbh height pft nplant\n2000 a 10 -1 1 0.1\n2000 b 40 -1 1 0.02\n"
    )
    assert_allclose(1e4 * out(start(**sections(tmp_path / "s.css")), "stems"), 0.4 * 1000 + 0.6 * 200)
