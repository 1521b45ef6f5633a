"""Where the cells are."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bmi_dgvm.core.errors import InputError
from dgvm_engine.numerics.arrays import Flags, Floats, Ints

LONE_CELL_DEGREES = 0.5
"""The width given to a cell that has no neighbour to measure it by."""
WIDEST_POINT_DEGREES = 2.5


@dataclass(frozen=True, eq=False)
class Grid:
    """Faces of a latitude–longitude grid in C order, or a list of points. Only `land` faces are modelled."""

    latitude: Floats
    longitude: Floats
    is_land: Flags
    axes: tuple[Floats, Floats] | None = None
    """The latitudes and longitudes of a rectilinear grid."""
    part_of: "tuple[Grid, Ints] | None" = None
    """For a block, the whole grid and which of its cells these are."""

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

    @property
    def shape(self) -> tuple[int, ...]:
        """The count of faces along each axis."""
        return (self.axes[0].size, self.axes[1].size) if self.axes else (self.faces,)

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
        if not self.axes:
            return self, np.arange(self.faces)
        latitudes, longitudes = self.axes[0], np.unwrap(self.axes[1], period=360)
        if self.axes[1].size == 2:  # two meridians say nothing of the way round
            longitudes = self.axes[1]
        rows, columns = np.argsort(latitudes), np.argsort(longitudes)
        faces = (rows[:, None] * longitudes.size + columns).ravel()
        return Grid.of_axes(latitudes[rows], longitudes[columns]).masked(self.is_land[faces]), faces

    def spread(self, values: Floats, fill: float) -> Floats:
        """Values by cell as values by face."""
        result = np.full((*values.shape[:-1], self.faces), fill)
        result[..., self.land] = values
        return result

    def areas(self) -> Floats:
        """The area of each cell over that of one on the equator, if all span the same degrees."""
        return np.cos(np.radians(self.positions[:, 0]))

    def area_shares(self) -> Floats:
        """Each cell's weight in a mean over the land."""
        return self.areas() / self.areas().sum()

    def place(self, cell: int) -> str:
        """A cell's position, for messages."""
        latitude, longitude = self.positions[cell]
        return f"latitude {latitude:g}, longitude {longitude:g}"

    def edges(self) -> tuple[Floats, Floats]:
        """The edges of the rows and columns of an ascending rectilinear grid."""
        assert self.axes
        return np.clip(_edges(self.axes[0]), -90, 90), _edges(self.axes[1])

    @cached_property
    def spacing(self) -> tuple[float, float]:
        """The size of a cell in degrees. Points have one only if they come from a regular grid."""
        if self.axes:
            rows, columns = (np.diff(_edges(axis)).max() for axis in self.ascending()[0].axes or ())
            return float(rows), float(columns)
        return _lattice_step(self.positions[:, 0]), _lattice_step(self.positions[:, 1])

    def corners(self) -> tuple[Floats, Floats]:
        """Latitudes and longitudes (face, 4) of a box around each point, anticlockwise."""
        height, width = self.spacing
        latitude = self.latitude[:, None] + height / 2 * np.array([-1, -1, 1, 1])
        return np.clip(latitude, -90, 90), self.longitude[:, None] + width / 2 * np.array([-1, 1, 1, -1])

    def same_cells(self, positions: Floats) -> bool:
        """Whether `positions` are those of our cells, in order, to the rounding of single precision."""
        if positions.shape != self.positions.shape:
            return False
        return bool((np.abs((positions - self.positions + 180) % 360 - 180) < 1e-4).all())

    def __str__(self) -> str:
        if self.axes:
            return (
                f"{self.shape[0]} × {self.shape[1]} latitude–longitude grid, {self.land.size:,} cells of land"
            )
        masked = f", {self.faces - self.land.size:,} of them masked" if self.is_masked else ""
        return f"{self.faces:,} points{masked}" if self.faces > 1 else f"one point, at {self.place(0)}"


def _edges(centres: Floats) -> Floats:
    if centres.size == 1:
        return centres + LONE_CELL_DEGREES * np.array([-0.5, 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def _lattice_step(coordinates: Floats) -> float:
    steps = np.diff(np.unique(coordinates.round(4)))
    regular = steps.size > 0 and np.allclose(steps / steps.min(), np.round(steps / steps.min()), atol=0.05)
    return float(steps.min()) if regular and steps.min() <= WIDEST_POINT_DEGREES else LONE_CELL_DEGREES
