"""The monthly means that a config lists."""

from collections.abc import Mapping, Sequence

import numpy as np

from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.core.errors import InputError, Lacks, concerning
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.units import input_conversion
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.inputs.time_axis import twelve_months
from bmi_dgvm.readers.weather.choice import choose_recipes
from bmi_dgvm.readers.weather.field import MEAN_YEAR
from bmi_dgvm.readers.weather.quantities import NEEDED, derivations
from bmi_dgvm.readers.weather.site import SiteWeather, read_site
from bmi_dgvm.readers.weather.sources import UNKNOWN
from dgvm_engine.numerics.arrays import Floats, Ints


class Months:
    """Twelve values, as a `Series`."""

    units = ""
    records = twelve_months()

    def __init__(self, name: str, values: Sequence[float]) -> None:
        self.name, self._values = name, np.array(values)

    def read(self, first: int, stop: int, faces: Ints | None = None) -> Floats:
        return self._values[first:stop, None, None]


class Climatology:
    """`forcing.climatology`, as `Holdings`."""

    source, kind = UNKNOWN, "keys"

    def __init__(self, given: Mapping[str, Sequence[float]]) -> None:
        self._given, self.names = given, list(given)

    def __contains__(self, name: str) -> bool:
        return name in self._given

    def __getitem__(self, name: str) -> Months:
        return Months(name, self._given[name])

    def known_as(self, quantity: str) -> list[str]:
        return [quantity] if quantity in self else []

    def coverage(self, name: str) -> float:
        return 1.0

    def attribute(self, name: str, key: str) -> str:
        return ""


def read_climatology(forcing: Forcing, notes: Notes) -> SiteWeather:
    """Every input that the config gives by month, or that follows from what it gives."""
    months, lacks = Climatology(forcing.climatology or {}), Lacks()
    variables = {key: {"all": [key]} for key in months.names}
    units = {key: units for key, units in forcing.units.items() if key in months}
    with concerning("forcing.climatology"):
        for group in NEEDED:
            given = [all(name in months for name in way.quantities) for way in derivations(group)]
            if not any(given) and not forcing.constant.keys() & set(group):
                raise InputError(f"it has no {' or '.join(group)}")
        recipes = choose_recipes(
            months, forcing.model_copy(update={"variables": variables, "units": units}), lacks
        )
        lacks.refuse(months.kind, months.names)
        weather = read_site(months, recipes, forcing, notes)
    rain = recipes.get("precipitation")
    is_amount = (
        rain and input_conversion(rain.ingredients[0].units, VARIABLES["precipitation"], MEAN_YEAR, True)[1]
    )
    return weather._replace(rain_is_monthly=bool(is_amount))
