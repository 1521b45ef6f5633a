"""Outputs summed through time, as both the output file and a calibration take their means."""

import math
from collections.abc import Mapping

import numpy as np

from bmi_dgvm.core.dates import DAY, Duration
from bmi_dgvm.output.columns import Column
from bmi_dgvm.readers.case import Case
from dgvm_engine.drivers.survey import SurveyReport
from dgvm_engine.numerics.arrays import Floats

SAMPLING = {"host": Duration(months=1), "weather": Duration(seconds=DAY)}
"""How often a stock is looked at for its mean, which is by the trapezoid rule."""


class Means:
    """The integrals over time of those of some columns that are means."""

    def __init__(self, case: Case, columns: Mapping[str, Column], survey: SurveyReport | None = None) -> None:
        self._case, self._columns, self.survey = case, columns, survey
        self.needs_means = any(
            column.is_mean and not (column.variable.is_flux or column.is_sampled)
            for column in columns.values()
        )
        self._has_surface = any(
            column.variable.key in case.diagnostics.surface for column in columns.values()
        )
        self._look_at_surface()
        self._samples = {name: column.source.copy() for name, column in columns.items() if column.is_sampled}
        """The stocks whose mean is taken, as the last call left them."""
        self._sampling = case.clock.ticks(SAMPLING[str(case.config.driver)])
        self.sums = {
            name: np.zeros_like(column.source)
            for name, column in columns.items()
            if column.is_mean and not (column.is_surveyed and column.variable.is_flux)
        }

    def next_time(self) -> float:
        """When it must next `take` the outputs, for the mean of a stock."""
        return self._sampling.after(self._case.clock.now) if self._samples else math.inf

    def take(self, seconds: float) -> None:
        """Count in the scheme's outputs, which are those of the last `seconds`."""
        self._look_at_surface()
        if self.survey and self._samples:
            self.survey.measure()
        for name, total in self.sums.items():
            column = self._columns[name]
            if column.is_sampled:
                total += (self._samples[name] + column.source) * (seconds / 2)
                self._samples[name][:] = column.source
            else:
                total += column.net() * seconds

    def _look_at_surface(self) -> None:
        if self._has_surface:
            self._case.diagnostics.update_surface()


def in_file(column: Column, integral: Floats, seconds: Floats | float) -> Floats:
    """What a file has of a mean over so many `seconds`, from its `integral` over them."""
    return integral * (column.scale / (1.0 if column.is_summed else seconds))
