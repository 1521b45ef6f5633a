"""Weather on a grid, read a chunk at a time."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property

import numpy as np

from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.core.dates import DAY
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.units import Conversion
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.inputs.source import RunLayout
from bmi_dgvm.inputs.timeline import Timeline
from bmi_dgvm.readers.gridded.archive import FileVariable
from bmi_dgvm.readers.gridded.forcing import ForcingFiles
from bmi_dgvm.readers.gridded.stream import FileSource, Term
from bmi_dgvm.readers.gridded.tiles import Link
from bmi_dgvm.readers.model_output import VariableChoice
from bmi_dgvm.readers.weather.choice import Recipe
from bmi_dgvm.readers.weather.field import WeatherField, unless_a_guess
from bmi_dgvm.readers.weather.netcdf import WeatherArchive
from bmi_dgvm.readers.weather.plausibility import CHECKS, check_plausibility, running_total
from bmi_dgvm.readers.weather.quantities import ESSENTIAL, GROUPS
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

    @cached_property
    def land(self) -> Grid:
        """The cells that have all that a run needs. A coast may have temperature and no rain."""
        whole = self.reach
        for key, field in self.fields.items() if self._config.missing != "zero" else ():
            if key in ESSENTIAL and (own := self.archive[field.name]).grid.same_cells(
                self.leader.grid.positions
            ):
                whole = whole.masked(np.isfinite(own.read(0, 1)[0, 0]))
        if 0 < whole.land.size < self.reach.land.size:
            partial = self.reach.land.size - whole.land.size
            self._notes.warn(
                "grid", f"{partial:,} cells of the files lack some of the weather, and are not used"
            )
        return whole if whole.land.size else self.reach

    def streams(self, run: RunLayout) -> dict[str, FileSource]:
        streams = {key: self._weather(key, field, run) for key, field in self.fields.items()}
        if run.grid.members[0] == 0:  # one block of a run is enough
            self._examine(streams, run)
        for stream in streams.values():
            stream.series(stream.window(0.0, 1.0, 1), np.zeros(1))
        return streams | super().streams(run)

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
        return FileSource(VARIABLES[key], 1, [term], timeline, run.grid)

    def _examine(self, streams: Mapping[str, FileSource], run: RunLayout) -> None:
        """Check the plausibility of the first year, in cells spread over the run."""
        cells = np.unique(np.linspace(0, run.grid.land.size - 1, MOST_EXAMINED_CELLS).astype(int))
        elevation = np.nan if run.elevations is None else run.elevations[cells].mean()
        warmth: dict[str, Floats] = {}
        for key, stream in streams.items():
            if key in CHECKS and (records := self.fields[key].records).edges is not None:
                with suppress(InputError):  # a bad value is refused when the run reaches it, if it does
                    count = int(np.searchsorted(records.edges[:-1], records.edges[0] + 365 * DAY))
                    blocks = np.array_split(np.arange(count), -(-count // stream.chunk))
                    own = {key: np.concatenate([stream.at(block)[:, cells] for block in blocks])}
                    warmth = own if key == "air_temperature" else warmth
                    own |= {key: values for key, values in warmth.items() if len(values) == count}
                    check_plausibility(records, own, run.grid.positions[cells, 0], elevation, self._notes)
                    if key == "precipitation" and (problem := running_total(own[key])):
                        self._notes.warn(key, problem)
