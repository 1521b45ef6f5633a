"""The PFT parameters, laid out for the kernel."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.red.parameters import GROUPS, Pft, competition_matrix

_COPIED = (
    "seed_fraction",
    "seedling_mass",
    "seedling_crown_area",
    "minimum_cover",
    "deficit_limit",
    "light_extinction",
    "carbon_use_efficiency",
    "stomatal_minimum",
    "stomatal_slope",
    "stomatal_deficit_scale",
    "co2_compensation",
)
_PFT = np.dtype(
    [
        ("classes", "i8"),
        ("layer", "i8"),
        ("shaded_like", "i8"),
        ("fastest_promotion", "f8"),
        ("seedlings_per_cover", "f8"),
    ]
    + [(name, "f8") for name in _COPIED]
)
_PLANT = np.dtype(
    [
        (name, "f8")
        for name in ("mass", "mass_step", "crown_area", "height", "leaf_area", "growth", "promotion")
    ]
)


class Traits(NamedTuple):
    """Record arrays, whose fields a kernel reads as attributes."""

    pft: NDArray[Any]
    """(pft): the fields of `Pft`, its canopy `layer`, and the first PFT that it is `shaded_like`."""
    plant: NDArray[Any]
    """(pft, size): one plant of each class. `growth` is g_i/g0, and `mass_step` is m_i − m_(i−1)."""
    competition: Floats
    """c_kl (pft, pft), the shade that PFT l casts on the seedlings of PFT k."""


def tabulate(pfts: Sequence[Pft]) -> Traits:
    """Work out the allometry of every class once."""
    competition = competition_matrix(pfts)
    rows = np.zeros(len(pfts), _PFT)
    plants = np.zeros((len(pfts), max(pft.classes for pft in pfts)), _PLANT)
    for index, pft in enumerate(pfts):
        shaded_like = np.argmax((competition == competition[index]).all(axis=1))
        copied = (getattr(pft, name) for name in _COPIED)
        rows[index] = (
            pft.classes,
            GROUPS.index(pft.group),
            shaded_like,
            pft.promotion().max(),
            1 / pft.seedling_crown_area,
            *copied,
        )
        plant = plants[index, : pft.classes]
        plant["mass"] = pft.seedling_mass * pft.scaling(1)
        plant["mass_step"] = np.diff(plant["mass"], prepend=0.0)
        plant["crown_area"] = pft.seedling_crown_area * pft.scaling(pft.crown_exponent)
        plant["height"] = pft.seedling_height * pft.scaling(pft.height_exponent)
        plant["leaf_area"] = plant["crown_area"] * pft.seedling_lai * pft.scaling(pft.lai_exponent)
        plant["growth"] = pft.scaling(pft.growth_exponent)
        plant["promotion"] = pft.promotion()
    return Traits(rows, plants, competition)
