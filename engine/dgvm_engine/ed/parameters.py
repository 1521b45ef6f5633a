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

    mature_diameter: float = parameter("cm", 0.1, 500, "D at which height and leaf mass stop", _ED)
    height_scale: float = parameter("m", 0.1, 20, "Height at D = 1", _ED)
    height_exponent: float = parameter("1", 0.1, 2, "Power of D in height", _ED)
    leaf_scale: float = parameter("kg", 1e-4, 1, "Leaf carbon at D = 1", _ED)
    leaf_exponent: float = parameter("1", 1, 3, "Power of D in leaf carbon", _ED)
    crown_scale: float = parameter("m2", 0.01, 10, "Crown area at D = 1", "fitted")
    crown_exponent: float = parameter("1", 0.5, 2.5, "Power of D in crown area", "Farrior et al. 2016")
    least_leaf: float = parameter("kg", 0, 1, "Leaf carbon added at every size", _ED)
    wood_scale: float = parameter("kg", 1e-3, 1, "Structural carbon at D = 1", _ED)
    wood_exponent: float = parameter("1", 1, 4, "Power of D in structural carbon", _ED)
    mature_wood_exponent: float = parameter("1", 1, 4, "Power of D in structural carbon, once mature", _ED)
    specific_leaf_area: float = parameter("m2 kg-1", 1, 100, "Leaf area per carbon", _ED)
    root_per_leaf: float = parameter("1", 0.1, 10, "q, fine roots over leaves", _ED)
    active_cn: float = parameter("1", 5, 150, "C:N of living tissue and seed", _ED)

    carboxylation: float = parameter("umol m-2 s-1", 0, 200, "Vm0, at 15 °C", _ED2)
    quantum_yield: float = parameter("mol mol-1", 0, 0.125, "CO2 fixed per quantum absorbed", _ED)
    leaf_respiration: float = parameter("1", 0, 0.2, "Dark respiration over Vm", _ED)
    cold_limit: float = parameter("degC", -20, 30, "Temperature below which Vm is cut by half", _ED)
    heat_limit: float = parameter("degC", 25, 70, "Temperature above which Vm is cut by half", _ED)
    stomatal_slope: float = parameter("1", 1, 30, "M, slope of stomatal conductance on photosynthesis", _ED)
    water_access: float = parameter("m2 kg-1 yr-1", 0, 1e4, "KW, supply per root and soil water", _ED)
    deep_roots: float = parameter("1", 0, 1, "Reach into the second soil layer", "ours")
    shedding_wetness: float = parameter("1", 0, 1, "Water status below which drought sheds leaves", "ours")
    growth_respiration: float = parameter("1", 0, 0.9, "Share of net gain that is respired", _ED)
    root_respiration: float = parameter("yr-1", 0, 3, "Respiration of fine roots at 15 °C", _ED)
    leaf_turnover: float = parameter("yr-1", 0, 8, "Turnover of leaves, besides shedding", _ED)
    root_turnover: float = parameter("yr-1", 0, 8, "Turnover of fine roots", _ED)

    baseline_mortality: float = parameter(
        "yr-1", 0, 5, "m1 (ρref − ρ) + µx, whatever its carbon balance", _ED
    )
    southern_mortality: float = parameter(
        "yr-1", 0, 5, "Further baseline mortality south of the tropics", _ED
    )
    treefall_survival: float = parameter(
        "1", 0, 1, "Share of plants below treefall_height that survive a gap", _ED2
    )
    seed_share: float = parameter("1", 0, 1, "Share of growth put into seed; all of a mature grass's", _ED)
    dispersal: float = parameter("1", 0, 1, "Share of seed spread over all patches of its land use", _ED)
    seedling_height: float = parameter("m", 0.05, 5, "Height of a recruit", _ED)
    seedling_density: float = parameter(
        "m-2", 0, 100, "Seedlings planted on bare and newly converted land", _ED
    )
    seed_rain: float = parameter("m-2 yr-1", 0, 100, "Seedlings that arrive from outside", "ours")
    lowest_latitude: float = parameter(
        "degrees", 0, 90, "Lowest latitude, north or south, at which it recruits", _ED
    )
    highest_latitude: float = parameter("degrees", 0, 90, "Highest latitude at which it recruits", _ED)

    deficit_limit: float = parameter("1", 0, 0.9, "Under a host: deficit carried, over biomass", "ours")
    carbon_use_efficiency: float = parameter(
        "1", 0.05, 1, "Under a host: NPP over GPP, for conductance", "ours"
    )
    host_shade_exponent: float = parameter(
        "1", 0.05, 5, "Under a host: vigour is light to this power", "ours"
    )


