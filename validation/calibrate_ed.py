"""Fit ED's default parameters, one set for all sites: `python -m validation.calibrate_ed TOWERS REGROWTH`.

The tropical trees and the grasses are fitted to GPP, evapotranspiration and the leading PFT at GF-Guy and
US-Var, and to the regrowth at San Carlos; then the other trees at DE-Hai and FI-Hyy. FR-Pue is left out,
because ED has no PFT for its evergreen oaks. It takes about 8 minutes on two cores.
"""

import sys
from functools import partial

import numpy as np

from bmi_dgvm.config.values import overlaid
from validation import fitting, regrowth, towers

FIXED = {
    "all": {"seed_rain": 0.001, "water_access": 200, "growth_respiration": 0.4},
    "grass": {"deep_roots": 0.05, "shedding_wetness": 0.3},
    "c3-grass": {"cold_limit": 8},
    "c4-grass": {"cold_limit": 17},
    "tree": {"seedling_height": 1.3},
    "early-tropical": {"seedling_density": 0.5},
    "cold-deciduous": {
        "deep_roots": 0.4,
        "growth_respiration": 0.3,
        "root_respiration": 0.02,
        "water_access": 270,
    },
    "evergreen-needleleaf": {
        "cold_limit": 4,
        "heat_limit": 27,
        "leaf_turnover": 0.2,
        "deep_roots": 0.1,
        "root_respiration": 0.5,
        "water_access": 100,
        "baseline_mortality": 0.035,
    },
    "stand": {"starvation_steepness": 20, "leaf_retention": 0.25},
    "decay": {"root_access": 100, "initial_nitrogen": 1},
    "fire": {"drought_years": 20},
}
"""Chosen by trial on the same data, as were the first guesses."""
WARM = (
    ("carboxylation", 28.0, dict(zip(regrowth.TREES, (1, 0.96, 0.63), strict=True))),
    ("root_respiration", 0.8, dict.fromkeys(regrowth.TREES, 1)),
    ("carboxylation", 20.0, {"c3-grass": 1, "c4-grass": 0.6}),
    ("water_access", 500.0, {"grass": 1}),
    ("root_turnover", 1.2, {"grass": 1}),
)
COLD = (
    ("carboxylation", 44.0, {"cold-deciduous": 1}),
    ("cold_limit", 21.0, {"cold-deciduous": 1}),
    ("root_turnover", 0.65, {"cold-deciduous": 1}),
    ("leaf_respiration", 0.012, {"cold-deciduous": 1}),
    ("carboxylation", 12.5, {"evergreen-needleleaf": 1}),
    ("specific_leaf_area", 8.5, {"evergreen-needleleaf": 1}),
    ("leaf_respiration", 0.035, {"evergreen-needleleaf": 1}),
)
LEAD = 2.0
"""The NPP and the carbon that the expected PFT should have, over that of the next."""


def tower_misfits(names, values):
    """Each miss over the size at which it starts to matter."""
    misses = []
    for site in (site for site in towers.SITES if site.name in names):
        result = towers.simulate(site, sys.argv[1], scheme="ed", parameter_set="published", parameters=values)
        result = result.trusted()
        misses += [np.log1p(result.error("gpp")) / 0.12, np.log1p(result.error("et")) / 0.3]
        for shares in (result.shares, result.carbon_shares) if site.ed_pft else ():
            misses.append(fitting.lag(shares, site.ed_pft, LEAD) / 0.25)
    return misses


def warm_misfits(values):
    config = {"parameter_set": "published", "parameters": values}
    grown = regrowth.simulate(sys.argv[1], max(regrowth.AGES), **config).sum(axis=1)
    ages = [np.log(grown[age] / carbon) / 0.2 for age, carbon in regrowth.observed(sys.argv[2]).items()]
    return tower_misfits(("GF-Guy", "US-Var"), values) + ages


if __name__ == "__main__":
    guessed = overlaid(FIXED, fitting.parameters(COLD, np.zeros(len(COLD))))
    warm = fitting.fit(warm_misfits, guessed, WARM, prior=0.6, rounds=2)
    cold_misfits = partial(tower_misfits, ("DE-Hai", "FI-Hyy"))
    fitting.write("ed", fitting.evolve(cold_misfits, warm, COLD, prior=0.5, generations=12))
