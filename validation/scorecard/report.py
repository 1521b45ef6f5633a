"""Scores as text, as the files of validation/results, and as the tables of docs/validation.md."""

from pathlib import Path

import numpy as np
import pandas as pd

from bmi_dgvm.schemes import SCHEMES
from validation import page
from validation.scorecard import hosted
from validation.scorecard.trial import FULL

RESULTS = Path(__file__).parents[1] / "results"
TOWER_COLUMNS = [
    "site",
    "set_aside",
    "gpp",
    "gpp_error",
    "evspsbl",
    "evspsbl_error",
    "trees",
    "leader",
    "class",
    "expected",
]
TABLES = {
    "towers": ["Towers set aside", "All towers"],
    "host": ["Under a host"],
    "forests": ["Benchmark sites", "ForC's plots", "Old forests"],
    "stands": ["Quebec", "Barcelona", "Rhode Island", "Big Woods", "SCBI", "Paracou"],
    "change": ["Clearing", "Drought", "Lean years under a host", "Summer GPP", "CO₂", "Generated weather"],
    "globe": ["The globe", "Fire"],
}
"""The tests in each table of the page."""


def is_missed(scores):
    """Whether each score has a target and is outside it."""
    return scores["low"].notna() & ~scores["value"].between(scores["low"], scores["high"])


def as_text(scores):
    return scores.assign(result=np.where(is_missed(scores), "MISSED", "")).to_string(
        index=False, na_rep="", float_format="{:.3g}".format
    )


def keep(trial, scores, tables):
    """Put a trial's scores and towers in its set's files, in place of its scheme's older ones."""
    _replace(
        RESULTS / f"scorecard_{trial.parameter_set}.csv", scores.assign(form=trial.form.name), trial, "test"
    )
    if "flux_towers" in tables:
        towers = tables["flux_towers"].rename_axis("site").reset_index()[TOWER_COLUMNS]
        _replace(RESULTS / f"towers_{trial.parameter_set}.csv", towers, trial, "site")


def _replace(path, rows, trial, key):
    rows = rows.assign(scheme=trial.scheme)
    if path.exists():
        old = pd.read_csv(path)
        rows = pd.concat([old[(old["scheme"] != trial.scheme) | ~old[key].isin(rows[key])], rows])
    rows.to_csv(path, index=False, float_format="%.4g")


def kept(parameter_set):
    """A set's scores, with how far apart the schemes' mature forests are under a host."""
    scores = pd.read_csv(RESULTS / f"scorecard_{parameter_set}.csv")
    mature = scores[(scores["test"] == hosted.TEST) & scores["quantity"].str.startswith("Mature")]
    least = mature.groupby("quantity")["value"].transform("min")
    above = (
        mature.assign(value=100 * (mature["value"] / least - 1))
        .groupby("scheme", as_index=False)["value"]
        .max()
    )
    apart = above.assign(
        test=hosted.TEST, quantity="Most mature carbon above that of the lowest scheme [%]", low=0, high=30
    )
    forms = mature.groupby("scheme")["form"].first()
    return pd.concat([scores, apart.assign(form=apart["scheme"].map(forms))], ignore_index=True)


def _number(value):
    return f"{value:,.0f}" if abs(value) >= 30 else f"{value:.1f}" if abs(value) >= 3 else f"{value:.2f}"


def _cell(score):
    text = "" if np.isnan(score["value"]) else _number(score["value"])
    return (f"**{text or 'none'}**" if score["is_missed"] else text) + " (quick)" * (
        score["form"] != FULL.name
    )


def _target(score):
    if np.isnan(score["low"]):
        return ""
    low, high = (f"{float(f'{score[key]:.3g}'):,g}" for key in ("low", "high"))
    return low if low == high else f"{low} to {high}"


def rows(tests):
    """The global set's table of some tests, with a miss in bold."""
    scores = kept("global").assign(is_missed=is_missed)
    found = dict(scores.set_index(["test", "quantity", "scheme"]).iterrows())
    yield "", "Observed", "Target", *(scheme.upper() for scheme in SCHEMES)
    for test in tests:
        if len(tests) > 1:
            yield f"*{test}*", *[""] * (2 + len(SCHEMES))
        for quantity, score in {key[1]: row for key, row in found.items() if key[0] == test}.items():
            keys = [(test, quantity, scheme) for scheme in SCHEMES]
            observed = "" if np.isnan(score["observed"]) else _number(score["observed"])
            yield (
                quantity,
                observed,
                _target(score),
                *(_cell(found[key]) if key in found else "–" for key in keys),
            )


def write_page():
    """Rewrite the scorecard's tables from the files of results."""
    page.fill("scorecard", {name: rows(tests) for name, tests in TABLES.items()}, "validation.md")
