"""Regenerate docs/validation.md: `python -m validation.page TOWERS [--census FILE] [--climatology FILE]`."""

import argparse
import re
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from docs.generate import DOCS, markdown
from validation import grassland, towers

REPLICATES = 4
CENSUS_HECTARES = 25.6
LABELS = {"gpp": "GPP [gC m⁻² d⁻¹]", "et": "ET [mm d⁻¹]"}


def flux_rows(results):
    yield "Site", "GPP [gC m⁻² yr⁻¹]", "Error", "Monthly r", "ET [mm yr⁻¹]", "Error", "Monthly r"
    for result in results:
        yield flux_row(result.site.name, result)
    medians = [f"{np.median([abs(result.error(key)) for result in results]):.0%}" for key in LABELS]
    yield "Median size", "", medians[0], "", "", medians[1], ""
    for result in results:
        if years := result.site.faulty_years:
            yield flux_row(f"{result.site.name} without {', '.join(map(str, years))}", result.trusted())


def flux_row(label, result):
    row = [label]
    for key in LABELS:
        row += [
            "{:.0f} / {:.0f}".format(*result.annual(key)),
            f"{result.error(key):+.0%}",
            f"{result.correlation(key):.2f}",
        ]
    return row


def stand_rows(results, expected):
    yield (
        "Site",
        "Expected",
        "Shares of NPP",
        "Peak LAI",
        "Basal area [m² ha⁻¹]",
        "Carbon [kg m⁻²]",
        "Stems ha⁻¹ under / over 20 cm",
    )
    for r in results:
        shares = ", ".join(
            f"{pft} {r.shares[pft]:.0%}"
            for pft in sorted(r.shares, key=r.shares.get, reverse=True)
            if r.shares[pft] > 0.05
        )
        stems = f"{r.diameters[:4].sum():.0f} / {r.diameters[4:].sum():.0f}"
        yield (
            r.site.name,
            expected(r.site),
            shares,
            *(f"{number:.1f}" for number in r.stand.values()),
            stems,
        )


def grass_rows(climatology):
    yield "Rain [mm yr⁻¹]", "Model [g m⁻² yr⁻¹]", "−34 + 0.60 P", "Error"
    for rain in grassland.RAINFALLS:
        grown, expected = (
            grassland.production(grassland.normals(climatology), rain),
            grassland.regression(rain),
        )
        yield str(rain), f"{grown:.0f}", f"{expected:.0f}", f"{grown / expected - 1:+.0%}"


def draw_seasons(results, name):
    figure = Figure(figsize=(2.4 * len(results) + 0.6, 4.8), layout="constrained", dpi=110)
    for column, result in zip(
        figure.subplots(2, len(results), sharex=True, sharey="row", squeeze=False).T, results, strict=True
    ):
        column[0].set_title(result.site.name)
        for panel, key in zip(column, LABELS, strict=True):
            both = result.months[[key, f"{key}_observed"]].dropna()
            year = both.groupby(both.index.month).mean()
            panel.plot(year[f"{key}_observed"], "ko", markersize=4, label="tower")
            panel.plot(year[key], color="tab:green", label="model")
            panel.set_xticks(range(1, 13), list("JFMAMJJASOND"), size="small")
    for panel, label in zip(figure.axes[:: len(results)], LABELS.values(), strict=True):
        panel.set_ylabel(label)
    figure.axes[0].legend(frameon=False)
    figure.savefig(DOCS / "figures" / name)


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
    fill(DOCS / "validation.md", tables)


def fill(page, tables):
    text = page.read_text("utf-8")
    for name, rows in tables.items():
        text = re.sub(
            rf"(<!-- results: {name} -->\n).*?(<!-- end -->)",
            rf"\g<1>{markdown(rows)}\2",
            text,
            flags=re.DOTALL,
        )
    page.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
