"""`parameter_set: global`: the parameters of the shared canopy, joined to those of a scheme."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, NamedTuple

from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.schemes.parameters import ParameterSets, ParameterValues, declared_by
from dgvm_engine.land.canopy.parameters import CanopyParameters, LeafTraits
from dgvm_engine.land.canopy.shared import CanopySettings

GLOBAL = "global"
CANOPY_SETS = ParameterSets({"canopy": LeafTraits}, {"canopy": CanopyParameters}, "canopy_fitted")
"""The canopy's own parameters, by type of leaf. Its `calibrated` values are those of the global set."""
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


class CanopyUse(NamedTuple):
    """How one scheme takes the shared canopy."""

    leaf_types: Mapping[str, str]
    """The type of leaf of each built-in PFT."""
    unused: Collection[str]
    """The scheme's parameters that only its paper's canopy uses: by name, or as "section.name"."""
    changes: Mapping[str, Mapping[str, Any]] = {}
    """The changes to the scheme's calibrated set that go with the shared canopy."""


def resolve_global(
    sets: ParameterSets, use: CanopyUse, pfts: PftSet, overrides: Mapping[str, Mapping[str, Any]]
) -> ParameterValues:
    """Every parameter of a run under the global set: the scheme's, each PFT's leaf traits, and `canopy`."""
    of_canopy, of_scheme = split_overrides(overrides, sets)
    with_leaves = replace(pfts, likes=tuple(use.leaf_types[like] for like in pfts.likes))
    canopy = CANOPY_SETS.resolve("calibrated", with_leaves, of_canopy)
    usual = sets.resolve("calibrated", pfts, use.changes)
    changed = sets.resolve(
        "calibrated",
        pfts,
        {
            word: {**use.changes.get(word, {}), **of_scheme.get(word, {})}
            for word in {**use.changes, **of_scheme}
        },
    )
    unused = {*use.unused, *(f"land.{key}" for key in UNUSED_LAND)}
    for name, values in changed.items():
        for key in (key for key in values if values[key] != usual[name].get(key)):
            if (f"{name}.{key}" if name in sets.sections else key) in unused:
                raise InputError(
                    f"parameters.{name}: {key} is not used by parameter_set: {GLOBAL}, whose canopy has "
                    "parameters of its own. Remove it, or choose parameter_set: calibrated"
                )
    traits = {name: {key: canopy[name][key] for key in CANOPY_SETS.about} for name in pfts.names}
    return {name: values | traits.get(name, {}) for name, values in changed.items()} | {
        "canopy": canopy["canopy"]
    }


def split_overrides(
    overrides: Mapping[str, Mapping[str, Any]], sets: ParameterSets
) -> tuple[ParameterValues, ParameterValues]:
    """Those of a config's parameters that are the shared canopy's, and the rest."""
    parts: tuple[ParameterValues, ParameterValues] = ({}, {})
    for word, values in overrides.items():
        for key, value in values.items():
            is_shared = word == "canopy" or (word not in sets.sections and _is_trait(key, sets))
            parts[not is_shared].setdefault(word, {})[key] = value
    return parts


def _is_trait(key: str, sets: ParameterSets) -> bool:
    """Whether a key is a leaf trait or, if it is misspelt, most like one."""
    if key in sets.about or key in CANOPY_SETS.about:
        return key not in sets.about
    return any(
        near in CANOPY_SETS.about
        for near in get_close_matches(key, [*sets.about, *CANOPY_SETS.about], 1, 0.8)
    )


def canopy_settings(config: Config, pfts: PftSet) -> CanopySettings:
    """What the engine needs of a complete config's canopy."""
    traits = [declared_by(LeafTraits, config.parameters[name]) for name in pfts.names]
    return CanopySettings(traits, CanopyParameters(**config.parameters["canopy"]), config.canopy_seconds)
