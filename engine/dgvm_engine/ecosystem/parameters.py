"""The parameters of leaves and roots through the year, of where plants can live, and of fire."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dgvm_engine.land.canopy.shared import CanopySettings
from dgvm_engine.land.parameters import Land
from dgvm_engine.parameters import parameter

_LPJ = "after Sitch et al. 2003"


@dataclass(frozen=True)
class PlantTraits:
    """One PFT's. Leaf area is over the ground that its own canopy covers."""

    leaf_carbon: float = parameter("kg m-2", 0.005, 0.5, "Carbon in a m² of leaf", "Wright et al. 2004")
    leaf_lifespan: float = parameter("yr", 0.05, 20, "Life of a leaf at 25 °C, if it is not shed", "fitted")
    root_carbon: float = parameter(
        "kg m-2", 0, 0.5, "Carbon in fine roots, for each m² of leaf at full leaf", "Jackson et al. 1997"
    )
    root_lifespan: float = parameter("yr", 0.05, 20, "Life of a fine root at 25 °C", "fitted")
    foliage_share: float = parameter(
        "1", 0.05, 0.95, "Share of NPP that goes to leaves and fine roots", "fitted"
    )
    least_lai: float = parameter(
        "m2 m-2", 0.1, 10, "Least leaf area index at full leaf; with less carbon, cover falls", "fitted"
    )
    most_lai: float = parameter("m2 m-2", 0.1, 12, "Greatest leaf area index", "Asner et al. 2003")
    leaf_out_temperature: float = parameter(
        "degC", -100, 30, "Lagged air temperature below which it has no leaves", "fitted"
    )
    wilting_stress: float = parameter(
        "1", 0, 1, "Share of photosynthesis left by drought, below which leaves fall", "fitted"
    )
    coldest_winter: float = parameter("degC", -100, 40, "Coldest month below which it has no seedlings", _LPJ)
    mildest_winter: float = parameter("degC", -60, 100, "Coldest month above which it has no seedlings", _LPJ)
    coolest_summer: float = parameter(
        "degC", -100, 40, "Warmest month below which it has no seedlings", "after Collatz et al. 1998"
    )
    least_warmth: float = parameter(
        "K d", 0, 1e4, "Degree-days above 5 °C below which it has no seedlings", _LPJ
    )
    least_rest: float = parameter(
        "1", 0, 1, "Share of the year without leaves, below which it has no seedlings", "ours"
    )
    seedling_drought: float = parameter(
        "mm", 10, 1e6, "Mean water deficit at which drought leaves 1/e of its seedlings", "fitted"
    )
    closing_deficit: float = parameter(
        "mm",
        10,
        1e6,
        "Mean water deficit beyond which its roots fill the ground before its crowns do",
        "fitted",
    )
    warmth_mortality: float = parameter("yr-1", 0, 1, "Further mortality in a long, warm season", "fitted")
    tolerated_stress: float = parameter(
        "1", 0, 0.99, "Share of a year's photosynthesis that drought may take before it kills", "ours"
    )
    drought_mortality: float = parameter(
        "yr-1", 0, 20, "Mortality if drought takes all photosynthesis", "fitted"
    )
    flammability: float = parameter("1", 0, 2, "Weight of its dead leaves in the fuel", "fitted")
    escape_height: float = parameter(
        "m", 0, 50, "Height at which half the stems survive a fire; 0 if all resprout", "Higgins et al. 2000"
    )
    fire_mortality: float = parameter("1", 0, 1, "Share of the tallest plants that a fire kills", "ours")


