"""Where the cells are."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.raster import Raster
from dgvm_engine.numerics.arrays import Flags, Floats, Ints

LONE_CELL_DEGREES = 0.5
"""The width given to a cell that has no neighbour to measure it by."""
WIDEST_POINT_DEGREES = 2.5
WIDEST_CELL_DEGREES = 10.0
FEWEST_LATTICE_POINTS = 10
"""Fewer points than this may lie on a regular lattice by chance."""
EARTH_RADIUS = 6.371e6  # m
LANDSCAPE_DEGREES = 0.02
"""Cells that are smaller than this, about 2 km, are parts of one landscape."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Faces of a latitude–longitude grid or a raster, in C order, or points. Only `land` is modelled."""

    latitude: Floats
    longitude: Floats
    is_land: Flags
    axes: tuple[Floats, Floats] | None = None
    """The latitudes and longitudes of a rectilinear grid."""
    part_of: "tuple[Grid, Ints] | None" = None
    """For a block, the whole grid and which of its cells these are."""
    size: tuple[float, float] | None = None
    """The height and width of a cell [degrees], where its neighbours do not tell."""
    land_fraction: Floats | None = None
    """The share of each face that is land, if that is known."""
    raster: Raster | None = None

    @classmethod
    def of_points(cls, latitude: Floats, longitude: Floats) -> "Grid":
        """A list of points. Those with no position are masked."""
        return cls(latitude, longitude, np.isfinite(latitude) & np.isfinite(longitude))

    @classmethod
    def of_axes(cls, latitudes: Floats, longitudes: Floats) -> "Grid":
        """A rectilinear grid, with its axes in the order given."""
        for name, axis in (("latitudes", latitudes), ("longitudes", longitudes)):
            if not np.isfinite(axis).all() or np.unique(axis).size < axis.size:
                raise InputError(f"the {name} of a grid must all be given, and all differ")
        latitude, longitude = (array.ravel() for array in np.meshgrid(latitudes, longitudes, indexing="ij"))
        return cls(latitude, longitude, np.ones(latitude.size, bool), (latitudes, longitudes))

    @classmethod
    def of_raster(cls, raster: Raster, positions: tuple[Floats, Floats] | None = None) -> "Grid":
        """A projected grid, with the latitude and longitude of each face if they are known already."""
        latitude, longitude = positions or raster.positions()
        height, width = np.degrees(np.array(raster.steps) / EARTH_RADIUS).tolist()
        size = height, width / float(np.cos(np.radians(np.nanmean(latitude))))
        return replace(cls.of_points(latitude, longitude), size=size, raster=raster)

    @property
    def map_axes(self) -> tuple[Floats, Floats] | None:
        """The centres of its rows and columns: degrees, or m on a raster. Points have none."""
        return (self.raster.y, self.raster.x) if self.raster else self.axes

    @property
    def is_landscape(self) -> bool:
        """Whether its cells are so small that they have the same storms."""
        return bool(self.map_axes) and self.has_areas and min(self.spacing) < LANDSCAPE_DEGREES

    @property
    def shape(self) -> tuple[int, ...]:
        """The count of faces along each axis."""
        return (axes[0].size, axes[1].size) if (axes := self.map_axes) else (self.faces,)

    @property
    def faces(self) -> int:
        """The count of faces, masked ones included."""
        return self.latitude.size

    @cached_property
    def land(self) -> Ints:
        """The face of each modelled cell."""
        return np.flatnonzero(self.is_land)

    @cached_property
    def is_masked(self) -> bool:
        """Whether any face is not modelled."""
        return self.land.size < self.faces

    @cached_property
    def positions(self) -> Floats:
        """The latitude and longitude of each modelled cell (cell, 2) [degrees]."""
        return np.column_stack([self.latitude, self.longitude])[self.land]

    def part(self, cells: Ints) -> "Grid":
        """Some of the cells, as a list of points."""
        return replace(Grid.of_points(*self.positions[cells].T), part_of=(self, cells))

    @property
    def domain(self) -> "Grid":
        """The whole grid of the run."""
        return self.part_of[0] if self.part_of else self

    @property
    def members(self) -> Ints:
        """The place of each cell among those of the `domain`."""
        return self.part_of[1] if self.part_of else np.arange(self.land.size)

    def masked(self, is_land: Flags) -> "Grid":
        """The grid without the faces that are not land."""
        return replace(self, is_land=self.is_land & is_land)

    def ascending(self) -> tuple["Grid", Ints]:
        """The grid with both axes ascending, as the BMI has them, and which of our faces each face is."""
        if self.raster:
            raster, faces = self.raster.ascending()
            return self._of_faces(raster, faces), faces
        if not self.axes:
            return self, np.arange(self.faces)
        latitudes, longitudes = self.axes[0], np.unwrap(self.axes[1], period=360)
        if self.axes[1].size == 2:  # two meridians say nothing of the way round
            longitudes = self.axes[1]
        rows, columns = np.argsort(latitudes), np.argsort(longitudes)
        faces = (rows[:, None] * longitudes.size + columns).ravel()
        return Grid.of_axes(latitudes[rows], longitudes[columns]).masked(self.is_land[faces]), faces

    def _of_faces(self, raster: Raster, faces: Ints) -> "Grid":
        return Grid.of_raster(raster, (self.latitude[faces], self.longitude[faces])).masked(
            self.is_land[faces]
        )

    def spread(self, values: Floats, fill: float) -> Floats:
        """Values by cell as values by face."""
        result = np.full((*values.shape[:-1], self.faces), fill)
        result[..., self.land] = values
        return result

    @property
    def has_areas(self) -> bool:
        """Whether the faces are cells of a known size, so that amounts can be summed over them."""
        return bool(self.size or (self.axes and min(self.shape) > 1))

    def bounds(self) -> Floats:
        """The southern, northern, western and eastern edge of each face (4, face) [degrees]."""
        if self.axes and not self.size:
            (rows, columns), places = self.edges(), np.divmod(np.arange(self.faces), self.shape[1])
            pairs = (
                np.sort([edges[k], edges[k + 1]], axis=0)
                for edges, k in zip((rows, columns), places, strict=True)
            )
            return np.vstack(list(pairs))
        (height, width), sides = self.spacing, np.array([[-0.5], [0.5]])
        return np.vstack([np.clip(self.latitude + height * sides, -90, 90), self.longitude + width * sides])

    def face_areas(self) -> Floats:
        """The area of each face, sea included [m2]. On a raster it is that on the map."""
        if self.raster:
            return np.full(self.faces, np.prod(self.raster.steps))
        south, north, west, east = np.radians(self.bounds())
        return EARTH_RADIUS**2 * (np.sin(north) - np.sin(south)) * (east - west)

    def land_shares(self) -> Floats:
        """The share of each cell that is land."""
        whole = self.domain
        return (
            np.ones(self.land.size)
            if whole.land_fraction is None
            else whole.land_fraction[whole.land][self.members]
        )

    def areas(self) -> Floats:
        """The land in each cell [m2] or, for mere points, the cosine of their latitude."""
        whole = self.domain
        if not whole.has_areas:
            return np.cos(np.radians(self.positions[:, 0]))
        return whole.face_areas()[whole.land][self.members] * self.land_shares()

    def inside(self, south: float, north: float, west: float, east: float) -> Flags:
        """Whether each face's centre is in a region, which runs eastward from `west`."""
        width = east - west
        eastward = (self.longitude - west) % 360 <= (width if width >= 0 else width % 360)
        return eastward & (self.latitude >= south) & (self.latitude <= north)

    def box(self, margin: float = 0.0) -> tuple[float, float, float, float]:
        """The south, north, west and east that hold all faces and one more, with a `margin` [degrees]."""
        (height, width), latitudes = self.spacing, self.latitude[np.isfinite(self.latitude)]
        longitudes = np.unique(self.longitude[np.isfinite(self.longitude)] % 360)
        gaps = np.diff(longitudes, append=longitudes[0] + 360)
        east = float(longitudes[gaps.argmax()])
        west, rows, columns = east + float(gaps.max()) - 360, height + margin, width + margin
        turn = 360 * (west > 180) - 360 * (east < -180)
        south, north = max(float(latitudes.min()) - rows, -90), min(float(latitudes.max()) + rows, 90)
        return south, north, west - columns - turn, east + columns - turn

    def cut_to(self, south: float, north: float, west: float, east: float) -> "Grid":
        """The part of an ascending grid that is inside a region. It may cross the grid's seam."""
        is_inside = self.inside(south, north, west, east)
        if not (is_inside & self.is_land).any():
            raise InputError("no cell of land has its centre in the region")
        if self.raster:
            return self.masked(is_inside)
        if not self.axes:
            return replace(Grid.of_points(*self.positions[is_inside[self.land]].T), size=self.size)
        rows, columns = (np.flatnonzero(is_inside.reshape(self.shape).any(axis=axis)) for axis in (1, 0))
        longitudes = self.axes[1][columns]
        if (np.diff(columns) > 1).any():
            longitudes = west + (longitudes - west) % 360
            columns, longitudes = columns[np.argsort(longitudes)], np.sort(longitudes)
        part = Grid.of_axes(self.axes[0][rows], longitudes).masked(
            self.is_land.reshape(self.shape)[rows][:, columns].ravel()
        )
        return part if part.has_areas or not self.has_areas else replace(part, size=self.spacing)

    def as_cells(self) -> "Grid":
        """Points that lie on a regular lattice, as JULES's land points do, with the size of its cells."""
        steps = [_regular_step(axis, WIDEST_CELL_DEGREES) for axis in self.positions.T]
        is_lattice = not self.map_axes and all(steps) and self.land.size >= FEWEST_LATTICE_POINTS
        if not is_lattice or len(np.unique(self.positions.round(4), axis=0)) < self.land.size:
            return self
        spans = np.ptp(self.positions, axis=0)
        height, width = spans / np.round(spans / steps)  # which is free of the rounding of any one step
        cells = replace(self, size=(float(height), float(width)))
        return cells if 100 * self.land.size > cells._lattice_shape().prod() else self

    def _lattice_shape(self) -> Ints:
        return np.round(np.ptp(self.positions, axis=0) / self.spacing).astype(np.int64) + 1

    def on_lattice(self) -> tuple["Grid", Ints]:
        """Cells that are a list of points as a masked rectilinear grid, and the face of that for each."""
        first, shape = self.positions.min(axis=0), self._lattice_shape()
        grid = Grid.of_axes(*(first[k] + self.spacing[k] * np.arange(shape[k]) for k in (0, 1)))
        faces = np.ravel_multi_index(
            tuple(np.round((self.positions - first) / self.spacing).astype(int).T), grid.shape
        )
        shares = np.zeros(grid.faces)
        shares[faces] = self.land_shares()
        return replace(
            grid.masked(np.isin(np.arange(grid.faces), faces)), size=self.size, land_fraction=shares
        ), faces

    def area_shares(self) -> Floats:
        """Each cell's weight in a mean over the land."""
        return self.areas() / self.areas().sum()

    def place(self, cell: int) -> str:
        """A cell's position, for messages."""
        if (whole := self.domain).raster:
            row, column = np.unravel_index(whole.land[self.members[cell]], whole.shape)
            return f"x {whole.raster.x[column]:.10g}, y {whole.raster.y[row]:.10g}"
        latitude, longitude = self.positions[cell]
        return f"latitude {latitude:g}, longitude {longitude:g}"

    def edges(self) -> tuple[Floats, Floats]:
        """The edges of the rows and columns of an ascending grid, in the units of `map_axes`."""
        if self.raster:
            return self.raster.edges()
        assert self.axes
        height, width = self.size or (LONE_CELL_DEGREES, LONE_CELL_DEGREES)
        return np.clip(_edges(self.axes[0], height), -90, 90), _edges(self.axes[1], width)

    @cached_property
    def spacing(self) -> tuple[float, float]:
        """The size of a cell in degrees. Points have one only if they come from a regular grid."""
        if self.size:
            return self.size
        if self.axes:
            rows, columns = (np.diff(_edges(axis)).max() for axis in self.ascending()[0].axes or ())
            return float(rows), float(columns)
        height, width = (_regular_step(axis, WIDEST_POINT_DEGREES) for axis in self.positions.T)
        return height or LONE_CELL_DEGREES, width or LONE_CELL_DEGREES

    def corners(self) -> tuple[Floats, Floats]:
        """Latitudes and longitudes (face, 4) of a box around each point, anticlockwise."""
        height, width = self.spacing
        latitude = self.latitude[:, None] + height / 2 * np.array([-1, -1, 1, 1])
        return np.clip(latitude, -90, 90), self.longitude[:, None] + width / 2 * np.array([-1, 1, 1, -1])

    def same_cells(self, positions: Floats) -> bool:
        """Whether `positions` are those of our cells, in order, to the rounding of single precision."""
        if positions.shape != self.positions.shape:
            return False
        tolerance = min(1e-4, min(self.spacing) / 4) if self.map_axes else 1e-4
        return bool((np.abs((positions - self.positions + 180) % 360 - 180) < tolerance).all())

    def __str__(self) -> str:
        if self.raster:
            crs = self.raster.crs.get("projected_crs_name", "a projection")
            return f"{self.shape[0]} × {self.shape[1]} raster in {crs}, {self.land.size:,} cells of land"
        if self.axes:
            return (
                f"{self.shape[0]} × {self.shape[1]} latitude–longitude grid, {self.land.size:,} cells of land"
            )
        masked = f", {self.faces - self.land.size:,} of them masked" if self.is_masked else ""
        return f"{self.faces:,} points{masked}" if self.faces > 1 else f"one point, at {self.place(0)}"


def square_kilometres(grid: Grid) -> str:
    """The land of a grid of cells, for messages."""
    area = grid.areas().sum() / 1e6
    return f"{area:,.0f} km²" if area >= 100 else f"{area:.3g} km²"


def _edges(centres: Floats, lone_width: float = LONE_CELL_DEGREES) -> Floats:
    if centres.size == 1:
        return centres + lone_width * np.array([-0.5, 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def _regular_step(coordinates: Floats, widest: float) -> float:
    """The step of which all their differences are multiples, or 0 if there is none."""
    steps = np.diff(np.unique(coordinates.round(4)))
    regular = steps.size > 0 and np.allclose(steps / steps.min(), np.round(steps / steps.min()), atol=0.05)
    return float(steps.min()) if regular and steps.min() <= widest else 0.0
