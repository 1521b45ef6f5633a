"""A plant's size from its structural carbon, and how its living carbon is divided."""

import math

from dgvm_engine.arrays import Record
from dgvm_engine.jit import kernel, routine


@kernel
def structural_carbon(kind: Record, diameter: float) -> float:
    """Bs of a diameter."""
    young = min(diameter, kind.mature_diameter)
    return kind.wood_scale * young**kind.wood_exponent * (diameter / young) ** kind.mature_wood_exponent


@routine
def reshape(cohort: Record, kind: Record, rules: Record) -> None:
    """Bring all that follows from structural carbon up to date."""
    size = math.log(cohort.structural / kind.wood_scale) / kind.wood_exponent  # ln D
    beyond = max(size - kind.log_mature_diameter, 0.0)
    size -= beyond
    cohort.diameter = math.exp(size + beyond * kind.wood_exponent / kind.mature_wood_exponent)
    height = min(kind.height_scale * math.exp(kind.height_exponent * size), kind.mature_height)
    cohort.height = kind.mature_height if beyond > 0.0 else height  # whole cm, so that PFTs can tie
    scaled_leaf = kind.leaf_scale * math.exp(kind.leaf_exponent * size)
    full_leaf = scaled_leaf + kind.least_leaf
    sapwood_per_leaf = kind.specific_leaf_area * cohort.height / rules.sapwood_supply
    cohort.active_per_leaf = 1.0 + kind.root_per_leaf + sapwood_per_leaf
    cohort.full_active = full_leaf * cohort.active_per_leaf
    rise = cohort.active_per_leaf * kind.leaf_exponent * scaled_leaf  # dBa*/d ln D
    rise += sapwood_per_leaf * kind.height_exponent * full_leaf
    cohort.active_per_wood = 0.0 if beyond > 0.0 else rise / (kind.wood_exponent * cohort.structural)


@routine
def fill_in(cohort: Record, kind: Record, rules: Record, diameter: float, past_gain: float) -> None:
    """Make a blank cohort one of healthy plants, with a past monthly gain relative to their living carbon."""
    cohort.structural = structural_carbon(kind, diameter)
    reshape(cohort, kind, rules)
    cohort.active, cohort.nitrogen_openness = cohort.full_active, 1.0
    cohort.mortality = kind.baseline_mortality
    for month in range(12):
        cohort.balance[month] = cohort.sunlit_balance[month] = past_gain * cohort.active


@kernel
def foliage(cohort: Record) -> float:
    """The carbon of a plant's leaves or, while it has shed them, of the store that will make them."""
    return cohort.active / cohort.active_per_leaf


@kernel
def full_lai(cohort: Record, kind: Record) -> float:
    """The cohort's LAI when it is in leaf."""
    return cohort.density * foliage(cohort) * kind.specific_leaf_area


@kernel
def plant_carbon(cohort: Record) -> float:
    """All of one plant."""
    return cohort.active + cohort.structural + cohort.seed + cohort.gain


@kernel
def above_ground(cohort: Record, kind: Record, rules: Record) -> float:
    """The carbon of a plant's leaves, and of its stem above ground."""
    sapwood = cohort.active - foliage(cohort) * (1.0 + kind.root_per_leaf)
    return foliage(cohort) * (1 - cohort.leafless) + rules.above_ground * (cohort.structural + sapwood)
