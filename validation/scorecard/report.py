"""Scores as text, as the files of validation/results, and as the tables of docs/validation.md."""

from pathlib import Path

import numpy as np
import pandas as pd

RESULTS = Path(__file__).parents[1] / "results"


def is_missed(scores):
    """Whether each score has a target and is outside it."""
    return scores["low"].notna() & ~scores["value"].between(scores["low"], scores["high"])


def as_text(scores):
    return scores.assign(result=np.where(is_missed(scores), "MISSED", "")).to_string(
        index=False, na_rep="", float_format="{:.3g}".format
    )


def keep(trial, scores, tables):
    """Put a trial's scores in its set's file, in place of any of the same scheme and tests."""
    path = RESULTS / f"scorecard_{trial.parameter_set}.csv"
    rows = scores.assign(scheme=trial.scheme, form=trial.form.name)
    if path.exists():
        old = pd.read_csv(path)
        rows = pd.concat([old[(old["scheme"] != trial.scheme) | ~old["test"].isin(scores["test"])], rows])
    rows.to_csv(path, index=False, float_format="%.4g")


def write_page():
    pass
