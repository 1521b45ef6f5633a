"""`parameter_set: global`: a scheme's parameters with the shared ones, and the set that each belongs to."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from types import MappingProxyType
from typing import Any, NamedTuple

from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.errors import InputError, listed
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.schemes.parameters import (
    GLOBAL,
    PFT,
    Declared,
    ParameterSets,
    ParameterValues,
    names_in,
    read_table,
)
from bmi_dgvm.schemes.shared_canopy import CANOPY_SETS, PLANT_SETS, RETIRED
from dgvm_engine.canopy.parameters import CanopyParameters
from dgvm_engine.canopy.stomata import StomatalTraits

Overrides = Mapping[str, Mapping[str, Any]]


class GlobalUse(NamedTuple):
    """How one scheme takes the global set. A model uses just the parameters that its dataclasses declare."""

    plant_types: Mapping[str, str]
    """The type of plant of each built-in PFT."""
    declared: Declared
    """The scheme's own parameters in the global set, under either driver."""
    under_host: Declared = MappingProxyType({})
    """Those that it has besides under a host."""
    published: Declared = MappingProxyType({})
    """Those of its published model, if it has one."""
    has_plants: bool = True
    """Whether it has more than leaves."""
    retired: Mapping[str, str] = MappingProxyType({})
    """Those that it once used under a host, and still accepts, with what has taken the place of each."""

    def shared(self, driver: str) -> tuple[ParameterSets, ...]:
        """The tables that it takes besides its own."""
        return (CANOPY_SETS, PLANT_SETS)[: 1 + self.has_plants] if driver == "weather" else ()

    def used(self, driver: str) -> set[str]:
        """The scheme's own parameters that the global set uses, as "name" or "section.name"."""
        return names_in(self.declared, self.under_host if driver == "host" else {})

    def accepted(self, driver: str) -> set[str]:
        """Those that it uses, and those that it has retired."""
        return self.used(driver) | set(self.retired if driver == "host" else ())


@cache
def shared_defaults(
    sets: ParameterSets, table: ParameterSets, types: tuple[tuple[str, str], ...]
) -> ParameterValues:
    """A shared `table`'s values for a scheme's built-in PFTs, from the `types` of plant that they are."""
    built_in, plants = PftSet.choose(None, sets.groups()), PLANT_SETS.published
    likes = tuple(dict(types)[name] for name in built_in.names)
    if table is CANOPY_SETS:
        return table.resolve(
            "calibrated", replace(built_in, likes=tuple(plants[like]["leaves"] for like in likes)), {}
        )
    limits = read_table(sets.global_set)["plants"] if sets.global_set else {}
    return table.resolve("calibrated", replace(built_in, likes=likes), limits)


def resolve_global(
    sets: ParameterSets, use: GlobalUse, driver: str, pfts: PftSet, overrides: Overrides
) -> ParameterValues:
    """Every parameter of a run under the global set: the scheme's own and, under weather, the shared ones."""
    own, *others = split_overrides(overrides, sets, pfts)
    values, usual = sets.resolve(GLOBAL, pfts, own), sets.resolve(GLOBAL, pfts, {})
    for word, name in _changed(sets, values, usual):
        if name not in use.accepted(driver):
            raise InputError(
                f"parameters.{word}: {name.rpartition('.')[2]} is not used by parameter_set: {GLOBAL} with "
                f"driver: {driver}. Remove it, or choose parameter_set: calibrated"
            )
    for table, changes in zip((CANOPY_SETS, PLANT_SETS), others, strict=True):
        if table is CANOPY_SETS and driver == "host":
            usual = shared_defaults(sets, table, tuple(use.plant_types.items()))
            for word, stomata in _host_stomata(usual, pfts, changes).items():
                values[word] = values.get(word, {}) | stomata
            continue
        if table not in use.shared(driver):
            _refuse(
                changes, "needs a scheme that has plants" if driver == "weather" else "needs driver: weather"
            )
            continue
        resolved = table.changed(shared_defaults(sets, table, tuple(use.plant_types.items())), pfts, changes)
        for name in pfts.names:
            values[name] |= {key: resolved[name][key] for key in table.about}
        values |= {section: resolved[section] for section in table.sections}
    return values


