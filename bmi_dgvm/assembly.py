"""From a config to a `Case`. Whatever can be known to be wrong before the first step is raised here."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from bmi_dgvm.case import Case
from bmi_dgvm.clock import Clock
from bmi_dgvm.config.schema import Config, Forcing, PftChoice, Time
from bmi_dgvm.dates import DAY, Calendar, Duration
from bmi_dgvm.errors import InputError, concerning, unknown
from bmi_dgvm.esm.archive import expand
from bmi_dgvm.esm.layout import read_grid
from bmi_dgvm.esm.maps import MapReader
from bmi_dgvm.esm.matching import match
from bmi_dgvm.esm.stamps import Records
from bmi_dgvm.forcing import stated
from bmi_dgvm.forcing.choice import stated_basis
from bmi_dgvm.forcing.files import ForcingFiles, Receiver
from bmi_dgvm.forcing.stream import Stream
from bmi_dgvm.grid import Grid
from bmi_dgvm.inputs import Inputs, Slot
from bmi_dgvm.netcdf import reading, text_attribute
from bmi_dgvm.notes import Notes
from bmi_dgvm.pfts import PftSet
from bmi_dgvm.schemes import kit_for
from bmi_dgvm.state_file import saved_start
from bmi_dgvm.variables import VARIABLES
from dgvm_engine.scheme import Basis, Scheme

DEFAULT_CALENDAR = "standard"
DEFAULT_START = "2000-01-01"
DEFAULT_STEP = Duration(months=1)

_BASES = {
    Basis.PFT: "a PFT's NPP and litter are per m² of its own canopy",
    Basis.CELL: "a PFT's NPP and litter are per m² of the cell's land",
    Basis.SHARED: "NPP and litter are means over the land, which PFTs share in proportion to their canopy",
}


def assemble(config: Config, path: Path | None = None) -> Case:
    """Resolve a config, which was read from `path`. The scheme is left on bare ground."""
    notes, kit = Notes(), kit_for(config.scheme)
    with concerning("pfts"):
        pfts = PftSet.choose(config.pfts, kit.groups)
    parameters = kit.parameters(pfts, config.parameters)
    notes.say("scheme", f"{config.scheme}, with the PFTs {' '.join(pfts.names)}")
    _check_input_names(config.forcing)

    files = ForcingFiles(config.forcing, notes) if config.forcing.path else None
    basis = files.basis if files else stated_basis(config.forcing)
    notes.say("basis", _BASES[basis])
    grid = _grid(config, files, notes)
    clock = _clock(config, files.leader.records if files else None, notes)
    ends = clock.date(clock.end) if math.isfinite(clock.end) else None
    config = config.model_copy(
        update={
            "pfts": [
                PftChoice(name=name, like=like) for name, like in zip(pfts.names, pfts.likes, strict=True)
            ],
            "parameters": parameters,
            "time": Time(
                start=clock.date(0), end=ends, calendar=clock.calendar.name, step=str(clock.steps.period)
            ),
        }
    )
    scheme = kit.build(config, pfts, grid.land.size, basis, clock.calendar.year_seconds)
    receiver = Receiver(grid, clock, pfts, kit.stand_ins, has_cover_map=config.initial.cover is not None)
    inputs = _inputs(config.forcing, scheme, files.streams(receiver) if files else {}, receiver, notes)
    maps = MapReader(
        grid, pfts, clock, kit.stand_ins, files.archive if files else None, config.forcing, notes
    )
    data = list(_data_files(config))
    synthetic = any(_is_synthetic(file) for file in data)
    if synthetic:
        notes.say("data", "synthetic: made up for demonstration, not the output of a model")
    sources = (*data, *([path.resolve()] if path else []))
    return Case(config, kit, scheme, pfts, grid, clock, inputs, basis, maps, notes, sources, synthetic)


def _check_input_names(forcing: Forcing) -> None:
    known = [
        key
        for key, variable in VARIABLES.items()
        if math.isfinite(variable.valid[1]) and variable.level != "by_size"
    ]
    for section, keys in (("constant", forcing.constant), ("variables", forcing.variables)):
        for key in keys:
            if key not in known:
                raise InputError(f"forcing.{section}: {unknown('input', key, known)}")
    if not forcing.path and (forcing.variables or forcing.units):
        raise InputError("forcing.variables and forcing.units need forcing.path")
    if forcing.litter_share is not None and "local_litter" in forcing.variables:
        raise InputError("give either forcing.litter_share or forcing.variables.local_litter, not both")


def _grid(config: Config, files: ForcingFiles | None, notes: Notes) -> Grid:
    wanted = config.grid
    with concerning("grid"):
        if wanted.points:
            grid = Grid.of_points(*np.array([(point.latitude, point.longitude) for point in wanted.points]).T)
        elif wanted.latitudes and wanted.longitudes:
            grid = Grid.of_axes(np.array(wanted.latitudes), np.array(wanted.longitudes))
            if not all((np.diff(axis) > 0).all() for axis in grid.axes or ()):
                raise InputError(
                    "latitudes and longitudes must ascend, because that is the order of the cells"
                )
        elif wanted.path:
            with reading(wanted.path) as file:
                grid = read_grid(file)[1].ascending()[0]
        elif files:
            grid = files.land.ascending()[0]
        else:
            grid = Grid.of_points(np.zeros(1), np.zeros(1))
    if files and grid.axes and (wanted.latitudes or wanted.path):
        grid = grid.masked(match(grid, files.land).found)
        if not grid.land.size:
            raise InputError(f"grid: none of its cells is on the land of {files.archive}")
    notes.say("grid", str(grid))
    return grid


def _own_dates(config: Config, records: Records | None) -> tuple[Calendar, list[float]]:
    """The run's calendar, and in it the start and perhaps the end of the forcing or of a saved run."""
    calendar, moments = Calendar.named(DEFAULT_CALENDAR), []
    if records and records.calendar and records.edges is not None:
        calendar, moments = records.calendar, records.edges[[0, -1]].tolist()
    elif config.initial.path:
        calendar, *moments = saved_start(config.initial.path)
    wanted = Calendar(config.time.calendar or calendar.name)
    if moments and wanted != calendar:
        moments = wanted.from_months(calendar.in_months(np.array(moments))).tolist()
    return wanted, moments


