"""The one resolver of parameters: a published table, the calibrated changes to it, and then the config's."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.reading import SHIPPED, read_yaml
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.errors import InputError, concerning, unknown
from dgvm_engine.core.parameters import About, abouts

T = TypeVar("T")
ParameterValues = dict[str, dict[str, Any]]
"""Parameters by name, under the name of a PFT or of a section such as `land`."""
PFT = ""
Declared = Mapping[str, type | tuple[type, ...]]
"""The dataclasses that declare some parameters: each section's by its name, and a PFT's under `PFT`."""
SETS = ("calibrated", "published")
"""The sets that every table has: a paper's values, and the fitted changes to them."""
GLOBAL = "global"


def is_number(value: Any) -> bool:
    """Whether a value is an integer or a float. True and false are not."""
    return isinstance(value, int | float) and not isinstance(value, bool)


def checked_number(key: str, value: Any, known: Mapping[str, About]) -> float:
    """The value of a `known` parameter, or an InputError if it is outside its limits."""
    if key not in known:
        raise unknown("parameter", key, known)
    about = known[key]
    with suppress(ValueError):
        value = float(value) if isinstance(value, str) else value
    if not (is_number(value) and about.low <= value <= about.high) or (about.is_whole and value % 1):
        what = "a whole number" if about.is_whole else "a number"
        units = f" (in {about.units}, written without units)" if about.units != "1" else ""
        raise InputError(f"{key} must be {what} from {about.low:g} to {about.high:g}{units}, not {value!r}")
    return int(value) if about.is_whole else float(value)


def declared_by(declaration: type[T], values: Mapping[str, Any]) -> T:
    """An instance of one of the engine's dataclasses of parameters, from those `values` that it declares."""
    names = getattr(declaration, "__dataclass_fields__")  # noqa: B009
    return declaration(**{key: value for key, value in values.items() if key in names})


def merged(*declared: Declared) -> dict[str, dict[str, About]]:
    """What is known of all the `declared` parameters, by section."""
    known: dict[str, dict[str, About]] = {PFT: {}}
    for word, classes in (item for each in declared for item in each.items()):
        for declaration in classes if isinstance(classes, tuple) else (classes,):
            known.setdefault(word, {}).update(abouts(declaration))
    return known


def names_in(*declared: Declared) -> set[str]:
    """The `declared` parameters, each as "name" or as "section.name"."""
    return {f"{word}.{key}".lstrip(".") for word, known in merged(*declared).items() for key in known}


def read_table(name: str | Path) -> dict[str, Any]:
    """A file of parameters: one of cfg/pfts by its name, or another by its path."""
    return read_yaml(name if isinstance(name, Path) else SHIPPED / "pfts" / f"{name}.yaml")


