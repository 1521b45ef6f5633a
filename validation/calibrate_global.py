"""Fit `parameter_set: global` in stages, each frozen for the next, and write cfg/pfts/*_fitted.yaml.

    python -m validation.calibrate_global DATA [STAGE ...]

The stages are those of validation/global.yaml: each scheme's demography under a host, then the economy of
forests, then grass, drought and fire. The last two are fitted with RED, and serve every scheme. No stage sees
the towers that are set aside, or the scorecard's sample of the globe. A fit that is stopped carries on.
"""

import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import yaml
from scipy.optimize import least_squares

from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.reading import SHIPPED, read_yaml
from bmi_dgvm.schemes import SCHEMES, adapter_for
from bmi_dgvm.schemes.shared_canopy import PLANT_SETS
from validation.fitting import merged
from validation.scorecard import benchmark, flux_towers, forc, globe, hosted, store
from validation.scorecard.trial import BARREN_COVER, FOREST_COVER, SAVANNA_COVER, Form, Trial

RANGES = read_yaml(Path(__file__).with_name("global.yaml"))
FORM = Form("fit", years=80, cells=250, plots=4, replicates=4, offset=0.2)
STEP, SEIB_STEP, WIDE_STEP = 0.04, 0.15, 0.1
"""As shares of a range's logarithm. SEIB is random, and the biomes have thresholds, so theirs are wide."""
PRIOR = 0.25
"""The move from the first guess, as such a share, that costs as much as one misfit of 1."""
WORKERS = 2
SLOPES, MOST_TRIALS = 2, 5
"""How often the slopes are found, which takes a run for each parameter, and how many steps are tried.

SEIB is slow, and gets fewer of both.
"""


def misfits_of(scores, words, spread):
    """The logarithm of value over observation, in `spread`s, of each score that has any of the `words`."""
    chosen = [score for score in scores if any(word in score.quantity for word in words)]
    return [np.log(max(score.value, 1e-3) / score.observed) / spread for score in chosen]


def demography(trial):
    """Mature and young carbon under a host."""
    scores = list(hosted.scores(trial, store.results(hosted.jobs(trial), WORKERS)))
    return misfits_of(scores, ["Mature"], 0.05) + misfits_of(scores, ["years"], 0.15)


def tower_jobs(trial, kinds):
    sites = flux_towers.sites(trial)
    chosen = sites[~sites["set_aside"] & sites["igbp"].map(flux_towers.CLASSES).isin(kinds)].index
    return [job for job in flux_towers.jobs(trial) if job[-1] in chosen]


def tower_misfits(towers):
    """Those of GPP and ET. Each biome has a weight that grows as the root of its count of towers."""
    weights = towers.groupby("biome")["biome"].transform("size") ** -0.25
    errors = (
        np.log((towers[key] + floor) / (towers[f"{key}_observed"] + floor)) * weights / spread
        for key, floor, spread in (("gpp", 0.15, 0.12), ("evspsbl", 50, 0.2))
    )
    return [*np.concatenate(list(errors))]


def economy(trial):
    """The fluxes of the forest towers, production at ForC's plots, and biomass at the benchmark's sites."""
    groups = [benchmark.jobs(trial), forc.jobs(trial), tower_jobs(trial, ["forest"])]
    sites, plots, towers = store.results_of(groups, WORKERS)
    return [
        *misfits_of(forc.scores(trial, plots), ["NPP", "Wood"], 0.1),
        *misfits_of(benchmark.scores(trial, sites), ["Mature"], 0.1),
        *tower_misfits(flux_towers.table(trial, towers)),
    ]


def class_misfits(table):
    """How far each place's cover is outside its expected class, from 0 to 1. It is smooth, unlike a count."""

    def beyond(cover, limit, width):
        return 1 / (1 + np.exp(-np.log(np.maximum(cover, 1e-4) / limit) / width))

    forest, wooded = beyond(table["trees"], FOREST_COVER, 0.15), beyond(table["trees"], SAVANNA_COVER, 0.4)
    green = beyond(table.get("plants", 1.0), BARREN_COVER, 0.5)
    right = {"forest": forest, "savanna": wooded - forest, "open": green * (1 - wooded), "desert": 1 - green}
    return [*np.sqrt(1.02 - np.select([table["expected"] == name for name in right], list(right.values())))]


def biomes(trial):
    """The classes of the globe and the towers, the fluxes of those that are not forest, and fire."""
    cells, towers = store.results_of([globe.jobs(trial), tower_jobs(trial, ["savanna", "open"])], WORKERS)
    scores = {score.quantity: score for score in globe.scores(trial, cells)}
    cells, towers = globe.table(trial, cells), flux_towers.table(trial, towers)
    regions, burned = (
        np.sqrt(globe.burned_by_region(trial, cells)),
        cells.groupby("pnv_ramankutty")["burned"].mean(),
    )
    return [
        *1.5 * np.array(class_misfits(cells)),
        *2 * np.array(class_misfits(towers)),
        *tower_misfits(towers),
        *((cells["gpp"] - cells["fluxcom"]).dropna() / 1.0),
        *(regions["model"] - regions["GFED5"]) / 4,
        np.log(burned[globe.SAVANNA] / 0.13) / 0.2,
        burned[globe.RAIN_FOREST] / 0.01,
        np.log(scores["Burned area [Mha yr⁻¹]"].value / scores["Burned area [Mha yr⁻¹]"].observed) / 0.3,
    ]


