"""The life of one of ED's plants in the open, from which the assimilate that it needs follows."""

import numpy as np

from dgvm_engine.ed.start import fill
from dgvm_engine.ed.state import Setup
from dgvm_engine.host.sustenance import Life, seed_rain


def life_in_the_open(setup: Setup, pft_index: int) -> Life:
    """It grows to its mature size, and dies at its baseline and in treefall gaps.

    A grown grass only seeds.
    """
    pft, stand, seedling = setup.pfts[pft_index], setup.stand_parameters[0], setup.seedlings[pft_index]
    plants = np.repeat(setup.seedlings[pft_index : pft_index + 1], 60)
    fill(setup, plants, np.geomspace(seedling["diameter"], pft["mature_diameter"], plants.size), 0.0)
    areas = (
        setup.leaves["light_extinction"][0]
        * pft["specific_leaf_area"]
        * plants["active"]
        / plants["active_per_leaf"]
    )
    if setup.is_global:
        areas = pft["crown_scale"] * plants["diameter"] ** pft["crown_exponent"]
    carbon, gaps = (
        plants["active"] + plants["structural"],
        min(stand["tropical_treefall"], stand["temperate_treefall"]),
    )
    survival = 1.0 if setup.is_global and not pft["is_tree"] else stand["seed_survival"]
    recruits = survival * (pft["seed_share"] if pft["is_tree"] else 1.0) / carbon[0]
    rain = seed_rain(pft["seed_rain"], pft["seeding_assimilate"], setup.is_global)
    return Life(carbon, areas, pft["baseline_mortality"] + gaps, 1.0 - pft["seed_share"], recruits, rain)