def _host_stomata(usual: ParameterValues, pfts: PftSet, changes: Overrides) -> ParameterValues:
    """The part of the canopy's parameters that conductance under a host needs."""
    has_section = "canopy" not in pfts.names
    sets = ParameterSets([], {PFT: StomatalTraits} | ({"canopy": CanopyParameters} if has_section else {}))
    wanted = {*sets.about, "least_conductance"}
    for word, own in changes.items():
        if others := {
            key: None for key in own if key not in wanted and not get_close_matches(key, wanted, 1, 0.8)
        }:
            _refuse({word: others}, "needs driver: weather")
    resolved = sets.changed(usual, pfts, changes)
    return {word: {key: own[key] for key in own if key in wanted} for word, own in resolved.items()}


def without_retired(config: Config, notes: Notes) -> Config:
    """The config less the parameters that the land surface no longer has, of which it warns."""
    kept = {word: dict(own) for word, own in config.parameters.items()}
    for name, successor in RETIRED.items():
        section, _, key = name.rpartition(".")
        if [own.pop(key) for word, own in kept.items() if section in ("", word) and key in own]:
            warn_of_retired(name, successor, notes)
    return config.model_copy(update={"parameters": kept})


def warn_of_retired(name: str, successor: str, notes: Notes) -> None:
    """Say that a parameter is accepted, but does nothing."""
    notes.warn("parameters", f"{name} no longer acts in the {GLOBAL} set. Its place is taken by {successor}")


def retired_changes(
    sets: ParameterSets, use: GlobalUse, pfts: PftSet, values: ParameterValues
) -> dict[str, str]:
    """The retired parameters that a run's `values` change, each with what has taken its place."""
    usual = sets.resolve(GLOBAL, pfts, {})
    changed = _changed(sets, {word: values[word] for word in usual}, usual)
    return {name: use.retired[name] for _, name in changed if name in use.retired}


def resolve_published(
    sets: ParameterSets, use: GlobalUse, which: str, pfts: PftSet, overrides: Overrides
) -> ParameterValues:
    """Every parameter of a run under the calibrated or the published set."""
    own, *others = split_overrides(overrides, sets, pfts)
    values, why = sets.resolve(which, pfts, own), f"belongs to parameter_set: {GLOBAL}"
    for changes in others:
        _refuse(changes, f"{why}, under weather")
    for word, name in _changed(sets, values, sets.resolve(which, pfts, {})):
        if name not in names_in(use.published):
            _refuse({word: {name.rpartition(".")[2]: None}}, why)
    return values


def published_parameter(sets: ParameterSets, use: GlobalUse, driver: str, overrides: Overrides) -> str:
    """The first of the `overrides` that only the published model uses, as "word.name", or else ""."""
    shared = {section for table in use.shared(driver) for section in table.sections}
    for word, values in ((word, values) for word, values in overrides.items() if word not in shared):
        is_section = word in sets.sections
        for key in (key for key in values if key in sets.sections.get(word, sets.about)):
            if (f"{word}.{key}" if is_section else key) not in use.accepted(driver):
                return f"{word}.{key}"
    return ""


def split_overrides(overrides: Overrides, sets: ParameterSets, pfts: PftSet) -> list[ParameterValues]:
    """A config's parameters as the scheme's own, the canopy's, and those of the rest of the land surface."""
    tables = (sets, CANOPY_SETS, PLANT_SETS)
    parts: list[ParameterValues] = [{} for _ in tables]
    owners = {key: k for k, table in reversed(list(enumerate(tables))) for key in table.about}
    sections = {
        word: k for k, table in enumerate(tables) for word in table.sections if word not in pfts.names
    }
    for word, values in overrides.items():
        for key, value in values.items():
            nearest = key if key in owners else next(iter(get_close_matches(key, owners, 1, 0.8)), key)
            parts[sections.get(word, owners.get(nearest, 0))].setdefault(word, {})[key] = value
    return parts


def _changed(
    sets: ParameterSets, values: ParameterValues, usual: ParameterValues
) -> Iterator[tuple[str, str]]:
    """The PFT or section of each parameter that is not as `usual`, and its name, with that of any section."""
    for word, own in values.items():
        known = sets.sections.get(word, sets.about)
        for key in (key for key in own if key in known and own[key] != usual[word].get(key)):
            yield word, f"{word}.{key}" if word in sets.sections else key


def _refuse(overrides: Overrides, why: str) -> None:
    if overrides:
        word, values = next(iter(overrides.items()))
        raise InputError(f"parameters.{word}: {listed(list(values))} {why}")
