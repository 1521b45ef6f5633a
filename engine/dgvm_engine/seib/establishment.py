"""New trees: at most one on each m², where its crown finds room."""

from dgvm_engine.arrays import Floats, Ints, Record
from dgvm_engine.jit import kernel, routine
from dgvm_engine.randomness import draw
from dgvm_engine.seib.climate import normal, survivable
from dgvm_engine.seib.crowns import find_around, room_beside
from dgvm_engine.seib.neighbours import Index, sort_trees
from dgvm_engine.seib.parameters import Seeds
from dgvm_engine.seib.state import Setup, Stand
from dgvm_engine.seib.tissues import FLUSH_DAYS, from_litter, soft_mass
from dgvm_engine.seib.trunks import disks_in, free_height, free_radius, trunk_mass

OPEN_YEARS = 50
"""For so long after fire or bare ground, seed of every PFT arrives even where seed is local."""
WIDEST_SAPLING = 0.5
"""[m]. It keeps the saplings of one year apart."""


@kernel
def climate_allows(kind: Record, population: Record, plot: Record) -> bool:
    """Whether a tree PFT can establish. One that could not survive cannot."""
    is_cold_enough = normal(plot.coldest, plot) <= kind.max_coldest_month
    is_warm_enough = normal(plot.gdd5, plot) >= kind.min_degree_days
    is_moist_enough = population.year_dry_months <= kind.max_dry_months
    return (
        kind.is_tree
        and is_cold_enough
        and is_warm_enough
        and is_moist_enough
        and survivable(kind, population, plot)
    )


@routine
def weigh_sources(setup: Setup, stand: Stand, weights: Floats) -> None:
    """Fill in each PFT's weight in the seed rain."""
    plot = stand.plot
    is_local = setup.seeds == Seeds.local.value and plot.years_since_fire > OPEN_YEARS
    for pft in range(weights.size):
        weights[pft] = not is_local and (setup.seeds != Seeds.one.value or pft == setup.only_pft)
    for tree in stand.trees[: plot.trees * is_local]:
        weights[tree.pft] += soft_mass(tree) + tree.trunk


@routine
def plant(setup: Setup, stand: Stand, pft: int, x: float, y: float) -> None:
    """Add a sapling, which has a trunk and a stock but as yet no leaves or roots."""
    tree, kind, rules = stand.trees[stand.plot.trees], setup.kinds[pft], setup.rules[0]
    stand.plot.trees += 1
    tree.pft, tree.x, tree.y, tree.crown_x, tree.crown_y = pft, x, y, x, y
    tree.diameter, tree.height = rules.sapling_diameter, free_height(kind, rules.sapling_diameter)
    tree.radius = min(free_radius(kind, tree.diameter), WIDEST_SAPLING)
    tree.age, tree.bottom, tree.top, tree.flush_days = 0, 0, disks_in(tree.height), FLUSH_DAYS
    tree.leaf = tree.root = tree.available = tree.heartwood = 0.0
    tree.trunk, tree.stock = trunk_mass(kind, tree.diameter, tree.height), rules.sapling_stock
    from_litter(stand.plot, stand.tallies[pft], stand.tally, tree.trunk + tree.stock)


@routine
def establish(setup: Setup, stand: Stand, index: Index, weights: Floats, is_taken: Ints) -> None:
    """Sow the PFTs that the climate allows, if the year was wet enough for its warmth (Köppen)."""
    plot = stand.plot
    weigh_sources(setup, stand, weights)
    for pft in range(weights.size):
        weights[pft] *= climate_allows(setup.kinds[pft], stand.populations[pft], plot)
    if plot.year_precipitation > setup.rules[0].rain_per_degree * plot.year_temperature / plot.year_days:
        scatter(setup, stand, index, weights, is_taken)


@routine
def scatter(setup: Setup, stand: Stand, index: Index, weights: Floats, is_taken: Ints) -> None:
    """Give every free m² its yearly chance."""
    plot, side, rules, total = stand.plot, setup.side, setup.rules[0], 0.0
    for weight in weights:
        total += weight
    if total <= 0.0:
        return
    elders = stand.trees[: plot.trees]
    widest = sort_trees(index, elders)
    for mesh in range(side * side):
        is_taken[mesh] = 0
    for tree in elders:
        is_taken[int(tree.x) * side + int(tree.y)] = 1
    for mesh in range(side * side):
        chance = draw(stand.site.key, plot) * total
        for pft in range(weights.size * (1 - is_taken[mesh])):
            kind = setup.kinds[pft]
            chance -= weights[pft] * kind.establishment
            if chance < 0.0:
                x, y = mesh // side + 0.5, mesh % side + 0.5
                found = find_around(index, elders, x, y, widest + WIDEST_SAPLING)
                top = disks_in(free_height(kind, rules.sapling_diameter))
                needed = min(free_radius(kind, rules.sapling_diameter), WIDEST_SAPLING)
                if room_beside(index, elders, found, -1, 0, top, 0.0, 0.0) > needed:
                    plant(setup, stand, pft, x, y)
                break
