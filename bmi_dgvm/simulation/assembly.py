"""From a config to a `Case`. Whatever can be known to be wrong before the first step is raised here."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from bmi_dgvm.config.landscape import Map, Soil
from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Config, PftChoice, Time
from bmi_dgvm.core import memory
from bmi_dgvm.core.clock import Clock
from bmi_dgvm.core.dates import DAY, Calendar, Duration
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.files.geotiff import is_geotiff
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.files.netcdf import is_netcdf, kept_open, reading, text_attribute
from bmi_dgvm.files.paths import expand
from bmi_dgvm.files.windows import window_of
from bmi_dgvm.inputs.combine import combine_inputs
from bmi_dgvm.inputs.cuts import Cuts
from bmi_dgvm.inputs.settings import NO_SETTINGS, HostSettings
from bmi_dgvm.inputs.source import RunLayout
from bmi_dgvm.inputs.time_axis import TimeAxis
from bmi_dgvm.output.state_file import saved_config, saved_parameter_set, saved_start
from bmi_dgvm.readers.case import Case
from bmi_dgvm.readers.diagnostics import Diagnostics
from bmi_dgvm.readers.forcing import implied_driver, open_forcing
from bmi_dgvm.readers.host.description import has_farm_tiles, host_tiling, with_host
from bmi_dgvm.readers.inventory import inventory_files, one_cell_a_plot, with_plots
from bmi_dgvm.readers.land_use.host import warn_of_host_land_use
from bmi_dgvm.readers.landscape import read_landscape
from bmi_dgvm.readers.maps import MapReader
from bmi_dgvm.readers.weather.height import adjust_weather
from bmi_dgvm.readers.weather.place import placed
from bmi_dgvm.schemes import adapter_for
from bmi_dgvm.schemes.global_set import retired_changes, warn_of_retired, without_retired
from bmi_dgvm.schemes.land_use import has_land_use, wood_products
from bmi_dgvm.schemes.parameters import GLOBAL
from bmi_dgvm.schemes.surface import surface_settings
from bmi_dgvm.simulation.domain import INPUT_BYTES, domain, with_land_fraction, with_mask, without_ice
from bmi_dgvm.simulation.spin_up_period import held_years, with_spin_up_period
from bmi_dgvm.simulation.surveying import hosts_survey, with_diameter_classes
from dgvm_engine.drivers.driver import Driver
from dgvm_engine.drivers.forester import Forester
from dgvm_engine.numerics.arrays import Ints

DEFAULT_CALENDAR = "standard"
DEFAULT_START = "2000-01-01"
DEFAULT_STEP = Duration(months=1)


@kept_open()
def assemble(
    config: Config, path: Path | None = None, cells: Ints | None = None, settings: HostSettings = NO_SETTINGS
) -> Case:
    """Resolve a config, read from `path`, for all `cells` or some. The scheme is on bare ground."""
    notes, adapter = Notes(), adapter_for(config.scheme)
    of_host = "host" if config.host or config.initial.state == "host" else None
    driver = config.driver or implied_driver(config.forcing) or of_host or next(iter(adapter.own_keys))
    if driver not in adapter.own_keys:
        raise InputError(f"the scheme {config.scheme} has no driver: {driver}")
    if config.initial.restart and not config.parameter_set:
        config = config.model_copy(
            update={"parameter_set": saved_parameter_set(config.initial.restart, config.scheme, driver)}
        )
    if (
        config.initial.restart
        and config.management is None
        and "management" in saved_config(config.initial.restart)
    ):
        config = config.model_copy(update={"management": []})  # so that its wood products are kept
    for key in config.mode_keys():
        if key == "land_use" and key not in adapter.own_keys[driver]:
            raise InputError(
                f"the scheme {config.scheme} has no land use. Remove land_use, or choose red or ed"
            )
        if key not in adapter.own_keys[driver]:
            under = (
                f" with driver: {driver}" if any(key in keys for keys in adapter.own_keys.values()) else ""
            )
            raise InputError(f"{key} has no meaning for the scheme {config.scheme}{under}. Remove it")
    config = with_host(config, adapter.groups, adapter.pfts_for_tiles, notes)
    with concerning("pfts"):
        pfts = PftSet.choose(config.pfts, adapter.groups)
    if has_farm_tiles(config) and "grass" in pfts.groups and not config.land_use:
        config = config.model_copy(update={"land_use": adapter.host_land_use})
    chosen = [PftChoice(name=name, like=like) for name, like in zip(pfts.names, pfts.likes, strict=True)]
    config = config.model_copy(update={"driver": driver, "pfts": chosen})
    if not config.parameter_set and (key := adapter.default_set(config)[1]):
        notes.warn(
            "parameter set",
            f"calibrated, because {GLOBAL} does not use {key}. Name a parameter_set to choose",
        )
    which = config.parameter_set or adapter.default_set(config)[0]
    config = (
        without_retired(settings.in_config(config), notes) if which == GLOBAL else settings.in_config(config)
    )
    config = adapter.complete(config.model_copy(update={"parameter_set": which}), pfts)
    if which == GLOBAL and driver == "host":
        retired = retired_changes(adapter.parameters[driver], adapter.global_use, pfts, config.parameters)
        for name, successor in retired.items():
            warn_of_retired(name, successor, notes)
    notes.say(
        "scheme",
        f"{config.scheme}, driven by the {config.driver}, with the PFTs {' '.join(pfts.names)} and the "
        f"{config.parameter_set} parameters",
    )

    config = with_plots(with_diameter_classes(config, adapter, notes))
    opened = open_forcing(config, notes)
    config = one_cell_a_plot(placed(config, opened.place, notes))
    grid, clock = domain(config, opened.files, notes), _clock(config, opened.records, notes)
    archive = opened.files.archive if opened.files else None
    maps = MapReader(grid, pfts, clock, adapter.stand_ins, archive, config.forcing, notes, opened.files)
    for narrowed in (with_mask, without_ice, with_land_fraction):
        maps = replace(maps, grid=(grid := narrowed(config, maps)))
    maps = replace(maps, grid=grid if cells is None else grid.part(cells))
    grid = maps.grid
    memory.require(
        adapter.cell_bytes(config, pfts) * grid.land.size + INPUT_BYTES * len(pfts) * grid.faces,
        "Use fewer or smaller cells, or split them with --workers and block_cells",
    )
    ends = clock.date(clock.end) if math.isfinite(clock.end) else None
    time = Time(start=clock.date(0), end=ends, calendar=clock.calendar.name, step=str(clock.steps.period))
    initial = with_spin_up_period(config, opened.records, clock, notes)
    config = config.model_copy(update={"time": time, "initial": initial})

    landscape = read_landscape(config, maps, settings.sites)
    surface = surface_settings(config, pfts, adapter.global_use.plant_types, landscape)
    scheme = adapter.build(config, pfts, landscape, opened.basis, clock.calendar.year_seconds)
    forester = None
    if config.management is not None:
        assert isinstance(scheme, Driver)
        forester = Forester(scheme, wood_products(config), _is_mean)
    has_cover_map = config.initial.cover is not None or config.initial.state == "host"
    heights = landscape["elevation"] if landscape.has_elevations else None
    run = RunLayout(
        grid, clock, pfts, adapter.stand_ins, has_cover_map, config.seed, bool(settings.start), heights
    )
    streams = {
        **opened.streams(run),
        **adapter.streams(config, run, notes),
        **adapter.map_streams(config, maps),
    }
    if not (config.land_use and (config.land_use.follow or config.land_use.path)):
        warn_of_host_land_use(maps, adapter.land_use_remedy)
    tiling = None
    if config.host:
        with concerning("host"):
            tiling = host_tiling(config.host, scheme, opened.basis, maps, has_land_use(config))
        clock.step_demography(step := Duration.parse(str(config.host.step)))
        tiling.driver.set_steps_per_month(
            clock.calendar.year_seconds / 12 / step.seconds if step.seconds else 1.0
        )
    inputs = combine_inputs(config.forcing, scheme, streams, run, surface.layers, tiling, notes)
    if driver == "weather":
        adjust_weather(inputs, config.forcing, landscape, opened.place, replace(maps, grid=grid.domain))
    _note_canopy_step(config, clock, opened.is_within_day, notes)
    data = list(_data_files(config))
    synthetic = opened.is_generated or any(_is_synthetic(file, grid) for file in data)
    if synthetic and not opened.is_generated:
        notes.say("data", "synthetic: made up for demonstration, not the output of a model")
    sources = (*(file for file in data if isinstance(file, Path)), *([path.resolve()] if path else []))
    return Case(
        config,
        scheme,
        pfts,
        grid,
        clock,
        inputs,
        opened.basis,
        maps,
        notes,
        sources,
        synthetic,
        landscape,
        Diagnostics(scheme, inputs, surface),
        settings,
        hosts_survey(config, scheme),
        (forester, Cuts(config.management or (), inputs, run, which == GLOBAL, notes)) if forester else None,
        held_years(config, opened.records, clock, inputs, notes),
    )


def _is_mean(key: str) -> bool:
    return key.startswith("mean_") or (key in VARIABLES and VARIABLES[key].is_flux)


def _own_dates(config: Config, records: TimeAxis | None) -> tuple[Calendar, list[float]]:
    """The run's calendar, and in it the start and perhaps the end of the forcing or of a saved run."""
    calendar, moments = Calendar.named(DEFAULT_CALENDAR), []
    if records and records.calendar and records.edges is not None:
        calendar, moments = records.calendar, records.edges[[0, -1]].tolist()
    elif config.initial.restart:
        calendar, *moments = saved_start(config.initial.restart)
    wanted = Calendar(config.time.calendar or calendar.name)
    if moments and wanted != calendar:
        moments = wanted.from_months(calendar.in_months(np.array(moments))).tolist()
    return wanted, moments


