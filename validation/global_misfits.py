"""What each stage of validation/calibrate_global.py is held against.

Each function runs a trial and returns its misfits, in units of the error that is tolerable. None sees the
towers or plots that are set aside, SCBI, Paracou, or the scorecard's sample of the globe.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from validation.scorecard import benchmark, climates, co2, flux_towers, forc, globe, hindcasts, hosted, store
from validation.scorecard.trial import BARREN_COVER, FOREST_COVER, FULL, SAVANNA_COVER

WORKERS = 2
PRODUCTION = ("npp", "wood")
TROPICS = 35
"""The latitude that divides the savannas from the steppes."""


def of_scores(scores, word, spread):
    """The logarithm of value over observation, in `spread`s, of each score that has a `word`."""
    chosen = [score for score in scores if word in score.quantity]
    return [np.log(max(score.value, 1e-3) / score.observed) / spread for score in chosen]


def of_benchmark(trial, stands):
    """Mature carbon at the benchmark's sites, and that of young stands, whose percentiles are 2 misfits."""
    regrowth = pd.read_csv(trial.data / "forests" / "regrowth.csv", index_col="site")
    young = regrowth.query("age_mid_yr <= 30 and agcwood_p10_kgC_m2 > 0")
    by_site = dict(zip(benchmark.SITES, stands, strict=True))
    grown = np.array([by_site[site]["carbon"][age] for site, age in young["age_mid_yr"].items()])
    spread = np.log(young["agcwood_p90_kgC_m2"] / young["agcwood_p10_kgC_m2"]) / 4
    return [
        *of_scores(benchmark.scores(trial, stands), "Mature", 0.1),
        *np.log(np.maximum(grown, 0.01) / young["agcwood_median_kgC_m2"]) / spread,
    ]


def of_plots(trial, results):
    """The remeasured plots' change in basal area by thirds, its RMSE, and growth and death by size."""
    misfits = []
    for region, found in hindcasts.table(trial, results).items():
        skill, rates = found.skill(), found.rates()
        for key in ("wetness", "area"):
            thirds = hindcasts.by_thirds(found.plots, key)
            misfits += [*(thirds["modelled"] - thirds["observed"]) / (0.25 * skill["observed mean"])]
        misfits.append((skill["RMSE"] / skill["RMSE of the plots' mean change"] - 0.8) / 0.1)
        growth, mortality = hindcasts.ratios(region, rates)
        misfits += [*np.log(growth.fillna(0.0) + 0.01) / 0.2, *np.log(mortality.fillna(0.0) + 0.01) / 0.3]
    return misfits


def of_stature(scores):
    """How far the height and cover under a host are outside their ranges, or within 3% of an end."""
    return [
        np.log(max(own.value, 1e-3) / np.clip(own.value, 1.03 * own.low, own.high)) / 0.04
        for own in scores
        if own.quantity.startswith(("Height", "Tree cover"))
    ]


def of_fluxes(towers):
    """GPP and ET. Each biome has a weight that grows as the root of its count of towers."""
    weights = towers.groupby("biome")["biome"].transform("size") ** -0.25
    errors = (
        np.log((towers[key] + floor) / (towers[f"{key}_observed"] + floor)) * weights / spread
        for key, floor, spread in (("gpp", 0.15, 0.12), ("evspsbl", 50, 0.2))
    )
    return [*np.concatenate(list(errors))]


def of_leaves(trial, towers):
    """The light that a forest catches in summer, against the peak of MODIS fAPAR where the tower has one."""
    forests = towers[towers["trees"] > FOREST_COVER]
    errors = 1 - np.exp(-0.5 * forests["peak_lai"]) - flux_towers.sites(trial)["fapar_peak"]
    return [*errors.reindex(towers.index).fillna(0.0) / 0.05]


def of_classes(table):
    """How far each place's cover is outside its expected class, from 0 to 1. It is smooth, unlike a count."""

    def beyond(cover, limit, width):
        return 1 / (1 + np.exp(-np.log(np.maximum(cover, 1e-4) / limit) / width))

    forest, wooded = beyond(table["trees"], FOREST_COVER, 0.15), beyond(table["trees"], SAVANNA_COVER, 0.4)
    green = beyond(table.get("plants", 1.0), BARREN_COVER, 0.5)
    right = {"forest": forest, "savanna": wooded - forest, "open": green * (1 - wooded), "desert": 1 - green}
    return np.sqrt(1.02 - np.select([table["expected"] == name for name in right], list(right.values())))


def tower_jobs(trial, condition):
    """The jobs of the fitted towers that meet a condition on the table of sites."""
    sites = flux_towers.sites(trial).assign(kind=lambda table: table["igbp"].map(flux_towers.CLASSES))
    chosen = sites[~sites["set_aside"]].query(condition).index
    return [job for job in flux_towers.jobs(trial) if job[-1] in chosen]


