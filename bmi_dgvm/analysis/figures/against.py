"""Runs against reference maps: where each differs, and the means by latitude."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bmi_dgvm.analysis.figures.map_panel import draw_map, linear_scale
from bmi_dgvm.analysis.reference import Pair
from dgvm_engine.numerics.arrays import Floats


def draw(runs: Mapping[str, Mapping[str, Pair]]) -> dict[str, Figure]:
    """A figure for each quantity that is mapped, from each run's pairs by quantity."""
    names = dict.fromkeys(name for pairs in runs.values() for name, pair in pairs.items() if pair.is_drawn)
    return {
        f"against_{name}": _figure({run: pairs[name] for run, pairs in runs.items() if name in pairs})
        for name in names
    }


def _figure(pairs: Mapping[str, Pair]) -> Figure:
    figure = Figure(figsize=(11.5, 0.6 + 3.2 * len(pairs)), layout="constrained", dpi=130)
    layout = figure.add_gridspec(len(pairs), 2, width_ratios=(3, 1))
    scale = linear_scale(np.concatenate([pair.ours - pair.theirs for pair in pairs.values()]), is_signed=True)
    for row, (run, pair) in enumerate(pairs.items()):
        draw_map(
            pair.grid,
            figure.add_subplot(layout[row, 0]),
            f"{run} less the reference",
            pair.ours - pair.theirs,
            "BrBG",
            scale,
        )
        zonal = figure.add_subplot(layout[row, 1], xlabel="Mean over the land", ylabel="Latitude")
        _zonal_means(zonal, pair, pair.theirs, color="k", label="reference")
        _zonal_means(zonal, pair, pair.ours, color="tab:green", label="run")
        zonal.legend(frameon=False, fontsize="small")
        zonal.spines[["top", "right"]].set_visible(False)
        figure.suptitle(f"{pair.label}, against {pair.source}", parse_math=False)
    return figure


def _zonal_means(panel: Axes, pair: Pair, values: Floats, color: str, label: str) -> None:
    latitudes, rows = np.unique(pair.grid.positions[pair.in_both, 0].round(3), return_inverse=True)
    areas = pair.grid.areas()[pair.in_both]
    means = np.bincount(rows, areas * values[pair.in_both]) / np.bincount(rows, areas)
    panel.plot(means, latitudes, color=color, label=label, marker="o" if len(latitudes) < 3 else "")
