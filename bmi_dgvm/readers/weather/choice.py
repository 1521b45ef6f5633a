"""Which variables of the weather files give each input, and in which units."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import partial
from typing import NamedTuple

from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.core.errors import InputError, Lacks, unknown
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.core.variables.air import HUMIDITY
from bmi_dgvm.readers.weather.holdings import Holdings
from bmi_dgvm.readers.weather.quantities import (
    DERIVED,
    GROUPS,
    NEEDED,
    QUANTITIES,
    Derivation,
    derivations,
    extreme_in,
    mean_of,
    sum_of,
)
from bmi_dgvm.readers.weather.sources import COMMON_NAMES, UNIT_SUFFIXES, own_names, sensor_level

POSITION = "[{latitude: LATITUDE, longitude: LONGITUDE}]"
NO_POSITION = "the weather has no position"
_LIQUID, _FROZEN = r"rain(?!rate)|liquid|^prra|^prlp", r"snow(?!.?(depth|cover|height))|solid|sleet|^prsn"
_CO2 = r"(^|^x|^atm|_)co2(air)?(?!.*(flux|qc|sigma))($|_)|^mole_fraction_of_carbon_dioxide"


class Ingredient(NamedTuple):
    """A variable of the files, the quantity that it holds, and its units."""

    name: str
    quantity: str
    units: str
    is_stated: bool
    """Whether the units are the config's."""


class Recipe(NamedTuple):
    """How one input comes from the files."""

    derivation: Derivation
    ingredients: tuple[Ingredient, ...]
    is_guess: bool = False
    """Whether a run can do without it, and it was derived unasked or found by common names alone."""


def choose_recipes(files: Holdings, forcing: Forcing, lacks: Lacks) -> dict[str, Recipe]:
    """A recipe for each input that the config names or the files have. What is wanting goes into `lacks`."""
    named = _named(forcing)
    for name in (*(name for names in named.values() for name in names), *forcing.units):
        if name not in files:
            raise unknown(files.kind.removesuffix("s"), name, files.names)
    recipes = {
        key: _named_recipe(key, names, files, forcing) for key, names in named.items() if key in VARIABLES
    }
    for group in GROUPS:
        if any(key in recipes or key in forcing.constant for key in group):
            continue
        if recipe := _found_recipe(group, named, files, forcing):
            recipes[recipe.derivation.key] = recipe
        elif group in NEEDED:
            lacks.add(
                f"it has no {' or '.join(group)}" + ", nor both its extremes" * (group == NEEDED[0]),
                ("forcing", "variables", group[0]),
                "NAME  # or give it under constant",
            )
            lacks.example(("forcing", "units", f"NAME_OF_{group[0].upper()}"), _such_as(group[0]))
    used = {part.name.lower() for recipe in recipes.values() for part in recipe.ingredients}
    for quantity, names in named.items():
        if names[0].lower() not in used:
            way = next(way for way in DERIVED if quantity in way.quantities)
            raise InputError(
                f"forcing.variables.{quantity} would not be used. It gives {way.key} only from "
                f"{' and '.join(way.quantities)}, and where nothing else is named for that"
            )
    for recipe in recipes.values():
        for part in recipe.ingredients:
            if not (part.units or recipe.is_guess or QUANTITIES[part.quantity].units == "1"):
                lacks.add(
                    f"{part.name}: it has no units", ("forcing", "units", part.name), _such_as(part.quantity)
                )
    return {
        key: recipes[key] for key in (*(key for group in GROUPS for key in group), *recipes) if key in recipes
    }


def co2_recipe(files: Holdings, forcing: Forcing) -> dict[str, Recipe]:
    """The recipe for a site's own CO₂, if it has that and the config gives none."""
    if forcing.co2 is not None or "co2" in forcing.constant or "co2" in forcing.variables:
        return {}
    recipe = _found_recipe(["co2"], _named(forcing), files, forcing)
    return {"co2": recipe._replace(is_guess=True)} if recipe else {}


def note_relatives(files: Holdings, used: Mapping[str, Recipe], forcing: Forcing, notes: Notes) -> None:
    """Warn of each variable that is not used, and yet is a relative of an input.

    It is one if its name is near that of an input which the run lacks, if it is snow beside rain, if it is
    CO₂, or if it is of a higher sensor than the one that is used.
    """
    parts = [part for recipe in used.values() for part in recipe.ingredients]
    given = {*used, *forcing.constant, *(note.topic for note in notes.warnings)}
    lacking = [way for group in GROUPS if given.isdisjoint(group) for way in derivations(group)]
    rain = [part.name for part in used["precipitation"].ingredients] if "precipitation" in used else []
    for name in (name for name in files.names if name.lower() not in {part.name.lower() for part in parts}):
        remedies = {
            quantity: name
            for quantity in (quantity for way in lacking for quantity in way.quantities)
            if get_close_matches(
                _plain(name), [quantity, *COMMON_NAMES.get(quantity, "").split()], cutoff=0.9
            )
        }
        if len(rain) == 1 and re.search(_LIQUID, rain[0].lower()) and re.search(_FROZEN, name.lower()):
            remedies["precipitation"] = f"[{rain[0]}, {name}]"
        if forcing.co2 is None and "co2" not in given and re.search(_CO2, name.lower()):
            remedies["co2"], given = name, given | {"co2"}
        for part in (part for part in parts if sensor_level(name) < sensor_level(part.name)):
            if name in files.known_as(part.quantity):
                remedies[part.quantity] = f"{name}, which is above {part.name} but has more gaps"
        for quantity, value in list(remedies.items())[:1] if remedies and _is_readable(files, name) else ():
            notes.warn(
                quantity, f"{name} is not used. If it should be, set forcing.variables.{quantity}: {value}"
            )
    for part in used["air_temperature"].ingredients if "air_temperature" in used else ():
        if len(used["air_temperature"].ingredients) == 1 and extreme_of(files, part.name):
            notes.warn(
                "air_temperature", f"{part.name} looks like a daily extreme, and is taken for the mean"
            )


