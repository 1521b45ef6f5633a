"""The life of one of SEIB's plants in the open, from which the assimilate that it needs follows."""

import numpy as np

from dgvm_engine.host.sustenance import Life, seed_rain
from dgvm_engine.land.parameters import CARBON_PER_GRAM
from dgvm_engine.numerics.arrays import Record


def life_in_the_open(pft: Record, stand: Record, is_global: bool) -> Life:
    """A tree recruits only from outside. A m² of grass spends all that it earns on more of itself.

    Where leaves follow the sapwood, a crown counts as having the leaf area index 1 over its extinction.
    """
    lai = pft["crown_lai"] or 1.0 / pft["light_extinction"]
    soft = (
        CARBON_PER_GRAM
        * lai
        / pft["specific_leaf_area"]
        * (1.0 + pft["hosted_stock"] + 1.0 / pft["leaf_per_root"])
    )
    rain = seed_rain(pft["establishment"], pft["seeding_assimilate"], is_global)
    if not pft["is_tree"]:
        return Life(
            np.array([soft]), np.ones(1), pft["baseline_mortality"], 0.0, 1.0 / soft, rain * is_global
        )
    diameters = np.geomspace(stand["sapling_diameter"], stand["max_diameter"], 60)
    heights = 1.0 / (1.0 / (pft["height_slope"] * diameters) + 1.0 / pft["max_height"])
    widest = np.pi / 4.0 * pft["max_crown_diameter"] ** 2
    areas = (
        np.minimum(pft["crown_allometry"] * diameters ** pft["crown_exponent"], widest)
        * pft["crown_spread"] ** 2
    )
    carbon = CARBON_PER_GRAM * pft["wood_density"] * np.pi / 4.0 * diameters**2 * heights + soft * areas
    return Life(carbon, areas, pft["baseline_mortality"], 1.0 - stand["seed_share"], 0.0, rain)
