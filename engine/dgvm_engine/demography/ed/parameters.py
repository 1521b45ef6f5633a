"""The parameters of one PFT, and those of the leaf, the stand, the soil, fire and land use."""

from dataclasses import dataclass
from typing import Literal

from dgvm_engine.core.parameters import parameter
from dgvm_engine.plants.parameters import Ageing, LifeHistory, ShadeResponse

_ED, _ED2, _HURTT = "GlobalED", "ED2", "Hurtt et al. 2002"


@dataclass(frozen=True)
class Pft:
    """One PFT. In the allometry, D is the diameter in cm."""

    name: str
    group: Literal["tree", "grass"]

    mature_diameter: float = parameter(
        "cm", 0.1, 500, "Stem diameter at which height and leaf mass stop growing", _ED
    )
    height_scale: float = parameter("m", 0.1, 20, "Height at a stem diameter of 1 cm", _ED)
    height_exponent: float = parameter("1", 0.1, 2, "Exponent of diameter in the allometry of height", _ED)
    leaf_scale: float = parameter("kg", 1e-4, 1, "Leaf carbon at a stem diameter of 1 cm", _ED)
    leaf_exponent: float = parameter("1", 1, 3, "Exponent of diameter in the allometry of leaf carbon", _ED)
    least_leaf: float = parameter("kg", 0, 1, "Constant added to a plant's leaf carbon at every size", _ED)
    wood_scale: float = parameter("kg", 1e-3, 1, "Structural carbon at a stem diameter of 1 cm", _ED)
    wood_exponent: float = parameter(
        "1", 1, 4, "Exponent of diameter in the allometry of structural carbon", _ED
    )
    mature_wood_exponent: float = parameter(
        "1", 1, 4, "Exponent of stem diameter in structural carbon, beyond mature_diameter", _ED
    )
    specific_leaf_area: float = parameter("m2 kg-1", 1, 100, "Specific leaf area, per unit of carbon", _ED)
    root_per_leaf: float = parameter("1", 0.1, 10, "q, ratio of fine-root carbon to leaf carbon", _ED)
    active_cn: float = parameter("1", 5, 150, "C:N of living tissue and seed", _ED)

    baseline_mortality: float = parameter(
        "yr-1", 0, 5, "Mortality whatever the carbon balance, m1 (ρref − ρ) + µx for wood density ρ", _ED
    )
    treefall_survival: float = parameter(
        "1", 0, 1, "Share of plants below treefall_height that survive a gap", _ED2
    )
    seed_share: float = parameter("1", 0, 1, "Share of growth put into seed; a mature grass puts in all", _ED)
    dispersal: float = parameter("1", 0, 1, "Share of seed spread over all patches of the same land use", _ED)
    seedling_height: float = parameter("m", 0.05, 5, "Height of a recruit", _ED)
    seedling_density: float = parameter(
        "m-2", 0, 100, "Density of the seedlings planted on bare and newly converted land", _ED
    )
    seed_rain: float = parameter("m-2 yr-1", 0, 100, "Seedlings that arrive from outside the site", "ours")

    deficit_limit: float = parameter(
        "1", 0, 0.9, "Largest deficit of handed-over carbon, as a share of biomass", "ours"
    )


@dataclass(frozen=True)
class Leaves:
    """What the leaves of all PFTs share."""

    light_extinction: float = parameter("1", 0.05, 2, "Light extinction coefficient of LAI", _ED)


@dataclass(frozen=True)
class StandParameters:
    """What holds for all PFTs of a stand."""

    sapwood_supply: float = parameter(
        "m3 kg-1", 10, 1e6, "Leaf area × height that a unit of sapwood carbon supports", _ED
    )
    above_ground: float = parameter("1", 0, 1, "Share of the stem that is above ground", _ED)
    seed_survival: float = parameter("1", 0, 1, "Share of seed that becomes recruits", _ED)
    least_cohort: float = parameter("kg m-2", 1e-15, 1e-2, "Carbon density below which a cohort dies", "ours")
    least_patch: float = parameter(
        "1", 0, 1e-2, "Share of the site below which a patch is fused with the most similar one", _ED
    )
    tropics: float = parameter("degrees", 0, 90, "Latitude at which the tropics end", _ED)
    tropical_treefall: float = parameter("yr-1", 0, 1, "Rate of treefall disturbance in the tropics", _ED)
    temperate_treefall: float = parameter("yr-1", 0, 1, "Rate of treefall outside the tropics", _ED)
    treefall_height: float = parameter("m", 0, 200, "Height above which treefall kills all in the gap", _ED2)


