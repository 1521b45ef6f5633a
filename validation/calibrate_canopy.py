"""Fit the shared canopy to the tower network, and write cfg/pfts/canopy_fitted.yaml.

    python -m validation.calibrate_canopy TOWER_NETWORK [WORKERS]

It takes about ten minutes on two cores. Run it again to carry on after it was stopped.
"""

import sys
from pathlib import Path

import pandas as pd

import bmi_dgvm
from bmi_dgvm.config.reading import SHIPPED, read_yaml
from bmi_dgvm.schemes.shared_canopy import CANOPY_SETS
from validation import network

RANGES = Path(__file__).with_name("canopy.yaml")
FITTED = SHIPPED / "pfts" / "canopy_fitted.yaml"
SCORES = Path(__file__).with_name("results") / "canopy_towers.csv"
FLOOR = {"gpp": 0.3, "evspsbl": 100}
"""Added to a tower's yearly total [kg m-2] to give its scale of error, since a desert's is mostly noise."""
YEAR = 365.25 * 86400


def unfitted(config, ranges):
    """A case that starts from canopy.yaml, and not from the last fit."""
    start = CANOPY_SETS.published
    for word, keys in ranges.items():
        members = [name for name in config["pfts"] if word in (name, start[name]["group"])]
        for name in [word] if word == "canopy" else members[:1]:
            config["parameters"].setdefault(word, {}).update({key: start[name][key] for key in keys})
    return config


def cases(folder, ranges):
    """Every tower that has fAPAR. Each biome has a weight that grows as the root of its count of towers."""
    sites = network.sites(folder).dropna(subset="fapar_mean")
    counts = sites[~sites["set_aside"]]["biome"].value_counts()
    for site in sites.itertuples():
        totals = {"gpp": site.gpp_gc / 1000, "evspsbl": site.et_mm}
        yield {
            "name": site.Index,
            "config": unfitted(network.prescribed(site, folder), ranges),
            "tower": Path(folder, f"{site.Index}_fluxes.csv"),
            "scale": {name: (total + FLOOR[name]) / YEAR for name, total in totals.items()},
            "weight": counts[site.biome] ** -0.5,
            "held_out": site.set_aside,
        }


def main(folder, workers=2):
    calibration = read_yaml(RANGES)
    calibration |= {"cases": list(cases(folder, calibration["parameters"])), "output": FITTED}
    fit = bmi_dgvm.calibrate(calibration, workers=int(workers), overwrite=True, resume=True)
    SCORES.parent.mkdir(exist_ok=True)
    FITTED.with_name("canopy_fitted_scores.csv").replace(SCORES)
    with pd.option_context("display.width", 200):
        print(fit)


if __name__ == "__main__":
    main(*sys.argv[1:])
