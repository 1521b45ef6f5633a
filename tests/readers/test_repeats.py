"""One thing, once: repeats that agree count once, those that differ are refused, and files join."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import bmi_dgvm
from bmi_dgvm import InputError
from tests.readers.test_inventory_sources import load, sections  # noqa: F401
from tests.readers.weather_support import DATES, HERE, STATION, Read, dataset, read_dataset, read_table
from tests.support import DAY

T, P, SW = STATION.columns[1:4]
NAMES = {"tas": (T, "degC"), "pr": (P, "mm"), "rsds": (SW, "W m-2")}


def station_grid():
    return dataset(DATES, {name: (STATION[own].to_numpy(), units) for name, (own, units) in NAMES.items()})


@settings(max_examples=6)
@given(seed=st.integers(0, 2**32), by_column=st.booleans(), is_netcdf=st.booleans())
def test_any_overlapping_split_gives_the_whole_or_is_refused(tmp_path_factory, seed, by_column, is_netcdf):
    random, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("split")
    middle, overlap = random.integers(30, 330), random.integers(1, 20)

    def read(change):
        for k, rows in enumerate((slice(0, middle + overlap), slice(middle, None))):
            for j, names in enumerate([["tas"], ["pr", "rsds"]] if by_column else [list(NAMES)]):
                if is_netcdf:
                    part = station_grid()[names].isel(time=rows)
                    part.map(lambda own, k=k: own + k * change, keep_attrs=True).to_netcdf(
                        folder / f"{k}{j}.nc"
                    )
                else:
                    part = STATION[rows].set_index("date")[[NAMES[name][0] for name in names]] + k * change
                    part.sample(frac=1, random_state=seed % 99).to_csv(folder / f"{k}{j}.csv")
        return Read(str(folder / "*"), None if is_netcdf else HERE)

    whole = read(0)
    assert_allclose(whole["precipitation"] * DAY, STATION[P])
    assert_allclose(whole["air_temperature"], STATION[T] + 273.15)
    assert any(f"{overlap} r" in warning and "count once" in warning for warning in whole.warnings)
    with pytest.raises(InputError, match=r"differ|other values"):
        read(0.5)


def test_the_user_chooses_among_stations(tmp_path):
    both = pd.concat([STATION.assign(station="Aa"), STATION.assign(station="Bb", **{T: STATION[T] + 3})])
    with pytest.raises(InputError, match=r"2001-01-01 that differ in air_temperature.*forcing\.rows"):
        read_table(tmp_path, both)
    assert_allclose(
        read_table(tmp_path, both, rows={"station": "bb"})["air_temperature"], STATION[T] + 276.15
    )
    with pytest.raises(InputError, match=r"never Cc\. It has Aa, Bb"):
        read_table(tmp_path, both, rows={"station": "Cc"})


def test_the_hour_that_summer_time_repeats_is_another_hour(tmp_path):
    hours = pd.date_range("2001-10-19 23:00", periods=20 * 24, freq="h", tz="UTC").tz_convert("Europe/Berlin")
    table = pd.DataFrame({"time": hours, T: 8.0, P: np.arange(hours.size) // 24 % 2, SW: 60.0})
    assert_allclose(read_table(tmp_path, table)["precipitation"] * DAY, [0, 24] * 10)


def test_era5s_two_versions_are_one(tmp_path):
    whole = station_grid()
    is_early = whole["time"] < DATES[200]
    versions = whole.expand_dims(expver=[1, 5], axis=1)
    merged = versions.where(is_early == (versions["expver"] == 1))
    assert_allclose(read_dataset(tmp_path, merged)["shortwave"], STATION[SW])
    with pytest.raises(InputError, match="differs between its versions"):
        read_dataset(
            tmp_path, versions.assign(rsds=versions["rsds"].copy(data=versions["rsds"] + versions["expver"]))
        )


def test_variables_that_start_hours_apart(tmp_path):
    hours = pd.date_range("1979-01-01", periods=96, freq="h")
    dataset(hours, {"Tair": (280.0, "K")}).to_netcdf(tmp_path / "a.nc")
    late = {"Precip": (np.arange(7, 96) // 24 * 1e-5, "kg m-2 s-1"), "SWdown": (50.0, "W m-2")}
    dataset(hours[7:], late).to_netcdf(tmp_path / "b.nc")
    read = Read(str(tmp_path / "*.nc"))
    assert read.case.config.time.start == "1979-01-02"
    assert_allclose(read["precipitation"], [1e-5, 2e-5, 3e-5])


@settings(max_examples=6)
@given(copies=st.lists(st.integers(1, 3), min_size=3, max_size=12))
def test_a_stem_counts_once_however_often_its_row_is_there(load, copies):  # noqa: F811
    rows = [f"{tag},oak,{20 + tag % 2}\n" * count for tag, count in enumerate(copies)]
    stems, warnings = load("stem_id,sp,dbh_cm\n" + "".join(rows), area="1 ha")
    assert stems == [len(copies)]
    assert any("count once" in text for text in warnings) == (max(copies) > 1)


@pytest.mark.parametrize(
    ("column", "values", "words"),
    [
        ("runde", ("a", "b"), "most stems share their tag"),
        ("jahr", (2001, 2011), "jahr holds years or dates"),
        ("measured", ("3/5/2001", "4/5/2011"), "measured holds years or dates"),
    ],
)
def test_censuses_under_an_unknown_name_are_warned_of(load, column, values, words):  # noqa: F811
    rows = "".join(
        f"{tag},oak,{20 + tag + k},{value}\n" for k, value in enumerate(values) for tag in range(5)
    )
    assert any(words in text for text in load(f"tag,sp,dbh_cm,{column}\n{rows}", area="1 ha")[1])


def test_censuses_in_a_column_of_time_and_plots_on_one_area(load):  # noqa: F811
    rows = "".join(f"{plot},{year},oak,20\n" for plot in ("Qc-1", "Qc-2") for year in (2001, 2006, 2011))
    table = f"plot,time,sp,dbh_cm\n{rows}"
    with pytest.raises(InputError, match="3 censuses"):
        load(table, area="0.1 ha")
    stems, (warning,) = load(table, area="0.1 ha", census="last")
    assert (stems, "0.1 ha for all of them together" in warning) == ([20], True)


def test_plots_keep_their_spelling(tmp_path):
    (tmp_path / "s.csv").write_text("plot,sp,dbh_cm\nQC-1,oak,20\n07,oak,20\n")
    config = sections(tmp_path / "s.csv", "red", area="1 ha", plot="all") | {"time": {"years": 1}}
    assert bmi_dgvm.run(config)["plot"].values.tolist() == ["QC-1", "7"]


def test_a_visit_to_neons_banded_trees_is_no_census(load, tmp_path):  # noqa: F811
    rows = [f"{tag},X_1,vst_X_{year},single bole tree,Live,30" for tag, year in ("a9", "b9", "c9")]
    rows = [row.replace("X_9", "X_2019") for row in rows] + ["a,X_1,vst_X_2021,single bole tree,Live,31"]
    stems = "\n".join(["individualID,plotID,eventID,growthForm,plantStatus,stemDiameter", *rows])
    (tmp_path / "plots.csv").write_text(
        "plotID,eventID,totalSampledAreaTrees,dataCollected\n"
        "X_1,vst_X_2019,400,allGrowthForms\nX_1,vst_X_2021,400,dendrometerOnly\n"
    )
    keys = {"tables": tmp_path / "plots.csv"}
    assert load(stems, census="last", **keys) == ([75], [])
    assert load(stems, census=2021, **keys) == ([25], ["in vst_x_2021 only some trees were measured"])
