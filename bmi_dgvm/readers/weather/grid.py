"""Weather on a grid, read a chunk at a time."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.core.dates import DAY
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.units import Conversion
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.inputs.source import RunLayout
from bmi_dgvm.inputs.time_axis import TimeAxis
from bmi_dgvm.inputs.timeline import Timeline
from bmi_dgvm.readers.gridded.archive import FileVariable
from bmi_dgvm.readers.gridded.forcing import ForcingFiles
from bmi_dgvm.readers.gridded.stream import FileSource, Term
from bmi_dgvm.readers.gridded.tiles import Link
from bmi_dgvm.readers.model_output import VariableChoice
from bmi_dgvm.readers.weather.choice import Recipe
from bmi_dgvm.readers.weather.field import WeatherField, unless_a_guess
from bmi_dgvm.readers.weather.netcdf import WeatherArchive
from bmi_dgvm.readers.weather.plausibility import CHECKS, check_plausibility
from bmi_dgvm.readers.weather.quantities import GROUPS
from dgvm_engine.numerics.arrays import Floats, Ints
from dgvm_engine.scheme import Basis

MOST_EXAMINED_CELLS = 50


class _Derived:
    """A `WeatherField` with the cells and files of its first variable, as a stream reads it."""

    tiles = 0

    def __init__(self, field: WeatherField, first: FileVariable) -> None:
        self._field, self._first = field, first
        self.name, self.units, self.records = field.name, field.units, field.records

    def path_of(self, record: int) -> DataFile:
        return self._first.path_of(record)

    def end_of_file(self, record: int) -> int:
        return self._first.end_of_file(record)

    def read(self, first: int, stop: int, faces: Ints | None = None) -> Floats:
        with concerning(self.path_of(first)):
            return self._field.read(first, stop, faces)


class GriddedWeather(ForcingFiles):
    """Forcing files whose weather goes through `WeatherField`. Other inputs are read as a host's are."""

    def __init__(
        self, files: WeatherArchive, recipes: Mapping[str, Recipe], forcing: Forcing, notes: Notes
    ) -> None:
        self.fields: dict[str, WeatherField] = {}
        others: dict[str, Mapping[str, list[str]]] = {}
        for key, recipe in recipes.items():
            first, *rest = (files[part.name] for part in recipe.ingredients)
            if not any(key in group for group in GROUPS):
                others[key] = {"all": [first.name]}
                continue
            with concerning(files), unless_a_guess(recipe, notes):
                for variable in (first, *rest):
                    if variable.tiles > 1 or not variable.grid.same_cells(first.grid.positions):
                        raise InputError(f"{variable.name} must have one value for each cell of {first.name}")
                self.fields[key] = WeatherField(files, recipe, forcing, notes)
                self.fields[key].describe(notes)
        leader = files[next(iter(recipes.values())).ingredients[0].name]
        super().__init__(forcing, files.archive, VariableChoice(others, Basis.CELL), notes, [leader])

    def streams(self, run: RunLayout) -> dict[str, FileSource]:
        return {key: self._weather(key, field, run) for key, field in self.fields.items()} | super().streams(
            run
        )

    def _weather(self, key: str, field: WeatherField, run: RunLayout) -> FileSource:
        first = self.archive[field.name]
        with concerning(first):
            timeline = Timeline(field.records, run.clock, self._config.cycle, self._notes)
        missing_is_zero = self._config.missing == "zero"
        if missing_is_zero:
            self._notes.say(key, f"missing values of {field.name} on land count as zero")
        term = Term(
            _Derived(field, first),
            self.faces(first, run.grid),
            Conversion(1.0, 0.0),
            [Link(0, 0)],
            missing_is_zero,
        )
        stream = FileSource(VARIABLES[key], 1, [term], timeline, run.grid)
        if key in CHECKS and run.grid.members[0] == 0:  # one block of a run is enough
            with suppress(InputError):  # a bad value is refused when the run reaches it, if it does
                self._examine(key, stream, field.records, run)
        stream.series(stream.window(0.0, 1.0, 1), np.zeros(1))
        return stream

    def _examine(self, key: str, stream: FileSource, records: TimeAxis, run: RunLayout) -> None:
        """Check the plausibility of the first year, in cells spread over the run."""
        if records.edges is not None:
            count = int(np.searchsorted(records.edges[:-1], records.edges[0] + 365 * DAY))
            cells = np.unique(np.linspace(0, run.grid.land.size - 1, MOST_EXAMINED_CELLS).astype(int))
            blocks = np.array_split(np.arange(count), -(-count // stream.chunk))
            values = np.concatenate([stream.at(block)[:, cells] for block in blocks])
            check_plausibility(key, records, values, run.grid.positions[cells, 0], self._notes)
