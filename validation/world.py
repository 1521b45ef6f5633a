"""Grow RED on all the land of the half-degree climatology, on a local dask cluster, and draw it.

    python -m validation.world DATA FOLDER [WORKERS]

The run is kept in FOLDER, and carries on if it was stopped.
"""

import sys
import time
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

import bmi_dgvm
from benchmarks.results import keep
from docs.generate import DOCS
from validation.scorecard import climates, globe
from validation.scorecard.figures import CLASS_COLOURS
from validation.scorecard.trial import BARREN_COVER, YEAR, Trial, structure

YEARS = 100


def config(data, folder):
    """The config of the run, whose climate and relief are written to the `folder` first."""
    land = climates.land(data).set_index(["lat", "lon"])["elevation"].to_xarray()
    months = climates.climate(data).reindex_like(land, method="nearest").where(land.notnull())
    soil = data / "globe" / "soil_half_degree.nc"
    if not (folder / "climate.nc").exists():
        land.assign_attrs(units="m").to_netcdf(folder / "elevation.nc")
        months.to_netcdf(folder / "climate.nc")
    return {
        "driver": "weather",
        "time": {"years": YEARS},
        "grid": {"elevation": folder / "elevation.nc"},
        "soil": {key: {"path": soil, "variable": key, "max_distance": 30} for key in ("sand", "clay")},
        "forcing": {
            "path": folder / "climate.nc",
            "elevation": folder / "elevation.nc",
            "units": {"temp": "0.1 degC", "sun": "0.1 percent"},
            "constant": {"co2": climates.CO2},
        },
        "output": {
            "path": folder / "output.nc",
            "every": f"{climates.MEAN_YEARS} years",
            "variables": ["landCoverFrac", "vegFrac", "cVeg", "gpp", "burntArea"],
        },
    }


def classified(data, result):
    """The land that has a potential vegetation, with its `expected` class and what grew there."""
    cells, last = globe.classified(data), result.isel(time=-1)
    last = last.sel({key: xr.DataArray(cells[key].to_numpy()) for key in ("lat", "lon")}, method="nearest")
    trees = last["landCoverFrac"].sel(pft=Trial(data, "red", "global").trees(last)).sum("pft") / 100
    grown = np.where(last["vegFrac"] / 100 < BARREN_COVER, "desert", structure(trees))
    amounts = {"carbon": last["cVeg"], "gpp": YEAR * last["gpp"], "burned": YEAR * last["burntArea"]}
    return cells.assign(grown=grown, expected=cells["pnv_ramankutty"].map(globe.CLASSES), **amounts)


def draw(cells):
    figure, names = Figure(figsize=(11, 2.9), layout="constrained", dpi=130), list(CLASS_COLOURS)
    titles = {
        "grown": f"RED, after {YEARS} years from bare ground (synthetic days)",
        "expected": "Potential vegetation (Ramankutty and Foley 1999)",
    }
    for panel, (key, title) in zip(figure.subplots(1, 2), titles.items(), strict=True):
        codes = cells.assign(code=cells[key].map(names.index)).pivot(
            index="lat", columns="lon", values="code"
        )
        codes = codes.reindex(columns=np.arange(codes.columns[0], 180, 0.5))  # some meridians have no land
        colours = ListedColormap(list(CLASS_COLOURS.values()))
        panel.pcolormesh(codes.columns, codes.index, codes, cmap=colours, vmin=-0.5, vmax=len(names) - 0.5)
        panel.set(title=title, aspect="equal", xlim=(-170, 180), ylim=(-58, 84), frame_on=False)
        panel.set(xticks=[], yticks=[])
    keys = [Patch(color=colour, label=name) for name, colour in CLASS_COLOURS.items()]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
    figure.savefig(DOCS / "figures" / "world.png")


if __name__ == "__main__":
    data, folder, workers = Path(sys.argv[1]), Path(sys.argv[2]), int((sys.argv[3:] or [2])[0])
    folder.mkdir(exist_ok=True)
    is_new, before = not any(folder.glob("output.nc*")), time.perf_counter()
    result = bmi_dgvm.run(config(data, folder), workers=workers, resume=True)
    if is_new:
        minutes, count = (time.perf_counter() - before) / 60, int(result["cVeg"][-1].count())
        keep(
            "world",
            [("Cells", "Years", "Workers", "Time"), (f"{count:,}", YEARS, workers, f"{minutes:.0f} min")],
        )
    cells = classified(data, result)
    draw(cells)
    right, totals = cells["grown"] == cells["expected"], cells[["gpp", "carbon", "burned"]].T @ cells["area"]
    head = "Area of the right class", "GPP [PgC yr⁻¹]", "Vegetation carbon [PgC]", "Burned area [Mha yr⁻¹]"
    figures = (f"{total:,.0f}" for total in totals / [1e12, 1e12, 1e10])
    keep("world_skill", [head, (f"{np.average(right, weights=cells['area']):.0%}", *figures)])
