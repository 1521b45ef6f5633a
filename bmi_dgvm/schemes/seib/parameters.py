"""SEIB's parameters: the published tables, the calibrated changes, and the config's."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from bmi_dgvm.config.reading import SHIPPED, read_yaml
from bmi_dgvm.errors import InputError, concerning, unknown
from bmi_dgvm.pfts import PftSet
from bmi_dgvm.schemes.parameters import checked_number
from dgvm_engine.land.parameters import Land
from dgvm_engine.parameters import abouts
from dgvm_engine.seib.parameters import Pft, Rules

Values = dict[str, dict[str, Any]]

SETS = ("calibrated", "published")
SECTIONS = {"stand": abouts(Rules), "land": abouts(Land)}
"""The parameters that belong to no PFT."""
ABOUT = abouts(Pft)


@cache
def built_in(which: str) -> Values:
    """A parameter set, for each PFT and section."""
    if which not in SETS:
        raise InputError(f"parameter_set: {unknown('set', which, SETS)}")
    if which == "calibrated":
        published = built_in("published")
        everything = PftSet.choose(None, groups())
        return _overlaid(published, everything, read_yaml(SHIPPED / "pfts" / "seib_calibrated.yaml"))
    table = read_yaml(SHIPPED / "pfts" / "seib.yaml")
    # Where a list stops before the grasses, they take the last tree's value, and never use it.
    return {
        name: {
            key: row[min(k, len(row) - 1)] if isinstance(row, list) else row
            for key, row in table["pfts"].items()
        }
        for k, name in enumerate(table["names"])
    } | {section: table[section] for section in SECTIONS}


def groups() -> dict[str, str]:
    """The group of each built-in PFT."""
    return {name: values["group"] for name, values in built_in("published").items() if name not in SECTIONS}


def resolve(which: str, pfts: PftSet, overrides: Mapping[str, Mapping[str, Any]]) -> Values:
    """The parameters of a run."""
    for name in set(pfts.names) & set(SECTIONS):
        raise InputError(f"pfts: {name!r} has another meaning, and cannot name a PFT")
    return _overlaid(built_in(which), pfts, overrides)


def _overlaid(defaults: Values, pfts: PftSet, overrides: Mapping[str, Mapping[str, Any]]) -> Values:
    values = {
        name: dict(defaults[like])
        for name, like in zip((*pfts.names, *SECTIONS), (*pfts.likes, *SECTIONS), strict=True)
    }
    by_pft = {word: given for word, given in overrides.items() if word not in SECTIONS}
    with concerning("parameters"):
        changes = [(pfts.names[pft], given) for pft, given in pfts.broadest_first(by_pft)]
    for name, given in changes + [(section, overrides.get(section, {})) for section in SECTIONS]:
        with concerning(f"parameters.{name}"):
            for key, value in given.items():
                if name in SECTIONS or key in ABOUT or key not in values[name]:
                    values[name][key] = checked_number(key, value, SECTIONS.get(name, ABOUT))
                elif value != values[name][key]:
                    raise InputError(
                        f"its {key} is {values[name][key]}. For another, make it like another PFT in pfts"
                    )
    return values