class ParameterSets:
    """The parameter sets of one mode, from the files in cfg/pfts."""

    def __init__(
        self, tables: Sequence[str | Path], *declared: Declared, calibration: str = "", global_set: str = ""
    ) -> None:
        """`tables` are the files of published values, which hold all the parameters that are `declared`.

        `calibration` names the file of changes that make the calibrated set. Without one that set is the
        published one. `global_set` names the file of changes that make a scheme's global set, beside which
        another holds the fitted ones.
        """
        self._tables, self._calibration, self.global_set = tables, calibration, global_set
        self.sections = merged(*declared)
        self.about = self.sections.pop(PFT)

    @cached_property
    def published(self) -> ParameterValues:
        """The papers' values. PFTs beyond the end of a list take its last value, and never use it."""
        values: ParameterValues = {section: {} for section in self.sections}
        if "land" in self.sections:
            land = read_table("land")
            values["land"] = {key: land[key] for key in self.sections["land"]}
        by_pft: ParameterValues = {}
        for table in map(read_table, self._tables):
            for k, name in enumerate(table["names"]):
                by_pft[name] = by_pft.get(name, {}) | {
                    key: row[min(k, len(row) - 1)] if isinstance(row, list) else row
                    for key, row in table["pfts"].items()
                }
            for section in self.sections:
                values[section] |= table.get(section, {})
        return by_pft | values

    @cached_property
    def calibrated(self) -> ParameterValues:
        """The published values with the changes that were fitted to flux towers."""
        changes = read_table(self._calibration) if self._calibration else {}
        return self.resolve(
            "published", PftSet.choose(None, self.groups()), changes.get("parameters", changes)
        )

    @cached_property
    def global_values(self) -> ParameterValues:
        """The published values with the changes that make the global set: the observed, then the fitted."""
        values = self.published
        for name in (self.global_set, f"{self.global_set}_fitted") if self.global_set else ():
            changes = read_table(name)["parameters"]
            values = self.changed(values, PftSet.choose(None, self.groups()), changes)
        return values

    def values_of(self, which: str) -> ParameterValues:
        """The parameters of the built-in PFTs, and of the sections, in one set."""
        if which not in (GLOBAL, *SETS):
            raise InputError(f"parameter_set: {unknown('set', which, (GLOBAL, *SETS))}")
        return self.global_values if which == GLOBAL else getattr(self, which)

    def groups(self) -> dict[str, str]:
        """The group (tree, shrub or grass) of each built-in PFT, in their order."""
        return {name: values["group"] for name, values in self.published.items() if name not in self.sections}

    def resolve(
        self, which: str, pfts: PftSet, overrides: Mapping[str, Mapping[str, Any]]
    ) -> ParameterValues:
        """Every parameter of a run: the set `which`, under `overrides` by PFT, group, section or for all."""
        return self.changed(self.values_of(which), pfts, overrides, which)

    def changed(
        self,
        defaults: ParameterValues,
        pfts: PftSet,
        overrides: Mapping[str, Mapping[str, Any]],
        which: str = "",
    ) -> ParameterValues:
        """The `defaults` of the PFT that each is like and of each section, in a set, under `overrides`."""
        if clashes := sorted(set(pfts.names) & set(self.sections)):
            raise InputError(f"pfts: {clashes[0]!r} has another meaning, and cannot name a PFT")
        with concerning("parameters"):
            by_pft = pfts.broadest_first(
                {w: given for w, given in overrides.items() if w not in self.sections}
            )
        values = {}
        for index, (name, like) in enumerate(zip(pfts.names, pfts.likes, strict=True)):
            changes: dict[str, Any] = {}
            with concerning(f"parameters.{name}"):
                for given in (given for pft, given in by_pft if pft == index):
                    for key, value in given.items():
                        changes[key] = self.checked(key, value, defaults[like] | changes, pfts)
                values[name] = defaults[like] | self.completed(name, defaults[like], changes, which)
        for section, known in self.sections.items():
            with concerning(f"parameters.{section}"):
                stated = overrides.get(section, {}).items()
                values[section] = defaults[section] | {k: checked_number(k, v, known) for k, v in stated}
        return values

    def checked(self, key: str, value: Any, so_far: Mapping[str, Any], pfts: PftSet) -> Any:
        """One override for a PFT whose parameters are `so_far`.

        One that is no number, like its group, is fixed.
        """
        if key in self.about or key not in so_far:
            return checked_number(key, value, self.about)
        if value != so_far[key]:
            raise InputError(f"its {key} is {so_far[key]}. For another, make it like another PFT in pfts")
        return value

    def completed(
        self, name: str, usual: Mapping[str, Any], changes: dict[str, Any], which: str
    ) -> dict[str, Any]:
        """All the changes to one PFT's `usual` values in the set `which`, with any that follow from them."""
        return changes


def by_pft(declaration: type[T], config: Config, pfts: PftSet) -> list[T]:
    """An instance of a dataclass of parameters for each PFT of a complete config."""
    return [declared_by(declaration, config.parameters[name] | {"name": name}) for name in pfts.names]
