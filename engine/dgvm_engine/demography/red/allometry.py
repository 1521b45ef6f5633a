"""The size of a plant in each mass class, and sums over the classes of one PFT."""

from collections.abc import Sequence

import numpy as np

from dgvm_engine.demography.red.parameters import GROUPS, Pft, competition_matrix
from dgvm_engine.demography.red.state import Stands, State, Traits
from dgvm_engine.numerics.arrays import Floats, floats
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Cells, Lanes, maximum, plus_product, spread

_COPIED = ("seed_fraction", "seedling_mass", "seedling_crown_area", "minimum_cover", "deficit_limit")
_COUNTS = [(name, "i8") for name in ("classes", "layer", "shaded_like")]
_PFT = np.dtype(_COUNTS + floats("fastest_promotion", "seedlings_per_cover", *_COPIED).descr)
_PLANT = floats("mass", "mass_step", "crown_area", "height", "leaf_area", "growth", "promotion", "diameter")


def tabulate(pfts: Sequence[Pft]) -> Traits:
    """Work out the allometry of every class once."""
    competition = competition_matrix(pfts)
    rows = np.zeros(len(pfts), _PFT)
    plants = np.zeros((len(pfts), max(pft.classes for pft in pfts)), _PLANT)
    for index, pft in enumerate(pfts):
        shaded_like = np.argmax((competition == competition[index]).all(axis=1))
        copied = (getattr(pft, name) for name in _COPIED)
        derived = GROUPS.index(pft.group), shaded_like, pft.promotion().max(), 1 / pft.seedling_crown_area
        rows[index] = pft.classes, *derived, *copied
        plant = plants[index, : pft.classes]
        plant["mass"] = pft.seedling_mass * pft.scaling(1)
        plant["mass_step"] = np.diff(plant["mass"], prepend=0.0)
        plant["crown_area"] = pft.seedling_crown_area * pft.scaling(pft.crown_exponent)
        plant["height"] = pft.seedling_height * pft.scaling(pft.height_exponent)
        plant["leaf_area"] = plant["crown_area"] * pft.seedling_lai * pft.scaling(pft.lai_exponent)
        plant["growth"] = pft.scaling(pft.growth_exponent)
        plant["promotion"], plant["diameter"] = pft.promotion(), pft.diameters()
    return Traits(rows, plants, competition)


@kernel
def scaled_crowns(state: State, pft: int, cells: Cells, area: Lanes) -> Lanes:
    """An `area` of crowns by the PFT's allometry, as it is with the `crown_scale` of these cells."""
    return area * state.crown_scale[pft, cells] if state.crown_scale.shape[0] else area


@kernel
def crown_cover(traits: Traits, state: State, pft: int, cells: Cells) -> Lanes:
    """ν = Σ N_i a_i, a PFT's crown area per m² of land.

    Class 0 comes last, as in the monthly step, so that a restart gets the same bits.
    """
    cover, stems = spread(0.0), state.stems
    for size in range(1, traits.pft[pft].classes):
        cover = plus_product(cover, stems[pft, size, cells], traits.plant[pft, size].crown_area)
    cover = plus_product(cover, stems[pft, 0, cells], traits.plant[pft, 0].crown_area)
    return scaled_crowns(state, pft, cells, cover)


@kernel
def biomass_and_growth_weight(traits: Traits, stems: Floats, pft: int, cells: Cells) -> tuple[Lanes, Lanes]:
    """M = Σ N_i m_i [kg m-2], and Σ N_i (m_i/m0)^φg, the denominator of eq. 11 [m-2]."""
    biomass, weight = spread(0.0), spread(0.0)
    for size in range(traits.pft[pft].classes):
        count = stems[pft, size, cells]
        biomass = plus_product(biomass, count, traits.plant[pft, size].mass)
        weight = plus_product(weight, count, traits.plant[pft, size].growth)
    return biomass, weight


@kernel
def leaf_area(traits: Traits, stems: Floats, pft: int, cells: Cells) -> Lanes:
    """Leaf area at full leaf, per m² of land."""
    area = spread(0.0)
    for size in range(traits.pft[pft].classes):
        area = plus_product(area, stems[pft, size, cells], traits.plant[pft, size].leaf_area)
    return area


@kernel
def crown_lai(stands: Stands, pft: int, cells: Cells) -> Lanes:
    """A PFT's leaf area at full leaf, over its crown area [m2 m-2]."""
    area = scaled_crowns(stands.state, pft, cells, leaf_area(stands.traits, stands.state.stems, pft, cells))
    return maximum(area / stands.census.crown_fraction[pft, cells], 0.0)
