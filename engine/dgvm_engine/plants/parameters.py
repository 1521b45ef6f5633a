"""The parameters of life history, of leaves and roots through the year, and of where plants can live."""

from dataclasses import dataclass

from dgvm_engine.core.parameters import parameter


@dataclass(frozen=True, kw_only=True)
class LifeHistory:
    """The parameters of one PFT that all three schemes have."""

    shade_mortality: float = parameter(
        "yr-1", 0, 20, "Extra mortality of a small plant in full shade", "fitted for trees"
    )
    growth_mortality: float = parameter(
        "m2 kg-1", 0, 1, "Mortality per assimilate above easy_assimilate", "none unless you set it"
    )
    easy_assimilate: float = parameter(
        "kg m-2 yr-1", 0, 10, "Assimilate per canopy area above which fast growth adds mortality", "ForC"
    )
    seeding_assimilate: float = parameter(
        "kg m-2 yr-1", 1e-3, 5, "Assimilate per canopy area at which outside seed is in full", "ours"
    )
    memory_months: float = parameter(
        "1", 1, 1200, "Span of the mean assimilate that outside seed and growth_mortality follow", "ours"
    )
    leaf_reserve: float = parameter(
        "kg m-2", 0, 1, "Reserve of carbon for each m² of leaf at full leaf, besides deficit_limit", "ours"
    )
    hunger_mortality: float = parameter(
        "yr-1", 0, 20, "Mortality with an empty reserve, once that has not been full for a year", "ours"
    )


@dataclass(frozen=True, kw_only=True)
class Ageing:
    """What a tree loses to rot and wind."""

    branch_share: float = parameter(
        "1",
        0,
        0.9,
        "Share of assimilate that replaces the branches which living trees shed",
        "fitted, or by trial",
    )
    old_diameter: float = parameter(
        "cm", 1, 1e4, "Stem diameter at which old age adds 1% a year to mortality", "by trial"
    )


@dataclass(frozen=True, kw_only=True)
class ShadeResponse:
    """How death by shade falls with light and size."""

    shade_light_exponent: float = parameter(
        "1", 0.1, 20, "Exponent of the lacking share of light in shade mortality", "ours"
    )
    shade_size_exponent: float = parameter(
        "1", 0, 5, "Exponent by which shade mortality falls with stem diameter", "ours"
    )
    shade_diameter: float = parameter("cm", 0.1, 200, "Diameter beyond which shade mortality falls", "ours")


