"""What drives a run: a host's files, or weather."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from bmi_dgvm.config.schema import Config, Forcing, Point
from bmi_dgvm.errors import InputError, unknown
from bmi_dgvm.esm.archive import Archive, expand
from bmi_dgvm.esm.stamps import Records
from bmi_dgvm.forcing.choice import choose, stated_basis
from bmi_dgvm.forcing.files import ForcingFiles, Receiver
from bmi_dgvm.forcing.stream import Source
from bmi_dgvm.netcdf import is_netcdf
from bmi_dgvm.notes import Notes
from bmi_dgvm.variables import VARIABLES
from bmi_dgvm.weather import names, site
from bmi_dgvm.weather.generator import generated, needs_generator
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


class Drive(NamedTuple):
    """The forcing, opened. What it lacks is None."""

    streams: Callable[[Receiver], Mapping[str, Source]] = lambda run: {}
    records: Records | None = None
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
    implied += ["host"] * ("npp" in inputs) + ["weather"] * ("precipitation" in inputs)
    implied += ["weather" for path in forcing.path or () if path.suffix.lower() == ".csv"]
    return implied[0] if len(set(implied)) == 1 else None


def open_drive(config: Config, notes: Notes) -> Drive:
    """Open the config's forcing for its driver."""
    forcing = config.forcing
    for driver, keys in _ONLY_FOR.items():
        for key in keys:
            if driver != config.driver and getattr(forcing, key) is not None:
                raise InputError(f"forcing.{key} goes with driver: {driver}. Remove it")
    for key in (*forcing.variables, *(forcing.climatology or ())):
        if key not in VARIABLES:
            raise InputError(f"forcing: {unknown('input', key, VARIABLES)}")
    if not forcing.path and (forcing.variables or (forcing.units and not forcing.climatology)):
        raise InputError("forcing.variables and forcing.units need forcing.path")
    return _host(forcing, notes) if config.driver == "host" else _weather(forcing, notes)


def _host(forcing: Forcing, notes: Notes) -> Drive:
    if forcing.litter_share is not None and "local_litter" in forcing.variables:
        raise InputError("give either forcing.litter_share or forcing.variables.local_litter, not both")
    drive = Drive(basis=stated_basis(forcing))
    if forcing.path:
        archive = Archive(forcing.path, forcing.time_stamp)
        files = ForcingFiles(forcing, archive, choose(archive, forcing, notes), notes)
        drive = Drive(files.streams, files.leader.records, files, basis=files.basis)
    notes.say("basis", _BASES[drive.basis])
    return drive


def _weather(forcing: Forcing, notes: Notes) -> Drive:
    if forcing.climatology and forcing.path:
        raise InputError("give either forcing.path or forcing.climatology, not both")
    if forcing.climatology:
        drive = _at_site(site.from_climatology(forcing, notes), forcing, notes)
    elif not forcing.path:
        return Drive()
    elif not is_netcdf((paths := expand(forcing.path))[0]):
        from bmi_dgvm.weather.table import read_tables  # pandas loads slowly

        drive = _at_site(read_tables(paths, forcing, notes), forcing, notes)
    else:
        archive = Archive(forcing.path, forcing.time_stamp)
        choice = names.choose(archive, forcing)
        if archive[next(iter(choice.recipes.values()))["all"][0]].grid.faces == 1:
            drive = _at_site(site.from_netcdf(archive, choice, forcing, notes), forcing, notes)
        elif forcing.years:
            raise InputError(
                "forcing.years picks from one site's record. For gridded files, list those you want"
            )
        else:
            files = ForcingFiles(forcing, archive, choice, notes)
            drive = Drive(files.streams, files.leader.records, files)
    is_generated = bool(drive.records and needs_generator(drive.records))

    def streams(run: Receiver) -> Mapping[str, Source]:
        found = generated(drive.streams(run), run, forcing, notes) if is_generated else drive.streams(run)
        names.note_defaults([*found, *forcing.constant, *["co2"] * (forcing.co2 is not None)], notes)
        return found

    return drive._replace(streams=streams, is_generated=is_generated)


def _at_site(weather: site.SiteWeather, forcing: Forcing, notes: Notes) -> Drive:
    return Drive(lambda run: weather.streams(run, forcing.cycle, notes), weather.records, site=weather.point)
