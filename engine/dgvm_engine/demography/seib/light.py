"""Direct light traced to every crown disk (eq. 11), and diffuse light by layer (eq. 12).

From each disk a pipe as wide as the crown runs towards the sun. How much it overlaps another crown depends
only on how many layers up it has come. So one running sum over that rise serves all the disks of two trees.
"""

import math
from typing import NamedTuple

import numpy as np

from dgvm_engine.atmosphere.noon import Sun, sun_on
from dgvm_engine.demography.seib.neighbours import Index, search, sort_trees
from dgvm_engine.demography.seib.state import DISK, Setup, Stand, Workspace
from dgvm_engine.numerics.arrays import Floats, Record, Records
from dgvm_engine.numerics.jit import kernel, natural, routine
from dgvm_engine.numerics.lanes import WIDTH, Real, lanes_at, where

LOWEST_BEAM = math.radians(3.0)
"""A lower beam is put out in any stand, and would only take longer to trace."""

_SEGMENT = tuple(
    np.polynomial.Chebyshev.interpolate(
        lambda u: (np.arccos(u) - u * np.sqrt(1 - u**2)) / (1 - u) ** 1.5, 7, domain=[0, 1]
    )
    .convert(kind=np.polynomial.Polynomial)
    .coef[::-1]
    .tolist()
)
_STEPS = np.arange(float(WIDTH))


@kernel
def segment_area(offset: Real) -> Real:
    """What a chord at `offset` from its centre cuts off a unit circle: acos u − u √(1 − u²), to 1e-8.

    A polynomial stands in for acos, so that the loop over layers runs in vector registers.
    """
    u, series = min(abs(offset), 1.0), 0.0
    for coefficient in _SEGMENT:
        series = series * u + coefficient
    smaller = series * (1.0 - u) * math.sqrt(1.0 - u)
    return where(offset >= 0.0, smaller, math.pi - smaller)


@kernel
def overlap(distance_squared: Real, radius: float, other: float) -> Real:
    """The area [m2] that two circles share, from their radii and the square of the distance between them."""
    half = 0.5 / math.sqrt(distance_squared + 1e-30)
    excess = radius**2 - other**2
    mine = segment_area((distance_squared + excess + 1e-30) * half * (1.0 / radius))
    return radius**2 * mine + other**2 * segment_area((distance_squared - excess) * half * (1.0 / other))


@kernel
def disk_opacity(tree: Record, pfts: Records) -> float:
    """The extinction coefficient EK × the leaf area in one disk of a tree's crown [m2]."""
    pft = pfts[tree.pft]
    return pft.light_extinction * tree.leaf * pft.specific_leaf_area / (tree.top - tree.bottom)


@kernel
def add_shade(
    tree: Record,
    other: Record,
    opacity: float,
    aside: float,
    sunward: float,
    run: float,
    depths: Floats,
    sums: Floats,
) -> None:
    """Add the optical depth that `other` puts in the pipe of each disk. It goes `run` [m] a layer."""
    half_chord = math.sqrt((tree.radius + other.radius) ** 2 - aside**2)
    least = max(1, other.bottom - tree.top + 1, math.ceil((sunward - half_chord) / run))
    most = min(other.top - 1 - tree.bottom, math.floor((sunward + half_chord) / run))
    count = most - least + 1
    if count <= 0:
        return
    for step in range(0, count, WIDTH):
        along = sunward - (_STEPS[lanes_at(0, WIDTH)] + (least + step)) * run
        sums[lanes_at(step + 1, step + 1 + WIDTH)] = overlap(aside**2 + along**2, tree.radius, other.radius)
    sums[0] = total = 0.0
    for step in range(1, count + 1):
        sums[natural(step)] = total = total + sums[natural(step)]
    density = opacity / (math.pi * tree.radius * other.radius) ** 2

    # The pipes of low disks pass partly under the other crown, and those of high ones partly over it.
    first, entering, last = tree.first_disk - tree.bottom, other.bottom - least, other.top - least
    low, high = max(tree.bottom, other.bottom - most), min(tree.top, last)
    whole = min(max(entering, low), high)
    leaving = max(min(last - count + 1, high), whole)
    for layer in range(low, whole):
        inside = sums[natural(min(last - layer, count))] - sums[natural(entering - layer)]
        depths[natural(first + layer)] += density * inside
    for layer in range(whole, leaving):
        depths[natural(first + layer)] += density * total
    for layer in range(leaving, high):
        depths[natural(first + layer)] += density * sums[natural(last - layer)]


class Beam(NamedTuple):
    """The direct light of one day, and the arrays that tracing it fills."""

    run: float
    """How far it goes sideways in one layer [m]."""
    northward: float
    sums: Floats
    depths: Floats
    """The optical depth above each disk."""