def first_guesses(stage):
    """Each free parameter's value before any fit, by its word in the ranges."""
    if stage in SCHEMES:
        sets = adapter_for(stage).parameters["host"]
        own = read_yaml(SHIPPED / "pfts" / f"{sets.global_set}.yaml")["parameters"]
        values = sets.changed(sets.published, PftSet.choose(None, sets.groups()), own)
    else:
        values = PLANT_SETS.published
    first = {own["group"]: own for own in reversed(values.values()) if "group" in own} | values
    return {(word, key): first[word][key] for word, keys in RANGES[stage].items() for key in keys}


def for_red(values):
    """Parameters by type of plant, as those of RED's PFTs but for any that have a value of their own."""
    types, limits = (
        adapter_for("red").global_use.plant_types,
        read_yaml(SHIPPED / "pfts" / "red_global.yaml")["plants"],
    )
    by_pft = {
        name: {key: value for key, value in values[kind].items() if key not in limits.get(name, {})}
        for name, kind in types.items()
        if kind in values
    }
    return {word: own for word, own in values.items() if word not in types.values()} | by_pft


def coordinate_search(cost, place):
    """One sweep, which moves each parameter a step up or down if that helps.

    A cell flips from forest to savanna all at once, so slopes tell little there.
    """
    for step in WIDE_STEP * np.eye(place.size):
        trials = (np.clip(place + sign * step, 1, 2) for sign in (1, -1))
        place = next((trial for trial in trials if cost(trial) < cost(place)), place)
    return place


def fit(data, stage):
    """The stage's parameters that make its misfits least, within their ranges."""
    guesses = first_guesses(stage)
    low, high = np.log([RANGES[stage][word][key] for word, key in guesses]).T
    start = 1 + (np.log(list(guesses.values())) - low) / (high - low)  # from 1 to 2, for a relative step

    def values_at(place):
        numbers = np.exp(low + (place - 1) * (high - low))
        return merged(
            *(
                {word: {key: float(f"{number:.3g}")}}
                for (word, key), number in zip(guesses, numbers, strict=True)
            )
        )

    @cache
    def misfits(*place):
        place = np.array(place)
        if stage in SCHEMES:
            found = demography(Trial(data, stage, "global", FORM, values_at(place)))
        else:
            found = {"economy": economy, "biomes": biomes}[stage](
                Trial(data, "red", "global", FORM, for_red(values_at(place)))
            )
        found = np.array([*found, *(place - start) / PRIOR])
        print(f"{stage}: {found @ found:.1f}", flush=True)
        return found

    def slopes(place):
        if len(known) < (1 if stage == "seib" else SLOPES):
            steps = (SEIB_STEP if stage == "seib" else STEP) * place
            steps = np.diag(np.where(place + steps > 2, -steps, steps))
            known.append(
                np.transpose([(misfits(*place + step) - misfits(*place)) / step.sum() for step in steps])
            )
        return known[-1].copy()

    if stage == "biomes":
        return values_at(coordinate_search(lambda place: misfits(*place) @ misfits(*place), start))
    known, options = (
        [],
        {
            "loss": "soft_l1",
            "f_scale": 2.0,
            "x_scale": 0.1,
            "ftol": 0.01,
            "max_nfev": 3 if stage == "seib" else MOST_TRIALS,
        },
    )
    return values_at(least_squares(lambda place: misfits(*place).copy(), start, slopes, (1, 2), **options).x)


def write(stage, values):
    """Put a stage's values in its file, beside those of any other stage."""
    path = SHIPPED / "pfts" / (f"{stage}_global_fitted.yaml" if stage in SCHEMES else "plants_fitted.yaml")
    stages = [stage] if stage in SCHEMES else [name for name in RANGES if name not in SCHEMES]
    known = merged(read_yaml(path)["parameters"], values)
    free = merged(*(RANGES[name] for name in stages))
    kept = {
        word: {key: known[word][key] for key in keys if key in known.get(word, {})}
        for word, keys in free.items()
    }
    text = yaml.safe_dump(
        {"parameters": {word: own for word, own in kept.items() if own}},
        sort_keys=False,
        default_flow_style=None,
        width=110,
    )
    path.write_text("# Written by validation/calibrate_global.py.\n" + text, "utf-8")


if __name__ == "__main__":
    folder, *chosen = sys.argv[1:]
    if len(chosen) == 1:
        write(chosen[0], fit(Path(folder).resolve(), chosen[0]))
    else:  # each in a process of its own, which reads what the last has written
        for name in chosen or RANGES:
            subprocess.run([sys.executable, "-m", "validation.calibrate_global", folder, name], check=True)
