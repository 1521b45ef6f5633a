"""Regenerate ED's part of docs/validation_calibrated.md.

python -m validation.ed_page TOWERS REGROWTH
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from bmi_dgvm.analysis.results import COLOURS
from bmi_dgvm.config.schema import Demography
from bmi_dgvm.core.dates import DAY, Duration
from docs.generate import DOCS
from validation import gaps, page, regrowth, towers

FORESTS = (towers.SITES[0], towers.SITES[1], towers.SITES[3])
GAPS, GAP_YEARS, TREEFALL = 200, 200, 0.014


def regrowth_rows(grown, path):
    yield "Age [yr]", "Model [kg m⁻²]", "San Carlos", "Error", "Early / mid / late"
    observed = regrowth.observed(path)
    for age in (*observed, 200):
        own, seen = grown.loc[age].sum(), observed.get(age)
        shares = " / ".join(f"{grown.loc[age, pft] / own:.0%}" for pft in regrowth.TREES)
        yield (
            str(age),
            f"{own:.1f}",
            *((f"{seen:.1f}", f"{own / seen - 1:+.0%}") if seen else ("", "")),
            shares,
        )


def draw_regrowth(grown, path):
    figure, plots = Figure(figsize=(6.5, 3.8), layout="constrained", dpi=110), pd.read_csv(path)
    panel = figure.subplots()
    present = grown.loc[:, grown.max() > 0.05]
    panel.stackplot(
        present.index, present.T, labels=present.columns, colors=[COLOURS[pft] for pft in present]
    )
    panel.plot(plots["stand_age_yr"], plots["agb_kgC_m2"], "ko", markersize=4, label="plots at San Carlos")
    panel.set(xlabel="Age [yr]", ylabel="Carbon above ground [kg m⁻²]", xlim=(0, 200))
    panel.legend(frameon=False, loc="upper left", fontsize="small")
    figure.savefig(DOCS / "figures" / "san_carlos.png")


def halvings():
    usual = Demography()
    fusion = {key: getattr(usual, key) / 2 for key in ("cohort_tolerance", "cohort_lai", "patch_tolerance")}
    step = {"growth_step": f"{Duration.parse(usual.growth_step).seconds / DAY / 2:g} days"}
    return {**{f"`{key}`": {key: half} for key, half in (fusion | step).items()}, "All four": fusion | step}


def final_carbon(folder, site, demography):
    return regrowth.simulate(folder, site=site, demography=demography).loc[200].sum()


def against_gaps(folder, site):
    patches, ensemble = gaps.compare(regrowth.weather(site, folder, GAP_YEARS), GAP_YEARS, TREEFALL, GAPS)
    return patches[GAP_YEARS // 2 :].mean(), ensemble[GAP_YEARS // 2 :].mean()


def numerics_rows(folder, pool):
    def carbon(demography):
        return list(pool.map(partial(final_carbon, folder, demography=demography), FORESTS))

    yield "", *(site.name for site in FORESTS)
    usual = carbon({})
    yield "Carbon above ground at 200 years [kg m⁻²]", *(f"{value:.2f}" for value in usual)
    for label, demography in halvings().items():
        yield (
            f"{label} halved",
            *(f"{new / old - 1:+.1%}" for new, old in zip(carbon(demography), usual, strict=True)),
        )
    pairs = pool.map(partial(against_gaps, folder), FORESTS)
    yield f"Patches against {GAPS} random gaps", *(f"{own / brute - 1:+.1%}" for own, brute in pairs)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("towers", type=Path, help="a folder with the files of all five towers")
    parser.add_argument("regrowth", type=Path, help="the chronosequence of San Carlos")
    given = parser.parse_args()
    grown = regrowth.simulate(given.towers)
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(partial(towers.simulate, folder=given.towers, scheme="ed"), towers.SITES))
        numerics = list(numerics_rows(given.towers, pool))
    page.draw_seasons(results, "ed_tower_seasons.png")
    draw_regrowth(grown, given.regrowth)
    tables = {
        "fluxes": page.flux_rows(results),
        "stands": page.stand_rows(results, lambda site: site.ed_pft),
        "regrowth": regrowth_rows(grown, given.regrowth),
        "numerics": numerics,
    }
    page.fill("ed", tables)


if __name__ == "__main__":
    main()
