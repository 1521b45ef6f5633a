"""One input from weather files, in the model's units, whatever variables and habits it comes through."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.core.dates import DAY, Calendar, Duration
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.units import check_per_cent, disagree, input_conversion, overruled
from bmi_dgvm.core.variables.air import LIGHT
from bmi_dgvm.readers.gridded.archive import FileVariable
from bmi_dgvm.readers.weather.accumulation import Accumulation, accumulation_of
from bmi_dgvm.readers.weather.choice import Ingredient, Recipe
from bmi_dgvm.readers.weather.holdings import Holdings
from bmi_dgvm.readers.weather.missing_codes import missing_codes
from bmi_dgvm.readers.weather.plausibility import likely_units, running_total
from bmi_dgvm.readers.weather.quantities import NOISE, QUANTITIES
from bmi_dgvm.readers.weather.sources import own_names
from dgvm_engine.numerics.arrays import Floats, Ints, first_true

MEAN_YEAR = Calendar("standard").year_seconds
SNOW_PER_WATER, _DEPTHS = 7.0, ("cm", "inch", "in")


class Part:
    """One variable of the files, converted to the units of its quantity."""

    def __init__(self, files: Holdings, ingredient: Ingredient, forcing: Forcing, notes: Notes) -> None:
        self.series, self.ingredient, self._notes = files[ingredient.name], ingredient, notes
        self.variable, records = QUANTITIES[ingredient.quantity], self.series.records
        self._seconds: Floats | None = None
        self._accumulation: Accumulation | None = None
        self.words = f"{ingredient.name} [{ingredient.units or '1'}]"
        period = records.period()
        is_monthly = period == Duration(months=1)
        year = (records.calendar or Calendar("standard")).year_seconds
        try:
            self._conversion, is_amount = input_conversion(ingredient.units, self.variable, year, is_monthly)
            if is_amount:
                self.words += self._read_amounts(files, is_monthly, forcing.time_stamp in (None, "start"))
        except InputError as error:
            raise self._refusal(f": {error}") from None
        is_snow = ingredient.quantity == "snowfall" or "snow" in ingredient.name.lower()
        if is_snow and ingredient.units in _DEPTHS and not ingredient.is_stated:
            self._conversion = self._conversion._replace(scale=self._conversion.scale / SNOW_PER_WATER)
            depth = f"{ingredient.name} is in {ingredient.units}, so it is taken for a depth of snow"
            notes.warn(
                "precipitation", f"{depth}, {SNOW_PER_WATER:g} times that of its water (forcing.units)"
            )
        self.is_duration = self.variable.key == "sunshine" and bool(re.match("[hms]", ingredient.units))
        """Whether it is sunshine as a share of all the time, and not of the daylight."""
        own = files.source.respelled.get(self.series.units, self.series.units)
        if ingredient.is_stated and disagree(
            own, ingredient.units, self.variable, (period and period.seconds) or 1
        ):
            is_explained = files.source.accumulates and self.variable.key in (
                "precipitation",
                *LIGHT,
                "longwave",
            )
            (notes.say if is_explained else notes.warn)(
                self.variable.key,
                overruled(ingredient.name, own, ingredient.units),
            )

    def _read_amounts(self, files: Holdings, is_monthly: bool, stamps_start: bool) -> str:
        """Find over how long each amount fell. Returns that in words."""
        name, source, records = self.ingredient.name, files.source, self.series.records
        is_habitual = name in own_names(source, self.variable.key, files.names)
        is_summed = bool(re.search(r"time: *sum", files.attribute(name, "cell_methods")))
        if is_habitual and source.accumulates and not is_summed:
            self._accumulation = accumulation_of(files, name, int(stamps_start), self._notes)
            if self._accumulation:
                return self._accumulation.words
            is_habitual = is_monthly and files.attribute(name, "GRIB_stepType") != "accum"
            if not (is_habitual or self.ingredient.is_stated):
                raise InputError(
                    f"its records are {records.period()} apart, and each could be the amount of one hour, "
                    f"'{self.ingredient.units} h-1', or of a day, '{self.ingredient.units} d-1'"
                )
        elif self.ingredient.is_stated or self.series.units:
            is_habitual = False
        if is_habitual and is_monthly and source.monthly_amounts_are_daily and not is_summed:
            self._seconds = np.full(records.count, DAY)
            return " in a mean day of each month"
        self._seconds = records.seconds(MEAN_YEAR)
        return " in each record"

    def read(self, first: int, stop: int, faces: Ints | None) -> Floats:
        """Some records of a grid (record, 1, face)."""
        if self.is_duration:
            raise InputError(
                f"on a grid, give {self.series.name} as a share of the daylight, and not as hours"
            )
        raw = self._raw(first, stop, faces)
        return self._converted(raw, first, self.variable.key == "relative_humidity", faces)

    def read_site(self) -> Floats:
        """One site's whole record, in which the codes for missing values have become NaN."""
        raw = self._raw(0, self.series.records.count, None)
        for code in missing_codes(raw.ravel(), self.variable):
            count, raw = int((raw == code).sum()), np.where(raw == code, np.nan, raw)
            self._notes.warn(
                self.variable.key,
                f"{code:g} in {self.series.name} is taken for a missing value ({count:,} in all)",
            )
        if self.variable.key == "precipitation" and (problem := running_total(raw[:, 0])):
            self._notes.warn("precipitation", problem)
        return self._converted(raw, 0, is_long=True).ravel()

    def _raw(self, first: int, stop: int, faces: Ints | None) -> Floats:
        if self._accumulation:
            return self._accumulation.rates(self.series, first, stop, faces)
        return self.series.read(first, stop, faces)

    def _converted(self, raw: Floats, first: int, is_long: bool, faces: Ints | None = None) -> Floats:
        (scale, offset), (low, high) = self._conversion, self.variable.valid
        try:
            if is_long:  # a small part of a record may well be below 1%
                check_per_cent(raw, scale, self.variable)
        except InputError as error:
            raise self._refusal(f": {error}") from None
        values = raw * scale + offset
        if self._seconds is not None:
            values /= self._seconds[first : first + len(raw), None, None]
        if (is_outside := (values < low) | (values > high)).any():
            noise = NOISE.get(self.variable.key, 0.0)
            if (
                k := first_true(is_wrong := ((values < low - noise) | (values > high + noise)).ravel())
            ) is not None:
                record, cell = divmod(k, raw[0].size)
                where = self.series.records.date(first + record)
                if faces is not None and isinstance(self.series, FileVariable):
                    grid, face = self.series.grid, faces[cell]
                    where += f" and latitude {grid.latitude[face]:g}, longitude {grid.longitude[face]:g}"
                problem = (
                    f" is {raw.flat[k]:g} {self.ingredient.units} at {where}, outside the valid {low:g} "
                )
                problem += f"to {high:g} {self.variable.units}"
                if np.ptp(raw.ravel()[is_wrong]) == 0 and is_wrong.mean() <= 0.5:
                    raise InputError(f"{self.series.name}{problem}. If that is a missing value, mark it so")
                raise self._refusal(
                    problem + likely_units(self.variable.key, float(np.nanmean(raw)), self.ingredient.units)
                )
            values[is_outside] = values[is_outside].clip(low, high)
            self._notes.say(
                self.variable.key, f"values of {self.series.name} just outside its range are clipped"
            )
        return values

    def _refusal(self, problem: str) -> InputError:
        name = self.ingredient.name
        return InputError(f"{name}{problem}. State its units as forcing.units.{name}")


