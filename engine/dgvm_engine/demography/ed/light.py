"""Light among finite crowns, which are set side by side on a patch from the tallest down.

So the first to fill it are seen from above, as in the perfect plasticity of Strigul et al. (2008). Light
comes from all the sky, and falls by Beer's law with the shade of the taller crowns.
"""

import math

from dgvm_engine.demography.ed.allometry import full_lai
from dgvm_engine.demography.ed.state import Setup, Stand, cohorts_on
from dgvm_engine.demography.layers import LAYERS, layer_of
from dgvm_engine.numerics.arrays import Floats, Record
from dgvm_engine.numerics.jit import kernel, routine


@kernel
def crown_cover(cohort: Record, pft: Record) -> float:
    """A cohort's summed crown area, over the area of its patch. A crown stops growing with the height."""
    return cohort.density * pft.crown_scale * min(cohort.diameter, pft.mature_diameter) ** pft.crown_exponent


@routine
def open_ground(setup: Setup, stand: Stand, place: int) -> tuple[float, float]:
    """The share of a patch that is under no tree, and that which is under no plant."""
    trees = plants = 0.0
    for cohort in cohorts_on(stand, place):
        cover = crown_cover(cohort, setup.pfts[cohort.pft])
        trees, plants = trees + cover * setup.pfts[cohort.pft].is_tree, plants + cover
    return max(1.0 - trees, 0.0), max(1.0 - plants, 0.0)


@routine
def room_for_tillers(setup: Setup, stand: Stand, place: int) -> float:
    """The share of grass's new tillers that find room on a patch: all of them until the sward has closed."""
    sward = 0.0
    for cohort in cohorts_on(stand, place):
        sward += crown_cover(cohort, setup.pfts[cohort.pft]) * (not setup.pfts[cohort.pft].is_tree)
    densest = setup.stand_parameters[0].densest_sward
    return min(max((densest - sward) / (densest - 1.0), 0.0), 1.0)


@kernel
def opacity(setup: Setup, cohort: Record) -> float:
    """The share of the light on a cohort's crowns that their leaves catch: 1 − exp(−k LAI)."""
    pft = setup.pfts[cohort.pft]
    extinction = setup.leaves[0].light_extinction * setup.stand_parameters[0].leaf_clumping
    return -math.expm1(-extinction * full_lai(cohort, pft) / crown_cover(cohort, pft))


@routine
def stack_crowns(setup: Setup, stand: Stand, place: int) -> None:
    """Fill in the `stand.layers` of a patch. The crowns of one layer share its sky and its light alike."""
    for layer in stand.layers:
        layer.cover = layer.shade = layer.seen = layer.light = 0.0
    for cohort in cohorts_on(stand, place):
        cover, (lower, upper_share) = crown_cover(cohort, setup.pfts[cohort.pft]), layer_of(cohort.height)
        shade = cover * opacity(setup, cohort)
        for k, share in ((lower, 1.0 - upper_share), (lower + 1, upper_share)):
            stand.layers[k].cover += share * cover
            stand.layers[k].shade += share * shade
    light, sky = 1.0, 1.0
    for k in range(LAYERS - 1, -1, -1):
        layer = stand.layers[k]
        if layer.cover > 0.0:
            caught = -math.expm1(-layer.shade)
            layer.seen, layer.light = min(sky / layer.cover, 1.0), light * caught / max(layer.shade, 1e-300)
            light, sky = light * (1.0 - caught), max(sky - layer.cover, 0.0)


@kernel
def sky_and_light(stand: Stand, cohort: Record) -> tuple[float, float]:
    """After `stack_crowns`: the share of a cohort's crowns that is seen from above, and their mean light."""
    k, share = layer_of(cohort.height)
    lower, upper = stand.layers[k], stand.layers[k + 1]
    return (1.0 - share) * lower.seen + share * upper.seen, (1.0 - share) * lower.light + share * upper.light


@routine
def share_light(setup: Setup, stand: Stand, place: int) -> None:
    """Put the light that each plant catches in its `gain`, and that in the open in its `sunlit_gain`."""
    stack_crowns(setup, stand, place)
    for cohort in cohorts_on(stand, place):
        cohort.sunlit_gain = (
            opacity(setup, cohort) * crown_cover(cohort, setup.pfts[cohort.pft]) / cohort.density
        )
        cohort.gain = cohort.sunlit_gain * sky_and_light(stand, cohort)[1]


@routine
def catch_light(setup: Setup, stand: Stand, caught: Floats) -> None:
    """Take every patch through `share_light`, and fill in what each PFT has `caught` in all."""
    for pft_index in range(caught.size):
        caught[pft_index] = 0.0
    for place in range(stand.cell.patches):
        share_light(setup, stand, place)
        for cohort in cohorts_on(stand, place):
            caught[cohort.pft] += stand.patches[place].area * cohort.density * cohort.gain


@routine
def count_leaf_area(setup: Setup, stand: Stand) -> None:
    """Bring each PFT's leaf area at full leaf up to date."""
    for population in stand.populations:
        population.leaf_area = 0.0
    for place in range(stand.cell.patches):
        for cohort in cohorts_on(stand, place):
            lai = full_lai(cohort, setup.pfts[cohort.pft])
            stand.populations[cohort.pft].leaf_area += lai * stand.patches[place].area
