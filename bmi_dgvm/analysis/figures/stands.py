"""The sizes and ages of stems, and the mean year."""

import numpy as np
from matplotlib.figure import Figure

from bmi_dgvm.analysis.results import Results
from bmi_dgvm.core.dates import DAY

SEASON_YEARS = 10
FAINTEST = 1e-6
"""Classes with less than this share of the fullest are not drawn."""


def sizes(results: Results, figure: Figure) -> None:
    """Stems by diameter and, if they have one, by age at the end, as a mean over the cells."""
    if (
        "class_diameter" not in results
        or "stemDensity_size" not in results
        or not results.last("stemDensity_size").any()
    ):
        return
    axes = [("size", 100 * results.last("class_diameter"), "Diameter [cm]")]
    if "stemDensity_age" in results:
        axes.append(("age", results.last("class_age"), "Age [yr]"))
    figure.set_size_inches(3 + 3.5 * len(axes), 4)
    panels = figure.subplots(1, len(axes), sharey=True, squeeze=False)[0]
    for panel, (axis, edges, label) in zip(panels, axes, strict=True):
        stems = 1e4 * results.last(f"stemDensity_{axis}") @ results.grid.area_shares()
        stems[stems < FAINTEST * stems.max()] = 0.0
        present = np.flatnonzero(stems.any(axis=1))
        width = 0.85 * edges[1] / present.size
        for place, k in enumerate(present):
            panel.bar(
                edges + place * width,
                stems[k],
                width,
                align="edge",
                color=results.colours[k],
                label=results.pfts[k],
            )
        panel.set(xlabel=label, yscale="log", xlim=(0, edges[stems.any(axis=0)].max() + edges[1]))
        panel.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("Stems [ha⁻¹]")
    panels[-1].legend(frameon=False)


def seasons(results: Results, figure: Figure) -> None:
    """The mean year at the end of a run whose records are months or shorter."""
    shown = {
        "gpp": (DAY * 1e3, "GPP [g m⁻² d⁻¹]"),
        "evspsbl": (DAY, "Evapotranspiration [mm d⁻¹]"),
        "lai": (1.0, "LAI"),
    }
    shown = {name: how for name, how in shown.items() if name in results}
    if (
        "gpp" not in shown
        or np.diff(bounds := results.bounds()).max() > 0.09
        or bounds[-1, 1] - bounds[0, 0] < 0.99
    ):
        return
    recent = bounds[:, 1] > bounds[-1, 1] - SEASON_YEARS + 1e-6
    months = (bounds[recent].mean(axis=1) % 1 * 12).astype(int)
    figure.set_size_inches(3.6 * len(shown), 3.6)
    for panel, (name, (scale, label)) in zip(
        figure.subplots(1, len(shown), squeeze=False)[0], shown.items(), strict=True
    ):
        means = np.bincount(months, results.land_mean(name)[recent]) / np.bincount(months)
        panel.plot(np.arange(12), scale * means, "k.-")
        panel.set(ylabel=label, ylim=(0, None))
        panel.set_xticks(np.arange(12), list("JFMAMJJASOND"))
