"""What every plot does as a year ends, under either driver."""

from dgvm_engine.numerics.jit import routine
from dgvm_engine.seib import climate, crowns
from dgvm_engine.seib.neighbours import Index
from dgvm_engine.seib.state import PRUNED_DISKS, Setup, Stand


@routine
def age_crowns(setup: Setup, stand: Stand, index: Index) -> None:
    """Each tree grows a year older, prunes itself, and leans towards the light."""
    for tree in stand.trees[: stand.plot.trees]:
        crowns.prune(tree, setup.pfts[tree.pft])
        tree.age += 1
    crowns.move_crowns(setup, stand.trees[: stand.plot.trees], index)


@routine
def start_year(stand: Stand) -> None:
    """Clear the year's sums."""
    climate.start_year(stand.plot)
    for population in stand.populations:
        population.year_dry_months = 0
        population.year_npp = population.days_in_leaf = population.warmth_in_leaf = population.heat = 0.0
    for tree in stand.trees[: stand.plot.trees]:
        tree.year_npp = tree.year_leaf_area = tree.top_profit = 0.0
        for disk in range(PRUNED_DISKS):
            tree.low_profit[disk] = 0.0
