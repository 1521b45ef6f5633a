"""The cells of a run, and how much land each has."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from bmi_dgvm.config.landscape import Map
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core import memory
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.grid import EARTH_RADIUS, WIDEST_POINT_DEGREES, Grid, square_kilometres
from bmi_dgvm.core.matching import match, on_sphere
from bmi_dgvm.core.notes import Notes, quietly
from bmi_dgvm.files.geotiff import is_geotiff
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.files.netcdf import numbers, reading
from bmi_dgvm.files.windows import window_of
from bmi_dgvm.readers.gridded.archive import holds_data
from bmi_dgvm.readers.gridded.forcing import ForcingFiles
from bmi_dgvm.readers.gridded.layout import Layout, read_grid
from bmi_dgvm.readers.maps import MapReader
from bmi_dgvm.readers.weather.choice import NO_POSITION, POSITION

INPUT_BYTES = 260
"""The memory that the inputs take for each face and PFT."""
MOST_DISTORTION = 0.02
MOST_LEFT_OUT = 0.01
"""The share of the land that may lack forcing without a warning."""
ANTARCTICA = -60
"""The latitude south of which no forcing is expected."""


def domain(config: Config, files: ForcingFiles | None, notes: Notes) -> Grid:
    """The grid that the config states or that its forcing has, within any `grid.region`."""
    wanted = config.grid
    with concerning("grid"):
        if wanted.points == []:
            raise InputError("points is empty. Only under the BMI may a run have no cells")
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
            path: DataFile = wanted.path
            if region := wanted.region:
                east = region.east + 360 * (region.east < region.west)
                path = window_of(path, (region.south, region.north, region.west, east))
            grid = _of_file(path, is_geotiff(wanted.path), not wanted.mask).ascending()[0].as_cells()
        elif (
            config.driver == "weather" and not files and (config.forcing.files or config.forcing.climatology)
        ):
            raise InputError(f"{NO_POSITION}. Give points: {POSITION}")
        elif files:
            grid = files.land.ascending()[0].as_cells()
        else:
            grid = Grid.of_points(np.zeros(1), np.zeros(1))
    if files and grid.axes and (wanted.latitudes or wanted.path):
        is_reached = match(grid, files.land).found
        if not files.land.map_axes and (match(grid, files.land.as_cells()).found & ~is_reached).any():
            notes.warn(
                "grid",
                f"the forcing's land points are over {WIDEST_POINT_DEGREES}° apart, and cells between "
                "them are masked as if they were sea. Run on its own cells, or put it on a grid",
            )
        grid = grid.masked(is_reached)
        if not grid.land.size:
            raise InputError(f"grid: none of its cells is on the land of {files.archive}")
    if wanted.region:
        with concerning("grid.region"):
            grid = grid.cut_to(**wanted.region.model_dump())
    if grid.raster and abs((ratio := _ground_over_map(grid)) - 1) > MOST_DISTORTION:
        notes.warn(
            "grid", f"totals use areas on the map, but those on the ground are {ratio:.3g} times as large"
        )
    notes.say("grid", str(grid))
    return grid


def _of_file(path: DataFile, is_image: bool, is_masked_by_it: bool) -> Grid:
    """A file's cells. A raster or GeoTIFF is masked by its `mask` or `sftlf`, or where it has no data."""
    with reading(path) as file:
        space, grid = read_grid(file, as_raster=True)
        if not (is_masked_by_it and (grid.raster or is_image)):
            return grid
        maps = {
            name.lower(): numbers(Layout(None, None, space).read(variable, 0, 1, None)).ravel()
            for name, variable in file.variables.items()
            if sorted(variable.dimensions) == sorted(space) and holds_data(file, variable)
        }
        if name := next((name for name in ("mask", "sftlf") if name in maps), None):
            grid = grid.masked(np.nan_to_num(maps[name]) != 0)
        elif maps:
            grid = grid.masked(np.isfinite(list(maps.values())).sum(axis=0) > 0)
        if not grid.land.size:
            raise InputError("every cell of it is masked or missing")
        return grid


