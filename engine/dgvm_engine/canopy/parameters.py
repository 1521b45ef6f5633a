"""The parameters of the shared canopy: those of a PFT's leaves and roots, and those that all PFTs have."""

from dataclasses import dataclass

from dgvm_engine.canopy.stomata import StomatalTraits
from dgvm_engine.core.parameters import parameter


@dataclass(frozen=True)
class LeafTraits(StomatalTraits):
    """What the canopy must know of one PFT."""

    is_c4: bool
    quantum_efficiency: float = parameter(
        "mol mol-1", 0, 0.125, "CO2 fixed per absorbed photon at best, with no photorespiration", "fitted"
    )
    dormant_temperature: float = parameter(
        "degC", -30, 20, "Lagged air temperature at which cold hardening stops photosynthesis", "fitted"
    )
    hardening_range: float = parameter(
        "K", 1, 40, "Rise of the lagged air temperature over which photosynthesis recovers in full", "fitted"
    )
    drought_threshold: float = parameter(
        "1", 0.01, 1, "Share of the root zone's available water below which photosynthesis falls", "fitted"
    )
    deepest_roots: float = parameter("m", 0.1, 3, "Depth that roots reach if a dry season needs it", "fitted")
    canopy_albedo: float = parameter("1", 0, 1, "Albedo of a closed canopy", "ours")


@dataclass(frozen=True)
class CanopyParameters:
    """What is the same for every PFT."""

    extinction: float = parameter("1", 0.1, 1, "Extinction coefficient of diffuse light, if clumped", "ours")
    beam_extinction: float = parameter(
        "1", 0.1, 1, "Extinction coefficient of the beam from overhead: 0.5 × clumping", "ours"
    )
    scattered_share: float = parameter(
        "1", 0, 1, "Share of the intercepted beam that is scattered, and so reaches shaded leaves", "ours"
    )
    light_reflectance: float = parameter("1", 0, 0.5, "Share of intercepted PAR that is reflected", "ours")
    photons_per_joule: float = parameter(
        "umol J-1", 1.5, 2.6, "Photosynthetic photons in short-wave radiation", "ours"
    )
    transport_cost: float = parameter(
        "1", 0.01, 0.6, "c*, the cost of capacity for electron transport", "Wang et al. 2017, second-hand"
    )
    capacity_factor: float = parameter(
        "1", 0.1, 3, "Factor on the Vcmax and Jmax that co-limit in mean daytime light", "fitted"
    )
    light_acclimation: float = parameter(
        "1", 0, 1, "Exponent of mean daytime light in photosynthetic capacity; 1 for proportion", "fitted"
    )
    acclimation_days: float = parameter(
        "d", 1, 365, "Lag with which photosynthetic capacity follows daytime weather", "ours"
    )
    growth_temperature_days: float = parameter(
        "d", 1, 365, "Lag of the temperature to which leaves acclimate", "ours"
    )
    hardening_days: float = parameter("d", 1, 365, "Lag of the temperature that hardening follows", "fitted")
    least_conductance: float = parameter(
        "mol m-2 s-1", 0, 0.1, "Conductance of a leaf whose stomata are shut", "Duursma et al. 2019, low end"
    )
    drought_closure: float = parameter(
        "1", 0, 0.95, "Share by which wilting lowers the stomatal slope ξ", "fitted"
    )
    leaf_respiration: float = parameter("1", 0, 0.1, "Ratio of leaf dark respiration to Vcmax", "ours")
    shallowest_roots: float = parameter("m", 0.1, 3, "Depth that roots reach where it is never dry", "ours")
    root_margin: float = parameter(
        "1", 0.5, 10, "The root zone's water capacity over the largest recent water deficit", "by trial"
    )
    deficit_memory: float = parameter(
        "1", 0, 1, "Share of the largest past water deficit that is remembered a year later", "ours"
    )
    leaf_storage: float = parameter("mm", 0, 2, "Water that each unit of leaf area index holds", "ours")
    stem_storage: float = parameter(
        "mm m-1", 0, 1, "Water that the bark of a closed canopy holds, for each m of its height", "ours"
    )
    rain_intensity: float = parameter(
        "mm h-1", 0.1, 50, "Rate at which a day's precipitation is taken to fall", "three towers"
    )
    excess_resistance: float = parameter(
        "1", 0, 10, "kB⁻¹, the logarithm of the roughness length for momentum over that for vapour", "fitted"
    )
    reference_height: float = parameter(
        "m", 1, 100, "Reference height of the weather data, above the top of the canopy", "ours"
    )
    least_wind: float = parameter(
        "m s-1", 0.1, 5, "Least wind speed, which stands for free convection in a calm", "ours"
    )
    soil_roughness: float = parameter("m", 1e-4, 0.1, "Roughness length of bare ground and snow", "ours")
    wet_soil_conductance: float = parameter("m s-1", 0, 0.1, "Conductance of a wet soil's surface", "fitted")
    evaporable_water: float = parameter(
        "mm", 1, 100, "Water that the soil's surface loses before its evaporation stops", "fitted"
    )
    ground_heat_share: float = parameter(
        "1", 0, 1, "Share of the ground's net radiation that warms it", "Choudhury et al. 1987, second-hand"
    )
    melt_factor: float = parameter(
        "mm K-1 d-1", 0.1, 20, "Snow that melts for each degree-day above freezing", "ours"
    )
    daily_amplitude: float = parameter(
        "K m2 W-1", 0, 0.05, "Half the daily range of temperature, per mean short wave", "three towers"
    )
    warmth_lag: float = parameter("h", 0, 6, "Time from solar noon to the warmest air", "three towers")
    usual_light: float = parameter(
        "umol m-2 s-1", 10, 3000, "Mean daytime photon flux at which light_acclimation has no effect", "ours"
    )
    full_snow_cover: float = parameter("mm", 0.1, 1e3, "Snow water that hides the soil from the air", "ours")
    most_snow: float = parameter(
        "mm", 100, 1e7, "Snow water beyond which it runs off, as a glacier's", "ours"
    )
