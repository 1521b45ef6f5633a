"""A scheme's parameters: its published table, the calibrated changes, and the config's."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

from bmi_dgvm.config.reading import SHIPPED, read_yaml
from bmi_dgvm.errors import InputError, concerning, unknown
from bmi_dgvm.pfts import PftSet
from dgvm_engine.parameters import About, abouts

Values = dict[str, dict[str, Any]]
SETS = ("calibrated", "published")


def is_number(value: Any) -> bool:
    """True and false are not."""
    return isinstance(value, int | float) and not isinstance(value, bool)


def checked_number(key: str, value: Any, known: Mapping[str, About]) -> float:
    """The value of a known parameter, within its limits."""
    if key not in known:
        raise unknown("parameter", key, known)
    about = known[key]
    with suppress(ValueError):
        value = float(value) if isinstance(value, str) else value
    if not (is_number(value) and about.low <= value <= about.high):
        kind = "a whole number" if key == "classes" else "a number"
        units = f" (in {about.units}, written without units)" * (about.units != "1")
        raise InputError(f"{key} must be {kind} from {about.low:g} to {about.high:g}{units}, not {value!r}")
    return float(value)


class ParameterSets:
    """Those in cfg/pfts of a scheme that has both sets. Values are by PFT, or by one of the `sections`."""

    def __init__(self, scheme: str, pft: type, sections: Mapping[str, type]) -> None:
        self._scheme, self.about = scheme, abouts(pft)
        self.sections = {name: abouts(kind) for name, kind in sections.items()}

    @cached_property
    def published(self) -> Values:
        """Where a list stops before the last PFTs, they take its last value, and never use it."""
        table = read_yaml(SHIPPED / "pfts" / f"{self._scheme}.yaml")
        land = read_yaml(SHIPPED / "pfts" / "land.yaml") | table.get("land", {})
        table["land"] = {key: land[key] for key in self.sections["land"]}
        return {
            name: {
                key: row[min(k, len(row) - 1)] if isinstance(row, list) else row
                for key, row in table["pfts"].items()
            }
            for k, name in enumerate(table["names"])
        } | {section: table[section] for section in self.sections}

    @cached_property
    def calibrated(self) -> Values:
        """The default."""
        changes = read_yaml(SHIPPED / "pfts" / f"{self._scheme}_calibrated.yaml")
        return self.resolve("published", PftSet.choose(None, self.groups()), changes)

    def groups(self) -> dict[str, str]:
        """The group of each built-in PFT."""
        return {name: values["group"] for name, values in self.published.items() if name not in self.sections}

    def resolve(self, which: str, pfts: PftSet, overrides: Mapping[str, Mapping[str, Any]]) -> Values:
        """The parameters of a run."""
        if which not in SETS:
            raise InputError(f"parameter_set: {unknown('set', which, SETS)}")
        sections = self.sections
        for name in set(pfts.names) & set(sections):
            raise InputError(f"pfts: {name!r} has another meaning, and cannot name a PFT")
        values = {
            name: dict(getattr(self, which)[like])
            for name, like in zip((*pfts.names, *sections), (*pfts.likes, *sections), strict=True)
        }
        by_pft = {word: given for word, given in overrides.items() if word not in sections}
        with concerning("parameters"):
            changes = [(pfts.names[pft], given) for pft, given in pfts.broadest_first(by_pft)]
        for name, given in changes + [(section, overrides.get(section, {})) for section in sections]:
            with concerning(f"parameters.{name}"):
                for key, value in given.items():
                    if name in sections or key in self.about or key not in values[name]:
                        values[name][key] = checked_number(key, value, sections.get(name, self.about))
                    elif value != values[name][key]:
                        raise InputError(
                            f"its {key} is {values[name][key]}. For another, make it like another PFT in pfts"
                        )
        return values
