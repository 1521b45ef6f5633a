"""Weather in NetCDF files, of one point or of a grid."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.core.dates import DAY
from bmi_dgvm.core.errors import InputError, listed
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.readers.gridded.archive import Archive, FileVariable
from bmi_dgvm.readers.gridded.time_axis import WEATHER_HABIT
from bmi_dgvm.readers.weather.choice import extreme_of
from bmi_dgvm.readers.weather.place import Place
from bmi_dgvm.readers.weather.quantities import extreme_in
from bmi_dgvm.readers.weather.sources import SOURCES, STANDARD_NAMES, recognise


class WeatherArchive:
    """NetCDF files of weather, as `Holdings`."""

    kind = "variables"

    def __init__(self, paths: Sequence[DataFile], forcing: Forcing) -> None:
        self.archive = Archive(paths, forcing.time_stamp)
        self.source = recognise(self.archive.__contains__, self.archive.title, is_netcdf=True)
        self.archive.habit = self.source.time_stamp or WEATHER_HABIT
        self.names = self.archive.data_names

    def __str__(self) -> str:
        return str(self.archive)

    def __contains__(self, name: str) -> bool:
        return name in self.archive

    def __getitem__(self, name: str) -> FileVariable:
        return self.archive[name]

    def known_as(self, quantity: str) -> list[str]:
        """By our own name, a source's, or a standard name as the name or else as the attribute."""
        sources = (self.source, *(source for source in SOURCES if source.is_netcdf))
        standard = STANDARD_NAMES.get(quantity, "").split()
        words = [quantity, *(name for source in sources for name in source.names.get(quantity, "").split())]
        if named := [name for name in dict.fromkeys(words + standard) if name in self]:
            return named
        extreme = extreme_in(quantity)
        labelled = [
            name
            for name in self.names
            if self.attribute(name, "standard_name") in (["air_temperature"] if extreme else standard)
            and extreme_of(self, name) == extreme
            and self.attribute(name, "standard_name") != "air_pressure"  # which is mostly that of a level
        ]
        if len(labelled) > 1:
            raise InputError(f"{' and '.join(labelled)} are both {quantity}. Choose with forcing.variables")
        return labelled

    def coverage(self, name: str) -> float:
        """On a grid, where a gap is an error, it counts as whole."""
        field = self[name]
        return float(np.isfinite(field.read(0, field.count)).mean()) if field.grid.faces == 1 else 1.0

    def attribute(self, name: str, key: str) -> str:
        return self.archive.attributes.get(name, {}).get(key, "")

    def align(self, names: Iterable[str], notes: Notes) -> None:
        """Cut variables whose records start or end some hours apart to the whole days that all have."""
        fields = []
        for name in names:
            with suppress(InputError):  # which is raised again if the variable is needed
                fields += [self[name]] if self[name].records.is_within_day else []
        ends = np.array([np.asarray(field.records.edges)[[0, -1]] for field in fields]).reshape(-1, 2)
        if len(fields) > 1 and 0 < np.ptp(ends, axis=0).max() < DAY:
            for field in fields:
                field.cut_to(np.ceil(ends[:, 0].max() / DAY) * DAY, ends[:, 1].min() // DAY * DAY)
            notes.say("forcing", "its variables start or end at different hours, so part days are left out")

    def place(self, name: str) -> Place:
        """The position of a variable that has one point, and the files' elevation."""
        latitude, longitude = self[name].grid.positions[0].tolist()
        elevation = self["elevation"].read(0, 1).item() if "elevation" in self else np.nan
        return Place(latitude, longitude, None if np.isnan(elevation) else elevation)

    def account(self, used: Iterable[str], notes: Notes) -> None:
        """List the variables that are not `used`."""
        if unused := [name for name in self.names if name not in {*used, "elevation"}]:
            notes.say("forcing", f"variables not used: {listed(unused, 40)}")
