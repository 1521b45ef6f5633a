"""Fields of one grid on the cells of another: conservatively if they are finer, and else by the nearest."""

from typing import NamedTuple

import numpy as np

from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.matching import match
from dgvm_engine.numerics.arrays import Floats

AVERAGED = ", averaged by area"
FINER = 0.95
"""A grid is finer than another if its cells have less than this share of the other's area."""
ON_EDGE = 1e-3
"""A position lies on the edge of a face if it is within this share of the face's width."""


class Regridded(NamedTuple):
    """A field on the cells of a run."""

    values: Floats
    """(row, cell), with NaN where the field has none."""
    how: str
    """The method, in words that follow the field's name; "" if the cells are its own."""


def regrid(values: Floats, source: Grid, cells: Grid, within: float | None = None) -> Regridded:
    """Values (row, face) of a `source` on some `cells`. A face with NaN in every row has no data.

    A finer field gives each cell its mean by area over the faces that have data. Otherwise a cell takes the
    nearest of those, `within` so many degrees. To or from a raster, a fine field has no reach beyond its own
    faces unless that is given.
    """
    has_data, whole = np.isfinite(values).any(axis=0) & source.is_land, cells.domain
    if not has_data.any():
        return Regridded(np.full((len(values), cells.land.size), np.nan), "")
    if whole.raster or source.raster:
        return _with_raster(values, source.masked(has_data), cells, within)
    source = source if source.axes else source.as_cells()
    if whole.has_areas and not source.axes and source.has_areas and _is_finer(source, whole):
        lattice, faces = source.on_lattice()
        laid_out = np.full((len(values), lattice.faces), np.nan)
        laid_out[:, faces] = values[:, source.land]
        return regrid(laid_out, lattice, cells, within)
    if whole.has_areas and source.axes and source.has_areas and _is_finer(source, whole):
        source, faces = source.ascending()
        sums = _overlap_sums(np.vstack([np.nan_to_num(values) * has_data, has_data])[:, faces], source, whole)
        means = np.divide(sums[:-1], sums[-1], out=np.full_like(sums[:-1], np.nan), where=sums[-1] > 1e-12)
        return Regridded(means[:, cells.members], AVERAGED)
    return _nearest(values, source.masked(has_data), cells, within)


def _with_raster(values: Floats, source: Grid, cells: Grid, within: float | None) -> Regridded:
    """`regrid` to or from a raster. A finer field is averaged over the faces whose centres are in a cell."""
    whole = cells.domain
    if within or not (source.raster or source.is_landscape) or source.same_cells(cells.positions):
        nearest = _nearest(values, source, cells, within)
    else:
        nearest = Regridded(_at_centres(values, source, whole)[:, cells.members], "")
    is_finer = _is_finer(source, whole) if source.has_areas else source.faces > whole.faces
    if not (whole.map_axes and whole.has_areas and is_finer):
        return nearest
    rows, columns = whole.edges()
    y, x = _centres_on(source, whole)
    counts, *sums = (
        np.histogram2d(y, x, (rows, columns), weights=weights)[0].ravel()[whole.land[cells.members]]
        for weights in (None, *np.nan_to_num(values[:, source.land]))
    )
    return Regridded(np.where(counts > 0, sums / np.maximum(counts, 1), nearest.values), AVERAGED)


def _centres_on(cells: Grid, ascending: Grid) -> tuple[Floats, Floats]:
    """The y and x of some cells, in the units of the axes of an `ascending` grid."""
    if cells.raster and ascending.raster and cells.raster.shares_crs(ascending.raster):
        rows, columns = np.unravel_index(cells.land, cells.shape)
        return cells.raster.y[rows], cells.raster.x[columns]
    latitude, longitude = cells.positions.T
    if ascending.raster:
        return ascending.raster.projected(latitude, longitude)
    west = ascending.edges()[1][0]
    return latitude, west + (longitude - west) % 360


def _at_centres(values: Floats, source: Grid, cells: Grid) -> Floats:
    """The values of the face that holds each cell's centre, or their mean where that is on an edge.

    A cell that lies beyond the source, or on a face that has no data, gets NaN and not a neighbour's value.
    """
    source, faces = source.ascending()
    layers = np.vstack([np.nan_to_num(values[:, faces]) * source.is_land, source.is_land])
    framed = np.pad(layers.reshape(-1, *source.shape), ((0, 0), (1, 1), (1, 1)))
    rows, columns = (
        np.searchsorted(edges, centres + ON_EDGE * np.diff(edges).min() * np.array([[-1], [1]]))
        for edges, centres in zip(source.edges(), _centres_on(cells, source), strict=True)
    )
    sums = framed[:, rows[:, None], columns].sum(axis=1).sum(axis=1)
    return np.divide(sums[:-1], sums[-1], out=np.full_like(sums[:-1], np.nan), where=sums[-1] > 0)


def _nearest(values: Floats, source: Grid, cells: Grid, within: float | None) -> Regridded:
    found = match(cells, source, within)
    how = f", matched within {found.farthest:.2g}°" if found.farthest > 1e-3 else ""
    return Regridded(found.mean(np.nan_to_num(values)), how)


def _is_finer(source: Grid, cells: Grid) -> bool:
    return bool(np.prod(source.spacing) < FINER * np.prod(cells.spacing))


def _overlap_sums(values: Floats, source: Grid, cells: Grid) -> Floats:
    """For each cell, the sum of the values (row, face) of an ascending grid times their overlap [sr]."""
    south, north, west, east = cells.bounds()[:, cells.land]
    (latitudes, row_of), (longitudes, column_of) = (
        np.unique(np.column_stack(sides), axis=0, return_inverse=True)
        for sides in ((south, north), (west, east))
    )
    rows, columns = source.edges()
    by_row = _overlaps(np.sin(np.radians(latitudes)), np.sin(np.radians(rows)))
    by_column = sum(_overlaps(np.radians(longitudes + turn), np.radians(columns)) for turn in (-360, 0, 360))
    sums = by_row @ values.reshape(len(values), *source.shape) @ np.transpose(by_column)
    return sums[:, row_of.ravel(), column_of.ravel()]


def _overlaps(spans: Floats, edges: Floats) -> Floats:
    """The length that each of some `spans` (span, 2) shares with each interval between `edges`."""
    return np.maximum(np.minimum(spans[:, 1:], edges[1:]) - np.maximum(spans[:, :1], edges[:-1]), 0.0)