@dataclass(frozen=True)
class PlantTraits:
    """One PFT's. Leaf area is over the ground that its own canopy covers."""

    leaf_carbon: float = parameter("kg m-2", 0.005, 0.5, "Carbon in a m² of leaf", "ours")
    leaf_lifespan: float = parameter("yr", 0.05, 20, "Life of a leaf at 25 °C, if it is not shed", "by trial")
    root_carbon: float = parameter(
        "kg m-2", 0, 0.5, "Carbon in fine roots, for each m² of leaf at full leaf", "fitted"
    )
    root_lifespan: float = parameter("yr", 0.05, 20, "Life of a fine root at 25 °C", "by trial")
    foliage_share: float = parameter("1", 0.05, 0.95, "Share of NPP spent on leaves and fine roots", "fitted")
    least_lai: float = parameter(
        "m2 m-2", 0.1, 10, "Least leaf area index at full leaf; with less carbon, cover falls", "fitted"
    )
    most_lai: float = parameter("m2 m-2", 0.1, 12, "Greatest leaf area index", "ours")
    leaf_out_temperature: float = parameter(
        "degC", -100, 30, "Lagged air temperature below which the PFT has no leaves", "by trial"
    )
    unchilled_warmth: float = parameter(
        "K", 0, 30, "Rise in the temperature at which leaves come out after a winter with no chill", "ours"
    )
    shortest_day: float = parameter("h", 0, 24, "Length of day below which the PFT has no leaves", "ours")
    wilting_stress: float = parameter(
        "1", 0, 1, "Drought factor on photosynthesis (1 for no stress) below which leaves fall", "fitted"
    )
    coldest_winter: float = parameter(
        "degC", -100, 40, "Coldest-month temperature below which no seedlings establish", "ours"
    )
    mildest_winter: float = parameter(
        "degC", -60, 100, "Coldest-month temperature above which no seedlings establish", "ours"
    )
    coolest_summer: float = parameter(
        "degC", -100, 40, "Warmest month below which no seedlings establish", "fitted for conifers; else ours"
    )
    least_warmth: float = parameter(
        "K d", 0, 1e4, "Growing degree-days above 5 °C below which no seedlings establish", "ours"
    )
    least_rest: float = parameter(
        "1", 0, 1, "Leafless share of the year below which no seedlings establish", "ours"
    )
    seedling_drought: float = parameter(
        "mm", 10, 1e6, "Mean water deficit at which 1/e of seedlings survive drought", "fitted"
    )
    closing_deficit: float = parameter(
        "mm", 10, 1e6, "Mean water deficit at which tree roots close before their crowns", "fitted"
    )
    shade_yield: float = parameter(
        "1", 0, 0.99, "Production of a crown just beneath the canopy, over that of one in it", "ours"
    )
    tolerated_stress: float = parameter(
        "1", 0, 0.99, "Share of a year's photosynthesis that drought may take before it kills", "ours"
    )
    drought_mortality: float = parameter(
        "yr-1", 0, 20, "Mortality at drought_height if drought takes all photosynthesis", "by trial"
    )
    flammability: float = parameter("1", 0, 2, "Weight of the PFT's dead leaves in the fuel load", "fitted")
    escape_height: float = parameter(
        "m", 0, 50, "Height at which half the stems survive a fire; 0 if all resprout", "ours"
    )
    fire_mortality: float = parameter("1", 0, 1, "Share of the tallest plants that a fire kills", "ours")


