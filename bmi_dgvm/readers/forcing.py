"""What drives a run: a host's files, or weather."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from bmi_dgvm.config.schema import Config, Forcing, Point
from bmi_dgvm.core.errors import InputError, unknown
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.files.netcdf import is_netcdf
from bmi_dgvm.files.paths import expand
from bmi_dgvm.inputs.source import RunLayout, Source
from bmi_dgvm.inputs.time_axis import TimeAxis
from bmi_dgvm.readers.gridded.archive import Archive
from bmi_dgvm.readers.gridded.forcing import ForcingFiles
from bmi_dgvm.readers.model_output import choose, stated_basis
from bmi_dgvm.readers.weather import names, site
from bmi_dgvm.readers.weather.generator import generated, needs_generator
from dgvm_engine.scheme import Basis

_BASES = {
    Basis.PFT: "a PFT's NPP and litter are per m² of its own canopy",
    Basis.CELL: "a PFT's NPP and litter are per m² of the cell's land",
    Basis.SHARED: "NPP and litter are means over the land, which PFTs share in proportion to their canopy",
}
_ONLY_FOR = {
    "host": ("pft_order", "basis", "litter_share"),
    "weather": ("time_column", "date_order", "years", "climatology"),
}


class OpenForcing(NamedTuple):
    """The forcing, opened. What it lacks is None."""

    streams: Callable[[RunLayout], Mapping[str, Source]] = lambda run: {}
    records: TimeAxis | None = None
    files: ForcingFiles | None = None
    """Files that have cells of their own."""
    site: Point | None = None
    basis: Basis = Basis.CELL
    is_generated: bool = False


def implied_driver(forcing: Forcing) -> str | None:
    """The only driver that the forcing's keys go with, if there is one."""
    implied = [
        driver for driver, keys in _ONLY_FOR.items() if any(getattr(forcing, key) is not None for key in keys)
    ]
    inputs = {*forcing.constant, *forcing.variables}
    implied += [driver for key, driver in (("npp", "host"), ("precipitation", "weather")) if key in inputs]
    implied += ["weather" for path in forcing.path or () if path.suffix.lower() == ".csv"]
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
        if key not in VARIABLES:
            raise InputError(f"forcing: {unknown('input', key, VARIABLES)}")
    if not forcing.files and (forcing.variables or (forcing.units and not forcing.climatology)):
        raise InputError("forcing.variables and forcing.units need forcing.path")
    return _host(forcing, notes) if config.driver == "host" else _weather(forcing, notes)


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


def _weather(forcing: Forcing, notes: Notes) -> OpenForcing:
    if forcing.climatology and forcing.files:
        raise InputError("give either forcing.path or forcing.climatology, not both")
    if forcing.climatology:
        opened = _at_site(site.from_climatology(forcing, notes), forcing, notes)
    elif not forcing.files:
        return OpenForcing()
    elif not is_netcdf((paths := expand(forcing.files))[0]):
        from bmi_dgvm.readers.weather.table import read_tables  # pandas loads slowly

        opened = _at_site(read_tables(paths, forcing, notes), forcing, notes)
    else:
        archive = Archive(forcing.files, forcing.time_stamp)
        choice = names.choose(archive, forcing)
        if archive[next(iter(choice.recipes.values()))["all"][0]].grid.faces == 1:
            opened = _at_site(site.from_netcdf(archive, choice, forcing, notes), forcing, notes)
        elif forcing.years:
            raise InputError(
                "forcing.years picks from one site's record. For gridded files, list those you want"
            )
        else:
            files = ForcingFiles(forcing, archive, choice, notes)
            opened = OpenForcing(files.streams, files.leader.records, files)
    is_generated = bool(opened.records and needs_generator(opened.records))

    def streams(run: RunLayout) -> Mapping[str, Source]:
        found = generated(opened.streams(run), run, forcing, notes) if is_generated else opened.streams(run)
        names.note_defaults([*found, *forcing.constant, *([] if forcing.co2 is None else ["co2"])], notes)
        return found

    return opened._replace(streams=streams, is_generated=is_generated)


def _at_site(weather: site.SiteWeather, forcing: Forcing, notes: Notes) -> OpenForcing:
    return OpenForcing(
        lambda run: weather.streams(run, forcing.cycle, notes), weather.records, site=weather.point
    )