class WeatherField:
    """An input, derived from one or more variables that have the same records."""

    def __init__(self, files: Holdings, recipe: Recipe, forcing: Forcing, notes: Notes) -> None:
        self.parts = [Part(files, ingredient, forcing, notes) for ingredient in recipe.ingredients]
        self.recipe, self.records = recipe, self.parts[0].series.records
        self.name, self.units = recipe.ingredients[0].name, recipe.ingredients[0].units
        for part in self.parts:
            if not part.series.records.has_edges_of(self.records):
                raise InputError(f"{part.series.name} has other times than {self.name}, which it goes with")

    def describe(self, notes: Notes) -> None:
        """Say where the input comes from."""
        way = self.recipe.derivation
        notes.say(way.key, way.words.format(*(part.words for part in self.parts)))
        if way.caution:
            notes.warn(way.key, f"{self.name}: {way.caution}")

    def read(self, first: int, stop: int, faces: Ints | None = None) -> Floats:
        """Some records of a grid (record, 1, face)."""
        return self.recipe.derivation.formula(*(part.read(first, stop, faces) for part in self.parts))

    def read_site(self) -> Floats:
        """One site's whole record."""
        return self.recipe.derivation.formula(*(part.read_site() for part in self.parts))


@contextmanager
def unless_a_guess(recipe: Recipe, notes: Notes) -> Iterator[None]:
    """Turn an error into a warning if the recipe is only a guess, which the run can do without."""
    try:
        yield
    except InputError as error:
        if not recipe.is_guess:
            raise
        notes.warn(recipe.derivation.key, f"{recipe.ingredients[0].name} is not used. {error}")