@dataclass(frozen=True)
class Decay:
    """The parameters of the simplified Century model of soil carbon, and of nitrogen."""

    fast_rate: float = parameter("yr-1", 0, 100, "Greatest decay rate of metabolic litter", _ED)
    structural_rate: float = parameter(
        "yr-1", 0, 100, "Greatest decay rate of structural litter with no lignin", _ED
    )
    lignin_share: float = parameter("1", 0, 1, "Share of lignin in structural litter", _ED)
    slow_rate: float = parameter("yr-1", 0, 200, "Greatest decay rate of slow soil organic matter", "ED 3")
    passive_rate: float = parameter("yr-1", 0, 1, "Greatest decay rate of passive soil organic matter", _ED2)
    passive_share: float = parameter(
        "1", 0, 1, "Share of decayed soil organic matter that becomes passive", "ours"
    )
    fast_share: float = parameter("1", 0, 1, "Share of living tissue that becomes metabolic litter", _ED)
    humified: float = parameter(
        "1", 0, 1, "Share of decayed structural litter that becomes soil organic matter", _ED
    )
    wood_cn: float = parameter("1", 150, 1e3, "C:N of wood and structural litter", _ED)
    slow_cn: float = parameter("1", 1, 100, "C:N of soil organic matter", _ED)
    initial_nitrogen: float = parameter(
        "kg m-2", 0, 100, "Mineral nitrogen in the soil at a start from bare ground", _ED
    )
    deposition: float = parameter("kg m-2 mm-1", 0, 1e-3, "Nitrogen deposition per mm of rain", _ED)
    leaching: float = parameter("mm-1", 0, 1e-2, "Share of mineral nitrogen leached per mm of drainage", _ED)


@dataclass(frozen=True)
class Fire:
    """The factor on the rate of fire, and its limit."""

    combustion = 0.0
    """The share of what fire kills that burns. The land surface sets it, and a host has no fire."""

    scale: float = parameter(
        "m2 kg-1 yr-1", 0, 1e3, "Factor on the rate of fire (as published: kF, per unit of fuel)", _HURTT
    )
    most_rate: float = parameter("yr-1", 0, 10, "Greatest rate of fire", _ED)


@dataclass(frozen=True)
class Management:
    """The parameters of land use. Of the plants that it kills, what is not left as litter leaves the site."""

    clearing_litter: float = parameter("1", 0, 1, "Share of cleared plants left as litter", _ED)
    wood_litter: float = parameter("1", 0, 1, "Share of a wood harvest left as litter", _ED)
    crop_litter: float = parameter("1", 0, 1, "Share of a crop left as litter", _ED)
    pasture_litter: float = parameter(
        "1", 0, 1, "Share of what is grazed or cleared from pasture left as litter", _ED
    )
    crop_density: float = parameter("m-2", 0, 1e3, "Seedlings of each grass PFT sown on cropland", _ED)
    grazed_share: float = parameter("yr-1", 0, 1, "Share of a pasture's grass that is grazed", _ED)
    forest_carbon: float = parameter(
        "kg m-2", 0, 1e3, "Above-ground carbon of natural land beyond which pasture is cleared of trees", _ED
    )
    secondary_maturity: float = parameter("yr", 0, 200, "Age from which secondary stands are cut first", _ED2)
    plantation_rotation: float = parameter(
        "yr", 1, 1e3, "Age at which plantations are cut; over 200, never", _ED2
    )


@dataclass(frozen=True, kw_only=True)
class GlobalPft(Pft, LifeHistory, Ageing, ShadeResponse):
    """One PFT of the global set."""

    crown_scale: float = parameter("m2", 0.01, 10, "Crown area at a stem diameter of 1 cm", "by trial")
    crown_exponent: float = parameter(
        "1", 0.5, 2.5, "Exponent of diameter in the allometry of crown area", "ours"
    )


@dataclass(frozen=True)
class GlobalStand(StandParameters):
    """What holds for all PFTs of a stand in the global set."""

    leaf_clumping: float = parameter(
        "1", 0.05, 1, "Factor on light_extinction in the shade that crowns cast on each other", "by trial"
    )
    densest_sward: float = parameter(
        "1", 1.01, 10, "Crown cover of grass on a patch at which no new tiller finds room", "ours"
    )
