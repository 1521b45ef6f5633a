"""Fit `parameter_set: global` in stages, each frozen for the next, and write cfg/pfts/*_fitted.yaml.

    python -m validation.calibrate_global DATA [STAGE ...]

The stages are those of validation/global.yaml. The land surface is fitted with RED, and serves every scheme:
first the economy of forests, and then each edge between biomes, on the cells whose climate is near it. Last
comes each scheme's demography. A fit that is stopped carries on.
"""

import subprocess
import sys
import textwrap
from pathlib import Path

import dfols
import numpy as np
import yaml
from scipy.optimize import lsq_linear

from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.reading import SHIPPED, read_yaml
from bmi_dgvm.config.values import overlaid
from bmi_dgvm.schemes import SCHEMES, adapter_for
from bmi_dgvm.schemes.shared_canopy import PLANT_SETS
from validation import allometry, global_misfits
from validation.scorecard.trial import Form, Trial

RANGES = read_yaml(Path(__file__).with_name("global.yaml"))
FORM = Form("fit", years=100, cells=600, plots=6, replicates=2, cases=100, stands=1, offset=0.2)
YEARS = {"desert": 30, "savanna": 80, "treeline": 150, "woodland": 120}
"""Of the stages whose vegetation settles sooner or later than most."""
FIRST_STEP, LAST_STEP = 0.15, 0.02
"""As shares of a range's logarithm. They are wide because SEIB is random, and biomes have thresholds."""
PRIOR = 0.25
"""The move from the first guess, as such a share, that costs as much as one misfit of 1."""
TRIALS = {"economy": 1.6, "ed": 2, "seib": 2}
"""The most runs for each parameter, where that is not 2.5. SEIB's are slow, and mostly show its chance."""
RANDOM = ("seib",)
"""The stages in which chance moves the misfits as much as a step does."""


def fitted_file(stage):
    return SHIPPED / "pfts" / (f"{stage}_global_fitted.yaml" if stage in SCHEMES else "plants_fitted.yaml")


def before_fitting(scheme):
    """A scheme's parameters in the global set, without any that are fitted."""
    sets = adapter_for(scheme).parameters["host"]
    own = read_yaml(SHIPPED / "pfts" / f"{sets.global_set}.yaml")["parameters"]
    return sets.changed(sets.published, PftSet.choose(None, sets.groups()), own)


def first_guesses(stage):
    """Each free parameter's value before any fit, by its word in the ranges."""
    values = before_fitting(stage) if stage in SCHEMES else PLANT_SETS.published
    first = {own["group"]: own for own in reversed(values.values()) if "group" in own} | values
    return {(word, key): first[word][key] for word, keys in RANGES[stage].items() for key in keys}


def for_red(values):
    """Parameters by type of plant, as those of RED's PFTs but for any that have a value of their own."""
    types = adapter_for("red").global_use.plant_types
    limits = read_yaml(SHIPPED / "pfts" / "red_global.yaml")["plants"]
    by_pft = {
        name: {key: value for key, value in values[kind].items() if key not in limits.get(name, {})}
        for name, kind in types.items()
        if kind in values
    }
    return {word: own for word, own in values.items() if word not in types.values()} | by_pft


def stage_misfits(data, stage, values):
    """A stage's misfits with these values of its parameters."""
    if stage in SCHEMES:
        return global_misfits.demography(Trial(data, stage, "global", FORM, values))
    form = FORM._replace(years=YEARS.get(stage, FORM.years))
    return getattr(global_misfits, stage)(Trial(data, "red", "global", form, for_red(values)))


def fit(data, stage):
    """The stage's parameters that make its misfits least, within their ranges.

    The solver is DFO-LS, which needs one run for each step and no slopes. It starts from the last fit.
    """
    guesses = first_guesses(stage)
    low, high = np.log([RANGES[stage][word][key] for word, key in guesses]).T
    last = read_yaml(fitted_file(stage))["parameters"]
    latest = [last.get(word, {}).get(key, guess) for (word, key), guess in guesses.items()]
    guessed, start = ((np.log([list(guesses.values()), latest]) - low) / (high - low)).clip(0, 1)

    tried = []

    def values_at(place):
        numbers = zip(guesses, np.exp(low + place * (high - low)), strict=True)
        return overlaid(*({word: {key: float(f"{number:.3g}")}} for (word, key), number in numbers))

    def misfits(place):
        found = np.array([*stage_misfits(data, stage, values_at(place)), *(place - guessed) / PRIOR])
        print(f"{stage}: {found @ found:.1f}", values_at(place), flush=True)
        tried.append((place.copy(), found))
        return found

    np.random.seed(1)  # noqa: NPY002, since that is the solver's generator
    bounds, trials = (np.zeros(start.size), np.ones(start.size)), round(TRIALS.get(stage, 2.5) * start.size)
    best = dfols.solve(misfits, start, bounds=bounds, rhobeg=FIRST_STEP, rhoend=LAST_STEP, maxfun=trials)
    return values_at(through_the_scatter(*zip(*tried, strict=True)) if stage in RANDOM else best.x)


def through_the_scatter(places, misfits):
    """The least of a linear model of the misfits of all trials, within the span of those trials.

    Where runs are random, the best trial is mostly the luckiest.
    """
    middle = np.mean(places, axis=0)
    slopes = np.linalg.lstsq(places - middle, misfits - np.mean(misfits, axis=0))[0].T
    reach = np.min(places, axis=0) - middle, np.max(places, axis=0) - middle
    return middle + lsq_linear(slopes, -np.mean(misfits, axis=0), reach).x


def write(data, stage, values):
    """Put a stage's values in its file, beside those of any other stage, or a scheme's allometry."""
    path = fitted_file(stage)
    stages = [stage] if stage in SCHEMES else [name for name in RANGES if name not in SCHEMES]
    known = overlaid(read_yaml(path)["parameters"], values)
    free = overlaid(*(RANGES[name] for name in stages))
    derived = allometry.fit(data, stage, before_fitting(stage)) if stage in SCHEMES else {}
    kept = {
        word: {key: known[word][key] for key in keys if key in known.get(word, {})}
        for word, keys in free.items()
    }
    text = yaml.safe_dump(
        {"parameters": {word: own for word, own in overlaid(derived, kept).items() if own}},
        sort_keys=False,
        default_flow_style=None,
        width=110,
    )
    bounded = [
        f"{word}.{key}"
        for word, own in kept.items()
        for key, value in own.items()
        if min(abs(value - end) for end in free[word][key]) < 0.01 * np.ptp(free[word][key])
    ]
    head = f"Written by validation/calibrate_global.py. On a bound: {', '.join(bounded) or 'none'}"
    path.write_text(textwrap.indent(textwrap.fill(head, 106), "# ") + "\n" + text, "utf-8")


if __name__ == "__main__":
    folder, *chosen = sys.argv[1:]
    if chosen == ["allometry"]:
        for scheme in SCHEMES:
            write(Path(folder), scheme, {})
    elif len(chosen) == 1:
        write(Path(folder), chosen[0], fit(Path(folder).resolve(), chosen[0]))
    else:  # each in a process of its own, which reads what the last has written
        for name in chosen or ("allometry", *RANGES):
            subprocess.run([sys.executable, "-m", "validation.calibrate_global", folder, name], check=True)
