"""The parameters of the shared canopy and land surface, and what the engine needs of them."""

from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Config
from bmi_dgvm.schemes.parameters import ParameterSets, declared_by
from dgvm_engine.ecosystem.parameters import Ecology, EcosystemSettings, PlantTraits, Wildfire
from dgvm_engine.land.canopy.parameters import CanopyParameters, LeafTraits
from dgvm_engine.land.canopy.shared import CanopySettings
from dgvm_engine.land.parameters import Land

CANOPY_SETS = ParameterSets({"canopy": LeafTraits}, {"canopy": CanopyParameters}, "canopy_fitted")
"""The canopy's own parameters, by type of leaf. Its `calibrated` values are those of the global set."""
PLANT_SETS = ParameterSets(
    {"plants": PlantTraits}, {"ecology": Ecology, "wildfire": Wildfire}, "plants_fitted"
)
"""Those of phenology, turnover, climate and fire, by type of plant, likewise."""
USUAL_LAND = ParameterSets({}, {"land": Land})
UNUSED_LAND = (
    *(
        "forest_albedo",
        "open_albedo",
        "lowest_sun",
        "storm_interception",
        "calm_conductance",
        "wind_response",
    ),
    *("soil_conductance", "melt_temperature", "melt_steepness", "storms_per_rain", "most_storms"),
    *("most_storms_fast", "fast_evaporation", "supply_curvature"),
)
"""The parameters of `land` that only the papers' canopy uses."""


def canopy_settings(config: Config, pfts: PftSet) -> CanopySettings:
    """What the engine needs of a complete config's canopy."""
    traits = [declared_by(LeafTraits, config.parameters[name]) for name in pfts.names]
    return CanopySettings(traits, CanopyParameters(**config.parameters["canopy"]), config.canopy_seconds)


def ecosystem_settings(config: Config, pfts: PftSet) -> EcosystemSettings:
    """What the engine needs of a complete config's land surface.

    A scheme with its own soil lacks some of it.
    """
    values = config.parameters
    return EcosystemSettings(
        canopy_settings(config, pfts),
        [declared_by(PlantTraits, values[name]) for name in pfts.names],
        Ecology(**values["ecology"]),
        Wildfire(**values["wildfire"]),
        Land(**USUAL_LAND.published["land"] | values["land"]),
    )
