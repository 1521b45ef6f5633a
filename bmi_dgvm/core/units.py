"""Units as land models spell them.

UDUNITS reads JULES's "kg m-2 per 360days" as 240 kg s m-2, "C" as coulombs and a year as the tropical one.
So those parts are rewritten before it sees them.
"""

import math
import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from cf_units import Unit, suppress_errors

from bmi_dgvm.core.dates import DAY
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.variables import Variable
from dgvm_engine.numerics.arrays import Floats

PETAGRAM = 1e12  # kg
_INVERSE = r"\s*(?:\^|\*\*)?-1"
_PER = r"(?:/|\bper\b)\s*"
_360_DAYS = r"\(?\s*360[\s_]*d(?:ays?)?\s*\)?"
_PER_360_DAYS = re.compile(rf"(?:{_PER})?{_360_DAYS}(?:{_INVERSE})?(?![a-z])", re.IGNORECASE)
_YEAR = re.compile(r"(?<![a-z])(?:years?|yrs?|annum|y|a)(?![a-z])", re.IGNORECASE)
_CARBON = re.compile(r"(?<=[gt])(?<!deg)[\s_]*(?:\(C\)|C\b|(?:of )?[Cc]arbon\b)")
_STRAY_NUMBER = re.compile(r"(?:^|[\s/(])\d+(?:\s+|(?!e[-+]?\d))[A-Za-z]")
"""A number in front of a unit, which UDUNITS would take for a factor."""
_SUPERSCRIPTS = str.maketrans("⁻−¹²³", "--123")
_IN_CAPITALS = {
    symbol.upper(): symbol
    for symbol in "kg g m cm mm s h d day days Pa hPa kPa mol umol ppm percent".split()  # noqa: SIM905
}
"""The symbols meant by units in capitals. MG and MPA could be milli or mega, and stay unknown."""
_RESPELLINGS = {
    r"^(-|fraction|\(?0 ?- ?1\)?|)$": "1",
    r"^((deg(ree)?s?|°)[\s_.]*)?(c|celsius|centigrade)$": "degC",
    r"^((deg(ree)?s?|°)[\s_.]*)?(f|fahrenheit)$": "degF",
    r"^(deg(ree)?s?|°)[\s_.]*(k|kelvin)$": "K",
    r"^(percentage|per cent|pct)$": "%",
    r"^mb$": "hPa",
    r"\b(k?)w-?hr?\b": r"\1W h",
    r" of water( equivalent)?$": "",
}
"""Patterns, in any case, for the spellings that UDUNITS does not know or would take for something else."""
_PER_MONTH = re.compile(rf"\s*(?:{_PER}mon(?:th)?|mon(?:th)?{_INVERSE})$", re.IGNORECASE)
_AMOUNTS = {
    "precipitation": (("kg m-2", 1), ("m", 1000)),
    "shortwave": (("J m-2", 1),),
    "longwave": (("J m-2", 1),),
    "sunshine": (("s", 1),),
}
"""The inputs that a file may give as an amount in each record: in which units, and times what factor."""


class Conversion(NamedTuple):
    """A change of units: new = old × scale + offset."""

    scale: float
    offset: float


def conversion(units: str, target: str, year_seconds: float) -> Conversion:
    """How to turn values in `units` into `target`, which is spelled for UDUNITS.

    >>> conversion("gC/m2/360 days", "kg m-2 d-1", 365 * DAY).scale * 360
    0.001
    """
    if scaled := re.fullmatch(r"\s*(\d*\.\d+)\s+(\S.*)", units):  # UDUNITS reads "0.1 degC" as 0.1 K
        scale, offset = conversion(scaled[2], target, year_seconds)
        return Conversion(float(scaled[1]) * scale, offset)
    if per_hours := re.fullmatch(r"(.*?)\s*(?:/|\bper\b)\s*([1-9]\d?)[ -]?(?:h|hrs?|hours?)", units.strip()):
        return Conversion(
            conversion(f"{per_hours[1]} h-1", target, year_seconds).scale / int(per_hours[2]), 0.0
        )
    text = units.strip()
    for spelling, meant in _RESPELLINGS.items():
        text = re.sub(spelling, meant, text, flags=re.IGNORECASE)
    text = _CARBON.sub("", text.translate(_SUPERSCRIPTS))
    text, seconds = text.lower() if text.startswith("KG") else text, 1.0
    if text.isupper():
        text = re.sub(r"[A-Z]+", lambda word: _IN_CAPITALS.get(word[0], word[0]), text)
    for pattern, stand_in, length in ((_PER_360_DAYS, " s-1", 360 * DAY), (_YEAR, "s", year_seconds)):
        text, count = pattern.subn(stand_in, text)
        seconds *= length**count
    if re.search(r"month|\bmon\b|year|\byr", text, re.IGNORECASE):
        raise InputError(
            f"units {units!r} have no fixed length. Give a rate per second, day or year, "
            f"or for precipitation the 'mm' in each record"
        )
    unit, wanted = None, Unit(target)
    if not _STRAY_NUMBER.search(text):
        with suppress(ValueError), suppress_errors():
            unit = Unit(" ".join(text.split()))
    if unit is None:
        raise InputError(f"cannot read the units {units!r}. Spell them like {target!r}")
    # UDUNITS would also convert a unit into its reciprocal.
    if not unit.is_convertible(wanted) or unit.convert(2.0, wanted) < unit.convert(1.0, wanted):
        raise InputError(f"units {units!r} cannot be converted to {target!r}")
    offset = float(unit.convert(0.0, wanted))
    return Conversion((float(unit.convert(1.0, wanted)) - offset) / seconds, offset)


