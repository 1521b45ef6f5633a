"""The parameters of one PFT, and those of the leaf, the stand, the soil, fire and land use."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

from dgvm_engine.host.life_history import LifeHistory
from dgvm_engine.parameters import parameter

_ED, _ED2, _HURTT = "GlobalED", "ED2", "Hurtt et al. 2002"


class Shedding(IntEnum):
    """What makes a PFT drop its leaves."""

    none = 0
    cold = 1
    drought = 2


@dataclass(frozen=True)
class Pft(LifeHistory):
    """One PFT. In the allometry, D is the diameter in cm."""

    name: str
    group: Literal["tree", "grass"]
    shedding: str
    is_c4: bool

    mature_diameter: float = parameter(
        "cm", 0.1, 500, "Stem diameter at which height and leaf mass stop growing", _ED
    )
    height_scale: float = parameter("m", 0.1, 20, "Height at a stem diameter of 1 cm", _ED)
    height_exponent: float = parameter(
        "1", 0.1, 2, "Exponent of stem diameter in the allometry of height", _ED
    )
    leaf_scale: float = parameter("kg", 1e-4, 1, "Leaf carbon at a stem diameter of 1 cm", _ED)
    leaf_exponent: float = parameter(
        "1", 1, 3, "Exponent of stem diameter in the allometry of leaf carbon", _ED
    )
    crown_scale: float = parameter("m2", 0.01, 10, "Crown area at a stem diameter of 1 cm", "by trial")
    crown_exponent: float = parameter(
        "1", 0.5, 2.5, "Exponent of stem diameter in the allometry of crown area", "Farrior et al. 2016"
    )
    least_leaf: float = parameter("kg", 0, 1, "Constant added to a plant's leaf carbon at every size", _ED)
    wood_scale: float = parameter("kg", 1e-3, 1, "Structural carbon at a stem diameter of 1 cm", _ED)
    wood_exponent: float = parameter(
        "1", 1, 4, "Exponent of stem diameter in the allometry of structural carbon", _ED
    )
    mature_wood_exponent: float = parameter(
        "1", 1, 4, "Exponent of stem diameter in structural carbon, beyond mature_diameter", _ED
    )
    specific_leaf_area: float = parameter(
        "m2 kg-1", 1, 100, "Specific leaf area, per unit of leaf carbon", _ED
    )
    root_per_leaf: float = parameter("1", 0.1, 10, "q, ratio of fine-root carbon to leaf carbon", _ED)
    active_cn: float = parameter("1", 5, 150, "C:N of living tissue and seed", _ED)

    carboxylation: float = parameter(
        "umol m-2 s-1", 0, 200, "Vm0, maximum rate of carboxylation at 15 °C", _ED2
    )
    quantum_yield: float = parameter("mol mol-1", 0, 0.125, "CO2 fixed per quantum absorbed", _ED)
    leaf_respiration: float = parameter(
        "1", 0, 0.2, "Ratio of leaf dark respiration to carboxylation capacity", _ED
    )
    cold_limit: float = parameter(
        "degC", -20, 30, "Low temperature at which carboxylation capacity is cut by half", _ED
    )
    heat_limit: float = parameter(
        "degC", 25, 70, "High temperature at which carboxylation capacity is cut by half", _ED
    )
    stomatal_slope: float = parameter("1", 1, 30, "M, slope of stomatal conductance on photosynthesis", _ED)
    water_access: float = parameter(
        "m2 kg-1 yr-1", 0, 1e4, "KW, water supply per unit of fine-root carbon and of soil water", _ED
    )
    deep_roots: float = parameter(
        "1", 0, 1, "Access of roots to the second soil layer, from none (0) to full (1)", "ours"
    )
    shedding_wetness: float = parameter(
        "1", 0, 1, "Soil water status below which drought-deciduous leaves are shed", "ours"
    )
    growth_respiration: float = parameter(
        "1", 0, 0.9, "Growth respiration, as a share of net carbon gain", _ED
    )
    root_respiration: float = parameter("yr-1", 0, 3, "Respiration of fine roots at 15 °C", _ED)
    leaf_turnover: float = parameter("yr-1", 0, 8, "Turnover of leaves, besides shedding", _ED)
    root_turnover: float = parameter("yr-1", 0, 8, "Turnover of fine roots", _ED)

    baseline_mortality: float = parameter(
        "yr-1", 0, 5, "Mortality whatever the carbon balance, m1 (ρref − ρ) + µx for wood density ρ", _ED
    )
    southern_mortality: float = parameter("yr-1", 0, 5, "Extra baseline mortality south of the tropics", _ED)
    treefall_survival: float = parameter(
        "1", 0, 1, "Share of plants below treefall_height that survive a gap", _ED2
    )
    seed_share: float = parameter("1", 0, 1, "Share of growth put into seed; a mature grass puts in all", _ED)
    dispersal: float = parameter(
        "1", 0, 1, "Share of seed that is spread over all patches of the same land use", _ED
    )
    seedling_height: float = parameter("m", 0.05, 5, "Height of a recruit", _ED)
    seedling_density: float = parameter(
        "m-2", 0, 100, "Density of the seedlings planted on bare and newly converted land", _ED
    )
    seed_rain: float = parameter("m-2 yr-1", 0, 100, "Seedlings that arrive from outside the site", "ours")
    lowest_latitude: float = parameter(
        "degrees", 0, 90, "Lowest latitude, north or south, at which the PFT recruits", _ED
    )
    highest_latitude: float = parameter(
        "degrees", 0, 90, "Highest latitude, north or south, at which the PFT recruits", _ED
    )

    deficit_limit: float = parameter(
        "1", 0, 0.9, "Under a host: largest carbon deficit carried, as a share of biomass", "ours"
    )
    carbon_use_efficiency: float = parameter(
        "1", 0.05, 1, "Under a host: ratio of NPP to GPP, used to derive stomatal conductance", "ours"
    )
    host_shade_exponent: float = parameter(
        "1", 0.05, 5, "Under a host: exponent of relative light in a cohort's carbon balance", "ours"
    )


@dataclass(frozen=True)
class Leaves:
    """What the leaves of all PFTs share. An activation is an energy over the gas constant."""

    quanta: float = parameter(
        "umol J-1", 0.1, 5, "Photons that a top leaf absorbs, per joule of short-wave radiation", _ED
    )
    light_extinction: float = parameter("1", 0.05, 2, "Light extinction coefficient, per unit of LAI", _ED)
    daily_range: float = parameter(
        "K", 0, 30, "Daily range of air temperature, from midnight to noon", "ours"
    )
    enzyme_activation: float = parameter(
        "K", 0, 2e4, "Activation energy, over the gas constant, of carboxylation and root respiration", _ED
    )
    cutoff_steepness: float = parameter(
        "K-1", 0.01, 5, "Steepness of the fall in carboxylation beyond cold_limit and heat_limit", _ED
    )
    compensation: float = parameter("umol mol-1", 0, 50, "Γ, the CO2 compensation point at 15 °C", _ED)
    compensation_activation: float = parameter(
        "K", 0, 1e4, "Activation energy, over the gas constant, of the CO2 compensation point", _ED
    )
    co2_half: float = parameter(
        "umol mol-1", 1, 1e3, "Kc, Michaelis constant of Rubisco for CO2 at 15 °C", _ED
    )
    co2_activation: float = parameter(
        "K", 0, 2e4, "Activation energy, over the gas constant, of the Michaelis constant for CO2", _ED
    )
    oxygen_half: float = parameter(
        "mol mol-1", 0.01, 1, "Ko, Michaelis constant of Rubisco for O2 at 15 °C", _ED
    )
    oxygen_activation: float = parameter(
        "K", 0, 2e4, "Activation energy, over the gas constant, of the Michaelis constant for O2", _ED
    )
    c4_co2_response: float = parameter(
        "mol umol-1",
        1e-3,
        1,
        "Initial slope of C4 photosynthesis on CO2, per unit of carboxylation capacity",
        _ED,
    )
    stomatal_minimum: float = parameter("mol m-2 s-1", 1e-4, 1, "Conductance of shut stomata", _ED)
    stomatal_deficit_scale: float = parameter(
        "mol mol-1", 1e-3, 1, "Vapour pressure deficit that halves stomatal opening", _ED
    )


@dataclass(frozen=True)
class StandParameters:
    """What holds for all PFTs of a stand."""

    sapwood_supply: float = parameter(
        "m3 kg-1", 10, 1e6, "Leaf area × height that a unit of sapwood carbon supports", _ED
    )
    above_ground: float = parameter("1", 0, 1, "Share of the stem that is above ground", _ED)
    leaf_off_temperature: float = parameter(
        "degC", -10, 30, "30-day mean temperature below which cold-deciduous leaves are shed", _HURTT
    )
    cold_margin: float = parameter(
        "K", 0, 10, "Margin by which leaf_off_temperature must be passed, either way", "ours"
    )
    drought_margin: float = parameter(
        "1", 0, 0.9, "Relative margin by which shedding_wetness must be passed", "ours"
    )
    leaf_retention: float = parameter(
        "1", 0, 1, "Share of the carbon of shed leaves that the plant keeps", _ED
    )
    seed_survival: float = parameter("1", 0, 1, "Share of seed that becomes recruits", _ED)
    recruit_balance: float = parameter(
        "1", 0, 1e3, "Monthly carbon balance that a recruit starts with, over its living carbon", "ours"
    )
    starvation_mortality: float = parameter(
        "yr-1", 0, 100, "Greatest starvation mortality; half of it applies at zero carbon balance", _ED
    )
    starvation_steepness: float = parameter(
        "1", 0, 100, "m3, steepness of the fall in starvation mortality with relative carbon balance", _ED
    )
    least_cohort: float = parameter("kg m-2", 1e-15, 1e-2, "Carbon density below which a cohort dies", "ours")
    least_patch: float = parameter(
        "1", 0, 1e-2, "Share of the site below which a patch is fused with the most similar one", _ED
    )
    tropics: float = parameter("degrees", 0, 90, "Latitude at which the tropics end", _ED)
    tropical_treefall: float = parameter("yr-1", 0, 1, "Rate of treefall disturbance in the tropics", _ED)
    temperate_treefall: float = parameter(
        "yr-1", 0, 1, "Rate of treefall disturbance outside the tropics", _ED
    )
    treefall_height: float = parameter(
        "m", 0, 200, "Height above which treefall kills every plant in the gap", _ED2
    )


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
    microbe_access: float = parameter(
        "yr-1", 0, 300, "Greatest rate at which decomposers immobilise mineral nitrogen", _ED
    )
    root_access: float = parameter(
        "m2 kg-1 yr-1", 0, 1e4, "Nitrogen supply per unit of fine-root carbon and of mineral nitrogen", _ED
    )
    initial_nitrogen: float = parameter(
        "kg m-2", 0, 100, "Mineral nitrogen in the soil at a start from bare ground", _ED
    )
    deposition: float = parameter("kg m-2 mm-1", 0, 1e-3, "Nitrogen deposition per mm of rain", _ED)
    leaching: float = parameter("mm-1", 0, 1e-2, "Share of mineral nitrogen leached per mm of drainage", _ED)


@dataclass(frozen=True)
class Fire:
    """Φ = scale × fuel × (drought index / `drought_scale`)^`drought_exponent`."""

    scale: float = parameter(
        "m2 kg-1 yr-1", 0, 1e3, "kF, rate of fire per unit of fuel; 0 for no fire", _HURTT
    )
    drought_scale: float = parameter(
        "d mm yr-1", 1e3, 1e6, "Drought index at which the rate of fire is fire.scale × fuel", _HURTT
    )
    drought_exponent: float = parameter(
        "1", 1, 20, "Exponent of the drought index in the rate of fire", _HURTT
    )
    drought_years: float = parameter(
        "yr", 1, 100, "Years over which the drought index averages each month's water deficit", "ours"
    )
    most_rate: float = parameter("yr-1", 0, 10, "Greatest rate of fire", _ED)
    combustion: float = parameter("1", 0, 1, "Share of the carbon of fire-killed plants that burns", _ED)


@dataclass(frozen=True)
class Management:
    """The parameters of land use. Of the plants that it kills, what is not left as litter leaves the site."""

    clearing_litter: float = parameter("1", 0, 1, "Share of cleared plants left as litter", _ED)
    wood_litter: float = parameter("1", 0, 1, "Share of a wood harvest left as litter", _ED)
    crop_litter: float = parameter("1", 0, 1, "Share of a crop left as litter", _ED)
    pasture_litter: float = parameter(
        "1", 0, 1, "Share of what is grazed or cleared from pasture left as litter", _ED
    )
    crop_density: float = parameter(
        "m-2", 0, 1e3, "Density of the seedlings of each grass PFT sown on cropland", _ED
    )
    grazed_share: float = parameter("yr-1", 0, 1, "Share of a pasture's grass that is grazed", _ED)
    forest_carbon: float = parameter(
        "kg m-2", 0, 1e3, "Above-ground carbon of natural land beyond which pasture is cleared of trees", _ED
    )
    secondary_maturity: float = parameter("yr", 0, 200, "Age from which secondary stands are cut first", _ED2)
    plantation_rotation: float = parameter(
        "yr", 1, 1e3, "Age at which plantations are cut; over 200, never", _ED2
    )
