"""Restart files: a scheme's state, the time, what the host has set, and the fluxes of the last call."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import yaml

from bmi_dgvm.core.dates import Calendar
from bmi_dgvm.core.errors import InputError, listed
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.matching import match
from bmi_dgvm.core.variables import CLASS_AXES
from bmi_dgvm.core.variables.variable import SURVEY_AXES
from bmi_dgvm.files import netcdf
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.inputs.settings import NO_SETTINGS, HostSettings
from bmi_dgvm.output.cf import add_pfts, describe
from bmi_dgvm.readers.case import Case
from dgvm_engine.numerics.arrays import Floats, Ints

STATE_VERSION = 3
SINCE_FORMAT = {"account_hungry_years": 2, "land_chill": 2, "leaves_nutrient_cost": 2}
SINCE_FORMAT |= {"land_dead_wood": 3, "land_deficit_guess": 3, "plot_until_death": 3}
"""The fields that earlier formats lack. They start from zero, as on new land."""
_ATTRIBUTES = ("scheme", "calendar", "start", "date", "elapsed_seconds", "elapsed_days")


def save_state(
    path: Path,
    case: Case,
    fluxes: Mapping[str, Floats],
    progress: Mapping[str, Floats] | None = None,
    remarks: str = "",
) -> None:
    """Write a state file, in place of an older one only once it is whole. A checkpoint has `progress` too."""
    with netcdf.writing(path) as file:
        write_state(file, case, fluxes)
        for name, values in (progress or {}).items():
            axes = tuple(f"length_{length}" for length in values.shape)
            _put(file.createGroup("progress"), name, axes, values)
        if progress:
            file["progress"].remarks = remarks


def write_state(file: netCDF4.Dataset, case: Case, fluxes: Mapping[str, Floats]) -> None:
    """Fill a new file with a case's state, and with the `fluxes` of its last call."""
    clock = case.clock
    describe(file, case, "Saved state")
    file.setncatts(
        {
            "state_format_version": STATE_VERSION,
            "driver": case.config.driver,
            "calendar": clock.calendar.name,
            "start": clock.date(0),
            "date": clock.date(clock.now),
            "elapsed_seconds": clock.now,
            "elapsed_days": clock.days,
        }
    )
    add_pfts(file, case)
    _put(file, "lat", ("cell",), case.grid.positions[:, 0]).units = "degrees_north"
    _put(file, "lon", ("cell",), case.grid.positions[:, 1]).units = "degrees_east"
    state, held, last = (file.createGroup(name) for name in ("state", "inputs", "fluxes"))
    for name, field in case.scheme.get_state().items():
        _put(state, name, field.axes, field.values).setncatts(
            {"units": field.units, "long_name": field.description}
        )
    for key, values in case.inputs.as_set(case.grid).items():
        _put(held, key, (f"{key}_row", "cell"), values).units = case.inputs.host_slots[key].variable.units
    for key, values in case.settings.sites.items():
        _put(file.createGroup("settings"), key, ("cell",), values[case.grid.members])
    for name, value in case.settings.parameters.items():
        _put(file.createGroup("settings"), name, (), np.array(value))
    for name, values in fluxes.items():
        axis = next(
            (own for level, own in (CLASS_AXES | SURVEY_AXES).items() if name.startswith(level)), "pft"
        )
        axes = ("pft", "tile" if name.startswith("by_tile") else axis, "cell")
        _put(last, name, axes[len(axes) - values.ndim :], values)


def load_progress(path: Path) -> tuple[dict[str, Floats], str]:
    """The arrays by which a checkpoint carries on its spin-up and output, and the run's notes as text."""
    with netcdf.reading(path) as file:
        if "progress" not in file.groups:
            raise InputError("is not a checkpoint")
        return _arrays(file["progress"], None), file["progress"].remarks


def saved_start(path: Path) -> tuple[Calendar, float]:
    """The calendar and start of the run that saved a state."""
    with netcdf.reading(path) as file:
        return _start(file)


def saved_moment(path: DataFile) -> tuple[Calendar, float]:
    """The calendar of the run that saved a state, and the moment at which it did."""
    with netcdf.reading(path) as file:
        calendar, start = _start(file)
        return calendar, start + float(file.elapsed_seconds)


def saved_parameter_set(path: Path, scheme: str, driver: str) -> str | None:
    """The parameter set of the run that saved a state, if that was of this scheme and driver."""
    config = saved_config(path)
    return (
        config.get("parameter_set")
        if (config.get("scheme"), config.get("driver")) == (scheme, driver)
        else None
    )


def saved_settings(path: DataFile, case: Case) -> HostSettings:
    """The soil, elevation and parameters that a host had set in a saved run, if the case resumes that."""
    with netcdf.reading(path) as file:
        if "settings" not in file.groups or not _resumes(file, case, must_resume=False):
            return NO_SETTINGS
        arrays = _arrays(file["settings"], _own_cells(file, case, case.grid.domain))
    return HostSettings(
        {key: values for key, values in arrays.items() if values.ndim},
        {name: float(value) for name, value in arrays.items() if not value.ndim},
    )


