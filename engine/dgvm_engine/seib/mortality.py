"""Death by poor growth (eq. 37), heat (eq. 38), climate, size and the host's disturbance."""

import math

from dgvm_engine.arrays import Record
from dgvm_engine.jit import kernel, routine
from dgvm_engine.randomness import draw
from dgvm_engine.seib.climate import survivable
from dgvm_engine.seib.state import Setup, Stand
from dgvm_engine.seib.tissues import soft_mass, to_litter
from dgvm_engine.sizes import SIZES, class_of

LETHAL_HEAT = 300.0
"""[K d]"""


@kernel
def background_mortality(kind: Record, npp: float, leaf_area: float) -> float:
    """Eq. 37, with NPP in kg for each m² of leaf."""
    vigour = max(npp, 0.0) / (1000.0 * leaf_area) if leaf_area > 0.0 else 0.0
    return kind.baseline_mortality / kind.vigour_effect ** min(vigour, 100.0)


@routine
def fell(stand: Stand, number: int) -> None:
    """Turn a tree into litter. The last tree takes its place in the list."""
    tree = stand.trees[number]
    to_litter(stand.plot, stand.tallies[tree.pft], soft_mass(tree) + tree.trunk)
    stand.plot.trees -= 1
    stand.trees[number] = stand.trees[stand.plot.trees]


@routine
def let_die(setup: Setup, stand: Stand) -> None:
    """The yearly deaths. A tree in its first year is spared."""
    plot, rules = stand.plot, setup.rules[0]
    for number in range(plot.trees - 1, -1, -1):
        tree = stand.trees[number]
        kind = setup.kinds[tree.pft]
        risk = background_mortality(kind, tree.year_npp, tree.year_leaf_area / plot.year_days)
        risk += stand.populations[tree.pft].heat / LETHAL_HEAT
        risk += (
            tree.year_npp <= rules.least_npp
            or tree.diameter > rules.max_diameter
            or not survivable(kind, stand.populations[tree.pft], plot)
        )
        if tree.age > 0 and draw(stand.site.key, plot) < risk:
            fell(stand, number)


@routine
def disturb(stand: Stand) -> None:
    """Each tree dies with the chance that its exposure gives, and grass loses that share of itself."""
    for number in range(stand.plot.trees - 1, -1, -1):
        tree = stand.trees[number]
        exposure = stand.populations[tree.pft].exposure[class_of(tree.diameter)]
        if exposure > 0.0 and draw(stand.site.key, stand.plot) < -math.expm1(-exposure):
            fell(stand, number)
    for pft in range(stand.populations.size):
        grass = stand.populations[pft]
        before, kept = soft_mass(grass), math.exp(-grass.exposure[0])
        grass.leaf, grass.root = grass.leaf * kept, grass.root * kept
        grass.stock, grass.available = grass.stock * kept, grass.available * kept
        to_litter(stand.plot, stand.tallies[pft], before - soft_mass(grass))
        for size in range(SIZES):
            grass.exposure[size] = 0.0
