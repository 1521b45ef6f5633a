"""Each scheme's allometry, by least squares on the power laws of BAAD's trees (Falster et al. 2015).

Tropical trees keep heights of our own, since BAAD's are 10 m short of the canopies at the tropical towers.
"""

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit

from dgvm_engine.plants.organs import CARBON_FRACTION

DIAMETERS = np.geomspace(3, 80, 30)
"""[cm]"""
TROPICAL, EVERGREEN = [("evergreen broadleaf", "tropical")], [("evergreen broadleaf", "temperate")]
DECIDUOUS, TEMPERATE, BOREAL = (
    [("deciduous broadleaf", "temperate")],
    [("needleleaf", "temperate")],
    [("needleleaf", "boreal")],
)
CONIFERS = TEMPERATE + BOREAL
KINDS = {
    "red": {"bet-tr": TROPICAL, "bet-te": EVERGREEN, "bdt": DECIDUOUS, "net": CONIFERS, "ndt": CONIFERS},
    "seib": {"trbe": TROPICAL, "trbr": TROPICAL, "tebe": EVERGREEN, "tebs": DECIDUOUS, "bobs": DECIDUOUS}
    | {"tene": TEMPERATE, "bone": CONIFERS, "bons": CONIFERS},
    "ed": dict.fromkeys(("early-tropical", "mid-tropical", "late-tropical"), TROPICAL)
    | {"cold-deciduous": DECIDUOUS, "evergreen-needleleaf": CONIFERS},
}
"""The groups of BAAD that each PFT follows. Of two, it follows the geometric mean."""
LIGHTER_WOOD = {"early-tropical": 0.53 / 0.71, "late-tropical": 0.9 / 0.71}
"""ED's densities of wood, over that of its mid-successional tree."""


def observed(data, groups, variable):
    """A variable at the `DIAMETERS`. Masses are means, since a stand sums them, and of carbon."""
    fits = pd.read_csv(data / "change" / "allometry_fits.csv", index_col=["leaf_type", "zone", "variable"])
    a, b, scatter = (
        fits.loc[[(*group, variable) for group in groups], ["a", "b", "residual_sd_ln"]].to_numpy().T
    )
    median = np.exp(np.log(a).mean()) * DIAMETERS ** b.mean()
    return median * CARBON_FRACTION * np.exp((scatter**2).mean() / 2) if variable.endswith("_kg") else median


def power_law(values):
    """The a and b of a D^b."""
    b, log_a = np.polyfit(np.log(DIAMETERS), np.log(values), 1)
    return np.exp(log_a), b


def red(name, pft, stand, above, leaf, height):
    scale, exponent = power_law(above / pft["above_ground_share"])
    found = {"carbon_scale": scale, "carbon_exponent": exponent}
    if height is not None:
        a, b = power_law(height)
        seedling = (pft["seedling_mass"] / scale) ** (1 / exponent)
        found |= {"seedling_height": a * seedling**b, "height_exponent": b / exponent}
    return found


def seib(name, pft, stand, above, leaf, height):
    def log_height(metres, slope, tallest):
        return -np.log(1 / (slope * metres) + 1 / tallest)

    metres, shape = DIAMETERS / 100, (pft["height_slope"], pft["max_height"])
    if height is not None:
        shape = curve_fit(log_height, metres, np.log(height), shape, bounds=([20, 10], [500, 90]))[0]
    grams = 1000 * (above - leaf) / (CARBON_FRACTION * stand["above_ground_share"])
    density = grams / (np.pi / 4 * metres**2 * np.exp(log_height(metres, *shape)))
    return {
        "height_slope": shape[0],
        "max_height": shape[1],
        "wood_density": np.exp(np.log(density[DIAMETERS > 10]).mean()),
    }


def ed(name, pft, stand, above, leaf, height):
    wood = LIGHTER_WOOD.get(name, 1.0) * (above - leaf) / stand["above_ground"]
    curves = {"wood": wood, "leaf": leaf} | ({} if height is None else {"height": height})
    found = {}
    for part, values in curves.items():
        found[f"{part}_scale"], found[f"{part}_exponent"] = power_law(values)
    return found | ({} if height is None else {"seedling_height": found["height_scale"]})


def fit(data, scheme, values):
    """The allometry of a scheme's trees, whose other parameters have these `values`."""
    found = {}
    for name, groups in KINDS[scheme].items():
        curves = [observed(data, groups, key) for key in ("above_ground_kg", "leaf_kg")]
        curves.append(None if groups is TROPICAL else observed(data, groups, "height_m"))
        own = {"red": red, "seib": seib, "ed": ed}[scheme](name, values[name], values.get("stand"), *curves)
        found[name] = {key: float(f"{value:.3g}") for key, value in own.items()}
    return found
