"""Searching for the parameters, with SciPy's optimisers."""

import hashlib
import json
import math
import uuid
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution, least_squares

from bmi_dgvm.analysis.calibration.problem import Parameter, Problem, Simulated, Target
from bmi_dgvm.analysis.calibration.trials import Journal, Trial, carry_out, with_parameters
from bmi_dgvm.core.dates import Duration
from dgvm_engine.numerics.arrays import Floats

GRADIENT_STEP = 2e-3
"""The step of a finite difference, as a share of a parameter's range."""
TOLERANCE = 1e-3
"""A search ends when an iteration improves the cost by less than this share."""
POPULATION = 8
"""The points of the evolution's population, for each parameter."""


class Search:
    """One calibration under way."""

    def __init__(
        self,
        problem: Problem,
        journal: Journal,
        client: Any,
        wait: Duration | None,
        on_progress: Callable[[str, float], None],
    ) -> None:
        self._problem, self._journal, self._client, self._wait = problem, journal, client, wait
        self._on_progress, self._key = on_progress, uuid.uuid4().hex
        self._iteration, self._cost = 0, math.inf
        self.runs = 0
        """How many runs have been made, not counting those that a resumed search replays."""
        self.has_converged = False
        self.without_effect: list[Parameter] = []
        """The parameters on which nothing depended, at the last gradient."""

    def simulate(
        self, changes: Sequence[Sequence[float] | None], targets: Sequence[Target], stage: str
    ) -> list[Simulated]:
        """Some cases under each of several lists of values. With None a case keeps its own."""
        trials, keys = {}, []
        for values in changes:
            for target in targets:
                own = {} if values is None else self._problem.changes(values, target.parameters)
                keys.append(key := hashlib.sha256(json.dumps([target.name, own]).encode()).hexdigest()[:24])
                if key not in self._journal:
                    trials[key] = Trial(with_parameters(target.config, own), target.observations, self._key)
        for count, (key, result) in enumerate(carry_out(trials, self._client, self._wait), 1):
            self._journal.add(key, result)
            self.runs += 1
            self._on_progress(stage, count / len(trials))
        results = [[np.array(series) for series in self._journal[key]] for key in keys]
        return [results[first : first + len(targets)] for first in range(0, len(results), len(targets))]

    def best(self) -> list[float]:
        """The values that fit best."""
        is_smooth = self._problem.calibration.optimiser == "least-squares"
        return self._problem.values_at(self._least_squares() if is_smooth else self._evolution())

    def residuals(self, points: Sequence[Floats]) -> Floats:
        """(point, residual)."""
        problem, cost = self._problem, f", cost {self._cost:.4g}" if self._iteration else ""
        most = problem.calibration.iterations  # one more gradient is taken, at the last point
        stage = f"Iteration {min(self._iteration, most)} of at most {most}{cost}"
        simulated = self.simulate([problem.values_at(point) for point in points], problem.fitted, stage)
        residuals = np.array([problem.residuals(*pair) for pair in zip(points, simulated, strict=True)])
        self._cost = min(self._cost, float((residuals**2).sum(axis=1).min()))
        return residuals

    def jacobian(self, point: Floats) -> Floats:
        """(residual, parameter), by finite differences."""
        self._iteration += 1
        steps = np.where(point < 0.5, GRADIENT_STEP, -GRADIENT_STEP)
        here, *moved = self.residuals([point, *(point + np.diag(steps))])
        # The last residuals are the prior's.
        is_same = (np.array(moved) == here)[:, : -point.size].all(axis=1)
        self.without_effect = [self._problem.parameters[k] for k in np.flatnonzero(is_same)]
        return ((np.array(moved) - here) / steps[:, None]).T

    def _least_squares(self) -> Floats:
        """Trust-region steps from the cases' own values. It needs outputs that change smoothly."""
        found = least_squares(
            lambda shifted: self.residuals([shifted - 1])[0],
            # The first region is as wide as the point is far from 0.
            1 + self._problem.start.clip(1e-3, 1 - 1e-3),
            lambda shifted: self.jacobian(shifted - 1),
            bounds=(1, 2),
            ftol=TOLERANCE,
            xtol=1e-5,
            max_nfev=self._problem.calibration.iterations + 1,
        )
        self.has_converged = bool(found.success)
        return found.x - 1

    def _evolution(self) -> Floats:
        """Differential evolution over all of the bounds, for outputs with noise or several optima."""
        calibration = self._problem.calibration

        def costs(points: Floats) -> Floats:
            total = (self.residuals(list(points.T)) ** 2).sum(axis=1)
            self._iteration += 1
            return total

        found = differential_evolution(
            costs,
            [(0, 1)] * len(self._problem.parameters),
            maxiter=calibration.iterations,
            popsize=POPULATION,
            seed=calibration.seed,
            polish=False,
            updating="deferred",
            vectorized=True,
            x0=self._problem.start.clip(1e-9, 1 - 1e-9),
        )
        self.has_converged = bool(found.success)
        return found.x
