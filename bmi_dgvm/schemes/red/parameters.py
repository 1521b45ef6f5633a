"""The two parameters of RED that are not plain numbers: `competition`, and `class_ratio: best`."""

from collections.abc import Mapping
from typing import Any

from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.schemes.parameters import GLOBAL, ParameterSets, declared_by, is_number
from dgvm_engine.demography.red.parameters import Pft
from dgvm_engine.demography.red.steady.shape import best_class_ratio

HEAVIEST_PLANT = 1e12
"""The largest mass of the top class, over that of class 0."""


class RedParameterSets(ParameterSets):
    """RED's parameter sets, with its rules for competition and for the ratio of mass classes."""

    def checked(self, key: str, value: Any, so_far: Mapping[str, Any], pfts: PftSet) -> Any:
        if key == "class_ratio" and value == "best":
            return value
        if key != "competition":
            return super().checked(key, value, so_far, pfts)
        if not isinstance(value, dict) or not all(is_number(c) and 0 <= c <= 10 for c in value.values()):
            raise InputError("competition takes a number from 0 to 10 for each PFT or group, like {bdt: 0.5}")
        return so_far.get(key, {}) | {pfts.names[k]: float(shade) for k, shade in pfts.broadest_first(value)}

    def completed(
        self, name: str, usual: Mapping[str, Any], changes: dict[str, Any], which: str
    ) -> dict[str, Any]:
        changes = {key: value for key, value in changes.items() if value != {}}
        if changes.get("competition", {}).get(name) == 0:
            raise InputError(
                "competition: a PFT must shade its own seedlings, or it would spread without limit"
            )
        values = {**usual, **changes}
        # The global set keeps the mass of the top class. The paper's ratio is the best for its count only.
        is_recounted = values["classes"] != usual["classes"] and "class_ratio" not in changes
        if is_recounted and which == GLOBAL and min(values["classes"], usual["classes"]) > 1:
            steps = (usual["classes"] - 1) / (values["classes"] - 1)
            values["class_ratio"] = changes["class_ratio"] = usual["class_ratio"] ** steps
        elif is_recounted or values["class_ratio"] == "best":
            first_guess = declared_by(Pft, values | {"name": name, "class_ratio": usual["class_ratio"]})
            values["class_ratio"] = changes["class_ratio"] = best_class_ratio(first_guess)
        if values["class_ratio"] > HEAVIEST_PLANT ** (1 / max(values["classes"] - 1, 1)):
            raise InputError("its top class is over 1e12 times as heavy as class 0. Set class_ratio: best")
        return changes
