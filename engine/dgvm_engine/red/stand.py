"""Sums over the mass classes of one PFT."""

from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Cells, Lanes, maximum, plus_product, spread
from dgvm_engine.red.state import Stands
from dgvm_engine.red.traits import Traits


@kernel
def crown_cover(traits: Traits, stems: Floats, pft: int, cells: Cells) -> Lanes:
    """ν = Σ N_i a_i, a PFT's crown area per m² of land.

    Class 0 comes last, as in the monthly step, so that a restart gets the same bits.
    """
    cover = spread(0.0)
    for size in range(1, traits.pft[pft].classes):
        cover = plus_product(cover, stems[pft, size, cells], traits.plant[pft, size].crown_area)
    return plus_product(cover, stems[pft, 0, cells], traits.plant[pft, 0].crown_area)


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
    area = leaf_area(stands.traits, stands.state.stems, pft, cells)
    return maximum(area / stands.census.crown_fraction[pft, cells], 0.0)
