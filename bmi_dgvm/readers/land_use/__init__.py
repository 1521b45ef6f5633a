"""A history of land use: the areas at the start, and each year's flows between them."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np

from bmi_dgvm.config.schema import LandUse
from bmi_dgvm.core.clock import Clock
from bmi_dgvm.core.errors import InputError, concerning, unknown
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.netcdf import is_netcdf
from bmi_dgvm.inputs.annual import AnnualSource, year_at, years_of
from bmi_dgvm.inputs.source import RunLayout, Source
from bmi_dgvm.readers.land_use import luh2
from dgvm_engine.disturbance.land_use import USES, Use
from dgvm_engine.numerics.arrays import Floats, row_sum


def streams(
    config: LandUse | None, run: RunLayout, notes: Notes, has_ages: bool = False
) -> dict[str, Source]:
    """An input for each flow that the history has. In years that it lacks, nothing flows.

    A scheme that `has_ages` is told which harvests are of young stands.
    """
    if not (config and config.paths):
        return {}
    start = year_at(run.clock, 0.0)
    land = luh2.states(config.states, run.grid, start).sum(axis=0) if config.states else None
    files: list[Any] = []
    for path in config.paths:
        if is_netcdf(path):
            files.append(luh2.Transitions(path, run.grid, land, notes, has_ages))
        else:
            from bmi_dgvm.readers.land_use.table import FlowTable  # pandas loads slowly

            with concerning(path):
                files.append(FlowTable(path, run.grid, notes))
    keys, wanted = list(dict.fromkeys(key for file in files for key in file.keys)), years_of(run.clock)
    years = sorted({year for file in files for year in file.years})

    def flow_in(key: str, year: int) -> Floats | float:
        found = [file.flow_in(key, year) for file in files if key in file.keys and year in file.years]
        if any(not np.array_equal(found[0], other) for other in found[1:]):
            raise InputError(f"land_use.path: two files have other values of {key} in {year}. Keep one")
        return found[0] if found else 0.0

    used = [year for year in years if year in wanted]
    for year, key in product((year for year in used if sum(year in file.years for file in files) > 1), keys):
        flow_in(key, year)
    notes.say("land use", f"{len(years):,} years from {years[0]} to {years[-1]}, with {', '.join(keys)}")
    if not used:
        notes.warn("land use", f"none of the years of {config.paths[0].name} is in the run")
    elif len(used) < len(wanted):
        notes.say(
            "land use", f"it has {len(used):,} of the run's years; in the others no land changes its use"
        )
    if any("plantation" in key for key in keys):
        notes.say("land use", "plantations are cut as they reach management.plantation_rotation")
    return {key: AnnualSource(partial(flow_in, key), run, is_amount=True) for key in keys}


def initial_areas(config: LandUse | None, grid: Grid, clock: Clock, notes: Notes) -> Floats:
    """The share of each cell in each land use at the start (use, cell). What is not given is natural."""
    config, areas = config or LandUse(), np.zeros((USES, grid.land.size))
    if config.states:
        areas = luh2.states(config.states, grid, year_at(clock, 0.0))
        if (is_sea := row_sum(areas) <= 0).any():
            areas[Use.natural, is_sea] = 1.0
            notes.warn(
                "land use",
                f"{config.states.name} has no land in {is_sea.sum():,} cells, such as that at "
                f"{grid.place(int(is_sea.argmax()))}. They stay natural",
            )
    else:
        for name, share in (config.initial or {}).items():
            if name not in Use.__members__:
                raise InputError(f"land_use.initial: {unknown('land use', name, Use.__members__)}")
            areas[Use[name]] = share
        rest = 1 - areas[:, 0].sum()
        if rest < -1e-6 or (rest > 1e-6 and "natural" in (config.initial or {})):
            raise InputError(f"land_use.initial: the shares come to {1 - rest:g}, not 1")
        areas[Use.natural] += rest * (rest > 1e-6)
    return areas / row_sum(areas)


def note_areas(areas: Floats, grid: Grid, notes: Notes) -> None:
    """Say how the land is used at the start."""
    means = areas @ grid.area_shares()
    notes.say(
        "land use", "at the start " + ", ".join(f"{means[use]:.1%} {use.name}" for use in Use if means[use])
    )
