"""A calibration as its optimiser sees it: a point in the unit cube goes in, and residuals come out."""

import hashlib
import json
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bmi_dgvm.analysis.calibration.observations import Observations, read_observations
from bmi_dgvm.analysis.calibration.trials import Changes, with_parameters
from bmi_dgvm.config.calibration import Calibration, FittedCase
from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Config
from bmi_dgvm.config.values import overlaid
from bmi_dgvm.core.errors import InputError, concerning, listed, unknown
from bmi_dgvm.core.notes import Notes, quietly
from bmi_dgvm.core.version import __version__
from bmi_dgvm.readers.case import Case
from bmi_dgvm.schemes.parameters import is_number
from bmi_dgvm.simulation.assembly import assemble
from bmi_dgvm.simulation.fingerprints import take_fingerprints
from bmi_dgvm.simulation.model import Model
from dgvm_engine.numerics.arrays import Floats

Simulated = list[list[Floats]]
"""The runs' values by case, then by observed variable."""


class Parameter(NamedTuple):
    """One that is fitted."""

    word: str
    """The PFT, group or section that it is under."""
    key: str
    low: float
    high: float
    start: float

    def __str__(self) -> str:
        return f"{self.word}.{self.key}"


class Target(NamedTuple):
    """One case, and what was observed of it."""

    name: str
    wanted: FittedCase
    config: Config
    observations: list[Observations]
    parameters: list[int]
    """Which of the fitted parameters it has."""

    def scale(self, series: Observations) -> float:
        """The error that counts as 1: by default the mean size of what was observed."""
        return self.wanted.scale.get(series.label) or float(np.abs(series.values).mean())


class Problem:
    """The parameters and cases of a calibration, read and checked."""

    def __init__(self, calibration: Calibration, configs: Sequence[Config], notes: Notes) -> None:
        self.calibration = calibration
        self.targets: list[Target] = []
        named = [
            (word, key, *bounds)
            for word, keys in calibration.parameters.items()
            for key, bounds in keys.items()
        ]
        starts: dict[int, float] = {}
        files: dict[str, str] = {}
        for number, (wanted, config) in enumerate(zip(calibration.cases, configs, strict=True)):
            name = wanted.name or (
                Path(wanted.config).with_suffix("").as_posix()
                if isinstance(wanted.config, str)
                else f"case {number + 1}"
            )
            with concerning(name), quietly():
                if config.ensemble:
                    raise InputError("a case is one run, not an ensemble")
                case, own_notes = Model(with_parameters(config, {})).case, Notes()
                observations = read_observations(wanted, case, own_notes)
                values = {
                    k: value
                    for k, (word, key, *_) in enumerate(named)
                    if (value := _value(case, word, key)) is not None
                }
                _check_overruled(config, case.pfts, [named[k][:2] for k in values], own_notes)
                for end in (0, 1):  # so that a bound beyond a parameter's own limits is refused now
                    assemble(
                        with_parameters(config, _nested((*named[k][:2], named[k][2:][end]) for k in values))
                    )
                target = Target(name, wanted, config, observations, list(values))
                for series in (series for series in observations if not target.scale(series)):
                    raise InputError(
                        f"every {series.label} is zero. Give the error that matters as scale.{series.label}"
                    )
            for topic, text, is_warning in (*case.notes.warnings, *own_notes):
                (notes.warn if is_warning else notes.say)(name, f"{topic}: {text}")
            starts = starts if wanted.held_out else values | starts
            files |= take_fingerprints(case)
            self.targets.append(target)
        if len({target.name for target in self.targets}) < len(self.targets):
            raise InputError("two cases have the same name. Give each a name of its own")
        self.parameters = []
        for k, (word, key, low, high) in enumerate(named):
            if k not in starts:
                raise InputError(f"parameters.{word}: no fitted case has such a PFT, group or section")
            self.parameters.append(Parameter(word, key, low, high, starts[k]))
            if not low <= starts[k] <= high:
                notes.warn(
                    f"{word}.{key}",
                    f"it is {starts[k]:g}, outside its bounds, so the fit starts from the nearest",
                )
        self.sources = [Path(path) for path in files]
        """The data files that the cases read."""
        recorded = [
            (
                target.config.model_dump(mode="json"),
                [repr(series) + series.values.tobytes().hex() for series in target.observations],
            )
            for target in self.targets
        ]
        self.identity = hashlib.sha256(json.dumps([__version__, recorded, files]).encode()).hexdigest()
        """A digest of all that a run's result depends on, besides the trial values."""

    @property
    def fitted(self) -> list[Target]:
        """The cases that are not held out."""
        return [target for target in self.targets if not target.wanted.held_out]

    @property
    def start(self) -> Floats:
        """The point of the values that the cases have, within the bounds."""
        return np.clip([(p.start - p.low) / (p.high - p.low) for p in self.parameters], 0, 1)

    def values_at(self, point: Floats) -> list[float]:
        """The parameters at a point of the unit cube."""
        return [
            min(max(p.low + x * (p.high - p.low), p.low), p.high)
            for p, x in zip(self.parameters, point.tolist(), strict=True)
        ]

    def changes(self, values: Sequence[float], chosen: Iterable[int] | None = None) -> Changes:
        """Some or all of the parameters' `values`, as a config has them."""
        indices = range(len(values)) if chosen is None else chosen
        return _nested((self.parameters[k].word, self.parameters[k].key, values[k]) for k in indices)

    def with_own(self, changes: Changes, notes: Notes) -> dict[str, dict[str, Any]]:
        """Fitted `changes` over the parameters that every case sets alike, whose place they are to take."""
        first = self.targets[0].config.parameters
        shared = _nested(
            (word, key, value)
            for word, keys in first.items()
            for key, value in keys.items()
            if all(own.config.parameters.get(word, {}).get(key) == value for own in self.targets)
        )
        whole = overlaid(shared, changes)
        for target in self.targets:
            own = target.config.parameters
            if rest := [
                f"{word}.{key}" for word in own for key in own[word] if key not in whole.get(word, {})
            ]:
                notes.warn(target.name, f"it alone sets {listed(rest)}. Keep that beside the fitted values")
        return whole

    def residuals(self, point: Floats, simulated: Simulated) -> Floats:
        """Those of the fitted cases' runs at a point, and then its distance from the start.

        Each variable of each case adds its mean squared error and its mean's squared error, relative to its
        scale. With `outlier_error` they count for less if the mean is further out than that.
        """
        parts = []
        for target, by_variable in zip(self.fitted, simulated, strict=True):
            for series, values in zip(target.observations, by_variable, strict=True):
                errors = (values - series.values) / target.scale(series)
                both = np.append(
                    errors / math.sqrt(errors.size), math.sqrt(self.calibration.mean_weight) * errors.mean()
                )
                if limit := self.calibration.outlier_error:
                    both *= math.sqrt(2 / (1 + math.hypot(1, errors.mean() / limit)))
                parts.append(math.sqrt(target.wanted.weight) * both)
        return np.concatenate([*parts, math.sqrt(self.calibration.prior_weight) * (point - self.start)])