def _ground_over_map(grid: Grid) -> float:
    """The area of a raster's middle cell on the ground, over that on the map."""
    assert grid.raster
    (height, width), (rows, columns) = grid.raster.steps, grid.shape
    y, x = (
        grid.raster.y[rows // 2] + np.array([0, height]),
        grid.raster.x[columns // 2] + np.array([0, width]),
    )
    corner, east, north, _ = on_sphere(np.column_stack(replace(grid.raster, y=y, x=x).positions()))
    area = np.linalg.norm(np.cross(east - corner, north - corner)) * np.radians(EARTH_RADIUS) ** 2
    return float(area / (height * width))


def with_mask(config: Config, maps: MapReader) -> Grid:
    """The maps' grid, without the cells that are outside `grid.mask`."""
    if not config.grid.mask:
        return maps.grid
    with concerning("grid.mask"):
        is_inside = maps.mask(maps.located(config.grid.mask, config.grid.path))
        if not is_inside.any():
            raise InputError("no cell of the run is inside it")
    maps.notes.say("grid", f"{is_inside.sum():,} cells are inside the mask")
    return maps.grid.masked(maps.grid.spread(is_inside.astype(np.float64), 0.0) > 0)


def without_ice(config: Config, maps: MapReader) -> Grid:
    """The maps' grid, without the cells whose soil holds no water, which is how JULES marks land ice."""
    wanted = Map(path=config.soil.path if config.soil else None, variable="sm_sat")
    with concerning("soil.path"):
        if not (wanted.path and "sm_sat" in maps.archive_of(wanted)):
            return maps.grid
        is_ice = maps.share_not_zero([(maps.field(wanted, ()), wanted)]) == 0
        if is_ice.all():
            raise InputError("sm_sat is 0 in every cell of the run, which marks land ice")
    if not is_ice.any():
        return maps.grid
    where = maps.grid.place(int(is_ice.argmax()))
    maps.notes.warn("soil", f"{is_ice.sum():,} cells are land ice, as at {where}, and are left out")
    return maps.grid.masked(maps.grid.spread(1.0 - is_ice, 0.0) > 0)


def with_land_fraction(config: Config, maps: MapReader) -> Grid:
    """The maps' grid with `grid.land_fraction`, which masks cells of no land, or the forcing's sftlf."""
    grid, wanted, notes = maps.grid, config.grid.land_fraction, maps.notes
    if not grid.has_areas:
        if wanted:
            raise InputError("grid.land_fraction: the run is on points, and not on cells of a known size")
        return grid
    if not wanted and maps.forcing and ("sftlf" in maps.forcing or "landfrac" in maps.forcing):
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
    if grid.land_fraction is not None and grid.axes and not config.grid.mask:
        _warn_of_land_left_out(maps, wanted or Map(), grid.areas().sum())
    whole = "" if grid.land_fraction is not None else ". Each counts as all land (grid.land_fraction)"
    size = (
        "{:g} m × {:g} m".format(*grid.raster.steps)
        if grid.raster
        else "{:.4g}° × {:.4g}°".format(*grid.spacing)
    )
    notes.say("land", f"{square_kilometres(grid)} in cells of {size}{whole}")
    return grid


def _warn_of_land_left_out(maps: MapReader, wanted: Map, area: float) -> None:
    """Warn if a land fraction has land in the masked cells, beside the run's own `area` [m2]."""
    masked = replace(maps.grid, is_land=~maps.grid.is_land & (maps.grid.latitude > ANTARCTICA))
    if not masked.land.size:
        return
    with suppress(InputError), quietly():  # the map need not reach those cells
        shares = replace(maps, grid=masked, notes=Notes()).land_fraction(wanted)
        masked = replace(masked, land_fraction=masked.spread(shares, 0.0))
    if masked.land_fraction is not None and masked.areas().sum() > MOST_LEFT_OUT * area:
        maps.notes.warn(
            "land",
            f"{square_kilometres(masked)} of it lies in cells that have no forcing, and is in no total",
        )