def _clock(config: Config, records: Records | None, notes: Notes) -> Clock:
    time, (calendar, moments) = config.time, _own_dates(config, records)
    with concerning("time.start"):
        start = moments[0] if moments and not time.start else calendar.parse(time.start or DEFAULT_START)
    end = moments[1] if len(moments) > 1 else math.inf
    if time.end:
        with concerning("time.end"):
            end = calendar.parse(time.end)
    elif time.years:
        months = int(12 * time.years + 1e-9)
        end = calendar.add_months(start, months) + round((time.years - months / 12) * calendar.year_seconds)
    elif records and (records.count == 1 or records.is_climatology):
        end = math.inf
    if end <= start:
        raise InputError(
            f"time: the run would end on {calendar.format(end)}, no later than its start on "
            f"{calendar.format(start)}. Set time.years or time.end"
        )
    own_step = records.period() if records and records.count > 1 else None
    clock = Clock(calendar, start, end, Duration.parse(time.step) if time.step else own_step or DEFAULT_STEP)
    until = (
        f"to {calendar.format(end)} ({(end - start) / DAY:,.10g} days)"
        if math.isfinite(end)
        else "with no end"
    )
    notes.say(
        "time", f"{calendar.format(start)} {until}, {calendar.name} calendar, steps of {clock.steps.period}"
    )
    return clock


def _inputs(
    forcing: Forcing, scheme: Scheme, streams: dict[str, Stream], run: Receiver, notes: Notes
) -> Inputs:
    pfts = run.pfts
    rows = {"total": 1, "by_pft": len(pfts), "by_size": len(pfts) * scheme.sizes}
    slots = {key: Slot(VARIABLES[key], rows[VARIABLES[key].level], run.grid) for key in scheme.input_names}
    for key, texts in forcing.constant.items():
        with concerning(f"forcing.constant.{key}"):
            slots[key].hold(stated.constant(VARIABLES[key], texts, pfts, run.clock.calendar.year_seconds))
        notes.say(key, "constant: " + ", ".join(f"{word} {text}" for word, text in texts.items()))

    with concerning("forcing.litter_share"):
        shares = stated.litter_shares(forcing.litter_share or {}, pfts)
    if forcing.litter_share:
        notes.say(
            "local_litter",
            "share of NPP: " + ", ".join(f"{w} {s:g}" for w, s in forcing.litter_share.items()),
        )
    if "npp" in streams and "local_litter" not in streams:
        has_litter = ~np.isnan(shares) | slots["local_litter"].is_held[:, 0]
        if lacking := [pfts.names[row] for row in streams["npp"].fed_rows if not has_litter[row]]:
            raise InputError(f"forcing.litter_share: state one for {', '.join(lacking)} too, or for all")

    events = []
    for index, disturbance in enumerate(forcing.disturbances):
        with concerning(f"forcing.disturbances.{index}"):
            event = stated.event(disturbance, pfts, scheme.size_counts, run.grid, run.clock)
        events.append(event)
        when = f"from {disturbance.start or 'the start'} until {disturbance.end or 'the end'}"
        if event.end <= 0 or event.start >= run.clock.end:
            notes.warn("disturbance", f"the one {when} is outside the run")
        else:
            notes.say(
                "disturbance",
                f"{disturbance.rate} on {', '.join(disturbance.pfts)} in {event.cells.sum():,} cells, {when}",
            )
    return Inputs(slots, streams, np.nan_to_num(shares) if forcing.litter_share else None, events)


def _data_files(config: Config) -> Iterator[Path]:
    initial = config.initial
    yield from expand(config.forcing.path or [])
    for path in (config.grid.path, initial.cover and initial.cover.land_fraction, initial.path):
        if isinstance(path, Path):
            yield path.resolve()
    for field in (initial.cover, initial.biomass):
        yield from expand(field.path or [] if field else [])


def _is_synthetic(path: Path) -> bool:
    with reading(path) as file:
        return "synthetic" in text_attribute(file, "title").lower()
