"""Matching the cells of a run to those of a file, by position."""

from typing import NamedTuple

import numpy as np

from bmi_dgvm.core.grid import EARTH_RADIUS, Grid
from dgvm_engine.numerics.arrays import Flags, Floats, Ints


class Match(NamedTuple):
    """For each cell, the nearest faces of a file. Several count where they are equally near."""

    faces: Ints
    """The file's nearest faces to each cell (cell, candidate), nearest first."""
    counts: Flags
    """Whether each of those is near enough to count (cell, candidate)."""
    farthest: float
    """The largest distance bridged, in degrees."""

    @property
    def found(self) -> Flags:
        """Whether each cell has a match."""
        return self.counts[:, 0]

    def mean(self, values: Floats) -> Floats:
        """Values by face as values by cell; NaN where a cell has no match."""
        total = np.where(self.counts, values[..., self.faces], 0.0).sum(axis=-1)
        return np.where(self.found, total / np.maximum(self.counts.sum(axis=1), 1), np.nan)


def on_sphere(positions: Floats) -> Floats:
    """Latitudes and longitudes (place, 2) as points in space (place, 3), whose distances are in degrees."""
    latitude, longitude = np.radians(positions).T
    across = np.cos(latitude)
    return np.degrees(
        np.column_stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)])
    )


def match(cells: Grid, source: Grid, within: float | None = None) -> Match:
    """Find each cell in `source`: `within` so many degrees, or by default within one of its cells."""
    if source.same_cells(cells.positions):
        return Match(source.land[:, None], np.ones((source.land.size, 1), bool), 0.0)
    from scipy.spatial import KDTree  # slow to import, and most runs never get here

    def wrapped(positions: Floats) -> Floats:
        return (positions + np.array([90.0, 720.0])) % 360

    if source.raster:  # whose cells are square on the ground, and not in degrees
        distances, nearest = KDTree(on_sphere(source.positions)).query(on_sphere(cells.positions), k=4)
        reach = float(np.degrees(np.hypot(*source.raster.steps) / EARTH_RADIUS)) / 2
    else:
        distances, nearest = KDTree(wrapped(source.positions), boxsize=360).query(
            wrapped(cells.positions), k=4
        )
        reach = float(np.hypot(*source.spacing)) / 2
    limit = within or reach + min(1e-3, 0.05 * reach)
    counts = (distances <= limit) & (distances <= distances[:, :1] + np.minimum(1e-4, 0.01 * distances))
    return Match(source.land[np.where(counts, nearest, 0)], counts, float(distances[counts].max(initial=0)))
