"""From the config's `forcing` to weather: one site's record, or files on a grid."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from bmi_dgvm.config.schema import Config, Forcing
from bmi_dgvm.core.dates import DAY
from bmi_dgvm.core.errors import InputError, Lacks, concerning
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.files.netcdf import is_netcdf
from bmi_dgvm.files.paths import expand
from bmi_dgvm.readers.weather.choice import (
    NO_POSITION,
    POSITION,
    Recipe,
    choose_recipes,
    co2_recipe,
    note_relatives,
)
from bmi_dgvm.readers.weather.climatology import read_climatology
from bmi_dgvm.readers.weather.grid import GriddedWeather
from bmi_dgvm.readers.weather.holdings import Holdings
from bmi_dgvm.readers.weather.netcdf import WeatherArchive
from bmi_dgvm.readers.weather.place import Place
from bmi_dgvm.readers.weather.site import SiteWeather, read_site

_KEPT: ContextVar[dict[str, tuple[SiteWeather, Place]] | None] = ContextVar("kept", default=None)


@contextmanager
def keeping_weather(kept: dict[str, tuple[SiteWeather, Place]]) -> Iterator[None]:
    """Read each site's weather only once, into `kept`, for many runs whose notes nobody reads."""
    token = _KEPT.set(kept)
    try:
        yield
    finally:
        _KEPT.reset(token)


def open_weather(config: Config, notes: Notes) -> tuple[SiteWeather | GriddedWeather, Place]:
    """The weather of a config that has files or a climatology, and the place that a site's files give."""
    if (kept := _KEPT.get()) is None:
        return _open(config, notes)
    key = config.forcing.model_dump_json(exclude={"cycle", "co2", "disturbances", "changes"})
    key += f"{config.canopy_seconds} {config.parameter_set} {config.forcing.co2 is None}"
    weather, place = kept.get(key) or _open(config, notes)
    if isinstance(weather, SiteWeather):
        kept[key] = weather, place
    return weather, place


def _open(config: Config, notes: Notes) -> tuple[SiteWeather | GriddedWeather, Place]:
    forcing = config.forcing
    if forcing.climatology:
        return read_climatology(forcing, notes), Place()
    paths = expand(forcing.files)
    return _from_netcdf(paths, config, notes) if is_netcdf(paths[0]) else _from_tables(paths, config, notes)


def _from_tables(paths: Sequence[DataFile], config: Config, notes: Notes) -> tuple[SiteWeather, Place]:
    from bmi_dgvm.readers.weather.table import WeatherTables  # pandas loads slowly

    tables, lacks = WeatherTables(paths, config.forcing, notes), Lacks()
    with concerning(tables):
        if not tables.time_columns:
            lacks.add(
                "it has no column of dates", ("forcing", "time_column"), "NAME  # or [YEAR, MONTH, DAY]"
            )
        place = tables.place()
        if config.grid.is_unset and place.latitude is None:
            lacks.add(NO_POSITION, ("grid", "points"), POSITION)
        recipes = _recipes(tables, config.forcing, lacks, notes)
        weather, used = _site(tables, recipes, config, notes)
        tables.account(used)
    return weather, place


def _from_netcdf(
    paths: Sequence[DataFile], config: Config, notes: Notes
) -> tuple[SiteWeather | GriddedWeather, Place]:
    files, forcing = WeatherArchive(paths, config.forcing), config.forcing
    if forcing.rows:
        raise InputError("forcing.rows chooses among the rows of a table, and these files are NetCDF")
    with concerning(files):
        recipes = _recipes(files, forcing, Lacks(), notes)
        files.align({part.name for recipe in recipes.values() for part in recipe.ingredients}, notes)
    leader = files[next(iter(recipes.values())).ingredients[0].name]
    if leader.grid.faces == 1:
        with concerning(files):
            weather, used = _site(files, recipes, config, notes)
        files.account(used, notes)
        return weather, files.place(leader.name)
    if forcing.years:
        raise InputError("forcing.years picks from one site's record. For gridded files, list those you want")
    grid = GriddedWeather(files, recipes, forcing, notes)
    files.account(_used(files, recipes, grid.fields, forcing, notes), notes)
    return grid, Place()


def _recipes(files: Holdings, forcing: Forcing, lacks: Lacks, notes: Notes) -> dict[str, Recipe]:
    notes.say("forcing", str(files))
    notes.say("source", files.source.name or "none that is known, so variables are found by their names")
    recipes = choose_recipes(files, forcing, lacks)
    lacks.refuse(files.kind, files.names)
    if not recipes:
        raise InputError("it has no weather that the constants leave a use for")
    return recipes


def _site(
    files: Holdings, recipes: dict[str, Recipe], config: Config, notes: Notes
) -> tuple[SiteWeather, list[str]]:
    """One site's weather, and the variables used. The published models keep their default of CO₂."""
    recipes = recipes | (co2_recipe(files, config.forcing) if config.parameter_set == "global" else {})
    weather = read_site(files, recipes, config.forcing, notes, config.canopy_seconds == DAY)
    return weather, _used(files, recipes, weather.values, config.forcing, notes)


def _used(
    files: Holdings, recipes: Mapping[str, Recipe], kept: Collection[str], forcing: Forcing, notes: Notes
) -> list[str]:
    """The variables that are used, once the guesses that failed are left out."""
    used = {key: recipe for key, recipe in recipes.items() if key in kept or not recipe.is_guess}
    note_relatives(files, used, forcing, notes)
    return [part.name for recipe in used.values() for part in recipe.ingredients]
