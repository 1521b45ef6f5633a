"""Carbon summed over the land, in PgC."""

import numpy as np
from matplotlib.figure import Figure

from bmi_dgvm.analysis.results import Results
from bmi_dgvm.core.grid import square_kilometres
from bmi_dgvm.core.units import PETAGRAM
from dgvm_engine.numerics.arrays import Floats

STOCKS = {
    "cVeg": "vegetation",
    "cLitter": "litter",
    "cLitterAndCwd": "litter",
    "cSoil": "soil",
    "cProduct": "wood products",
}
_PRODUCTION = {"gpp": "GPP", "npp": "NPP"}
_LOSSES = {"fLandUseEmission": "direct emissions of land use", "fFire": "fire"}


def land_sink(results: Results) -> tuple[str, Floats]:
    """What gains the carbon, and the gain of each record as a mean over the land [kg m-2 yr-1].

    It is NBP where the run has a soil. Under a host it is the gain of vegetation alone.
    """
    if "nbp" in results:
        return "the land (NBP)", results.land_mean("nbp") * results.calendar.year_seconds
    bounds, start = results.bounds(), results.last("cVeg_initial") @ results.grid.area_shares()
    times = results.times("cVeg")
    return "vegetation", np.diff(results.land_mean("cVeg"), prepend=start) / np.diff(
        times, prepend=bounds[0, 0]
    )


def draw(results: Results, figure: Figure) -> None:
    """The stocks, production and net exchange of a grid of cells."""
    if not (results.is_run and results.grid.has_areas and "cVeg" in results):
        return
    bounds, petagrams = results.bounds(), results.grid.areas().sum() / PETAGRAM
    holders, sink = land_sink(results)

    def series(labels: dict[str, str], scale: float) -> dict[str, Floats]:
        return {label: scale * results.land_mean(name) for name, label in labels.items() if name in results}

    year = results.calendar.year_seconds
    shown = [
        ("Carbon [PgC]", results.times("cVeg"), series(STOCKS, 1.0)),
        ("Production [PgC yr⁻¹]", bounds.mean(axis=1), series(_PRODUCTION, year)),
        ("Exchange [PgC yr⁻¹]", bounds.mean(axis=1), {f"sink in {holders}": sink} | series(_LOSSES, year)),
    ]
    shown = [panel for panel in shown if panel[2]]
    figure.set_size_inches(9, 0.8 + 2.4 * len(shown))
    for panel, (title, years, lines) in zip(figure.subplots(len(shown), sharex=True), shown, strict=True):
        for label, values in lines.items():
            panel.plot(years, petagrams * values, label=label, marker="o" if len(years) < 3 else "")
        panel.axhline(0, color="k", linewidth=0.5)
        panel.set_ylabel(title)
        panel.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
        panel.spines[["top", "right"]].set_visible(False)
    whole = ", with every cell as all land" if (results.grid.land_shares() == 1).all() else ""
    figure.axes[0].set_title(f"Totals over {square_kilometres(results.grid)}{whole}", size="medium")
    figure.axes[-1].set_xlabel("Year")
    figure.axes[-1].ticklabel_format(axis="x", useOffset=False)
