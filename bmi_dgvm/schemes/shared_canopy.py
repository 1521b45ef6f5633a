"""The parameters of the shared canopy and land surface, and what the engine needs of them."""

from collections.abc import Mapping

from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.readers.landscape import Landscape
from bmi_dgvm.schemes.parameters import PFT, ParameterSets, ParameterValues, by_pft, declared_by
from dgvm_engine.canopy.big_leaf import BigLeaf
from dgvm_engine.canopy.canopy import CanopySettings
from dgvm_engine.canopy.parameters import CanopyParameters, LeafTraits
from dgvm_engine.canopy.stomata import STOMATA, StomatalTraits
from dgvm_engine.core.parameters import abouts, as_records
from dgvm_engine.demography.land import LandSettings, LandSurface
from dgvm_engine.demography.protocol import MonthlyPlants, Plants
from dgvm_engine.disturbance.parameters import Wildfire
from dgvm_engine.numerics.arrays import Records
from dgvm_engine.plants.parameters import Ecology, PlantTraits
from dgvm_engine.soil.parameters import Land

CANOPY_SETS = ParameterSets(
    ["canopy"], {PFT: LeafTraits, "canopy": CanopyParameters}, calibration="canopy_fitted"
)
"""The canopy's own parameters, by type of leaf. Its `calibrated` values are those of the global set."""
PLANT_SETS = ParameterSets(
    ["plants"], {PFT: PlantTraits, "ecology": Ecology, "wildfire": Wildfire}, calibration="plants_fitted"
)
"""Those of phenology, turnover, climate and fire, by type of plant, likewise."""
LEUNINGS = {
    "stomatal_slope": "water_cost or medlyn_slope",
    "stomatal_deficit_scale": "canopy.stomata",
    "stomatal_minimum": "canopy.least_conductance",
    "co2_compensation": "the compensation point at the air's temperature",
}
"""The parameters of Leuning's stomata, each with what takes its place in the global set."""
RETIRED = {
    "ecology.cold_roots": "ecology.nutrient_supply",
    "ecology.poorest_warmth": "ecology.supply_power",
    **dict.fromkeys(("warmth_mortality", "ecology.easy_warmth"), "competition, and baseline_mortality"),
}
"""The parameters that the land surface once had, and that are still accepted, likewise."""
USUAL_LAND = ParameterSets([], {"land": Land})


def canopy_settings(config: Config, pfts: PftSet) -> CanopySettings:
    """What the engine needs of a complete config's canopy."""
    traits = by_pft(LeafTraits, config, pfts)
    parameters = CanopyParameters(**config.parameters["canopy"])
    return CanopySettings(traits, parameters, config.canopy_seconds, config.stomata)


def host_leaves(config: Config, pfts: PftSet, plant_types: Mapping[str, str]) -> Records:
    """What the host driver needs of a complete config's leaves, whose built-in PFTs are of `plant_types`."""
    values, count = config.parameters, len(pfts)
    leaves = [declared_by(BigLeaf, values.get("leaf", {}) | values[name]) for name in pfts.names]
    stomata = {key: [float(values[name][key]) for name in pfts.names] for key in abouts(StomatalTraits)}
    shut = (CANOPY_SETS.calibrated["canopy"] | values["canopy"])["least_conductance"]
    is_c4 = [PLANT_SETS.published[plant_types[like]]["leaves"] == "c4-grass" for like in pfts.likes]
    model = [list(STOMATA).index(config.stomata)] * count
    return as_records(leaves, **stomata, least_conductance=[float(shut)] * count, is_c4=is_c4, stomata=model)


def land_settings(config: Config, pfts: PftSet) -> LandSettings:
    """What the engine needs of a complete config's land surface.

    A scheme with its own soil lacks some of it.
    """
    values = config.parameters
    return LandSettings(
        canopy_settings(config, pfts),
        by_pft(PlantTraits, config, pfts),
        Ecology(**values["ecology"]),
        Wildfire(**values["wildfire"]),
        declared_by(Land, USUAL_LAND.published["land"] | values.get("land", {})),
    )


def land_surface(
    plants: MonthlyPlants[Plants], config: Config, pfts: PftSet, landscape: Landscape, year_seconds: float
) -> LandSurface[Plants]:
    """A scheme's `plants` on the land surface of a complete config."""
    return LandSurface(plants, land_settings(config, pfts), landscape.sites(), year_seconds)


def check_stomata(config: Config, values: ParameterValues, usual: ParameterValues) -> None:
    """Refuse a change from the `usual` to a parameter that only another model of stomata has."""
    for model, declaration in STOMATA.items():
        for key in abouts(declaration).keys() - abouts(STOMATA[config.stomata]).keys():
            if changed := [word for word, own in values.items() if own.get(key) != usual[word].get(key)]:
                raise InputError(
                    f"parameters.{changed[0]}: {key} needs canopy.stomata: {model}, not {config.stomata}"
                )