def edge(trial, cells, towers):
    """The sample's cells that meet one condition, with the misfits of those and of the towers that meet
    another.
    """
    rows = climates.of_land(trial.data).loc[globe.sample(trial).index].query(cells).index
    grown, towers = store.results_of([climates.jobs(trial, rows), tower_jobs(trial, towers)], WORKERS)
    cells, towers = globe.table(trial, grown), flux_towers.table(trial, towers)
    run = cells.dropna(subset="trees")
    return cells, [
        *1.5 * of_classes(run),
        *(run["gpp"] - run["fluxcom"]).dropna(),
        *3 * of_classes(towers),
        *of_fluxes(towers),
    ]


def of_regions(trial, cells, is_tropical):
    """Burned area in the regions on one side of `TROPICS`, and in the tropics their sum too.

    Cells that were not run are taken not to burn.
    """
    is_inside = (cells["lat"].abs().groupby(cells["ar6_region"]).transform("mean") < TROPICS) == is_tropical
    regions = globe.burned_by_region(trial, cells[is_inside].fillna({"burned": 0.0}))
    total = is_tropical * np.log(max(regions["model"].sum(), 1.0) / regions["GFED5"].sum()) / 0.07
    return [*(np.sqrt(regions["model"]) - np.sqrt(regions["GFED5"])) / 2, total]


def demography(trial):
    """The remeasured plots, in one fit with the stocks under a host, at the benchmark's sites and at ForC's.

    SEIB is too slow for ForC's own cells, and has only their medians, under a host.
    """
    aged = replace(trial, form=trial.form._replace(years=FULL.years))
    old = forc.jobs(aged, ["carbon"] * (trial.scheme != "seib"))
    groups = [hosted.jobs(trial), benchmark.jobs(trial, ()), old, hindcasts.jobs(trial)]
    under_host, stands, old, plots = store.results_of(groups, WORKERS)
    scores = list(hosted.scores(trial, under_host))
    return [
        *of_scores(forc.scores(aged, old, ["carbon"]) if old else (), "Carbon", 0.12),
        *of_scores(scores, "Mature", 0.09),
        *of_scores(scores, "years", 0.2),
        *of_stature(scores),
        *of_benchmark(trial, stands),
        *of_plots(trial, plots),
    ]


def economy(trial):
    """The forest towers' fluxes and leaves, ForC's production, the benchmark, the plots, and more CO2."""
    groups = [
        benchmark.jobs(trial, ()),
        forc.jobs(trial, PRODUCTION),
        tower_jobs(trial, "kind == 'forest'"),
        co2.jobs(trial),
    ]
    stands, plots, towers, rings, remeasured = store.results_of([*groups, hindcasts.jobs(trial)], WORKERS)
    scores, towers = list(forc.scores(trial, plots, PRODUCTION)), flux_towers.table(trial, towers)
    return [
        *of_scores(scores, "NPP", 0.08),
        *of_scores(scores, "Wood", 0.1),
        *(
            (own.value - own.observed) / (2.5 if "NPP" in own.quantity else 0.15)
            for own in co2.scores(trial, rings)
        ),
        *of_benchmark(trial, stands),
        *of_fluxes(towers),
        *of_leaves(trial, towers),
        *0.7 * np.array(of_plots(trial, remeasured)),  # less than fully, since demography is fitted later
    ]


def desert(trial):
    """Where grass gives way to bare ground."""
    return edge(trial, "warmest >= 15 and 40 < rain < 300", "mat > 2 and rain_mm < 400")[1]


def treeline(trial):
    """Where taiga gives way to tundra, and tundra to bare ground. The taiga keeps ForC's production."""
    scores = forc.scores(trial, store.results(forc.jobs(trial, ["npp"]), WORKERS), ["npp"])
    return [*edge(trial, "warmest < 15", "mat < 3.5")[1], *of_scores(scores, "boreal", 0.08)]


def savanna(trial):
    """Where rain forest gives way to savanna, and savanna to grassland, and how much they burn."""
    cells, misfits = edge(
        trial,
        f"abs(lat) < {TROPICS} and warmest >= 15 and 250 < rain < 2000",
        "mat > 15 and rain_mm < 2000 and igbp != 'ENF'",
    )
    burned = cells["burned"].fillna(0.0).groupby(cells["pnv_ramankutty"]).mean()
    return [*misfits, *of_regions(trial, cells, True), burned[globe.RAIN_FOREST] / 0.003]


def woodland(trial):
    """The savanna's misfits again, for how dense a woodland can be and still carry fire."""
    return savanna(trial)


def steppe(trial):
    """Where temperate and boreal forest give way to steppe, and how much that burns."""
    cells, misfits = edge(
        trial,
        f"abs(lat) >= {TROPICS} and warmest >= 15 and 250 < rain < 800",
        "0 < mat < 17 and 400 < rain_mm < 1000",
    )
    stands = store.results(benchmark.jobs(trial, ()), WORKERS)
    return [*misfits, *of_regions(trial, cells, False), *of_benchmark(trial, stands)]
