"""The arrays that RED's kernel reads and writes."""

from typing import NamedTuple

from dgvm_engine.arrays import Floats
from dgvm_engine.scheme import Series


class State(NamedTuple):
    """What a cell remembers. Shapes are (pft, cell) or (pft, size, cell)."""

    stems: Floats
    """N_i by size [m-2]."""
    assimilate: Floats
    """Carbon taken in and not yet spent; negative while a deficit is carried [kg m-2]."""
    mortality: Floats
    """γb [yr-1]."""
    exposure: Floats
    """Disturbance rate × time since the last monthly step."""
    exposure_by_size: Floats
    """The same, for disturbance given by size."""


class Inputs(NamedTuple):
    """What the host provides, in SI units."""

    npp: Series
    local_litter: Series
    disturbance: Series
    disturbance_by_size: Series
    leaf_conductance: Series
    """NaN where the host gives none."""
    phenology: Series
    co2: Series
    air_temperature: Series
    relative_humidity: Series
    air_pressure: Series


class Results(NamedTuple):
    """Outputs, shaped (pft + 1, cell): the last row is the whole cell."""

    npp: Floats
    local_litter: Floats
    demographic_litter: Floats
    carbon: Floats
    crown_fraction: Floats
    canopy_fraction: Floats
    stems: Floats
    height: Floats
    lai: Floats
    conductance: Floats
    mean_lai: Floats
    mean_conductance: Floats


class CellResults(NamedTuple):
    """Outputs that exist for the whole cell only."""

    bare_fraction: Floats
    disturbance: Floats
    leaf_conductance: Floats


class Settings(NamedTuple):
    """Switches that hold for one call of the kernel."""

    basis: int
    year_seconds: float
    waited_seconds: float
    """The time from the last monthly step to the start of the schedule."""
    disturbed: bool
    """Whether `State.exposure` can be other than zero."""
    disturbed_by_size: bool
    averaged: bool


class Tile(NamedTuple):
    """A range of cells whose state fits in the processor's cache."""

    first: int
    stop: int