@dataclass(frozen=True)
class Ecology:
    """What is the same for every PFT."""

    stem_respiration: float = parameter(
        "kg m-3 yr-1",
        0,
        0.1,
        "Maintenance of stems at 15 °C, for each m² of leaf at full leaf and m of height",
        "fitted",
    )
    root_respiration: float = parameter(
        "yr-1", 0, 10, "Maintenance of fine roots at 15 °C, over their carbon", "fitted"
    )
    dry_upkeep: float = parameter(
        "1",
        0,
        1,
        "Maintenance of stems and roots in soil at the wilting point, over that in moist soil",
        "fitted",
    )
    growth_respiration: float = parameter(
        "1", 0, 0.9, "Share of GPP less maintenance that is respired in growth", "Clark et al. 2011"
    )
    respiration_q10: float = parameter("1", 1, 4, "Q10 of stems and roots, from day to day", "usual")
    acclimated_q10: float = parameter(
        "1", 0.5, 4, "Q10 of stems and roots, from one growth temperature to another", "fitted"
    )
    turnover_q10: float = parameter(
        "1", 1, 4, "Q10 of the turnover of leaves and fine roots, on the growth temperature", "fitted"
    )
    dry_roots: float = parameter(
        "1", 0, 20, "Further fine roots of a tree in a dry climate, over its usual ones", "fitted"
    )
    full_aridity: float = parameter(
        "1",
        0.01,
        1,
        "Mean water deficit over a year's potential evaporation, at which it has them all",
        "ours",
    )
    cold_roots: float = parameter(
        "1", 0, 20, "Further fine roots of a tree if the growing season shrank to nothing", "fitted"
    )
    poorest_warmth: float = parameter(
        "K d", 0, 1e4, "Degree-days above 5 °C below which a tree's fine roots rise no further", "fitted"
    )
    leaf_out_range: float = parameter(
        "K", 0.1, 30, "Rise of the lagged air temperature from no leaves to full leaf", "ours"
    )
    flush_days: float = parameter("d", 1, 365, "Lag with which leaves come out", "ours")
    fall_days: float = parameter("d", 1, 365, "Lag with which leaves fall", "ours")
    limit_width: float = parameter(
        "K",
        0.1,
        20,
        "Distance inside a limit of temperature at which seedlings are no longer held back",
        "ours",
    )
    warmth_width: float = parameter(
        "1", 0.01, 5, "The same for least_warmth and least_rest, as a share of them", "ours"
    )
    frost_mortality: float = parameter(
        "yr-1", 0, 20, "Mortality where winters are limit_width colder than coldest_winter", "ours"
    )
    deficit_days: float = parameter("d", 10, 3650, "Time in which the water deficit is forgotten", "ours")
    drought_adaptation: float = parameter(
        "1",
        0,
        2,
        "Power of potential evaporation, over 1,000 mm a year, that scales seedling_drought",
        "fitted",
    )
    drought_power: float = parameter(
        "1", 0.5, 8, "Power of the water deficit in the death of seedlings", "fitted"
    )
    rooting_power: float = parameter(
        "1", 0, 4, "Power of the water deficit in the ground that a tree's roots need", "fitted"
    )
    crowding_mortality: float = parameter(
        "yr-1", 0, 5, "Mortality of trees whose roots need half as much ground again as there is", "ours"
    )
    easy_warmth: float = parameter(
        "K d",
        1,
        1e4,
        "Degree-days above 5 °C from which warmth_mortality sets in; it is full at twice that",
        "ours",
    )
    seedling_years: float = parameter(
        "yr", 0, 100, "Time for which a woody seedling stays in reach of every fire", "fitted"
    )
    grass_seeding: float = parameter(
        "yr-1", 0, 12, "Rate at which grass spends its reserve on seed and tillers", "ours"
    )
    grass_colonising: float = parameter(
        "yr-1", 0, 12, "Rise of that rate with the share of bare ground", "ours"
    )


@dataclass(frozen=True)
class Wildfire:
    """The rate of fire is `ignitions` × dryness × fuel × openness, on the ground that has regrown."""

    ignitions: float = parameter(
        "yr-1", 0, 100, "Rate of fire in dry, ample and open fuel; 0 for no fire", "fitted"
    )
    curing_deficit: float = parameter(
        "mm", 1, 500, "Potential evaporation since rain that dries the fuel wholly", "ours"
    )
    drought_onset: float = parameter("mm", 0, 2000, "Water deficit from which fire can spread", "fitted")
    drought_range: float = parameter("mm", 1, 2000, "Further deficit at which it spreads freely", "fitted")
    least_fuel: float = parameter(
        "kg m-2", 0, 2, "A year's dead leaves, as carbon, below which no fire spreads", "fitted"
    )
    fuel_range: float = parameter("kg m-2", 1e-3, 2, "Further fuel at which it spreads freely", "fitted")
    regrowth_years: float = parameter(
        "yr", 0, 100, "Time for which burned ground cannot burn again", "fitted"
    )
    closing_cover: float = parameter("1", 0.01, 1, "Tree cover that halves the rate", "Archibald et al. 2009")
    burned_fuel: float = parameter(
        "1", 0, 1, "Share of a year's dead leaves that a fire burns", "van Leeuwen et al. 2014"
    )
    burned_dead: float = parameter(
        "1", 0, 1, "Share of the plants that it kills that a fire burns", "van Leeuwen et al. 2014"
    )


class EcosystemSettings(NamedTuple):
    """What a config says of the land that a scheme's plants stand on."""

    canopy: CanopySettings
    traits: Sequence[PlantTraits]
    ecology: Ecology
    wildfire: Wildfire
    land: Land
