"""Old forests: the conifers of the Oregon Cascades, and the dead wood of the temperate zone."""

import numpy as np
import pandas as pd

import bmi_dgvm
from validation.scorecard import climates
from validation.scorecard.trial import Score, above_ground, within_factor

DRIVER, TEST = "weather", "Old forests"
CASCADES = "43.4 < lat < 45 and -122.6 < lon < -121.8"
AGE = 450
"""That of most of ForC's plots there."""
CONIFERS = {"red": "net c3", "seib": "tene bone teh", "ed": "evergreen-needleleaf c3-grass"}
OBSERVED = 36.5
TEMPERATE = {"Harvard Forest": (42.54, -72.17), "Hainich": (51.08, 10.45), "SCBI": (38.89, -78.15)}
YEARS, FELLED_YEARS = 200, 8


def jobs(trial):
    return [(grow_conifers, trial), (grow_dead_wood, trial)]


def grow_conifers(trial):
    """The mean carbon above ground of conifers, in the two cells that have most of the plots."""
    plots = pd.read_csv(trial.data / "forests" / "forc_plots.csv").query(
        f"mature == 1 and managed == 0 and {CASCADES}"
    )
    rows = pd.Series(climates.nearest_cells(trial.data, plots["lat"], plots["lon"])).value_counts().index[:2]
    periods = {
        "pfts": CONIFERS[trial.scheme].split(),
        "time": {"years": AGE},
        "output": {"every": "50 years"},
    }
    result = bmi_dgvm.run(
        trial.config(trial.form.replicates, **climates.sections(trial.data, rows), **periods)
    )
    return above_ground(result).isel(time=slice(-3, None)).mean().item()


def grow_dead_wood(trial):
    """At each site: the dead wood of its last 50 years, and its half-life once all the trees are felled."""
    sections = climates.sections(
        trial.data, climates.nearest_cells(trial.data, *np.transpose(list(TEMPERATE.values())))
    )
    sections |= {
        "time": {"start": "2000-01-01", "years": YEARS + FELLED_YEARS + 1},
        "output": {"variables": "cCwd"},
    }
    cut = {"date": f"{2000 + YEARS}-12-01", "share": 1, "removed": 0}
    wood = bmi_dgvm.run(trial.config(trial.form.replicates, management=cut, **sections))["cCwd"].to_numpy()
    return wood[YEARS - 50 : YEARS].mean(axis=0), FELLED_YEARS / np.log2(wood[YEARS] / wood[-1])


def scores(trial, results):
    yield within_factor(TEST, "Carbon above ground, Oregon Cascades [kg m⁻²]", results[0], OBSERVED, 1.5)
    for site, stock, half_life in zip(TEMPERATE, *results[1], strict=True):
        yield Score(TEST, f"Dead wood, {site} [kg m⁻²]", stock, low=1, high=4)
        yield Score(TEST, f"Its half-life, {site} [yr]", half_life, low=8, high=20)
