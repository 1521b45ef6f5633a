"""`bmi-dgvm compare`."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from bmi_dgvm.analysis.tower import read_tower
from bmi_dgvm.schemes import SCHEMES
from tests.modes import config
from tests.support import command, figures, points


@pytest.fixture
def ran(write_config, tmp_path):
    def run(mode, every="1 month", **changes):
        output = {"path": f"{mode[0]}.nc", "every": every}
        command("run", write_config(**config(mode, output=output, time={"years": 3}, **changes)))
        return tmp_path / output["path"]

    return run


def row(text, label):
    return next(line for line in text.splitlines() if label in line).split(label)[1].split()


def test_schemes_stand_side_by_side(ran, tmp_path):
    paths = [ran((scheme, "host"), "1 year") for scheme in SCHEMES]
    shown = row(command("compare", *paths), "Vegetation carbon [kg m⁻²]")
    assert list(map(float, shown)) == pytest.approx(
        [xr.load_dataset(path).cVeg.mean().item() for path in paths], rel=2e-3
    )
    assert figures(tmp_path) == ["compare_sizes", "compare_time"]


@pytest.mark.parametrize("every", ["1 day", "1 month", "1 year"])
def test_a_tower_with_twice_the_gpp_and_the_same_et(ran, tmp_path, every):
    daily = xr.load_dataset(ran(("red", "weather"), "1 day", initial={"spin_up": 20})).squeeze()
    (tmp_path / "red.nc").unlink()
    table = {
        "TIMESTAMP": daily.time.dt.strftime("%Y%m%d"),
        "GPP_NT_VUT_REF": 2 * daily.gpp * 86400e3,
        "LE_F_MDS": daily.evspsbl * 2.45e6,
    }
    pd.DataFrame(table)[20:].to_csv(tmp_path / "tower.csv", index=False)
    text = command(
        "compare", ran(("red", "weather"), every, initial={"spin_up": 20}), "--tower", tmp_path / "tower.csv"
    )
    assert row(text, "REF): periods in common") == ["2" if every == "1 year" else "35"]
    assert row(text, "REF): years") == ["2001" if every == "1 year" else "2000", "to", "2002"]
    assert row(text, "REF): error of the mean") == ["-50%"]
    assert row(text, "MDS): error of the mean")[0] in ("+0%", "-0%")
    assert "compare_tower" in figures(tmp_path)


@pytest.mark.parametrize(
    ("layout", "step", "good", "filled"), [("%Y%m%d", "D", 1, 0), ("%Y%m%d%H%M", "h", 0, 3)]
)
def test_a_month_that_was_filled_and_not_measured_is_left_out(tmp_path, layout, step, good, filled):
    times = pd.date_range("2001-01-01", "2001-02-28 23:00", freq=step)
    flags = np.where(times.month == 1, filled, good)
    table = {"TIMESTAMP": times.strftime(layout), "LE_F_MDS": 50, "LE_F_MDS_QC": flags, "GPP_NT_VUT_REF": 3}
    pd.DataFrame(table | {"NEE_VUT_REF_QC": good}).to_csv(tmp_path / "t.csv")
    months = read_tower(tmp_path / "t.csv").months
    assert (list(months["evspsbl"].index % 12), list(months["gpp"].index % 12)) == ([1], [0, 1])


def test_half_hourly_gpp_is_in_micromoles(tmp_path):
    stamps = pd.date_range("2001-02-01", "2001-03-10", freq="30min").strftime("%Y%m%d%H%M")
    pd.DataFrame({"TIMESTAMP_START": stamps, "GPP_DT_VUT_REF": np.full(len(stamps), 10)}).to_csv(
        tmp_path / "t.csv"
    )
    assert read_tower(tmp_path / "t.csv").months["gpp"].to_dict() == {12 * 2001 + 1: pytest.approx(120.11e-9)}


@pytest.mark.parametrize(
    ("mode", "changes", "stamp", "message"),
    [
        (("red", "host"), {}, 200001, "needs driver: weather"),
        (("red", "weather"), {"grid": points(2)}, 200001, "a run of one"),
        (("red", "weather"), {}, 199001, "no whole month"),
        (("red", "weather"), {}, 200013, "no time stamp"),
    ],
)
def test_what_cannot_be_set_against_a_tower(ran, tmp_path, mode, changes, stamp, message):
    (tmp_path / "t.csv").write_text(f"TIMESTAMP,GPP_NT_VUT_REF\n{stamp},3\n")
    assert message in command("compare", ran(mode, **changes), "--tower", tmp_path / "t.csv", status=2)
