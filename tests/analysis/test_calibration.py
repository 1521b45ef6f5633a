"""Calibration, on synthetic observations that the model itself has made."""

import math
from functools import cache, partial

import pandas as pd
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import bmi_dgvm
from bmi_dgvm import InputError
from bmi_dgvm.analysis.calibration import trials
from tests.readers.weather_support import HERE, STATION
from tests.support import command

TRUE = {"bet-tr": {"baseline_mortality": 0.021, "seed_fraction": 0.17, "seedling_lai": 2.9}}
BOUNDS = {
    "bet-tr": {"baseline_mortality": [0.005, 0.08], "seed_fraction": [0.02, 0.4], "seedling_lai": [1, 4]}
}


def stand(npp, **changes):
    forcing = {"constant": {"npp": f"{npp} kg m-2 yr-1", "local_litter": "0.4 kg m-2 yr-1"}}
    return {"pfts": ["bet-tr"], "time": {"years": 150}, "forcing": forcing} | changes


@cache
def chronosequence(npp):
    result = bmi_dgvm.run(stand(npp, parameters=TRUE, output={"every": "1 year"})).isel(
        cell=0, time=slice(29, None, 30)
    )
    columns = {"cVeg [g m-2]": 1000 * result["cVeg"], "npp:bet-tr [kg m-2 s-1]": result["npp"]}
    columns["lai"] = result["lai"]
    return pd.DataFrame({"age": range(30, 151, 30)} | columns)


def calibration(**changes):
    cases = [
        {"config": stand(npp), "table": chronosequence(npp), "held_out": npp == 1.5}
        for npp in (1.2, 1.8, 1.5)
    ]
    return {"parameters": BOUNDS, "cases": cases} | changes


def test_three_known_parameters_are_recovered():
    fit = bmi_dgvm.calibrate(calibration())
    assert fit.parameters["bet-tr"] == pytest.approx(TRUE["bet-tr"], rel=2e-3)
    assert fit.summary.loc["held out", "RMSE before"].min() > 0.05
    assert fit.summary.loc["held out", "RMSE after"].max() < 2e-3
    assert fit.notes.warnings == []


def test_evolution_finds_them_without_a_gradient():
    bounds = {"bet-tr": {"baseline_mortality": BOUNDS["bet-tr"]["baseline_mortality"]}}
    case = {
        "config": stand(1.8, parameters={"bet-tr": TRUE["bet-tr"] | {"baseline_mortality": 0.07}}),
        "table": chronosequence(1.8),
    }
    fit = bmi_dgvm.calibrate({"parameters": bounds, "cases": case, "optimiser": "evolution", "iterations": 8})
    assert fit.parameters["bet-tr"]["baseline_mortality"] == pytest.approx(0.021, rel=0.03)


def test_a_held_out_case_has_no_say_and_a_bound_is_reported():
    settings = calibration(
        parameters={"tree": {"baseline_mortality": [0.03, 0.08], "deficit_limit": [0.1, 0.3]}}
    )
    fit = bmi_dgvm.calibrate(settings)
    assert fit.values["bound"].tolist() == ["lower", ""]
    assert ["lower bound" in note.text or "changed nothing" in note.text for note in fit.notes.warnings] == [
        True
    ] * 2
    settings["cases"][2]["table"] = chronosequence(1.5) * [1, 9, 9, 9]
    assert bmi_dgvm.calibrate(settings).parameters == fit.parameters


@pytest.fixture
def on_disk(tmp_path):
    chronosequence(1.8).to_csv(tmp_path / "synthetic.csv", index=False)
    (tmp_path / "stand.yaml").write_text(yaml.safe_dump(stand(1.8)))
    settings = {"parameters": BOUNDS, "cases": [{"config": "stand.yaml", "table": "synthetic.csv"}]}
    (tmp_path / "fit.yaml").write_text(yaml.safe_dump(settings))
    return tmp_path / "fit.yaml"


def test_the_command_writes_parameters_that_a_config_can_use(on_disk, tmp_path, write_config):
    text = command("calibrate", on_disk, "--workers", 2)
    assert "bet-tr.seed_fraction" in text
    result = bmi_dgvm.run(write_config(**stand(1.8, parameters="fitted.yaml")))
    assert 1000 * result["cVeg"][-1, 0] == pytest.approx(
        chronosequence(1.8)["cVeg [g m-2]"].iloc[-1], rel=2e-3
    )
    assert len(pd.read_csv(tmp_path / "fitted_scores.csv")) == 3
    assert "--overwrite" in command("calibrate", on_disk, status=2)


def test_a_calibration_resumes_without_repeating_a_run(on_disk, tmp_path, monkeypatch):
    runs, simulate = [], trials.simulate

    def counted(trial, most=math.inf):
        if len(runs) >= most:
            raise KeyboardInterrupt
        runs.append(trial)
        return simulate(trial)

    monkeypatch.setattr(trials, "simulate", counted)
    command("calibrate", on_disk)
    whole, needed = (tmp_path / "fitted.yaml").read_text(), len(runs)
    runs.clear()
    monkeypatch.setattr(trials, "simulate", partial(counted, most=9))
    command("calibrate", on_disk, "--overwrite", status=130)
    with (tmp_path / "fitted.yaml.checkpoint").open("a") as journal:
        journal.write('\n{"cut short')
    monkeypatch.setattr(trials, "simulate", counted)
    config = (tmp_path / "stand.yaml").read_text()
    (tmp_path / "stand.yaml").write_text(config.replace("1.8", "1.9"))
    assert "other cases or files" in command("calibrate", on_disk, "--resume", status=2)
    (tmp_path / "stand.yaml").write_text(config)
    command("calibrate", on_disk, "--resume")
    assert (len(runs), (tmp_path / "fitted.yaml").read_text()) == (needed, whole)
    assert not list(tmp_path.glob("*.checkpoint"))