@kernel
def _shade(tree: Record, other: Record, pfts: Records, aside: float, sunward: float, beam: Beam) -> None:
    touching = tree.radius + other.radius
    lowest, highest = max(other.bottom - tree.top, 0) * beam.run, (other.top - tree.bottom) * beam.run
    if (
        (lowest - touching < sunward)
        & (sunward < highest + touching)
        & (abs(aside) < touching)
        & (other.leaf > 0.0)
    ):
        add_shade(tree, other, disk_opacity(other, pfts), aside, sunward, beam.run, beam.depths, beam.sums)


@routine
def meet_narrower(
    trees: Records, number: int, tallest: float, pfts: Records, index: Index, beam: Beam
) -> None:
    """Let a tree shade, and be shaded by, those with narrower crowns, of which none is above `tallest`.

    The wider of two trees looks for the other, so that a sapling searches only its own small surroundings.
    """
    tree = trees[number]
    reach = 2.0 * tree.radius
    near, end = -tree.top * beam.run - reach, max(tallest - tree.bottom, 0.0) * beam.run + reach
    while near < end:  # a plot's length at a time, to fit the index
        far = min(near + index.side, end)
        south, north = (near, far) if beam.northward > 0.0 else (-far, -near)
        for k in range(search(index, trees, tree.crown_x, tree.crown_y, reach, south, north)):
            other, sunward = trees[index.found[k]], index.north[k] * beam.northward
            if other.radius <= tree.radius:
                _shade(tree, other, pfts, index.east[k], sunward, beam)
            if other.radius < tree.radius:
                _shade(other, tree, pfts, index.east[k], -sunward, beam)
        near = far


@routine
def trace_direct(
    trees: Records, pfts: Records, sun: Sun, beam_elevation: float, index: Index, sums: Floats, light: Floats
) -> None:
    """Fill in the share of direct light that reaches each disk."""
    run = DISK / math.tan(min(max(beam_elevation * math.asin(sun.height), LOWEST_BEAM), 1.57))
    beam, tallest, slenderest, disks = Beam(run, sun.northward, sums, light), 0, 0.0, 0
    sort_trees(index, trees)
    for tree in trees:
        tallest, slenderest = max(tallest, tree.top), max(slenderest, tree.top / tree.radius)
        tree.first_disk, disks = disks, disks + tree.top - tree.bottom
    for disk in range(disks):
        light[disk] = 0.0
    for number in range(trees.size):
        meet_narrower(trees, number, min(tallest, slenderest * trees[number].radius), pfts, index, beam)
    for disk in range(disks):
        light[disk] = math.exp(-light[disk])


@routine
def spread_diffuse(trees: Records, pfts: Records, area: float, diffuse: Floats) -> None:
    """Fill in the share of diffuse light that reaches each layer, as far up as there are trees."""
    tallest = 0
    for tree in trees:
        tallest = max(tallest, tree.top)
    for layer in range(tallest + 1):
        diffuse[layer] = 0.0
    for tree in trees:  # first, how the opacity of a layer differs from that of the one above
        opacity = disk_opacity(tree, pfts) / area
        diffuse[tree.top] += opacity
        diffuse[tree.bottom] -= opacity
    in_layer, depth = diffuse[tallest], 0.0
    for layer in range(tallest - 1, -1, -1):
        change, diffuse[layer] = diffuse[layer], math.exp(-depth)
        depth += in_layer
        in_layer += change


@routine
def floor_light(setup: Setup, stand: Stand) -> float:
    """The share of the light that the trees let through."""
    depth = 0.0
    for tree in stand.trees[: stand.plot.trees]:
        depth += setup.pfts[tree.pft].light_extinction * tree.leaf * setup.pfts[tree.pft].specific_leaf_area
    return math.exp(-depth / setup.side**2)


@routine
def tree_catch(setup: Setup, stand: Stand, tree: Record, day_of_year: float, work: Workspace) -> float:
    """The leaf area in full light that would catch as much. Leaves the light of each disk in `by_layer`."""
    is_dark = sun_on(day_of_year, stand.site.latitude).height <= 0.0
    diffuse = 1.0 if is_dark else setup.stand_parameters[0].host_diffuse_share
    disks, total = tree.top - tree.bottom, 0.0
    for disk in range(disks):
        direct = stand.light[tree.first_disk + disk]
        work.by_layer[disk] = (1.0 - diffuse) * direct + diffuse * work.diffuse[tree.bottom + disk]
        total += work.by_layer[disk]
    return tree.leaf * setup.pfts[tree.pft].specific_leaf_area * total / disks


@routine
def catch_light(setup: Setup, stand: Stand, day_of_year: float, caught: Floats, work: Workspace) -> None:
    """Trace the light of a plot, and add what the trees of each PFT catch to `caught`."""
    trees, sun = stand.trees[: stand.plot.trees], sun_on(day_of_year, stand.site.latitude)
    beam = setup.stand_parameters[0].beam_elevation
    trace_direct(trees, setup.pfts, sun, beam, work.bins, work.by_layer, stand.light)
    spread_diffuse(trees, setup.pfts, setup.side**2, work.diffuse)
    for tree in trees:
        caught[tree.pft] += tree_catch(setup, stand, tree, day_of_year, work)
