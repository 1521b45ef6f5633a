"""What `driver: weather` adds to RED's kit: the parameters of leaves and soil."""

from typing import Any

from bmi_dgvm.config import schema
from bmi_dgvm.config.schema import Config
from bmi_dgvm.errors import InputError, unknown
from bmi_dgvm.grid import Grid
from bmi_dgvm.pfts import PftSet
from bmi_dgvm.schemes.parameters import SETS, ParameterSets, Values
from bmi_dgvm.schemes.red.parameters import ABOUT, built_in, mass_classes, resolve
from bmi_dgvm.schemes.weather_kit import sites_of
from dgvm_engine.land.parameters import Land
from dgvm_engine.red.physiology import Physiology
from dgvm_engine.red.weathered import WeatheredRed
from dgvm_engine.threads import default_threads

PARAMETERS = ParameterSets("red_weather", Physiology, {"land": Land})
_PHYSIOLOGY = (*PARAMETERS.about, "is_c4")
REFITTED = ("stomatal_slope", "baseline_mortality", "seedling_mass", "seedling_lai", "lai_exponent")
"""Those of `Pft` that the calibrated set changes, because the paper's go with UKESM's assimilate."""
PARAMETERS.about |= {key: ABOUT[key] for key in REFITTED}
for _name, _values in built_in().items():
    PARAMETERS.published[_name] |= {key: _values[key] for key in REFITTED}
_OF_LEAVES = (*_PHYSIOLOGY, *REFITTED)
_OF_CLASSES = (*ABOUT, "group", "competition")


def _among(values: dict[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key in keys}


def complete(config: Config, pfts: PftSet) -> Config:
    """Each PFT has the parameters of its mass classes and of its leaves in one mapping."""
    if config.initial.state == "equilibrium" or config.initial.cover:
        raise InputError("initial: a steady state or a cover needs driver: host. Use spin_up")
    by_pft = {word: given for word, given in config.parameters.items() if word != "land"}
    for word, given in by_pft.items():
        for key in given.keys() - {*_OF_LEAVES, *_OF_CLASSES}:
            raise InputError(f"parameters.{word}: {unknown('parameter', key, (*_OF_CLASSES, *_OF_LEAVES))}")
    which = config.parameter_set or SETS[0]
    of_leaves: Values = {word: _among(given, _OF_LEAVES) for word, given in by_pft.items()}
    values = PARAMETERS.resolve(which, pfts, {**config.parameters, **of_leaves})
    for name, own in resolve(
        pfts, {word: _among(given, _OF_CLASSES) for word, given in by_pft.items()}
    ).items():
        values[name] = own | values[name]
    return config.model_copy(
        update={"parameter_set": which, "parameters": values, "soil": config.soil or schema.Soil()}
    )


def build(config: Config, pfts: PftSet, grid: Grid, year_seconds: float) -> WeatheredRed:
    """On bare ground, from a complete config."""
    values = config.parameters
    return WeatheredRed(
        [mass_classes(name, values[name]) for name in pfts.names],
        [Physiology(**_among(values[name], _PHYSIOLOGY)) for name in pfts.names],
        Land(**values["land"]),
        sites_of(config, grid),
        year_seconds,
        config.threads or default_threads(),
    )
