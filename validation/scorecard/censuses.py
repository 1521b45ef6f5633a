"""Ten years from SCBI's last census, under the climate of its half-degree cell, against its rates by size."""

import numpy as np
import pandas as pd

import bmi_dgvm
from validation.scorecard import climates, hindcasts
from validation.scorecard.trial import YEAR, within

DRIVER, TEST = "weather", "SCBI"
YEARS, INTERVAL, PLACE, HECTARES = 10, 5, (38.89, -78.15), 25.6
EDGES = (1, 5, 10, 20, 30, 50, np.inf)
"""Of the classes of diameter [cm]."""


def jobs(trial):
    return [(grow, trial)]


def rates_by_size(result, scheme):
    """Growth [mm yr-1] and mortality [yr-1] of all trees: each PFT and interval counts by its stems."""
    stems = result.stemDensity_by_diameter
    first = stems.shift(time=1).fillna(result.stemDensity_by_diameter_initial)
    dying, growth = result.mortality_by_diameter * YEAR, result.diameterGrowth_by_diameter * YEAR * 1000
    others = set(stems.dims) - {"diameter"}
    mortality, growing = dying.weighted(first).mean(others), first
    if scheme == "seib":  # which gives the share that died between two censuses, over their interval
        mortality = -np.log1p(-mortality * INTERVAL) / INTERVAL
        growing = first * (1 - dying.fillna(0) * INTERVAL).clip(0)
    return pd.DataFrame({"growth": growth.weighted(growing).mean(others), "mortality": mortality})


def grow(trial):
    """The change in basal area [m2 ha-1 yr-1], and the rates by size."""
    conifer, broadleaf, _ = hindcasts.PFTS[trial.scheme].split()
    inventory = {
        "area": f"{HECTARES} ha",
        "diameter_units": "mm",
        "species": {"pist": conifer, "other": broadleaf},
    }
    sections = climates.sections(trial.data, climates.nearest_cells(trial.data, *np.transpose([PLACE]))) | {
        "initial": {
            "state": "inventory",
            "path": trial.data / "inventories" / "scbi.stem3.csv.gz",
            "inventory": inventory,
        },
        "time": {"years": YEARS},
        "output": {"every": f"{INTERVAL} years", "diameter_classes": EDGES[:-1]},
    }
    result = bmi_dgvm.run(trial.config(16 * trial.form.stands, **sections))
    change = result.basalArea.isel(time=-1).item() - result.basalArea_initial.item()
    return 1e4 * change / YEARS, rates_by_size(result, trial.scheme)


def observed_rates(data):
    """SCBI's, as the mean of its two intervals."""
    table = pd.read_csv(data / "forests" / "scbi_rates_by_size.csv")
    rates = table[["growth_mm_yr", "mortality_per_yr"]].set_axis(["growth", "mortality"], axis=1)
    classes = pd.cut(table["dbh_from_cm"], EDGES, right=False)
    sums = rates.assign(stems=1).mul(table["stems"], axis=0).groupby(classes, observed=False).sum()
    return sums[["growth", "mortality"]].div(sums["stems"], axis=0)


def implied_change(data):
    """The change in basal area [m2 ha-1 yr-1] that the observed rates give the stems of the last census."""
    stems = pd.read_csv(data / "inventories" / "scbi.stem3.csv.gz", usecols=["dbh", "status"]).query(
        "status == 'A' and dbh >= 10"
    )
    rates = (
        observed_rates(data)
        .iloc[np.searchsorted(EDGES, stems["dbh"] / 10, "right") - 1]
        .set_axis(stems.index)
    )
    gains = np.pi / 4e6 * stems["dbh"] * (2 * rates["growth"] - stems["dbh"] * rates["mortality"])
    return gains.sum() / HECTARES


def rates(trial, results):
    """The rates by size, in the layout of a hindcast's."""
    sides = {
        "observed": observed_rates(trial.data).set_axis(EDGES[:-1]),
        "modelled": results[0][1].set_axis(EDGES[:-1]),
    }
    found = (pd.concat(sides, axis=1) * [1, 100, 1, 100]).swaplevel(axis=1)
    found["trees", ""] = hindcasts.FEWEST_TREES  # each class has thousands
    return found.sort_index(axis=1)


def scores(trial, results):
    yield within(TEST, "Change in basal area [m² ha⁻¹ yr⁻¹]", results[0][0], implied_change(trial.data), 0.25)
    yield from hindcasts.rate_scores(TEST, rates(trial, results))
