"""One map of values by cell, with the coast of the run's own land."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.ticker import LogLocator, NullFormatter

from bmi_dgvm.core.grid import Grid
from dgvm_engine.numerics.arrays import Floats

NO_VALUE = "#e6e6e6"
USUAL = (2, 98)
"""The percentiles that a scale of colours spans, so that a few extreme cells do not flatten it."""


def linear_scale(values: Floats, is_signed: bool = False) -> Normalize:
    """A scale from 0, or about 0 if it `is_signed`, that spans the usual values."""
    sizes = np.abs(values[np.isfinite(values)])
    top = float(np.percentile(sizes, USUAL[1]) or sizes.max()) if sizes.any() else 1.0
    return Normalize(-top if is_signed else 0.0, top)


def log_scale(values: Floats) -> LogNorm:
    """A logarithmic scale that spans the usual positive values, and at most three decades."""
    low, high = np.percentile(values[values > 0], USUAL) if (values > 0).any() else (0.01, 0.1)
    return LogNorm(max(low, high / 1e3) / 1.2, high * 1.2)


def sides(grid: Grid) -> Floats:
    """The southern, northern, western and eastern side of each cell on a map: degrees, or km on a raster."""
    if grid.raster:
        (y, x), (rows, columns) = grid.edges(), np.unravel_index(grid.land, grid.shape)
        return np.array([y[rows], y[rows + 1], x[columns], x[columns + 1]]) / 1e3
    south, north, west, east = grid.bounds()[:, grid.land]
    is_pacific = 90 <= west.min() <= 180  # and so to be kept whole
    turn = 360.0 * ((west + east) / 2 > 180) * (not is_pacific)
    return np.array([south, north, west - turn, east - turn])


def paint(grid: Grid, panel: Axes, values: Floats, colours: Any, scale: Normalize) -> Any:
    """Colour each cell by its value, and grey where that is NaN. Returns what a colour bar takes."""
    colours = colormaps.get_cmap(colours).with_extremes(bad=NO_VALUE)
    south, north, west, east = sides(grid)
    corners = np.stack([[west, east, east, west], [south, south, north, north]]).T
    cells = PolyCollection(corners, cmap=colours, norm=scale, antialiased=False, linewidths=0)  # type: ignore[arg-type]
    cells.set_array(np.ma.masked_invalid(values))
    panel.add_collection(cells)
    if grid.has_areas:
        panel.add_collection(LineCollection(list(_coast(corners)), colors="k", linewidths=0.35))
    panel.margins(0.01)
    panel.autoscale_view()
    panel.set_aspect("equal")
    return cells


def draw_map(grid: Grid, panel: Axes, title: str, values: Floats, colours: Any, scale: Normalize) -> Any:
    """`paint` a map that has axes, a title and a colour bar, which is returned."""
    cells = paint(grid, panel, values, colours, scale)
    panel.set(xlabel="x [km]" if grid.raster else "Longitude", ylabel="y [km]" if grid.raster else "Latitude")
    panel.ticklabel_format(useOffset=False)
    panel.set_title(title, size="medium")
    return colour_bar(cells, [panel], values, fraction=0.03)


def colour_bar(cells: Any, panels: list[Axes], values: Floats, **layout: Any) -> Any:
    """The colour bar of some `panels`, with a point at each end that some `values` are beyond."""
    ends = bool((values < cells.norm.vmin).any()), bool((values > cells.norm.vmax).any())
    extend = {(True, True): "both", (True, False): "min", (False, True): "max"}.get(ends, "neither")
    bar = panels[0].figure.colorbar(cells, ax=panels, extend=extend, **layout)
    if isinstance(cells.norm, LogNorm):
        plain_ticks(bar.ax.xaxis if bar.orientation == "horizontal" else bar.ax.yaxis)
    return bar


def plain_ticks(axis: Axis) -> None:
    """Label a logarithmic axis at 1, 2 and 5 of each decade, as plain numbers."""
    axis.set(
        major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_formatter=NullFormatter()
    )


def _coast(corners: Floats) -> Floats:
    """The sides (side, end, 2) that only one cell has, apart from those on the map's own frame."""
    lines = np.stack([corners, np.roll(corners, 1, axis=1)], axis=2).reshape(-1, 2, 2)
    middles = (
        (lines.mean(axis=1) - corners[0, 0]) / min(0.01, np.ptp(corners[0], axis=0).min() / 10)
    ).round()
    _, places, counts = np.unique(middles, axis=0, return_index=True, return_counts=True)
    is_inside = ((middles > middles.min(axis=0)) & (middles < middles.max(axis=0))).all(axis=1)
    return lines[places[(counts == 1) & is_inside[places]]]
