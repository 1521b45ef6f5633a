"""What a calibration found: the parameters, and the fit before and after."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import yaml

from bmi_dgvm.analysis.calibration.problem import Problem, Simulated
from bmi_dgvm.core.notes import Notes

NEAR_A_BOUND = 0.01
"""The share of its range within which a parameter counts as on a bound."""
DIGITS = 4


@dataclass(frozen=True)
class Fit:
    """The outcome of a calibration."""

    parameters: dict[str, dict[str, Any]]
    """The fitted values over those that the cases set themselves, as a config's `parameters` takes them."""
    values: pd.DataFrame
    """A row for each parameter: its bounds, its value before and after, and the bound that it ended on, if
    any.
    """
    scores: pd.DataFrame
    """A row for each case and variable: the observed mean, and the errors before and after over that mean."""
    notes: Notes

    @property
    def summary(self) -> pd.DataFrame:
        """The median size of the errors of each variable, on the fitted and on the held-out cases."""
        errors = self.scores.drop(columns="observed").abs().groupby(["role", "variable"])
        return errors.median().assign(cases=errors.size())

    def as_yaml(self) -> str:
        """A file that a config can name as its `parameters`, with the fit in comments."""
        at_bounds = [f"{name} ({bound})" for name, bound in self.values["bound"].items() if bound]
        summary = self.summary.to_string(float_format="{:.1%}".format).split("\n")
        comments = ["Written by bmi-dgvm calibrate. Median errors, relative to the observed mean:", *summary]
        comments += textwrap.wrap(f"On a bound: {', '.join(at_bounds) or 'none'}", 106)
        text = yaml.safe_dump({"parameters": self.parameters}, sort_keys=False)
        return "".join(f"# {line}".rstrip() + "\n" for line in comments) + text

    def as_csv(self) -> str:
        """The scores, with a quote before any name that a spreadsheet would take for a formula."""
        return self.scores.rename(index=lambda name: re.sub(r"^(?=[-=+@\t\r])", "'", name)).to_csv(
            float_format="%.4g"
        )

    def __repr__(self) -> str:
        return f"{self.values.to_string()}\n\n{self.summary.to_string(float_format='{:.1%}'.format)}"

    def _repr_html_(self) -> str:
        return self.values.to_html() + self.summary.to_html(float_format="{:.1%}".format)


def rounded(values: Sequence[float], problem: Problem) -> list[float]:
    """The values as they are written, within their bounds."""
    return [
        min(max(float(f"{value:.{DIGITS}g}"), p.low), p.high)
        for value, p in zip(values, problem.parameters, strict=True)
    ]


def outcome(
    problem: Problem, values: Sequence[float], before: Simulated, after: Simulated, notes: Notes
) -> Fit:
    """The fit of some `values`, from the runs of every case without and with them."""
    rows = {}
    for p, value in zip(problem.parameters, values, strict=True):
        share = (value - p.low) / (p.high - p.low)
        bound = "lower" if share < NEAR_A_BOUND else "upper" if share > 1 - NEAR_A_BOUND else ""
        rows[str(p)] = {"low": p.low, "high": p.high, "before": p.start, "after": value, "bound": bound}
        if bound:
            notes.warn(
                str(p), f"it ended on its {bound} bound, so the observations ask for more than that allows"
            )
    scores = {}
    for target, *runs in zip(problem.targets, before, after, strict=True):
        for k, series in enumerate(target.observations):
            row = {"observed": series.values.mean()}
            size = np.abs(series.values).mean() or target.scale(series)
            errors = {
                when: (run[k] - series.values) / size
                for when, run in zip(("before", "after"), runs, strict=True)
            }
            row |= {f"bias {when}": error.mean() for when, error in errors.items()}
            row |= {f"RMSE {when}": np.sqrt((error**2).mean()) for when, error in errors.items()}
            scores["held out" if target.wanted.held_out else "fitted", target.name, series.label] = row
    by_case = pd.DataFrame.from_dict(scores, orient="index").rename_axis(["role", "case", "variable"])
    return Fit(
        problem.with_own(problem.changes(values), notes),
        pd.DataFrame.from_dict(rows, orient="index").rename_axis("parameter"),
        by_case,
        notes,
    )
