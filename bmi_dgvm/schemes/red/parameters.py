"""RED's parameters: the shipped table, with the config's changes checked and laid over it."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from bmi_dgvm.config.reading import SHIPPED, read_yaml
from bmi_dgvm.errors import InputError, concerning
from bmi_dgvm.pfts import PftSet
from bmi_dgvm.schemes.parameters import checked_number, is_number
from dgvm_engine.parameters import abouts
from dgvm_engine.red.parameters import Pft
from dgvm_engine.red.steady.shape import best_class_ratio

ABOUT = abouts(Pft)
HEAVIEST_PLANT = 1e12
"""The largest mass of the top class, over that of class 0."""


@cache
def built_in() -> dict[str, dict[str, Any]]:
    """Every parameter of each built-in PFT."""
    table = read_yaml(SHIPPED / "pfts" / "red.yaml")
    return {name: table["all"] | table["groups"][own["group"]] | own for name, own in table["pfts"].items()}


def resolve(pfts: PftSet, overrides: Mapping[str, Mapping[str, Any]]) -> dict[str, dict[str, Any]]:
    """The parameters of each PFT of a run."""
    checked = {}
    for word, given in overrides.items():
        with concerning(f"parameters.{word}"):
            pfts.select(word)
            checked[word] = {key: _checked(key, value, pfts) for key, value in given.items()}
    changes: list[dict[str, Any]] = [{} for _ in pfts.names]
    for pft, given in pfts.broadest_first(checked):
        changes[pft] |= given | {
            "competition": changes[pft].get("competition", {}) | given.get("competition", {})
        }
    resolved = {}
    for name, like, own in zip(pfts.names, pfts.likes, changes, strict=True):
        with concerning(f"parameters.{name}"):
            resolved[name] = _completed(name, built_in()[like], own)
    return resolved


def _checked(key: str, value: Any, pfts: PftSet) -> Any:
    if key == "competition":
        if not isinstance(value, dict) or not all(is_number(c) and 0 <= c <= 10 for c in value.values()):
            raise InputError("competition takes a number from 0 to 10 for each PFT or group, like {bdt: 0.5}")
        return {pfts.names[pft]: float(shade) for pft, shade in pfts.broadest_first(value)}
    if key == "group" or (key == "class_ratio" and value == "best"):
        return value
    number = checked_number(key, value, ABOUT)
    if key == "classes" and number % 1:
        raise InputError(f"classes must be a whole number, not {value!r}")
    return int(number) if key == "classes" else number


def _completed(name: str, defaults: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    values = {**defaults, **changes}
    if values["group"] != defaults["group"]:
        raise InputError(
            f"its group is {defaults['group']}. For another, make it like a PFT of that group in pfts"
        )
    if values.get("competition", {}).get(name) == 0:
        raise InputError("competition: a PFT must shade its own seedlings, or it would spread without limit")
    # The table's ratio is the best for the table's count of classes only.
    recounted = values["classes"] != defaults["classes"] and "class_ratio" not in changes
    if recounted or values["class_ratio"] == "best":
        values["class_ratio"] = best_class_ratio(
            Pft(name=name, **values | {"class_ratio": defaults["class_ratio"]})
        )
    if values["class_ratio"] > HEAVIEST_PLANT ** (1 / max(values["classes"] - 1, 1)):
        raise InputError("its top class is over 1e12 times as heavy as class 0. Set class_ratio: best")
    return values


def mass_classes(name: str, values: Mapping[str, Any]) -> Pft:
    """A PFT from a complete config, which under weather has the parameters of its leaves too."""
    return Pft(name=name, **{key: values[key] for key in (*ABOUT, "group", "competition") if key in values})
