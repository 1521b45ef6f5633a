"""Fit RED's parameters under weather, one set for all sites: `python -m validation.calibrate_red TOWERS`.

They are fitted to GPP, evapotranspiration and the leading PFT at the five towers. It takes four minutes.
"""

import sys

import numpy as np

from validation import fitting, towers

FIXED = {
    "all": {"drought_exponent": 0.8, "deep_roots": 0.18, "stomatal_slope": 6.5},
    "tree": {
        "growth_respiration": 0.4,
        "seedling_mass": 0.22,
        "baseline_mortality": 0.03,
        "lai_exponent": 0.1,
        "seedling_lai": 3.5,
    },
    "shrub": {"growth_respiration": 0.4, "lai_exponent": 0.1, "baseline_mortality": 0.1},
    "bet-tr": {"deep_roots": 1, "growth_respiration": 0.6, "seedling_mass": 0.8},
    "bet-te": {"specific_leaf_area": 0.008, "leaf_status": 0.1},
    "bdt": {
        "max_coldest_month": 9.5,
        "leaf_temperature": 9.5,
        "leaf_status": 0.35,
        "lowest_temperature": 3,
        "specific_leaf_area": 0.012,
        "root_turnover": 1.2,
    },
    "net": {"specific_leaf_area": 0.006},
    "grass": {"growth_respiration": 0.35, "deep_roots": 0.05},
    "land": {"soil_conductance": 0.001},
}
"""Chosen by trial on the same data, as were the first guesses."""
FREE = (
    ("max_photosynthesis", 14.0, {"bet-tr": 1}),
    ("max_photosynthesis", 7.0, {"bet-te": 1, "esh": 0.8}),
    ("max_photosynthesis", 22.0, {"bdt": 1, "dsh": 0.4}),
    ("max_photosynthesis", 8.0, {"net": 1, "ndt": 1.3}),
    ("max_photosynthesis", 13.0, {"c3": 1, "c4": 1.5}),
    ("stomatal_slope", 6.5, {"bet-tr": 1}),
    ("stomatal_slope", 4.5, {"bet-te": 1, "esh": 1}),
    ("stomatal_slope", 6.5, dict.fromkeys(("bdt", "net", "ndt", "dsh"), 1)),
    ("stomatal_slope", 12.0, {"c3": 1, "c4": 0.4}),
)
LEAD = 2.0
"""The NPP that the expected PFT should have, over that of the next."""


def misfits(values):
    """Each miss over the size at which it starts to matter."""
    misses = []
    for site in towers.SITES:
        result = towers.simulate(
            site, sys.argv[1], scheme="red", parameter_set="published", parameters=values
        )
        misses += [
            np.log1p(result.trusted().error("gpp")) / 0.12,
            np.log1p(result.trusted().error("et")) / 0.2,
        ]
        misses.append(fitting.lag(result.shares, site.red_pft, LEAD) / 0.5)
    return misses


if __name__ == "__main__":
    fitting.write("red", fitting.fit(misfits, FIXED, FREE, prior=0.4, rounds=3), "red_weather")
