"""Regenerate SEIB's part of docs/validation_calibrated.md.

python -m validation.seib_page TOWERS
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from docs.generate import DOCS
from validation import grassland, towers
from validation.page import draw_seasons, fill, flux_rows, stand_rows

REPLICATES = 4
CENSUS_HECTARES = 25.6


def grass_rows(climatology):
    yield "Rain [mm yr⁻¹]", "Model [g m⁻² yr⁻¹]", "−34 + 0.60 P", "Error"
    for rain in grassland.RAINFALLS:
        grown, expected = (
            grassland.production(grassland.normals(climatology), rain),
            grassland.regression(rain),
        )
        yield str(rain), f"{grown:.0f}", f"{expected:.0f}", f"{grown / expected - 1:+.0%}"


def draw_census(result, path):
    stems = pd.read_csv(path, usecols=["dbh", "status"], low_memory=False)
    diameters = pd.to_numeric(stems["dbh"][stems["status"] == "A"], errors="coerce").dropna() / 10
    counted = np.bincount(np.minimum(diameters // 5, 20).astype(int), minlength=21) / CENSUS_HECTARES
    figure, middles = Figure(figsize=(6.5, 3.8), layout="constrained", dpi=110), 5 * np.arange(21) + 2.5
    panel = figure.subplots()
    panel.bar(middles, result.diameters, 4.4, color="#8cc63f", label=f"model at {result.site.name}")
    panel.plot(middles, counted, "ko", markersize=4, label="SCBI census, 2018")
    panel.set(yscale="log", xlabel="Diameter [cm]; the last class is open", ylabel="Stems [ha⁻¹]")
    panel.legend(frameon=False)
    figure.savefig(DOCS / "figures" / "census.png")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("towers", type=Path, help="a folder of FLUXNET or ICOS files")
    parser.add_argument("--census", type=Path, help="the stem table of the 2018 SCBI census")
    parser.add_argument("--climatology", type=Path, help="BIOME4's input file")
    given = parser.parse_args()
    sites = [site for site in towers.SITES if towers.files(site, given.towers)]
    if not sites:
        parser.error(f"{given.towers} has no daily file of a site in validation/towers.py")
    with ProcessPoolExecutor() as pool:
        results = list(
            pool.map(partial(towers.simulate, folder=given.towers, plot={"replicates": REPLICATES}), sites)
        )
    draw_seasons(results, "tower_seasons.png")
    for result in results:
        if given.census and result.site.name == "DE-Hai":
            draw_census(result, given.census)

    tables = {"fluxes": flux_rows(results), "stands": stand_rows(results, lambda site: site.pft or "grass")}
    tables |= {"grass": grass_rows(given.climatology)} if given.climatology else {}
    fill("seib", tables)


if __name__ == "__main__":
    main()
