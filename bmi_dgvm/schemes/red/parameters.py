"""RED's parameters: the shipped table, with the config's changes checked and laid over it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields
from functools import cache
from typing import Any

from bmi_dgvm.config.reading import SHIPPED, read_yaml
from bmi_dgvm.errors import InputError, concerning, unknown
from bmi_dgvm.pfts import PftSet
from dgvm_engine.parameters import About
from dgvm_engine.red.parameters import Pft
from dgvm_engine.red.steady.shape import best_class_ratio

ABOUT: dict[str, About] = {field.name: field.metadata["about"] for field in fields(Pft) if field.metadata}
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
        if not isinstance(value, dict) or not all(_is_number(c) and 0 <= c <= 10 for c in value.values()):
            raise InputError("competition takes a number from 0 to 10 for each PFT or group, like {bdt: 0.5}")
        return {pfts.names[pft]: float(shade) for pft, shade in pfts.broadest_first(value)}
    if key == "group" or (key == "class_ratio" and value == "best"):
        return value
    if key not in ABOUT:
        raise unknown("parameter", key, [*ABOUT, "competition"])
    about = ABOUT[key]
    with suppress(ValueError):
        value = float(value) if isinstance(value, str) else value
    if not (_is_number(value) and about.low <= value <= about.high) or (key == "classes" and value % 1):
        kind = "a whole number" if key == "classes" else "a number"
        units = f" (in {about.units}, written without units)" * (about.units != "1")
        raise InputError(f"{key} must be {kind} from {about.low:g} to {about.high:g}{units}, not {value!r}")
    return int(value) if key == "classes" else float(value)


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


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
