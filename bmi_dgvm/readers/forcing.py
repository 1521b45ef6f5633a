"""What drives a run: a host's files, or weather."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bmi_dgvm.config.landscape import Map
from bmi_dgvm.config.schema import Config, Forcing
from bmi_dgvm.core.errors import InputError, unknown
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.inputs.generator import generated, needs_generator
from bmi_dgvm.inputs.source import RunLayout, Source
from bmi_dgvm.inputs.time_axis import TimeAxis
from bmi_dgvm.readers.gridded.archive import Archive
from bmi_dgvm.readers.gridded.forcing import ForcingFiles
from bmi_dgvm.readers.model_output import choose, stated_basis
from bmi_dgvm.readers.weather.choice import note_defaults
from bmi_dgvm.readers.weather.grid import GriddedWeather
from bmi_dgvm.readers.weather.height import storm_places
from bmi_dgvm.readers.weather.opening import open_weather
from bmi_dgvm.readers.weather.place import Place, check_distance
from bmi_dgvm.readers.weather.quantities import QUANTITIES
from dgvm_engine.scheme import Basis

_BASES = {
    Basis.PFT: "a PFT's NPP and litter are per m² of its own canopy",
    Basis.CELL: "a PFT's NPP and litter are per m² of the cell's land",
    Basis.SHARED: "NPP and litter are means over the land, which PFTs share in proportion to their canopy",
}
_OF_TABLES = ("time_column", "rows", "date_order", "years")
_ONLY_FOR = {
    "host": ("pft_order", "basis", "litter_share"),
    "weather": (*_OF_TABLES, "climatology", "max_distance", "elevation", "lapse_rate"),
}


class OpenForcing(NamedTuple):
    """The forcing, opened. What it lacks is None."""

    streams: Callable[[RunLayout], Mapping[str, Source]] = lambda run: {}
    records: TimeAxis | None = None
    files: ForcingFiles | None = None
    """Files that have cells of their own."""
    place: Place = Place()
    """Where one site's weather says that it is from."""
    basis: Basis = Basis.CELL
    is_generated: bool = False
    is_within_day: bool = False
    """Whether the weather came with several records a day."""


def implied_driver(forcing: Forcing) -> str | None:
    """The only driver that the forcing's keys go with, if there is one."""
    implied = [
        driver for driver, keys in _ONLY_FOR.items() if any(getattr(forcing, key) is not None for key in keys)
    ]
    inputs = {*forcing.constant, *forcing.variables}
    implied += [driver for key, driver in (("npp", "host"), ("precipitation", "weather")) if key in inputs]
    implied += [
        "weather"
        for path in forcing.path or ()
        if {".csv", ".txt"} & {suffix.lower() for suffix in path.suffixes[-2:]}
    ]
    implied += ["weather"] if forcing.data and not forcing.data.is_netcdf else []
    return implied[0] if len(set(implied)) == 1 else None


def open_forcing(config: Config, notes: Notes) -> OpenForcing:
    """Open the config's forcing for its driver."""
    forcing = config.forcing
    for driver, keys in _ONLY_FOR.items():
        for key in keys:
            if driver != config.driver and getattr(forcing, key) is not None:
                raise InputError(f"forcing.{key} goes with driver: {driver}. Remove it")
    for key in (*forcing.variables, *(forcing.climatology or ())):
        if key not in (known := QUANTITIES if config.driver == "weather" else VARIABLES):
            raise InputError(f"forcing: {unknown('input', key, known)}")
    if not forcing.files and (forcing.variables or (forcing.units and not forcing.climatology)):
        raise InputError("forcing.variables and forcing.units need forcing.path")
    return _host(forcing, notes) if config.driver == "host" else _weather(config, notes)


def _host(forcing: Forcing, notes: Notes) -> OpenForcing:
    if forcing.litter_share is not None and "local_litter" in forcing.variables:
        raise InputError("give either forcing.litter_share or forcing.variables.local_litter, not both")
    opened = OpenForcing(basis=stated_basis(forcing))
    if forcing.files:
        archive = Archive(forcing.files, forcing.time_stamp)
        files = ForcingFiles(forcing, archive, choose(archive, forcing, notes), notes)
        opened = OpenForcing(files.streams, files.leader.records, files, basis=files.basis)
    notes.say("basis", _BASES[opened.basis])
    return opened


def _weather(config: Config, notes: Notes) -> OpenForcing:
    forcing = config.forcing
    if forcing.climatology and forcing.files:
        raise InputError("give either forcing.path or forcing.climatology, not both")
    if not (forcing.climatology or forcing.files):
        return OpenForcing()
    weather, place = open_weather(config, notes)
    records = weather.leader.records if isinstance(weather, GriddedWeather) else weather.records
    is_generated = needs_generator(records)
    is_within_day = records.is_within_day if isinstance(weather, GriddedWeather) else weather.was_within_day

    def streams(run: RunLayout) -> Mapping[str, Source]:
        found: Mapping[str, Source]
        if (stated := place.elevation if forcing.elevation is None else forcing.elevation) is not None:
            run = replace(
                run, elevations=None if isinstance(stated, Map) else np.full(run.grid.land.size, stated)
            )
        if isinstance(weather, GriddedWeather):
            found = weather.streams(run)
        else:
            check_distance(place, run.grid.domain, forcing.max_distance, notes)
            found = weather.streams(run, forcing.cycle, notes)
        if is_generated:
            found = generated(found, run, storm_places(run.grid, files), config, notes)
        note_defaults([*found, *forcing.constant, *([] if forcing.co2 is None else ["co2"])], notes)
        return found

    files = weather if isinstance(weather, GriddedWeather) else None
    return OpenForcing(streams, records, files, place, is_generated=is_generated, is_within_day=is_within_day)