@dataclass(frozen=True)
class Leaves:
    """What the leaves of all PFTs share. An activation is an energy over the gas constant."""

    quanta: float = parameter(
        "umol J-1", 0.1, 5, "Quanta that a top leaf absorbs, per short-wave radiation", _ED
    )
    light_extinction: float = parameter("1", 0.05, 2, "Extinction of light per unit of LAI", _ED)
    daily_range: float = parameter("K", 0, 30, "Noon's temperature less midnight's", "ours")
    enzyme_activation: float = parameter("K", 0, 2e4, "Activation of Vm and of root respiration", _ED)
    cutoff_steepness: float = parameter(
        "K-1", 0.01, 5, "Steepness of Vm's fall beyond cold_limit and heat_limit", _ED
    )
    compensation: float = parameter("umol mol-1", 0, 50, "Γ, the CO2 compensation point at 15 °C", _ED)
    compensation_activation: float = parameter("K", 0, 1e4, "Activation of Γ", _ED)
    co2_half: float = parameter("umol mol-1", 1, 1e3, "Kc, Rubisco's constant for CO2 at 15 °C", _ED)
    co2_activation: float = parameter("K", 0, 2e4, "Activation of Kc", _ED)
    oxygen_half: float = parameter("mol mol-1", 0.01, 1, "Ko, Rubisco's constant for O2 at 15 °C", _ED)
    oxygen_activation: float = parameter("K", 0, 2e4, "Activation of Ko", _ED)
    c4_co2_response: float = parameter("mol umol-1", 1e-3, 1, "Slope of C4's rate on CO2, over Vm", _ED)
    stomatal_minimum: float = parameter("mol m-2 s-1", 1e-4, 1, "Conductance of shut stomata", _ED)
    stomatal_deficit_scale: float = parameter(
        "mol mol-1", 1e-3, 1, "Vapour deficit that halves stomatal opening", _ED
    )


@dataclass(frozen=True)
class StandParameters:
    """What holds for all PFTs of a stand."""

    sapwood_supply: float = parameter("m3 kg-1", 10, 1e6, "Leaf area × height per sapwood carbon", _ED)
    above_ground: float = parameter("1", 0, 1, "Share of the stem that is above ground", _ED)
    leaf_off_temperature: float = parameter(
        "degC", -10, 30, "30-day mean below which cold sheds leaves", _HURTT
    )
    cold_margin: float = parameter(
        "K", 0, 10, "Margin by which leaf_off_temperature must be passed, either way", "ours"
    )
    drought_margin: float = parameter(
        "1", 0, 0.9, "Relative margin by which shedding_wetness must be passed", "ours"
    )
    leaf_retention: float = parameter("1", 0, 1, "Share of shed leaves that the plant keeps", _ED)
    seed_survival: float = parameter("1", 0, 1, "Share of seed that becomes recruits", _ED)
    recruit_balance: float = parameter(
        "1", 0, 1e3, "A recruit's past monthly gain, over its living carbon", "ours"
    )
    starvation_mortality: float = parameter("yr-1", 0, 100, "Twice the mortality at no gain", _ED)
    starvation_steepness: float = parameter(
        "1", 0, 100, "m3, steepness of starvation against carbon balance", _ED
    )
    least_cohort: float = parameter("kg m-2", 1e-15, 1e-2, "Carbon below which a cohort dies", "ours")
    least_patch: float = parameter("1", 0, 1e-2, "Area below which a patch joins its nearest", _ED)
    tropics: float = parameter("degrees", 0, 90, "Latitude at which the tropics end", _ED)
    tropical_treefall: float = parameter("yr-1", 0, 1, "Rate at which gaps open in the tropics", _ED)
    temperate_treefall: float = parameter("yr-1", 0, 1, "Rate at which gaps open outside the tropics", _ED)
    treefall_height: float = parameter("m", 0, 200, "Height from which no plant survives in a gap", _ED2)