def _clock(config: Config, records: TimeAxis | None, notes: Notes) -> Clock:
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
    if config.driver == "weather":
        own_step = Duration(seconds=config.canopy_seconds)
    clock = Clock(
        calendar,
        start,
        end,
        Duration.parse(time.step) if time.step else own_step or DEFAULT_STEP,
        config.canopy_seconds,
    )
    until = (
        f"to {calendar.format(end)} ({(end - start) / DAY:,.10g} days)"
        if math.isfinite(end)
        else "with no end"
    )
    notes.say(
        "time", f"{calendar.format(start)} {until}, {calendar.name} calendar, steps of {clock.steps.period}"
    )
    return clock


def _note_canopy_step(config: Config, clock: Clock, has_short_records: bool, notes: Notes) -> None:
    """Say how a day's weather is used, where that could be other than the user expects."""
    is_coupled_often = clock.steps.mean_seconds < DAY
    if config.canopy_seconds < DAY:
        host = "as it is" if is_coupled_often else "spread likewise, because time.step is a day or more"
        notes.say(
            "canopy",
            f"steps of {Duration(seconds=config.canopy_seconds)}. Daily means and constants are spread "
            "over the day; "
            f"weather that a host sets is {host}",
        )
    elif config.driver == "weather" and (is_coupled_often or has_short_records):
        needs = "" if config.parameter_set == GLOBAL else f", with parameter_set: {GLOBAL}"
        (notes.warn if is_coupled_often else notes.say)(
            "canopy",
            "photosynthesis and evaporation are worked out once a day, and their fluxes all come as it "
            "ends. For a "
            f"cycle within the day, set canopy.step{needs}",
        )


def _data_files(config: Config) -> Iterator[DataFile]:
    initial = config.initial
    yield from expand(config.forcing.files)
    for path in (
        config.grid.path,
        initial.cover and initial.cover.land_fraction,
        initial.path,
        *inventory_files(initial),
        config.forcing.co2,
        *((*config.land_use.paths, config.land_use.states) if config.land_use else ()),
        *((config.fire.suppression, config.fire.burned_area) if config.fire else ()),
    ):
        if isinstance(path, Path):
            yield path.resolve()
    grid, soil = config.grid, config.soil or Soil()
    yield from expand(soil.path or [])
    of_land = (
        grid.land_fraction,
        grid.mask,
        grid.elevation,
        config.forcing.elevation,
        *soil.given.values(),
        soil.root_zone_capacity,
    )
    for field in (initial.cover, initial.biomass, initial.mortality, *of_land):
        yield from expand(field.path or [] if isinstance(field, Map) else [])


def _is_synthetic(path: DataFile, grid: Grid) -> bool:
    if not is_netcdf(path):
        return "synthetic" in path.name.lower()
    with reading(window_of(path, grid.domain.box()) if is_geotiff(path) else path) as file:
        return "synthetic" in text_attribute(file, "title").lower()