def load_state(
    path: DataFile, case: Case, review: Callable[[Case, dict[str, Floats]], None], must_resume: bool = False
) -> dict[str, Floats]:
    """Put a case in a saved state. If that resumes the saved run, returns its last fluxes.

    `review` may take out of the state, before it is loaded, what the config overrules.
    """
    clock, grid = case.clock, case.grid
    with netcdf.reading(path) as file:
        resumes, cells = _resumes(file, case, must_resume), _own_cells(file, case, grid)
        state, held, fluxes = (_arrays(file.groups[name], cells) for name in ("state", "inputs", "fluxes"))
        if ("account_months" in case.scheme.get_state()) != ("account_months" in state):
            raise InputError(
                "was saved under another parameter_set, whose plants are built differently. Run on under "
                "calibrated or published if it was one of those, or else spin up anew"
            )
        if not all(np.isfinite(values).all() for values in state.values()):
            raise InputError("its state is damaged: it holds values that are not finite")
        if lacking := [name for name, since in SINCE_FORMAT.items() if file.state_format_version < since]:
            own = case.scheme.get_state()
            state |= {name: np.zeros_like(own[name].values) for name in lacking if name in own}
        review(case, state)
        try:
            case.scheme.set_state(state)
        except ValueError as error:
            raise InputError(str(error)) from None
        if not resumes:
            case.scheme.start_over()
            case.notes.say("start", f"spun up: the vegetation of {path.name}, saved at {file.date}")
            saved = file["settings"].variables if "settings" in file.groups else ()
            if lost := [key for key in saved if key not in (*case.settings.sites, *case.settings.parameters)]:
                case.notes.warn(
                    "start", f"a host had set {listed(lost)} in that run. Set them again to keep them"
                )
            return {}

        if file.elapsed_seconds > clock.end:
            raise InputError(
                f"was saved at {file.date}, after this run ends. Lengthen the run to carry on, or set "
                "initial.resume: false to start over from this vegetation"
            )
        clock.now, clock.days = float(file.elapsed_seconds), float(file.elapsed_days)
        for key, values in held.items():
            if len(values) != (key in case.inputs.host_slots and len(case.inputs.host_slots[key].values)):
                raise InputError(
                    f"a host had set {key} in it, which this run lacks. Keep that run's host and land_use"
                )
        case.inputs.set_again(held, grid)
        case.notes.say("start", f"resumed at {file.date} from {path.name}")
        if names := [*case.settings.sites, *case.settings.parameters, *held]:
            case.notes.say("start", f"what a host had set still holds: {', '.join(names)}")
        return fluxes


def _resumes(file: netCDF4.Dataset, case: Case, must_resume: bool) -> bool:
    return _start(file) == (case.clock.calendar, case.clock.start) and (
        must_resume or case.config.initial.resume
    )


def _start(file: netCDF4.Dataset) -> tuple[Calendar, float]:
    netcdf.check_format(file, "state", STATE_VERSION)
    for part in (*_ATTRIBUTES, "pft", "lat", "lon", "state", "inputs", "fluxes"):
        if part not in (*file.ncattrs(), *file.variables, *file.groups):
            raise InputError(f"is damaged: it has no {part}")
    calendar = Calendar.named(file.calendar)
    return calendar, calendar.parse(file.start)


def _own_cells(file: netCDF4.Dataset, case: Case, grid: Grid) -> Ints | None:
    """Check that a state fits the case. Returns which of its cells are those of a `grid`, if not all."""
    pfts = tuple(file["pft"][:])
    positions = np.column_stack([netcdf.numbers(file[name][:]) for name in ("lat", "lon")])
    if file.scheme != case.config.scheme:
        raise InputError(f"is a state of the scheme {file.scheme}, not {case.config.scheme}")
    if (driver := getattr(file, "driver", "host")) != case.config.driver:
        raise InputError(f"is a state of driver: {driver}, not {case.config.driver}")
    if pfts != case.pfts.names:
        raise InputError(
            f"has the PFTs {' '.join(pfts)}, but the run has {' '.join(case.pfts.names)}. See pfts"
        )
    if grid.same_cells(positions):
        return None
    domain, order = grid.domain, np.arange(len(positions))
    if len(positions) == domain.land.size and not (case.config.grid.points or domain.same_cells(positions)):
        order = match(domain, Grid.of_points(*positions.T), within=360).faces[
            :, 0
        ]  # the same, in another order?
    if not domain.same_cells(positions[order]):
        raise InputError(
            f"is on another grid: {len(positions):,} cells from latitude {positions[0, 0]:g}, longitude "
            f"{positions[0, 1]:g}, where the run has {domain.land.size:,} from {domain.place(0)}"
        )
    return order[grid.members]


def _put(group: netCDF4.Dataset, name: str, axes: tuple[str, ...], values: Floats) -> Any:
    for axis, length in zip(axes, values.shape, strict=True):
        if axis not in (group.parent or group).dimensions:
            (group.parent or group).createDimension(axis, length)
    variable = group.createVariable(name, values.dtype, axes, fletcher32=bool(axes))
    variable[...] = values
    return variable


def _arrays(group: netCDF4.Dataset, cells: Ints | None) -> dict[str, Floats]:
    group.set_auto_mask(False)
    arrays = {}
    for name, variable in group.variables.items():
        index = tuple(
            cells if axis == "cell" and cells is not None else slice(None) for axis in variable.dimensions
        )
        arrays[name] = np.asarray(variable[index or ...])
    return arrays


def saved_config(path: DataFile) -> dict[str, Any]:
    """The resolved config of the run that saved a state, or nothing if that cannot be read."""
    with netcdf.reading(path) as file, suppress(yaml.YAMLError, TypeError, ValueError):
        return dict(yaml.safe_load(netcdf.text_attribute(file, "config")))
    return {}
