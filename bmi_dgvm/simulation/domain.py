"""The cells of a run, and how much land each has."""

from dataclasses import replace

import numpy as np

from bmi_dgvm.config.schema import Config, Map
from bmi_dgvm.core import memory
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.matching import match
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.netcdf import reading
from bmi_dgvm.readers.gridded.forcing import ForcingFiles
from bmi_dgvm.readers.gridded.layout import read_grid
from bmi_dgvm.readers.maps import MapReader
from bmi_dgvm.readers.weather.choice import NO_POSITION, POSITION

INPUT_BYTES = 260
"""The memory that the inputs take for each face and PFT."""


def domain(config: Config, files: ForcingFiles | None, notes: Notes) -> Grid:
    """The grid that the config states or that its forcing has, within any `grid.region`."""
    wanted = config.grid
    with concerning("grid"):
        if wanted.points:
            grid = Grid.of_points(*np.array([(point.latitude, point.longitude) for point in wanted.points]).T)
        elif wanted.latitudes and wanted.longitudes:
            memory.require(INPUT_BYTES * len(wanted.latitudes) * len(wanted.longitudes), "Use fewer cells")
            grid = Grid.of_axes(np.array(wanted.latitudes), np.array(wanted.longitudes))
            if not all((np.diff(axis) > 0).all() for axis in grid.axes or ()):
                raise InputError(
                    "latitudes and longitudes must ascend, because that is the order of the cells"
                )
        elif wanted.path:
            with reading(wanted.path) as file:
                grid = read_grid(file)[1].ascending()[0].as_cells()
        elif (
            config.driver == "weather" and not files and (config.forcing.files or config.forcing.climatology)
        ):
            raise InputError(f"{NO_POSITION}. Give points: {POSITION}")
        elif files:
            grid = files.land.ascending()[0].as_cells()
        else:
            grid = Grid.of_points(np.zeros(1), np.zeros(1))
    if files and grid.axes and (wanted.latitudes or wanted.path):
        grid = grid.masked(match(grid, files.land).found)
        if not grid.land.size:
            raise InputError(f"grid: none of its cells is on the land of {files.archive}")
    if wanted.region:
        with concerning("grid.region"):
            grid = grid.cut_to(**wanted.region.model_dump())
    notes.say("grid", str(grid))
    return grid


def with_land_fraction(config: Config, maps: MapReader) -> Grid:
    """The maps' grid with `grid.land_fraction`, which masks cells of no land, or the forcing's sftlf."""
    grid, wanted, notes = maps.grid, config.grid.land_fraction, maps.notes
    if not grid.has_areas:
        if wanted:
            raise InputError("grid.land_fraction: the run is on points, and not on cells of a known size")
        return grid
    if not wanted and maps.forcing and "sftlf" in maps.forcing:
        try:
            grid = replace(grid, land_fraction=grid.spread(maps.land_fraction(Map()), 0.0))
        except InputError as error:
            notes.warn("land fraction", f"the forcing's is not used. {error}")
    elif wanted:
        with concerning("grid.land_fraction"):
            grid = replace(grid, land_fraction=grid.spread(maps.land_fraction(wanted), 0.0))
        if sea := int((grid.land_shares() == 0).sum()):
            if sea == grid.land.size:
                raise InputError("grid.land_fraction: it has no land in any cell of the run")
            grid = grid.masked(grid.spread(grid.land_shares(), 0.0) > 0)
            notes.say("grid", f"{sea:,} cells have no land in grid.land_fraction, and are left out")
    whole = "" if grid.land_fraction is not None else ". Each counts as all land (grid.land_fraction)"
    size = "{:.4g}° × {:.4g}°".format(*grid.spacing)
    notes.say("land", f"{grid.areas().sum() / 1e6:,.0f} km² in cells of {size}{whole}")
    return grid
