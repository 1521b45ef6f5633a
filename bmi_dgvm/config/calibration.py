"""Every key of a calibration's config. docs/calibration.md explains them."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PlainValidator, model_validator

from bmi_dgvm.config.section import Section
from bmi_dgvm.config.values import Count, File, Number, Period, Several, Share, beside_config
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.files.in_memory import DataFile, InMemory


def _ascending(bounds: tuple[float, float]) -> tuple[float, float]:
    if not bounds[0] < bounds[1]:
        raise InputError("the lower bound must come first, and be below the upper")
    return bounds


Bounds = Annotated[tuple[Number, Number], AfterValidator(_ascending)]
Observed = Annotated[
    DataFile,
    PlainValidator(
        lambda given, info: (
            beside_config(Path(given), info) if isinstance(given, str) else InMemory.of(given, "observations")
        )
    ),
]
"""A table: its path or, from Python, a DataFrame."""


class FittedCase(Section):
    """One run, and what was observed of it."""

    config: Any
    """The path of a run's config, or the config itself."""
    name: str | None = None
    tower: Observed | None = None
    gpp_column: str | None = None
    least_measured: Share = 0.5
    table: Observed | None = None
    period: Period | None = None
    scale: dict[str, Annotated[Number, Field(gt=0)]] = Field(default_factory=dict)
    weight: Number = Field(default=1, gt=0)
    held_out: bool = False

    @model_validator(mode="after")
    def _has_observations(self) -> Self:
        if self.tower is None and self.table is None:
            raise InputError("it needs observations: a tower or a table")
        return self


class Calibration(Section):
    """A whole fit."""

    parameters: Annotated[dict[str, Annotated[dict[str, Bounds], Field(min_length=1)]], Field(min_length=1)]
    cases: Several[FittedCase]
    output: File | None = None
    optimiser: Literal["least-squares", "evolution"] = "least-squares"
    iterations: Count = Field(default=20, ge=1)
    mean_weight: Number = Field(default=1, ge=0)
    prior_weight: Number = Field(default=0, ge=0)
    outlier_error: Number | None = Field(default=None, gt=0)
    seed: Count = Field(default=1, ge=0, lt=2**32)

    @model_validator(mode="after")
    def _fits_something(self) -> Self:
        if all(case.held_out for case in self.cases):
            raise InputError("every case is held out, so there is nothing to fit")
        return self
