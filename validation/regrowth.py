"""ED's regrowth from bare ground under the weather of GF-Guy, against the chronosequence of San Carlos."""

import numpy as np
import pandas as pd

from validation import towers

AGES = (20, 35, 60, 80)
FIRST_DECADE = range(9, 15)
"""The ages that stand for ten years."""
TREES = ("early-tropical", "mid-tropical", "late-tropical")


def observed(path):
    """Mean carbon above ground [kg m-2] by age."""
    plots = pd.read_csv(path).set_index("stand_age_yr")["agb_kgC_m2"]
    return {10: plots[plots.index.isin(FIRST_DECADE)].mean(), **{age: plots[[age]].mean() for age in AGES}}


def weather(site, folder, years):
    """The sections of a config that cycle a tower's weather."""
    point = {key: getattr(site, key) for key in ("latitude", "longitude", "elevation")}
    path = str(towers.files(site, folder)[0].absolute())
    return {
        "scheme": "ed",
        "time": {"years": years, "step": "1 year"},
        "grid": {"points": [point]},
        "forcing": {"path": path, "cycle": True, "constant": {"co2": towers.CO2}},
    }


def simulate(folder, years=200, site=towers.SITES[0], **config):
    """Carbon above ground [kg m-2] by age and PFT."""
    carbon = towers.ran(weather(site, folder, years) | config, "cVegAbove_pft").cVegAbove_pft
    return pd.DataFrame(carbon.values, np.arange(1, years + 1), carbon.pft.values.tolist())
