"""The root zone: how wet it is, and from which layers transpiration is taken."""

import numpy as np

from dgvm_engine.numerics.arrays import Floats, Record, Records
from dgvm_engine.numerics.jit import equation, kernel, routine
from dgvm_engine.numerics.lanes import Real, anywhere, lane_ratio, spread, where
from dgvm_engine.soil.water import DEPTHS, SLICE, available_water

TOPS = (0.0, DEPTHS[0], DEPTHS[0] + DEPTHS[1])
"""The depth at which each layer of soil starts [mm]."""


@equation
def rooting_depth(needed: Real, given: Real, available: Real, shallowest: Real, deepest: Real) -> Real:
    """The depth [m] that holds a capacity [mm] in a soil with so much `available` water [m3 m-3].

    The capacity is that which is `given` for the place or, where that is NaN, that which has been `needed`.
    """
    own = np.maximum(needed / (1000.0 * available), shallowest)
    return np.minimum(where(np.isnan(given), own, given / (1000.0 * available)), deepest)


@routine
def reachable_in_profile(water: Floats, layer: int, soil: Record, root_depth: Real) -> Real:
    """The available water [mm] that a host has above the `root_depth` in a layer, less any since taken."""
    found = water[layer] - min(soil.host_moisture[layer], soil.saturation) * DEPTHS[layer]
    for k in range(int(TOPS[layer] / SLICE), int((TOPS[layer] + DEPTHS[layer]) / SLICE)):
        content = min(soil.host_profile[k], soil.saturation) - soil.wilting_point
        reached = min(1000.0 * root_depth - k * SLICE, SLICE)
        found += where(reached > 0.0, reached * max(content, 0.0), 0.0)
    return max(found, 0.0)


@kernel
def reachable_water(water: Floats, layer: int, soil: Record, root_depth: Real) -> Real:
    """The available water [mm] in the part of a layer that lies within a root zone so many m deep.

    The part beneath the roots is taken to be the last to dry, and so to be at field capacity, unless a host
    says where in the layer the water is.
    """
    beneath = min(max(TOPS[layer] + DEPTHS[layer] - 1000.0 * root_depth, 0.0), DEPTHS[layer])
    found = max(
        available_water(water, layer, soil) - beneath * (soil.field_capacity - soil.wilting_point), 0.0
    )
    has_profile = ~np.isnan(soil.host_profile[int(TOPS[layer] / SLICE)])
    if anywhere(has_profile):
        found = where(has_profile, reachable_in_profile(water, layer, soil, root_depth), found)
    return where(beneath < DEPTHS[layer], found, 0.0)


@kernel
def reachable_by_layer(water: Floats, soil: Record, root_depth: Real) -> tuple[Real, Real, Real]:
    """The `reachable_water` of each layer, from the top."""
    top, middle = reachable_water(water, 0, soil, root_depth), reachable_water(water, 1, soil, root_depth)
    return top, middle, reachable_water(water, 2, soil, root_depth)


@kernel
def water_stress(water: Floats, soil: Record, root_depth: Real, threshold: float) -> Real:
    """The share of photosynthesis that soil water allows: 0 at wilting, and 1 from a `threshold` of wetness.

    Wetness is the available water over that at field capacity: of the whole root zone or, if that is wetter,
    of the top layer, so that a shower on dry ground is felt.
    """
    top, middle, bottom = reachable_by_layer(water, soil, root_depth)
    content = max((top + middle + bottom) / (1000.0 * root_depth), top * (1.0 / DEPTHS[0]))
    return min(content / (threshold * (soil.field_capacity - soil.wilting_point)), 1.0)


@kernel
def take_up(water: Floats, soil: Record, root_depth: Real, demand: Real) -> Real:
    """Take water [mm] from each layer in proportion to what the roots reach of it. Returns what they got."""
    reached = reachable_by_layer(water, soil, root_depth)
    available = reached[0] + reached[1] + reached[2]
    taken = min(demand, available)
    for layer in range(len(DEPTHS)):
        water[layer] -= lane_ratio(taken, available) * reached[layer]
    return taken


@kernel
def transpire(water: Floats, soil: Record, foliage: Records, demand: Real) -> Real:
    """Share a canopy's `demand` [mm] among its PFTs by conductance, and return what their roots find."""
    conductance = taken = spread(0.0)
    for leaves in foliage:
        conductance += leaves.conductance
    for_each = lane_ratio(demand, conductance)
    for leaves in foliage:
        if anywhere(for_each * leaves.conductance > 0.0):
            taken += take_up(water, soil, leaves.root_depth, for_each * leaves.conductance)
    return taken
