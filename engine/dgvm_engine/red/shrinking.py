"""How RED's plants pay a deficit of carbon that is beyond the limit: they move down the mass classes."""

from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Cells, Lanes, anywhere, maximum, minimum, spread, where
from dgvm_engine.red.traits import Traits


@kernel
def shrink(traits: Traits, stems: Floats, pft: int, cells: Cells, owed: Lanes) -> Lanes:
    """Pay `owed` [kg m-2] by moving an equal share of every class down one; class 0 loses the plants.

    Returns what could not be paid because no plant is left.
    """
    classes = traits.pft[pft].classes
    for _ in range(classes):
        available = spread(0.0)
        for size in range(classes):
            available += stems[pft, size, cells] * traits.plant[pft, size].mass_step
        share = where(owed > 0.0, minimum(owed / available, 1.0), 0.0)
        from_above = spread(0.0)
        for size in range(classes - 1, -1, -1):
            count = stems[pft, size, cells]
            moved = count * share
            stems[pft, size, cells] = count - moved + from_above
            from_above = moved
        owed = maximum(owed - available, 0.0)
        if not anywhere(owed > 0.0):
            break
    return owed
