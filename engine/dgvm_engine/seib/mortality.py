"""Death by poor growth (eq. 37), heat (eq. 38), climate, size and the host's disturbance."""

import math

from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel, routine
from dgvm_engine.numerics.randomness import draw
from dgvm_engine.seib.climate import survivable
from dgvm_engine.seib.state import Setup, Stand
from dgvm_engine.seib.tissues import soft_mass, to_litter
from dgvm_engine.sizes import SIZES, class_of


@kernel
def background_mortality(pft: Record, npp: float, leaf_area: float) -> float:
    """A tree's yearly chance of death, M1/M2^vigour, where vigour is its NPP in kg for each m² of leaf (eq.
    37).
    """
    vigour = max(npp, 0.0) / (1000.0 * leaf_area) if leaf_area > 0.0 else 0.0
    return pft.baseline_mortality / pft.vigour_effect ** min(vigour, 100.0)


@routine
def kill_tree(stand: Stand, number: int) -> None:
    """Turn a tree into litter. The last tree takes its place in the list."""
    tree = stand.trees[number]
    to_litter(stand.plot, stand.tallies[tree.pft], soft_mass(tree) + tree.trunk)
    stand.tallies[tree.pft].woody_litter += tree.trunk
    stand.plot.trees -= 1
    stand.trees[number] = stand.trees[stand.plot.trees]


@routine
def annual_mortality(setup: Setup, stand: Stand) -> None:
    """Kill trees by chance, for poor growth, heat, size and climate. A tree in its first year is spared."""
    plot, parameters = stand.plot, setup.stand_parameters[0]
    for number in range(plot.trees - 1, -1, -1):
        tree = stand.trees[number]
        pft = setup.pfts[tree.pft]
        risk = background_mortality(pft, tree.year_npp, tree.year_leaf_area / plot.year_days)
        risk += stand.populations[tree.pft].heat / parameters.lethal_heat
        risk += (
            tree.year_npp <= parameters.least_npp
            or tree.diameter > parameters.max_diameter
            or not survivable(pft, stand.populations[tree.pft], plot)
        )
        if tree.age > 0 and draw(stand.site.key, plot) < risk:
            kill_tree(stand, number)


@routine
def disturb(stand: Stand) -> None:
    """Each tree dies with the chance that its exposure gives, and grass loses that share of itself."""
    for number in range(stand.plot.trees - 1, -1, -1):
        tree = stand.trees[number]
        exposure = stand.populations[tree.pft].exposure[class_of(tree.diameter)]
        if exposure > 0.0 and draw(stand.site.key, stand.plot) < -math.expm1(-exposure):
            stand.tallies[tree.pft].felled[class_of(tree.diameter)] += soft_mass(tree) + tree.trunk
            stand.tallies[tree.pft].felled_wood[class_of(tree.diameter)] += tree.trunk
            kill_tree(stand, number)
    for pft_index in range(stand.populations.size):
        grass = stand.populations[pft_index]
        before, kept = soft_mass(grass), math.exp(-grass.exposure[0])
        grass.leaf, grass.root = grass.leaf * kept, grass.root * kept
        grass.stock, grass.available = grass.stock * kept, grass.available * kept
        to_litter(stand.plot, stand.tallies[pft_index], before - soft_mass(grass))
        stand.tallies[pft_index].felled[0] += before - soft_mass(grass)
        for size in range(SIZES):
            grass.exposure[size] = 0.0
