"""Fit SEIB's default parameters, one set for all sites: `python -m validation.calibrate TOWERS CLIMATOLOGY`.

The towers' GPP, evapotranspiration, seasons and dominant PFT, and the grassland regression, are fitted by
damped Gauss–Newton steps in the logarithms of a few parameters, each held towards its first guess. The model
is random, so differences are taken over wide steps. It takes about 8 minutes on two cores.
"""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import yaml

from bmi_dgvm.config.reading import SHIPPED
from validation import grassland, towers

FIXED = {
    "all": {"stomatal_deficit_scale": 10},
    "tene": {"max_usual_dry_months": 4},
    "tebe": {"max_usual_dry_months": 4},
    "tebs": {"max_usual_dry_months": 4, "min_degree_days": 1500, "leaf_per_sapwood": 10000},
    "teh": {"specific_leaf_area": 0.026, "leaf_nitrogen": 0.035},
    "trh": {"specific_leaf_area": 0.0195, "leaf_nitrogen": 0.0234},
    "land": {"soil_conductance": 0.001},
}
"""Chosen by trial on the same data, as were the first guesses."""
TROPICAL, OTHER_TREES = ("trbe", "trbr"), ("tene", "tebe", "tebs", "bone", "bons", "bobs")
FREE = (  # a parameter, its first guess, and the multiple of that for each PFT or group
    ("max_photosynthesis", 8.0, dict.fromkeys(TROPICAL, 1)),
    ("max_photosynthesis", 6.0, {"tebe": 1, "tene": 1}),
    ("max_photosynthesis", 9.0, {"tebs": 1}),
    ("max_photosynthesis", 5.2, {"bone": 1, "bons": 1, "bobs": 1}),
    ("max_photosynthesis", 9.0, {"teh": 1, "trh": 0.8}),
    ("stomatal_slope", 7.0, dict.fromkeys(TROPICAL, 1)),
    ("stomatal_slope", 5.5, dict.fromkeys(OTHER_TREES, 1)),
    ("stomatal_slope", 13.0, {"teh": 1, "trh": 0.5}),
    ("drought_exponent", 0.8, dict.fromkeys(OTHER_TREES, 1)),
    ("drought_exponent", 1.0, {"grass": 1}),
    ("deep_roots", 0.25, dict.fromkeys(OTHER_TREES, 1)),
    ("deep_roots", 0.25, {"grass": 1}),
    ("leaf_per_root", 0.35, {"grass": 1}),
)
PRIOR, STEP, LONGEST_MOVE = 0.4, 0.25, 0.35
"""In the logarithm of a parameter."""
QUICK = {"years": 120, "plot": {"light_interval": "15 days"}}


def parameters(shifts):
    values = {word: dict(given) for word, given in FIXED.items()}
    for (key, guess, multiples), shift in zip(FREE, shifts, strict=True):
        for word, multiple in multiples.items():
            values.setdefault(word, {})[key] = float(f"{guess * multiple * np.exp(shift):.3g}")
    return values


def misfits(shifts):
    """Each miss over the size at which it starts to matter."""
    folder, climatology = sys.argv[1:3]
    config, misses = {"parameter_set": "published", "parameters": parameters(shifts)}, []
    for site in towers.SITES:
        result = towers.simulate(site, folder, **QUICK, **config)
        misses += [np.log1p(result.error("gpp")) / 0.1, np.log1p(result.error("et")) / 0.12]
        misses += [max(result.stand["lai"] - 7, 0) / 0.7]
        misses += [max(0.75 - result.shares.get(site.pft, 1), 0) / 0.15]
        misses += [
            max(0.85 - result.correlation(key), 0) / 0.04 * (abs(site.latitude) > 23.5)
            for key in ("gpp", "et")
        ]
    climate = grassland.normals(climatology)
    for trees in config["parameters"].keys() - {"all", "grass", "teh", "trh", "land"}:
        del config["parameters"][trees]
    for rain in grassland.RAINFALLS:
        misses.append(
            np.log(grassland.production(climate, rain, **config) / grassland.regression(rain)) / 0.3
        )
    return np.array([*misses, *np.array(shifts) / PRIOR])


def main():
    best = np.zeros(len(FREE))
    with ProcessPoolExecutor() as pool:
        misses, *nudged = pool.map(misfits, [best, *(best - STEP * np.eye(len(FREE)))])
        slopes = (misses - np.array(nudged)).T / STEP
        for _ in range(3):
            move = np.clip(np.linalg.lstsq(slopes, -misses, rcond=None)[0], -LONGEST_MOVE, LONGEST_MOVE)
            trials = [best + move, best + move / 2]
            tried = [(misses, best), *zip(pool.map(misfits, trials), trials, strict=True)]
            misses, best = min(tried, key=lambda trial: trial[0] @ trial[0])
            print(*(f"{own @ own:.1f}" for own, _ in tried), misses.round(1), parameters(best), flush=True)
    header = (
        "# The changes to seib.yaml that make the default parameters. Written by validation/calibrate.py.\n"
    )
    text = yaml.safe_dump(parameters(best), sort_keys=False, default_flow_style=None)
    (SHIPPED / "pfts" / "seib_calibrated.yaml").write_text(header + text)


if __name__ == "__main__":
    main()
