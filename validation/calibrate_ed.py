"""Fit ED's default parameters, one set for all sites: `python -m validation.calibrate_ed TOWERS REGROWTH`.

They are fitted to the towers' GPP, evapotranspiration and leading PFT, and to the regrowth at San Carlos.
It takes about 15 minutes on two cores.
"""

import sys

import numpy as np

from validation import fitting, regrowth, towers

FIXED = {
    "all": {"seed_rain": 0.001, "water_access": 200, "growth_respiration": 0.4},
    "grass": {"deep_roots": 0.05, "shedding_wetness": 0.3},
    "c4-grass": {"cold_limit": 17},
    "tree": {"seedling_height": 1.3},
    "early-tropical": {"seedling_density": 0.5},
    "cold-deciduous": {"deep_roots": 0.4, "growth_respiration": 0.3},
    "evergreen-needleleaf": {"cold_limit": 4, "heat_limit": 27, "leaf_turnover": 0.2, "deep_roots": 0.1},
    "stand": {"starvation_steepness": 20, "leaf_retention": 0.25},
    "decay": {"root_access": 5, "initial_nitrogen": 1},
    "fire": {"drought_years": 20},
}
"""Chosen by trial on the same data, as were the first guesses."""
FREE = (
    ("carboxylation", 27.0, dict(zip(regrowth.TREES, (1, 0.96, 0.63), strict=True))),
    ("root_respiration", 0.8, dict.fromkeys(regrowth.TREES, 1)),
    ("carboxylation", 19.0, {"c3-grass": 1, "c4-grass": 0.6}),
    ("water_access", 500.0, {"grass": 1}),
    ("root_turnover", 1.2, {"grass": 1}),
    ("carboxylation", 28.0, {"cold-deciduous": 1}),
    ("cold_limit", 16.0, {"cold-deciduous": 1}),
    ("root_turnover", 1.5, {"cold-deciduous": 1}),
    ("water_access", 250.0, {"cold-deciduous": 1}),
    ("carboxylation", 8.0, {"evergreen-needleleaf": 1}),
    ("specific_leaf_area", 10.0, {"evergreen-needleleaf": 1}),
    ("root_respiration", 0.3, {"evergreen-needleleaf": 1}),
    ("water_access", 100.0, {"evergreen-needleleaf": 1}),
    ("baseline_mortality", 0.03, {"evergreen-needleleaf": 1}),
)
QUICK = {
    "parameter_set": "published",
    "demography": {"growth_step": "6 days", "cohort_tolerance": 0.3, "cohort_lai": 1},
}
LEAD = 2.2
"""The NPP and the carbon that the expected PFT should have, over that of the next."""


def misfits(values):
    """Each miss over the size at which it starts to matter."""
    folder, misses = sys.argv[1], []
    for site in towers.SITES:
        result = towers.simulate(site, folder, scheme="ed", parameters=values, **QUICK).trusted()
        misses += [np.log1p(result.error("gpp")) / 0.12, np.log1p(result.error("et")) / 0.3]
        for shares in (result.shares, result.carbon_shares) if site.ed_pft else ():
            rival = max(share for pft, share in shares.items() if pft != site.ed_pft)
            misses.append(max(np.log(LEAD * (rival + 0.02) / (shares[site.ed_pft] + 0.02)), 0) / 0.25)
    grown = regrowth.simulate(folder, max(regrowth.AGES), parameters=values, **QUICK).sum(axis=1)
    return misses + [
        np.log(grown[age] / carbon) / 0.2 for age, carbon in regrowth.observed(sys.argv[2]).items()
    ]


if __name__ == "__main__":
    fitting.write("ed", fitting.fit(misfits, FIXED, FREE, prior=0.6, rounds=7))