def _value(case: Case, word: str, key: str) -> float | None:
    """A parameter's value in a case, or its mean over a group; None if there is no such PFT or section."""
    values = case.config.parameters
    members = case.pfts.in_group(word) or ([word] if word in values else [])
    if not members:
        return None
    with concerning(f"parameters.{word}"):
        if not all(is_number(values[name].get(key)) for name in members):
            raise unknown(
                "parameter", key, [name for name, value in values[members[0]].items() if is_number(value)]
            )
    return float(np.mean([values[name][key] for name in members]))


def _check_overruled(config: Config, pfts: PftSet, named: Sequence[tuple[str, str]], notes: Notes) -> None:
    """Refuse a parameter of a group if the case's narrower words win for all its plants, or all its trees."""
    for word, key in named:
        if not (members := pfts.in_group(word)):
            continue
        setters = [own for own, keys in config.parameters.items() if key in keys] + [word]
        winners = dict(
            pfts.broadest_first({own: own for own in setters if pfts.in_group(own) or own in pfts.names})
        )
        lost = [name for name in members if winners[pfts.index(name)] != word]
        woody = [name for name in members if pfts.groups[pfts.index(name)] != "grass"]
        if lost and set(woody or members) <= set(lost):
            raise InputError(
                f"its config sets {key} for {listed(lost)}, which overrules the fitted {word}.{key}"
            )
        if lost:
            notes.warn(
                f"{word}.{key}", f"the config sets it for {listed(lost)}, to which the fit does not apply"
            )


def _nested(triples: Iterable[tuple[str, str, float]]) -> Changes:
    changes: Changes = {}
    for word, key, value in triples:
        changes.setdefault(word, {})[key] = value
    return changes