@dataclass(frozen=True)
class Decay:
    """The parameters of the simplified Century model of soil carbon, and of nitrogen."""

    fast_rate: float = parameter("yr-1", 0, 100, "Decay of metabolic litter, at best", _ED)
    structural_rate: float = parameter(
        "yr-1", 0, 100, "Decay of structural litter with no lignin, at best", _ED
    )
    lignin_share: float = parameter("1", 0, 1, "Share of lignin in structural litter", _ED)
    slow_rate: float = parameter("yr-1", 0, 200, "Decay of soil organic matter, at best", "ED 3")
    passive_rate: float = parameter("yr-1", 0, 1, "Decay of the passive pool, at best", _ED2)
    passive_share: float = parameter(
        "1", 0, 1, "Share of decayed soil organic matter that becomes passive", "ours"
    )
    fast_share: float = parameter("1", 0, 1, "Share of living tissue that becomes metabolic litter", _ED)
    humified: float = parameter("1", 0, 1, "Share of decayed structural litter that stays", _ED)
    wood_cn: float = parameter("1", 150, 1e3, "C:N of wood and structural litter", _ED)
    slow_cn: float = parameter("1", 1, 100, "C:N of soil organic matter", _ED)
    microbe_access: float = parameter("yr-1", 0, 300, "Rate at which decay can take mineral nitrogen", _ED)
    root_access: float = parameter("m2 kg-1 yr-1", 0, 1e4, "Supply per root and mineral nitrogen", _ED)
    initial_nitrogen: float = parameter("kg m-2", 0, 100, "Mineral nitrogen of bare ground", _ED)
    deposition: float = parameter("kg m-2 mm-1", 0, 1e-3, "Nitrogen in rain", _ED)
    leaching: float = parameter("mm-1", 0, 1e-2, "Share of mineral nitrogen lost in drainage", _ED)


@dataclass(frozen=True)
class Fire:
    """Φ = scale × fuel × (drought index / `drought_scale`)^`drought_exponent`."""

    scale: float = parameter("m2 kg-1 yr-1", 0, 1e3, "kF; 0 for no fire", _HURTT)
    drought_scale: float = parameter("d mm yr-1", 1e3, 1e6, "Drought index at which Φ is kF × fuel", _HURTT)
    drought_exponent: float = parameter("1", 1, 20, "Power of the drought index in the rate of fire", _HURTT)
    drought_years: float = parameter("yr", 1, 100, "Memory of the mean of each month's deficit", "ours")
    most_rate: float = parameter("yr-1", 0, 10, "Cap on Φ, the rate of fire", _ED)
    combustion: float = parameter("1", 0, 1, "Share of what is killed that burns", _ED)


@dataclass(frozen=True)
class Management:
    """The parameters of land use. Of the plants that it kills, what is not left as litter leaves the site."""

    clearing_litter: float = parameter("1", 0, 1, "Share of cleared plants left as litter", _ED)
    wood_litter: float = parameter("1", 0, 1, "Share of a wood harvest left as litter", _ED)
    crop_litter: float = parameter("1", 0, 1, "Share of a crop left as litter", _ED)
    pasture_litter: float = parameter(
        "1", 0, 1, "Share of what is grazed or cleared from pasture left as litter", _ED
    )
    crop_density: float = parameter("m-2", 0, 1e3, "Seedlings sown of each grass", _ED)
    grazed_share: float = parameter("yr-1", 0, 1, "Share of a pasture's grass that is grazed", _ED)
    forest_carbon: float = parameter(
        "kg m-2", 0, 1e3, "Natural AGB from which pasture is kept free of trees", _ED
    )
    secondary_maturity: float = parameter("yr", 0, 200, "Age from which secondary stands are cut first", _ED2)
    plantation_rotation: float = parameter(
        "yr", 1, 1e3, "Age at which plantations are cut; over 200, never", _ED2
    )