@pytest.mark.parametrize(
    ("parameters", "table", "message"),
    [
        ({"bet-tr": {"seed_fracton": [0, 1]}}, None, "Did you mean 'seed_fraction'"),
        ({"bet-tr": {"seed_fraction": [0.3, 0.1]}}, None, "lower bound must come first"),
        ({"bet-tr": {"seed_fraction": [0.1, 7]}}, None, "seed_fraction must be a number from"),
        ({"bdt": {"seed_fraction": [0.1, 0.3]}}, None, "no fitted case has such a PFT"),
        (BOUNDS, {"age": [10], "cVeg": [3]}, "cVeg needs its units"),
        (BOUNDS, {"age": [10], "cVegg [kg m-2]": [3]}, "Did you mean 'cVeg'"),
        (BOUNDS, {"age": [400], "cVeg [kg m-2]": [3]}, "no cVeg was observed within the run"),
        (BOUNDS, {"date": ["2010-01-01"], "npp [kg m-2 yr-1]": [3]}, "needs the case's period"),
    ],
)
def test_what_is_refused_before_any_run(parameters, table, message):
    case = {"config": stand(1.8), "table": chronosequence(1.8) if table is None else pd.DataFrame(table)}
    with pytest.raises(InputError, match=message):
        bmi_dgvm.calibrate({"parameters": parameters, "cases": case})


@pytest.mark.parametrize(
    ("rows", "period", "records"),
    [
        ({"date": ["2003-01-01", "2005-01-01"]}, "1 year", [3, 5]),
        ({"year": [2003, 2005]}, None, [3, 5]),
        ({"age": [4, 6]}, None, [3, 5]),
    ],
)
def test_a_flux_is_set_against_the_mean_that_an_output_file_has(rows, period, records):
    settings = stand(1.8, time={"years": 8})
    npp = bmi_dgvm.run(settings)["npp"].values[records, 0]
    case = {"config": settings, "table": pd.DataFrame(rows | {"npp [kg m-2 s-1]": npp}), "period": period}
    fit = bmi_dgvm.calibrate({"parameters": BOUNDS, "cases": case, "iterations": 1})
    assert fit.scores["RMSE before"].max() < 1e-12


@settings(max_examples=4)
@given(
    names=st.sets(st.sampled_from(["lai", "cVeg", "albedo", "gpp", "snw", "rootd", "vegFrac"]), min_size=2),
    conventions=st.sampled_from([None, "cmip"]),
    seed_fraction=st.floats(0.05, 0.3),
)
def test_a_fit_scores_what_run_writes_and_its_file_gives_that_run(
    tmp_path, names, conventions, seed_fraction
):
    case = {"scheme": "red", "pfts": ["bdt", "c3"], "grid": HERE, "time": {"years": 4}}
    case |= {
        "forcing": {"data": STATION, "cycle": True},
        "parameters": {"bdt": {"seed_fraction": seed_fraction}},
    }
    case["output"] = {"variables": sorted(names), "conventions": conventions}
    truth = bmi_dgvm.run(case)
    table = pd.DataFrame(
        {f"{name} [{truth[name].units}]": 1.1 * truth[name].values.ravel() for name in names}
    )
    wanted = {"parameters": {"c3": {"baseline_mortality": [0.01, 0.5]}}, "iterations": 1}
    wanted |= {"cases": [{"config": case, "table": table.assign(year=range(2001, 2005)), "name": "=1+1"}]}
    fit = bmi_dgvm.calibrate(wanted | {"output": tmp_path / "fitted.yaml"}, overwrite=True)
    assert_allclose(fit.scores["bias before"], 1 / 1.1 - 1, atol=1e-9)
    used = bmi_dgvm.run(case | {"parameters": str(tmp_path / "fitted.yaml")})
    for (*_, name), bias in fit.scores["bias after"].items():
        assert used[name].mean() / truth[name].mean() / 1.1 - 1 == pytest.approx(bias, abs=1e-9)
    assert ",'=1+1," in (tmp_path / "fitted_scores.csv").read_text()
    again = bmi_dgvm.calibrate(wanted | {"output": tmp_path / "fitted.yaml"}, resume=True)
    assert (again.parameters, "it was finished" in again.notes.as_text()) == (fit.parameters, True)


@pytest.mark.parametrize(
    ("ages", "carbon", "own", "words"),
    [
        ([10, 20], [-99, 5], {}, "cVeg is -99"),
        ([10, 20], [-2, 5], {}, "cVeg is -2"),
        ([1e30, 20], [2, 5], {}, "line 2: it has no age"),
        ([10, 20], [2, 5], {"tree": {"baseline_mortality": 0.02}}, "for bet-tr, which overrules"),
    ],
)
def test_bad_cells_and_an_overruled_group_are_refused(ages, carbon, own, words):
    table = pd.DataFrame({"age": ages, "cVeg [kg m-2]": carbon})
    case = {"config": stand(1.2, pfts=["bet-tr", "c4"], parameters=own), "table": table}
    with pytest.raises(InputError, match=words):
        bmi_dgvm.calibrate({"parameters": {"all": {"baseline_mortality": [0.005, 0.1]}}, "cases": case})
