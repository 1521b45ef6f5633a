"""Maps of the dominant PFT, its mortality and vegetation carbon."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure

from bmi_dgvm.analysis.results import Results
from dgvm_engine.numerics.arrays import Floats

BARE_BELOW = 0.05
"""A cell in which no PFT has this much cover is drawn as bare."""
_NO_VALUE = "#dddddd"


def draw(results: Results, figure: Figure) -> None:
    """Maps of the state at the end, if there is more than one cell."""
    shown = next((name for name in ("landCoverFrac", "crownFrac_pft") if name in results), None)
    if results.grid.land.size == 1 or not (shown or "cVeg" in results):
        return
    rows = bool(shown) * (1 + ("mortality" in results)) + ("cVeg" in results)
    figure.set_size_inches(9, 0.5 + 3.1 * rows)
    panels = iter(figure.subplots(rows, squeeze=False)[:, 0])
    if shown:
        cover = results.last(shown) / (100 if shown == "landCoverFrac" else 1)
        dominant, is_bare = cover.argmax(axis=0), cover.max(axis=0) < BARE_BELOW
        count = len(results.pfts)
        colours = ListedColormap([*results.colours, _NO_VALUE])
        codes = np.where(is_bare, count, dominant)
        bar = draw_map(results, next(panels), "Dominant PFT", codes, colours, Normalize(-0.5, count + 0.5))
        bar.set_ticks(range(count + 1), labels=[*results.pfts, "bare"])
        bar.ax.invert_yaxis()
        if "mortality" in results:
            mortality = results.last("mortality")
            if "equilibrium_status" in results:
                mortality[results.last("equilibrium_status") > 1] = np.nan
            rate = np.where(is_bare, np.nan, mortality[dominant, np.arange(dominant.size)])
            known = rate[rate > 0]
            low, high = np.percentile(known, [1, 99]) if known.size else (0.01, 0.1)
            title = "Its baseline mortality [yr⁻¹]; grey where bare or unsolved"
            draw_map(results, next(panels), title, rate, "magma_r", LogNorm(low / 1.2, high * 1.2))
    if "cVeg" in results:
        draw_map(
            results, next(panels), "Vegetation carbon [kg m⁻²]", results.last("cVeg"), "YlGn", Normalize(0)
        )


def draw_map(results: Results, panel: Axes, title: str, values: Floats, colours: Any, norm: Normalize) -> Any:
    """Colour each cell by its value. Returns the colour bar."""
    latitude, longitude = (corner[results.grid.land] for corner in results.grid.corners())
    longitude = longitude - 360 * (longitude.mean(axis=1, keepdims=True) > 180)
    cells = PolyCollection(
        list(np.stack([longitude, latitude], axis=-1)), cmap=colours, norm=norm, antialiased=False
    )
    cells.set_array(np.ma.masked_invalid(values))
    cells.set_cmap(cells.get_cmap().with_extremes(bad=_NO_VALUE))
    panel.add_collection(cells)
    panel.autoscale_view()
    panel.set(aspect="equal", xlabel="Longitude", ylabel="Latitude")
    panel.set_title(title, size="medium")
    return panel.figure.colorbar(cells, ax=panel, fraction=0.03)
