"""The causes of death, and the rates of those that every scheme shares [yr-1]."""

from enum import IntEnum, auto

import numpy as np

from dgvm_engine.numerics.arrays import Floats, Record
from dgvm_engine.numerics.curves import raised, ramp
from dgvm_engine.numerics.jit import kernel


class Cause(IntEnum):
    """Why plants die. The outputs by cause follow this list."""

    background = 0
    """Baseline mortality and old age, whatever the plant's light and weather."""
    shade = auto()
    starvation = auto()
    """A reserve of carbon that has run low."""
    fast_growth = auto()
    frost = auto()
    heat = auto()
    drought = auto()
    root_competition = auto()
    climate_limit = auto()
    """A climate beyond the bioclimatic limits of the published SEIB."""
    size_limit = auto()
    treefall = auto()
    fire = auto()
    disturbance = auto()
    """The rate that the host or the config gives."""
    land_use = auto()
    """Clearing, harvest, grazing, and the cuts of forest management."""


CAUSES = len(Cause)
TROPICAL_WINTER, COOL_WINTER = 17.0, 11.0
"""The coldest months [°C] between which `cool_rooting` sets in."""


@kernel
def old_age_mortality(pft: Record, diameter: float) -> float:
    """The mortality by rot and wind of a stem of `diameter` D [cm]: 0.01 × (D/`old_diameter`)⁴."""
    return 0.01 * (diameter / pft.old_diameter) ** 4


@kernel
def smallness(pft: Record, diameter: float) -> float:
    """(D0/D)^b, the factor on death by shade for a `diameter` D [cm]. A larger stem has more reserves."""
    return (pft.shade_diameter / max(diameter, pft.shade_diameter)) ** pft.shade_size_exponent


@kernel
def shade_mortality(pft: Record, light: float, diameter: float) -> float:
    """The mortality of a plant that has a share of the `light` of the open: rate × (1 − light)^a (D0/D)^b."""
    darkness = raised(1.0 - min(light, 1.0), pft.shade_light_exponent)
    return pft.shade_mortality * darkness * smallness(pft, diameter)


@kernel
def fast_growth_mortality(pft: Record, assimilate: float) -> float:
    """The mortality of a PFT that usually has so much `assimilate` [kg m-2 yr-1].

    Forests that grow faster also turn over faster, so their carbon rises less than their production.
    """
    return pft.growth_mortality * max(assimilate - pft.easy_assimilate, 0.0)


@kernel
def root_crowding(traits: Record, ecology: Record, cell: Record, tree_cover: float) -> float:
    """The ground that the trees' roots need, over that which there is. The drier it is, the more each needs.

    So rain sets an upper bound on tree cover, as it does in savannas (Sankaran et al. 2005). Shrubs draw on
    the same water as the trees, and so leave the gaps of a dry woodland to grass. Trees stand closer where
    winters are cool, since rain then soaks past the grass.
    """
    cool = traits.is_tree * ramp(-cell.coldest, -TROPICAL_WINTER, TROPICAL_WINTER - COOL_WINTER)
    closing = traits.closing_deficit * ecology.cool_rooting**cool
    spread = (cell.usual_deficit / closing) ** ecology.rooting_power
    return tree_cover * spread * (not traits.is_grass)


@kernel
def drought_mortality(traits: Record, water_stress: float) -> float:
    """That of a plant of `drought_height`, where drought took so much of the last year's photosynthesis."""
    return traits.drought_mortality * ramp(
        water_stress, traits.tolerated_stress, 1.0 - traits.tolerated_stress
    )


def exposed_to_drought(heights: Floats, ecology: Record) -> Floats:
    """The factor on that for plants of other `heights` [m]. Water has farther to rise in a tall stem."""
    return np.ascontiguousarray((heights / ecology["drought_height"]) ** ecology["height_power"])


@kernel
def climate_mortality(traits: Record, ecology: Record, cell: Record, crowding: float, rates: Floats) -> None:
    """Fill in the `rates`, by cause, at which the climate kills a PFT's plants of every size."""
    frost = ramp(-cell.coldest, -traits.coldest_winter, ecology.limit_width) * (cell.months >= 12)
    harsh = ramp(-cell.coldest, -ecology.mild_winter, ecology.harsh_range) * (cell.months >= 12)
    rates[Cause.frost.value] = (
        ecology.frost_mortality * frost + ecology.winter_mortality * harsh * traits.is_tree
    )
    overlap = ramp(crowding, 1.0, ecology.root_overlap)
    rates[Cause.root_competition.value] = ecology.crowding_mortality * overlap
