"""Fit ED's default parameters, one set for all sites: `python -m validation.calibrate_ed TOWERS REGROWTH`.

They are fitted to the towers' GPP, evapotranspiration and leading PFT, and to the regrowth at San Carlos.
It takes about 10 minutes on two cores.
"""

import sys

import numpy as np

from validation import fitting, regrowth, towers

FIXED = {
    "all": {"seed_rain": 0.001, "water_access": 200, "growth_respiration": 0.4},
    "grass": {"deep_roots": 0.05, "shedding_wetness": 0.3},
    "c4-grass": {"cold_limit": 17},
    "early-tropical": {"seedling_density": 2},
    "cold-deciduous": {"cold_limit": 12, "deep_roots": 0.4, "growth_respiration": 0.3},
    "evergreen-needleleaf": {
        "cold_limit": 0,
        "heat_limit": 27,
        "specific_leaf_area": 8,
        "leaf_turnover": 0.2,
        "deep_roots": 0.1,
    },
    "stand": {"starvation_steepness": 20, "leaf_retention": 0.25},
    "fire": {"drought_years": 20},
}
"""Chosen by trial on the same data, as were the first guesses."""
FREE = (
    ("carboxylation", 26.0, dict(zip(regrowth.TREES, (1, 0.88, 0.65), strict=True))),
    ("root_respiration", 0.8, dict.fromkeys(regrowth.TREES, 1)),
    ("carboxylation", 18.0, {"c3-grass": 1, "c4-grass": 0.6}),
    ("water_access", 500.0, {"grass": 1}),
    ("carboxylation", 24.0, {"cold-deciduous": 1}),
    ("root_turnover", 1.2, {"cold-deciduous": 1}),
    ("water_access", 200.0, {"cold-deciduous": 1}),
    ("carboxylation", 9.5, {"evergreen-needleleaf": 1}),
    ("root_respiration", 0.9, {"evergreen-needleleaf": 1}),
    ("water_access", 90.0, {"evergreen-needleleaf": 1}),
    ("baseline_mortality", 0.025, {"evergreen-needleleaf": 1}),
)
QUICK = {
    "parameter_set": "published",
    "demography": {"growth_step": "6 days", "cohort_tolerance": 0.3, "cohort_lai": 1},
}
LEAD = 2.0
"""The NPP that the expected PFT should have, over that of the next."""


def misfits(values):
    """Each miss over the size at which it starts to matter."""
    folder, misses = sys.argv[1], []
    for site in towers.SITES:
        result = towers.simulate(site, folder, scheme="ed", parameters=values, **QUICK).trusted()
        misses += [np.log1p(result.error("gpp")) / 0.12, np.log1p(result.error("et")) / 0.3]
        if site.ed_pft:
            rival = max(share for pft, share in result.shares.items() if pft != site.ed_pft)
            misses.append(max(np.log(LEAD * (rival + 0.01) / (result.shares[site.ed_pft] + 0.01)), 0) / 0.25)
    grown = regrowth.simulate(folder, max(regrowth.AGES), parameters=values, **QUICK).sum(axis=1)
    return misses + [
        np.log(grown[age] / carbon) / 0.2 for age, carbon in regrowth.observed(sys.argv[2]).items()
    ]


if __name__ == "__main__":
    fitting.write("ed", fitting.fit(misfits, FIXED, FREE, prior=0.6, rounds=6))
