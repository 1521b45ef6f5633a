"""Runs against a later census: each plot's change in basal area, and growth and mortality by diameter."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bmi_dgvm.analysis.hindcast import Hindcast

FEWEST_TREES = 20
"""A class with fewer is not drawn."""


def draw(runs: Mapping[str, Hindcast]) -> Figure:
    """One row of three panels, for some runs by their labels."""
    figure = Figure(figsize=(11, 3.8), layout="constrained", dpi=110)
    panels = figure.subplots(1, 3)
    draw_row(panels, runs)
    figure.legend(*panels[1].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    return figure


def draw_row(panels: Sequence[Axes], runs: Mapping[str, Hindcast]) -> None:
    """Fill three panels. What is observed is taken from the first run."""
    plots, growth, mortality = panels
    rates = {label: own.rates()[own.sums["observed", "trees"] >= FEWEST_TREES] for label, own in runs.items()}
    first = next(iter(rates.values()))
    for panel, key, units in ((growth, "growth", "mm yr⁻¹"), (mortality, "mortality", "% yr⁻¹")):
        panel.plot(first.index, first[key, "observed"], "ko-", label="observed")
        for label, own in rates.items():
            panel.plot(own.index, own[key, "modelled"], "o--", markersize=4, label=label.replace("$", r"\$"))
        panel.set(
            xlabel="Lower edge of diameter [cm]", ylabel=f"{key.capitalize()} [{units}]", ylim=(0, None)
        )
    for own in runs.values():
        plots.scatter(
            own.plots["observed"],
            own.plots["modelled"],
            s=max(200 / np.sqrt(len(own.plots)) / 4, 6),
            alpha=0.6,
        )
    plots.axline((0, 0), slope=1, color="k", linewidth=0.6)
    plots.set(xlabel="Observed change in basal area [m² ha⁻¹ yr⁻¹]", ylabel="Modelled")
    for panel in panels:
        panel.spines[["top", "right"]].set_visible(False)