def extreme_of(files: Holdings, name: str) -> str:
    """Whether a variable is a "minimum" or a "maximum", by its `cell_methods` or else by its name."""
    named = re.search(r"(?:^|[_ ]|t|tas|temp|tair)(?:(min|mn)|max|mx)(?:imum)?(?:$|[_ \d])", name.lower())
    by_name = "" if not named else "minimum" if named[1] else "maximum"
    return extreme_in(files.attribute(name, "cell_methods")) or by_name


def note_defaults(keys: Collection[str], notes: Notes) -> None:
    """Say what stands in for daily weather that is not given."""
    if not any(key in keys for key in HUMIDITY):
        notes.warn("weather", "it has no humidity, so relative humidity is 0.7")
    derived = [key for key in ("longwave", "air_pressure", "soil_temperature") if key not in keys]
    if derived:
        notes.say("weather", f"derived: {', '.join(derived)}")
    for variable in (VARIABLES[key] for key in ("wind", "co2") if key not in keys):
        notes.say(variable.key, f"the default, {variable.default:g} {variable.units}")


def _is_readable(files: Holdings, name: str) -> bool:
    with suppress(InputError):
        return files.coverage(name) > 0
    return False


def _named(forcing: Forcing) -> dict[str, list[str]]:
    for key, by_pft in forcing.variables.items():
        takes_several = key in ("precipitation", "air_temperature")
        if list(by_pft) != ["all"] or (len(by_pft["all"]) > 1 and not takes_several):
            raise InputError(f"forcing.variables.{key}: name one variable")
    return {key: by_pft["all"] for key, by_pft in forcing.variables.items()}


def _named_recipe(key: str, names: list[str], files: Holdings, forcing: Forcing) -> Recipe:
    """The config's variables. One that the source is known to give as another quantity is read as that."""
    way = Derivation(key, (key,))
    if len(names) > 1:
        way = (sum_of if key == "precipitation" else mean_of)(key, len(names))
    else:
        for other in (
            other for other in DERIVED if other.key == key and key in ("shortwave", "vapour_pressure")
        ):
            first, *rest = (files.known_as(quantity) for quantity in other.quantities)
            if names[0].lower() in map(str.lower, first) and all(rest):
                way, names = other, [*names, *(found[0] for found in rest)]
    return _recipe(way, names, files, forcing)


def _found_recipe(
    group: Sequence[str], named: Mapping[str, list[str]], files: Holdings, forcing: Forcing
) -> Recipe | None:
    """The best way to an input of a group: by the config's names, else by sure ones, else by common ones."""
    taken = {name.lower() for names in named.values() for name in names}

    def common(quantity: str) -> list[str]:
        words = [quantity, *COMMON_NAMES.get(quantity, "").split()]
        if quantity == "shortwave" and files.known_as("daylight_shortwave"):
            return []
        found = [name for word in words for name in files.names if _plain(name) == word]
        return [name for name in found if extreme_of(files, name) in ("", extreme_in(quantity))]

    def best(quantity: str, is_guess: bool) -> str | None:
        if quantity in named:
            return named[quantity][0]
        found = files.known_as(quantity) + (common(quantity) if is_guess else [])
        has_values = files.coverage if group in NEEDED or not is_guess else partial(_is_readable, files)
        return next((name for name in found if name.lower() not in taken and has_values(name)), None)

    ways = derivations(group)
    asked = [way for way in ways if named.keys() & set(way.quantities)]
    for is_guess in (False, True):
        for way in asked or ways:
            names = [name for quantity in way.quantities if (name := best(quantity, is_guess))]
            if len(names) == len(way.quantities):
                is_optional = (is_guess or way in DERIVED) and not asked and group not in NEEDED
                return _recipe(way, names, files, forcing)._replace(is_guess=is_optional)
    return None


def _recipe(way: Derivation, names: Sequence[str], files: Holdings, forcing: Forcing) -> Recipe:
    stated = {files[name].name: units for name, units in forcing.units.items()}
    ingredients = []
    for quantity, name in zip(way.quantities, names, strict=True):
        series, source = files[name], files.source
        habitual = next(
            (
                units
                for held, units in source.units.items()
                if series.name in own_names(source, held, files.names)
            ),
            "",
        )
        own = source.respelled.get(series.units, series.units) or habitual or _name_and_suffix(name)[1]
        ingredients.append(
            Ingredient(series.name, quantity, stated.get(series.name, own), series.name in stated)
        )
    return Recipe(way, tuple(ingredients))


def _name_and_suffix(name: str) -> tuple[str, str]:
    """A name in lower case without any units that end it, and those units."""
    folded = re.sub(r"[\s_.-]+", "_", name.lower())
    for suffix, units in UNIT_SUFFIXES.items():
        if folded.endswith(f"_{suffix}"):
            return folded.removesuffix(f"_{suffix}"), units
    return folded, ""


def _plain(name: str) -> str:
    return _name_and_suffix(name)[0]


def _such_as(quantity: str) -> str:
    usual = {"K": "degC", "kg m-2 s-1": "mm"}.get(units := QUANTITIES[quantity].units, units)
    return f"UNITS  # such as {usual}"