def input_conversion(
    units: str, variable: Variable, year_seconds: float, is_monthly: bool = False
) -> tuple[Conversion, bool]:
    """The conversion to an input's own units, and whether the values are amounts in each record.

    Precipitation and radiation may be amounts, and precipitation may be a depth of water. In records that are
    monthly, "mm/month" is such an amount.
    """
    if not units and variable.units != "1":
        raise InputError("it has no units")
    for target, factor in _AMOUNTS.get(variable.key, ()):
        with suppress(InputError):
            scale, _ = conversion(_PER_MONTH.sub("", units) if is_monthly else units, target, year_seconds)
            return Conversion(scale * factor, 0.0), True
    if variable.key == "precipitation":
        with suppress(InputError):
            return Conversion(conversion(units, "m s-1", year_seconds).scale * 1000, 0.0), False
    return conversion(units, variable.units, year_seconds), False


def disagree(own: str, stated: str, variable: Variable, period_seconds: float = 1.0) -> bool:
    """Whether the units that a file gives and those that the config states would give other values.

    Units that cannot be read say nothing, and "0.1 degC" only adds the factor of a file that says "degC".
    An amount equals a rate if it is the same over a record of `period_seconds`.
    """
    meanings = []
    for units in (own, re.sub(r"^\s*\d*\.\d+\s+", "", stated)):
        try:
            (scale, offset), is_amount = input_conversion(units, variable, 365 * DAY, is_monthly=True)
        except InputError:
            return False
        meanings.append((scale / period_seconds if is_amount else scale, offset))
    return bool(own) and not np.allclose(meanings[0], meanings[1], rtol=1e-6, atol=0)


def check_per_cent(values: Floats, scale: float, variable: Variable) -> None:
    """Refuse a long record of fractions that claims to be in per cent."""
    if variable.units == "1" and scale == 0.01 and (values > 0).any() and not (values > 1).any():
        raise InputError("it is said to be in per cent, but is never above 1")


def quantity(text: str | float, target: str, year_seconds: float, is_difference: bool = False) -> float:
    """The value in `target` units of a number with its units. Only zero and pure numbers need none.

    >>> quantity("15 degC", "K", 365 * DAY)
    288.15
    >>> quantity("2 degC", "K", 365 * DAY, is_difference=True)
    2.0
    """
    found = re.fullmatch(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", str(text))
    if not found:
        raise InputError(f"{text!r} is not a number followed by its units")
    value, units = float(found[1]), found[2]
    if not units and value != 0 and target != "1":
        raise InputError(f"{text} needs its units, such as '{target.replace('s-1', 'yr-1')}'")
    scale, offset = conversion(units or target, target, year_seconds)
    if not math.isfinite(value := value * scale + offset * (not is_difference)):
        raise InputError(f"{text} is too large a number")
    return value


def area(text: str) -> float:
    """A positive area with its units, in m².

    >>> area("25.6 ha"), area("2 Mha")
    (256000.0, 20000000000.0)
    """
    value = quantity(re.sub(r"\b([kM]?)ha\b", r"\1hectare", text), "m2", 1.0)
    if value <= 0:
        raise InputError(f"an area must be positive, not {text}")
    return float(f"{value:.12g}")


def overruled(name: str, own: str, stated: str) -> str:
    """The report of a variable whose units the file and the config give differently."""
    return f"the file gives {name} in {own} and the config in {stated}. The config's are taken"
