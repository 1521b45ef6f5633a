"""Plots that were measured twice, each grown from its first census under its half-degree cell's climate."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import bmi_dgvm
from bmi_dgvm.analysis.hindcast import Hindcast, hindcast
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.in_memory import InMemory
from validation.scorecard import climates, inventories
from validation.scorecard.trial import Score, even_steps, within

DRIVER = "weather"
YEARS = {"Quebec": 11, "Barcelona": 10, "Rhode Island": 6, "Big Woods": 6}
EDGES = {"Quebec": 10, "Barcelona": 10, "Rhode Island": 2.5, "Big Woods": 5}
"""The least diameter that is compared [cm]."""
LARGER_EDGES = (12.7, 20, 30, 50)
FEWEST_TREES, CASES_A_JOB = 200, 50
LEAF_TYPES = ("needleleaf", "deciduous broadleaf", "evergreen broadleaf")
PFTS = {
    "red": "net bdt bet-te",
    "seib": "tene tebs tebe",
    "ed": "evergreen-needleleaf cold-deciduous mid-tropical",
}
BOREAL_SEIB = "bone bobs tebe"


def chosen(trial, region):
    """The cases of a trial: those set aside, but in a fit. A sample lies evenly through their gains."""
    plots = inventories.cases(trial.data, region)[0].sort_values("gain", kind="stable")
    plots = plots[plots["set_aside"] != (trial.form.name == "fit")]
    count = min(len(plots), trial.form.cases)
    return plots.iloc[even_steps(np.ones(len(plots)), count, 0.5)].sort_index() if count else plots


def jobs(trial):
    return [
        (grow, trial, region, tuple(names[first : first + CASES_A_JOB]))
        for region in inventories.REGIONS
        for names in [chosen(trial, region).index]
        for first in range(0, len(names), CASES_A_JOB)
    ]


def config(trial, region, names, folder):
    """The config that starts from some cases, whose table is written in a `folder`, and their cells' rows."""
    plots, stems = inventories.cases(trial.data, region)
    stems[stems["plot"].isin(names)].to_csv(path := Path(folder, "stems.csv"), index=False)
    rows = climates.nearest_cells(trial.data, *plots.loc[list(names), ["latitude", "longitude"]].to_numpy().T)
    pfts = BOREAL_SEIB if (trial.scheme, region) == ("seib", "Quebec") else PFTS[trial.scheme]
    inventory = {
        "plot": list(names),
        "census": "1",
        "species": dict(zip(LEAF_TYPES, pfts.split(), strict=True)),
    }
    inventory["measured_from"] = (
        f"{max(stems['dbh_cm'].quantile(0.005), 0) * (region != 'Rhode Island'):.1f} cm"
    )
    sections = climates.sections(trial.data, rows) | {
        "initial": {"state": "inventory", "path": path, "inventory": inventory},
        "time": {"years": YEARS[region]},
        "output": {"diameter_classes": [EDGES[region], *LARGER_EDGES]},
    }
    settings = trial.config(trial.form.stands * (12 if len(plots) == 1 else 1), **sections)
    if trial.parameter_set == "global":  # the plots were chosen for having had no fire
        settings["parameters"] = settings["parameters"] | {"wildfire": {"ignitions": 0}}
    return settings, rows


def grow(trial, region, names):
    """The region, and the hindcast of some cases, each with the `wetness` of its climate (De Martonne's)."""
    with tempfile.TemporaryDirectory() as folder:
        settings, rows = config(trial, region, names, folder)
        found = hindcast(InMemory.of(bmi_dgvm.run(settings), region), "2", Notes())
    climate = climates.of_land(trial.data).loc[rows].set_axis(list(names))
    return region, found._replace(plots=found.plots.assign(wetness=climate["rain"] / (climate["mean"] + 10)))


def table(trial, results):
    """Each region's hindcast."""
    parts = {region: [own for name, own in results if name == region] for region, _ in results}
    return {
        region: Hindcast(pd.concat(own.plots for own in found), sum(own.sums for own in found))
        for region, found in parts.items()
    }


def by_thirds(plots, key):
    """The mean observed and modelled change in each third of some plots. Ties are broken by their names."""
    return plots.groupby(pd.qcut(plots[key].rank(method="first"), 3), observed=True)[
        ["observed", "modelled"]
    ].mean()


def ratios(region, rates):
    """Growth and mortality over the observed, in the classes that have enough trees.

    Barcelona's mortality is a lower bound, so any more counts as right.
    """
    growth, mortality = (own["modelled"] / own["observed"] for own in (rates["growth"], rates["mortality"]))
    is_scored = rates["trees"] >= FEWEST_TREES
    return growth[is_scored], mortality[is_scored].clip(upper=1.0 if region == "Barcelona" else None)


def farthest(ratios):
    return ratios.iloc[np.abs(np.log(ratios.fillna(1e-9))).argmax()]


def rate_scores(region, rates):
    growth, mortality = ratios(region, rates)
    yield Score(
        region,
        "Growth over the observed, in the farthest class",
        growth.iloc[(growth - 1).abs().argmax()],
        1,
        0.65,
        1.35,
    )
    yield Score(
        region, "Mortality over the observed, in the farthest class", farthest(mortality), 1, 1 / 1.5, 1.5
    )


def scores(trial, results):
    for region, found in table(trial, results).items():
        skill = found.skill()
        yield within(
            region,
            "Change in basal area [m² ha⁻¹ yr⁻¹]",
            skill["modelled mean"],
            skill["observed mean"],
            0.25,
        )
        for key, name in (("wetness", "dryness"), ("area", "stocking")) if skill["plots"] > 1 else ():
            thirds = by_thirds(found.plots, key)
            errors = 100 * (thirds["modelled"] - thirds["observed"]) / thirds["observed"].abs()
            yield Score(
                region,
                f"Its error in the farthest third by {name} [%]",
                errors.iloc[errors.abs().argmax()],
                0,
                -40,
                40,
            )
        for name in ("no change", "the plots' mean change")[: int(min(skill["plots"], 2))]:
            yield Score(
                region,
                f"RMSE by plot, over that of {name}",
                skill["RMSE"] / skill[f"RMSE of {name}"],
                low=0,
                high=1,
            )
        yield from rate_scores(region, found.rates())
