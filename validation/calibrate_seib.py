"""Fit SEIB's default parameters: `python -m validation.calibrate_seib TOWERS CLIMATOLOGY`.

First the grasses are fitted to the grassland tower and to the regression on rainfall. Then the trees are
fitted to the forests' GPP, evapotranspiration, seasons and dominant PFT.
It takes about 10 minutes on two cores.
"""

import sys

import numpy as np

from bmi_dgvm.config.values import overlaid
from validation import fitting, grassland, towers

FIXED_GRASS = {
    "all": {"stomatal_deficit_scale": 10},
    "grass": {"leaf_per_root": 0.35},
    "teh": {"leaf_nitrogen": 0.035},
    "trh": {"leaf_nitrogen": 0.0234},
    "land": {"soil_conductance": 0.001},
}
FIXED_TREES = {
    "trbe": {"max_dry_months": 2},
    "trbr": {"stock_per_leaf": 3},
    "tene": {"max_usual_dry_months": 4},
    "tebe": {"max_usual_dry_months": 4},
    "tebs": {
        "max_usual_dry_months": 4,
        "min_degree_days": 1500,
        "leaf_per_sapwood": 10000,
        "stock_per_leaf": 2,
    },
    "bons": {"stock_per_leaf": 2},
    "bobs": {"stock_per_leaf": 2},
}
"""Chosen by trial on the towers, the census and the climatology, as were the first guesses."""
GRASS = (
    ("max_photosynthesis", 12.0, {"teh": 1, "trh": 1.5}),  # as published: no tower has C4 grass
    ("stomatal_slope", 12.0, {"teh": 1, "trh": 0.5}),
    ("specific_leaf_area", 0.026, {"teh": 1, "trh": 0.75}),
    ("leaf_turnover", 4.0, {"teh": 1, "trh": 1.5}),
    ("drought_exponent", 1.0, {"grass": 1}),
    ("deep_roots", 0.2, {"grass": 1}),
    ("grass_thrift", 1.3, {"stand": 1}),
)
TROPICAL = dict.fromkeys(("trbe", "trbr"), 1)
EVERGREEN, OTHERS = {"tene": 1, "tebe": 1}, dict.fromkeys(("tebs", "bone", "bons", "bobs"), 1)
TREES = (
    ("max_photosynthesis", 8.0, TROPICAL),
    ("max_photosynthesis", 6.0, EVERGREEN),
    ("max_photosynthesis", 9.0, {"tebs": 1}),
    ("max_photosynthesis", 5.2, {"bone": 1, "bons": 1, "bobs": 1}),
    ("stomatal_slope", 7.0, TROPICAL),
    ("stomatal_slope", 4.5, EVERGREEN),
    ("stomatal_slope", 5.5, OTHERS),
    ("stomatal_minimum", 0.004, EVERGREEN),
    ("drought_exponent", 0.8, EVERGREEN | OTHERS),
    ("deep_roots", 0.18, EVERGREEN | OTHERS),
)
QUICK = {"years": 120, "plot": {"light_interval": "15 days"}}


def tower_misfits(site, **config):
    """Each miss over the size at which it starts to matter."""
    result = towers.simulate(site, sys.argv[1], parameter_set="published", **config).trusted()
    return [
        np.log1p(result.error("gpp")) / 0.1,
        np.log1p(result.error("et")) / 0.15,
        max(result.stand["lai"] - 7, 0) / 0.7,
        max(0.75 - result.shares.get(site.pft, 1), 0) / 0.15,
        *(
            max(0.86 - result.correlation(key), 0) / 0.03 * (abs(site.latitude) > 23.5)
            for key in ("gpp", "et")
        ),
    ]


def grass_misfits(values):
    climate = grassland.normals(sys.argv[2])
    return [
        *(
            miss
            for site in towers.SITES
            if not site.pft
            for miss in tower_misfits(site, years=20, pfts=["teh", "trh"], parameters=values)
        ),
        *(
            np.log(
                grassland.production(climate, rain, parameter_set="published", parameters=values)
                / grassland.regression(rain)
            )
            / 0.12
            for rain in grassland.RAINFALLS
        ),
    ]


def tree_misfits(values):
    return [miss for site in towers.SITES for miss in tower_misfits(site, **QUICK, parameters=values)]


if __name__ == "__main__":
    grass = fitting.fit(grass_misfits, FIXED_GRASS, GRASS, prior=0.4, rounds=4)
    fitting.write("seib", fitting.fit(tree_misfits, overlaid(grass, FIXED_TREES), TREES, 0.4, rounds=3))