@dataclass(frozen=True)
class Ecology:
    """What is the same for every PFT."""

    stem_respiration: float = parameter(
        "kg m-3 yr-1", 0, 0.1, "Stem upkeep at 15 °C, per m² of full leaf and m of height", "fitted"
    )
    root_respiration: float = parameter(
        "yr-1", 0, 10, "Maintenance respiration of fine roots at 15 °C, per unit of their carbon", "fitted"
    )
    dry_upkeep: float = parameter(
        "1", 0, 1, "Upkeep of stems and roots at the wilting point, over that in moist soil", "fitted"
    )
    growth_respiration: float = parameter(
        "1", 0, 0.9, "Growth respiration, as a share of GPP less maintenance respiration", "ours"
    )
    respiration_q10: float = parameter("1", 1, 4, "Day-to-day Q10 of stem and root respiration", "ours")
    acclimated_q10: float = parameter(
        "1", 0.5, 4, "Q10 of stem and root respiration, once acclimated to the growth temperature", "fitted"
    )
    turnover_q10: float = parameter(
        "1", 1, 4, "Q10 of the turnover of leaves and fine roots, on the growth temperature", "by trial"
    )
    dry_roots: float = parameter(
        "1", 0, 20, "Relative increase in a tree's fine roots in a fully arid climate", "fitted"
    )
    dry_spread: float = parameter(
        "1",
        0,
        5,
        "Relative increase in the ground that a lone tree takes, in a fully arid climate",
        "fitted",
    )
    full_aridity: float = parameter(
        "1", 0.01, 1, "Water deficit over potential evaporation at which a climate is fully arid", "ours"
    )
    nutrient_supply: float = parameter(
        "kg m-2 yr-1",
        0.01,
        1e3,
        "NPP at which nutrients cost as much carbon again, at 2,000 degree-days",
        "fitted",
    )
    supply_power: float = parameter(
        "1", 0, 2, "Exponent of degree-days above 5 °C in nutrient_supply", "fitted"
    )
    nutrient_steepness: float = parameter("1", 1, 10, "Exponent of NPP over its supply in their cost", "ours")
    drought_height: float = parameter("m", 1, 100, "Height of a plant that has drought_mortality", "ours")
    height_power: float = parameter("1", 0, 5, "Exponent of a plant's height in mortality by drought", "ours")
    chilling_days: float = parameter(
        "d", 1, 365, "Days under 5 °C that leave 1/e of unchilled_warmth", "ours"
    )
    chill_memory: float = parameter("d", 1, 365, "Time scale on which days of chill are forgotten", "ours")
    day_range: float = parameter(
        "h", 0.01, 12, "Rise in the length of day from no leaves to full leaf", "ours"
    )
    leaf_out_range: float = parameter(
        "K", 0.1, 30, "Rise of the lagged air temperature from no leaves to full leaf", "ours"
    )
    flush_days: float = parameter("d", 1, 365, "Lag with which leaves come out", "ours")
    fall_days: float = parameter("d", 1, 365, "Lag with which leaves fall", "ours")
    limit_width: float = parameter(
        "K", 0.1, 20, "Range inside a bioclimatic limit over which establishment rises to full", "ours"
    )
    warmth_width: float = parameter(
        "1", 0.01, 5, "Relative rise past least_warmth and least_rest to full establishment", "ours"
    )
    frost_mortality: float = parameter(
        "yr-1", 0, 20, "Mortality where winters are limit_width colder than coldest_winter", "ours"
    )
    winter_mortality: float = parameter(
        "yr-1", 0, 1, "Mortality of trees by snow, ice and frost in the harshest winters", "fitted"
    )
    mild_winter: float = parameter(
        "degC", -60, 30, "Coldest month below which winter_mortality sets in", "ours"
    )
    harsh_range: float = parameter("K", 0.1, 60, "Fall below mild_winter at which that is in full", "ours")
    deficit_days: float = parameter("d", 10, 3650, "Time scale on which the water deficit decays", "ours")
    drought_adaptation: float = parameter(
        "1", 0, 2, "Exponent of potential evaporation (per 1,000 mm) in seedling_drought", "fitted"
    )
    drought_power: float = parameter(
        "1", 0.5, 8, "Exponent of the water deficit in the drought mortality of seedlings", "fitted"
    )
    rooting_power: float = parameter(
        "1", 0, 4, "Exponent of the water deficit in the ground area that a tree's roots need", "fitted"
    )
    cool_rooting: float = parameter(
        "1", 1, 10, "Factor on a tree's closing_deficit where the coldest month is under 11 °C", "by trial"
    )
    crowding_mortality: float = parameter(
        "yr-1", 0, 5, "Mortality of trees whose roots need root_overlap more ground than there is", "ours"
    )
    seedling_years: float = parameter(
        "yr", 0, 100, "Time for which a woody seedling stays in reach of every fire", "fitted"
    )
    grass_seeding: float = parameter(
        "yr-1", 0, 12, "Rate at which grass spends its reserve on seed and tillers", "ours"
    )
    grass_colonising: float = parameter(
        "yr-1", 0, 12, "Extra rate at which grass turns reserve to seed, per share of bare ground", "ours"
    )
    root_overlap: float = parameter(
        "1", 0.01, 10, "Excess ground that roots need for full crowding_mortality; half bars seed", "ours"
    )
    climate_years: float = parameter("yr", 1, 1e3, "Span of the running means of climate", "ours")
    crown_days: float = parameter(
        "d", 1, 3650, "Lag with which leaf area at full leaf follows what production pays for", "ours"
    )
    coldest_acclimation: float = parameter(
        "degC", -20, 20, "Growth temperature below which respiration acclimates no further", "ours"
    )
    turnover_frost: float = parameter(
        "degC", -30, 20, "Growth temperature at which the turnover of leaves and fine roots stops", "ours"
    )
    dead_wood_half_life: float = parameter(
        "yr", 0.1, 1e3, "Half-life of dead wood in soil at 10 °C", "ours, for temperate logs"
    )
    dead_wood_q10: float = parameter("1", 1, 4, "Q10 of the decay of dead wood", "ours")
    turnover_thaw_range: float = parameter(
        "K", 0.1, 40, "Rise above turnover_frost over which turnover recovers in full", "ours"
    )
