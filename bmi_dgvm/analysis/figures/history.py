"""Cover, carbon and fluxes over time."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bmi_dgvm.analysis.results import Results

_PANELS = (
    ("Canopy cover [%]", "landCoverFrac", "vegFrac"),
    ("Vegetation carbon [kg m⁻²]", "cVeg_pft", "cVeg"),
)
_FLUXES = {
    "gpp": "GPP",
    "npp": "NPP",
    "fLocalLitter": "local litter",
    "fDemographicLitter": "demographic litter",
}
_COLOURS = dict(zip(_FLUXES, ("tab:green", "k", "tab:gray", "tab:red"), strict=True))


def draw(results: Results, figure: Figure) -> None:
    """One panel for each quantity that the file holds, as a mean over the land."""
    stocks = [panel for panel in _PANELS if panel[1] in results or panel[2] in results]
    fluxes = [name for name in _FLUXES if name in results]
    if not results.is_run or not (stocks or fluxes):
        return
    bounds = results.bounds()
    rows = len(stocks) + bool(fluxes)
    figure.set_size_inches(8.5, 0.8 + 2.5 * rows)
    panels: list[Axes] = list(figure.subplots(rows, sharex=True, squeeze=False)[:, 0])
    marker = "o" if len(bounds) < 3 else ""
    for panel, (label, by_pft, total) in zip(panels, stocks, strict=False):
        if total in results:
            panel.plot(bounds[:, 1], results.land_mean(total), "k--", marker=marker, linewidth=1, label="all")
        if by_pft in results:
            for values, name, colour in zip(
                results.land_mean(by_pft).T, results.pfts, results.colours, strict=True
            ):
                panel.plot(bounds[:, 1], values, color=colour, marker=marker, label=name)
        panel.set(ylabel=label, ylim=(0, None))
    for name, style in zip(fluxes, (_COLOURS[name] for name in fluxes), strict=True):
        yearly = results.land_mean(name) * results.calendar.year_seconds
        panels[-1].plot(bounds.mean(axis=1), yearly, color=style, marker=marker, label=_FLUXES[name])
        panels[-1].set(ylabel="Carbon flux [kg m⁻² yr⁻¹]")
    for panel in dict.fromkeys([panels[0], *panels[len(stocks) :]]):
        panel.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    for panel in panels:
        panel.spines[["top", "right"]].set_visible(False)
    cells = results.grid.land.size
    panels[0].set_title(
        f"Mean of {cells:,} cells, by area" if cells > 1 else results.grid.place(0), size="medium"
    )
    panels[-1].set_xlabel("Year")
    panels[-1].ticklabel_format(axis="x", useOffset=False)
