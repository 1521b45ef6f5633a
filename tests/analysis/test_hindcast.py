"""`compare` with a later census."""

import numpy as np
import pandas as pd
import pytest

import bmi_dgvm
from bmi_dgvm.analysis.hindcast import hindcast
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from tests.modes import config
from tests.support import command, figures, reference

PFTS = {"red": "bdt", "seib": "tebs", "ed": "cold-deciduous"}
SIZES = np.repeat([15.0, 40.0], 10)


def censuses():
    """Synthetic: in 5 years, stems grow 1 cm in one plot and 2 in the other. Two small ones die in each."""
    first = pd.DataFrame(
        {"tag": range(20), "species": "oak", "dbh_cm": SIZES, "status": "alive", "year": 2000}
    )
    later = first.assign(year=2005, status=np.where(first["tag"] < 2, "dead", "alive"))
    visits = [
        own.assign(plot=plot, census=census)
        for plot, growth in (("north", 1), ("south", 2))
        for census, own in ((1, first), (2, later.assign(dbh_cm=SIZES + growth)))
    ]
    return pd.concat(visits)


@pytest.fixture
def ran(tmp_path):
    def run(scheme, table, **output):
        table.to_csv(tmp_path / "stems.csv", index=False)
        inventory = {
            "area": "900 m2",
            "species": {"oak": PFTS[scheme]},
            "plot": ["north", "south"],
            "census": "1",
            "measured_from": "10 cm",
        }
        settings = config(
            (scheme, "host"),
            parameter_set="global",
            grid={"points": [{"latitude": 45, "longitude": east} for east in (0, 1)]},
            initial={"state": "inventory", "path": tmp_path / "stems.csv", "inventory": inventory},
            time={"years": 5},
            output={"path": tmp_path / "run.nc", "diameter_classes": [10, 30]} | output,
        )
        return bmi_dgvm.run(settings), tmp_path / "run.nc"

    return run


@pytest.mark.parametrize("scheme", PFTS)
def test_both_sides_are_those_of_plain_sums(ran, scheme):
    result, path = ran(scheme, censuses())
    found = hindcast(path, "2", Notes())
    gains = [np.pi / 4 * (((SIZES[2:] + own) ** 2).sum() - (SIZES**2).sum()) / 900 / 5 for own in (1, 2)]
    assert found.plots["observed"].tolist() == pytest.approx(gains)
    change = result.basalArea_by_diameter.isel(time=-1) - result.basalArea_by_diameter_initial
    assert found.plots["modelled"].tolist() == pytest.approx(
        change.sum(["pft", "diameter"]).values * 1e4 / 5, rel=1e-4
    )
    rates = found.rates()
    assert rates["growth", "observed"].tolist() == pytest.approx([3, 3])
    assert rates["mortality", "observed"].tolist() == pytest.approx([-100 * np.log(0.8) / 5, 0])
    assert found.skill()["RMSE of no change"] == pytest.approx(np.sqrt(np.mean(np.square(gains))))
    assert found.skill()["RMSE of the plots' mean change"] == pytest.approx(np.std(gains))


def test_the_command_takes_a_census_by_name_or_from_a_file(ran, tmp_path):
    path = ran("red", censuses())[1]
    censuses().query("census == 2").to_csv(tmp_path / "later.csv", index=False)
    by_name, by_file = (command("compare", path, "--census", own) for own in (2, tmp_path / "later.csv"))
    assert "RMSE of no change" in by_name
    assert by_name[by_name.index("RMSE") :] == by_file[by_file.index("RMSE") :]
    assert "compare_census" in figures(tmp_path)


@pytest.mark.parametrize(
    ("census", "output", "words"),
    [("1", {}, "no later visit"), ("3", {}, "3"), ("2", {"variables": "cVeg"}, "lacks the survey")],
)
def test_what_cannot_be_compared_is_refused(ran, census, output, words):
    with pytest.raises(InputError, match=words):
        hindcast(ran("red", censuses(), **output)[1], census, Notes())


@pytest.mark.parametrize(("ignitions", "is_warned"), [(3, True), (0, False)])
def test_fire_in_the_run_is_warned_of(tmp_path, ignitions, is_warned):
    censuses().to_csv(tmp_path / "stems.csv", index=False)
    inventory = {"area": "1 ha", "species": {"oak": "bet-tr"}, "plot": "north", "census": "1"}
    savanna = {"air_temperature": "26 degC", "precipitation": "2.3 mm d-1", "shortwave": "220 W m-2"}
    settings = config(
        ("red", "weather"),
        forcing={"constant": savanna},
        pfts=["bet-tr", "c4"],
        parameters={"wildfire": {"ignitions": ignitions, "least_fuel": 0, "drought_onset": 0}},
        initial={"state": "inventory", "path": tmp_path / "stems.csv", "inventory": inventory},
        time={"years": 5},
        output={"path": tmp_path / "run.nc", "diameter_classes": [10, 30]},
    )
    bmi_dgvm.run(settings)
    assert ("burned each year" in command("compare", tmp_path / "run.nc", "--census", 2)) == is_warned


def test_an_fia_plot_that_was_not_sampled_again_has_not_died(tmp_path):
    """At their later visits the first plot lost all its stems from the sample, and the second none."""
    plots, folder = ["221354534010661", "168998796010661"], reference("inventories")
    inventory = {"tables": folder / "RI_PLOT.csv.gz", "plot": plots, "species": {"other": "bdt"}}
    initial = {"state": "inventory", "path": folder / "RI_TREE.csv.gz", "inventory": inventory}
    output = {"path": tmp_path / "run.nc", "diameter_classes": [12.7]}
    bmi_dgvm.run(config(("red", "host"), initial=initial, time={"years": 6}, output=output))
    assert hindcast(tmp_path / "run.nc", "last", Notes()).plots.index.tolist() == plots[1:]
