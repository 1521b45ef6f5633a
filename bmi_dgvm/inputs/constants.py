"""Inputs that are written in the config itself: constants, the litter share and disturbance events."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bmi_dgvm.config.landscape import Region
from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Change, Disturbance
from bmi_dgvm.core.clock import Clock
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.units import quantity
from bmi_dgvm.core.variables import VARIABLES, Variable
from dgvm_engine.numerics.arrays import Flags, Floats


class Event(NamedTuple):
    """A rate that is added to some rows and cells of an input for a time."""

    key: str
    start: float
    end: float
    rate: float
    rows: list[int]
    cells: Flags


def constant(variable: Variable, texts: Mapping[str, str], pfts: PftSet, year_seconds: float) -> Floats:
    """A value for each row of an input; NaN where the config gives none."""
    if variable.level != "by_pft":
        if list(texts) != ["all"]:
            raise InputError("it is one value for the cell, not one for each PFT")
        return np.array([_checked(variable, texts["all"], year_seconds)])
    values = np.full(len(pfts), np.nan)
    for pft, text in pfts.broadest_first(texts):
        with concerning(pfts.names[pft]):
            values[pft] = _checked(variable, text, year_seconds)
    return values


def litter_shares(shares: Mapping[str, float], pfts: PftSet) -> Floats:
    """Local litter over NPP for each PFT; NaN where the config gives none."""
    values = np.full(len(pfts), np.nan)
    for pft, share in pfts.broadest_first(shares):
        values[pft] = share
    return values


def event(config: Disturbance, pfts: PftSet, size_counts: Sequence[int], grid: Grid, clock: Clock) -> Event:
    """A disturbance of the config as an `Event`. It lasts the whole run unless it has dates."""
    start, end, cells = when_and_where(config, grid, clock)
    rows = sorted({pft for word in config.pfts for pft in pfts.select(word)})
    if config.classes:
        if max(config.classes) >= (most := max(size_counts[pft] for pft in rows)):
            raise InputError(f"its PFTs have no class {max(config.classes)}: theirs run from 0 to {most - 1}")
        rows = [pft * max(size_counts) + size for pft in rows for size in set(config.classes)]
    key = "disturbance_by_size" if config.classes else "disturbance"
    return Event(
        key, start, end, _checked(VARIABLES[key], config.rate, clock.calendar.year_seconds), rows, cells
    )


def cells_in(region: Region | None, grid: Grid) -> Flags:
    """Which cells lie in a region, or all if there is none."""
    if not _inside(region or Region(), grid.domain).any():
        raise InputError("no cell of the run lies in its region")
    return _inside(region or Region(), grid)


def when_and_where(config: Disturbance | Change, grid: Grid, clock: Clock) -> tuple[float, float, Flags]:
    """The start and end [s] of a disturbance or a change, which are infinite if not given, and its cells."""
    start = clock.calendar.parse(config.start) - clock.start if config.start else -math.inf
    end = clock.calendar.parse(config.end) - clock.start if config.end else math.inf
    if end <= start:
        raise InputError("it must end after it starts")
    return start, end, cells_in(config.region, grid)


def in_own_units(variable: Variable, text: str, year_seconds: float, is_difference: bool = False) -> float:
    """A number with its units, in those of an input. Precipitation may be a depth of water."""
    try:
        return quantity(text, variable.units, year_seconds, is_difference)
    except InputError:
        if variable.key != "precipitation":
            raise
        return quantity(text, "mm s-1", year_seconds)


def _checked(variable: Variable, text: str, year_seconds: float) -> float:
    value, (low, high) = in_own_units(variable, text, year_seconds), variable.valid
    if not low <= value <= high:
        raise InputError(
            f"{text} is outside the valid range, {low:g} to {high:g} {variable.units}. Check its units"
        )
    return value


def _inside(region: Region, grid: Grid) -> Flags:
    return grid.inside(**region.model_dump())[grid.land]
