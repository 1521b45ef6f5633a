"""Runs of the cases under trial values of the parameters: in turn or on a cluster, and never one twice."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bmi_dgvm.analysis.calibration.observations import Observations
from bmi_dgvm.config.schema import Config, Output
from bmi_dgvm.core.dates import Duration
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import quietly
from bmi_dgvm.files.safe_writes import replacing, written
from bmi_dgvm.files.text import read_text
from bmi_dgvm.output.columns import Column, offered_columns
from bmi_dgvm.readers.case import Case
from bmi_dgvm.readers.weather.opening import keeping_weather
from bmi_dgvm.simulation import cluster
from bmi_dgvm.simulation.model import Model
from bmi_dgvm.simulation.spin_up import SpinUp
from dgvm_engine.numerics.arrays import Floats

Changes = dict[str, dict[str, float]]
"""Values by PFT, group or section, and then by name, as a config's `parameters` has them."""
_WEATHER: dict[str, Any] = {}
"""The sites' weather that this process has read, for the calibration whose key is under ""."""


class Trial(NamedTuple):
    """One run: a case with its trial parameters in place, and what is to be simulated of it."""

    config: Config
    observations: Sequence[Observations]
    calibration: str
    """Tells one calibration from the next, whose files may have changed."""


def with_parameters(config: Config, changes: Changes) -> Config:
    """A config with some parameters changed, and with no output."""
    parameters = {
        word: config.parameters.get(word, {}) | changes.get(word, {}) for word in config.parameters | changes
    }
    return config.model_copy(update={"parameters": parameters, "threads": 1, "output": Output()})


def simulate(trial: Trial) -> list[list[float]]:
    """The run's value for each observation."""
    if _WEATHER.get("") != trial.calibration:
        _WEATHER.clear()
        _WEATHER[""] = trial.calibration
    with quietly(), keeping_weather(_WEATHER):
        model = Model(trial.config)
        SpinUp(model).finish()
        offered, clock = offered_columns(model.case), model.case.clock
        sources = [_source(offered[series.output], model.case, series.pft) for series in trial.observations]
        is_flux = np.array([offered[series.output].variable.is_flux for series in trial.observations])
        times = np.unique(
            np.concatenate([span for series in trial.observations for span in (series.starts, series.ends)])
        )
        seen, amounts = np.zeros((times.size, len(sources))), np.zeros(len(sources))
        for k, time in enumerate(times.tolist()):
            seconds = time - clock.now
            model.advance(time)
            now = np.array([source[0] for source in sources])
            amounts += now * seconds
            seen[k] = np.where(is_flux, amounts, now)
    values = []
    for k, series in enumerate(trial.observations):
        first, last = (seen[np.searchsorted(times, edges), k] for edges in (series.starts, series.ends))
        scale = 100.0 if offered[series.output].variable.percent_in_file else 1.0
        values.append(
            (scale * ((last - first) / (series.ends - series.starts) if is_flux[k] else last)).tolist()
        )
    return values


def _source(column: Column, case: Case, pft: int | None) -> Floats:
    """The scheme's array for an output: as it is now, where the file would have a stock's mean."""
    outputs, key = case.scheme.outputs, column.variable.key
    return outputs.total[key] if pft is None else outputs.by_pft[key][pft]


class Journal:
    """The results of all the runs so far, in a file that only grows.

    An optimiser that resumes replays them.
    """

    def __init__(self, path: Path | None, identity: str, resume: bool) -> None:
        """`identity` is a digest of all that the results depend on. With no `path` nothing is kept."""
        self._path = path
        self._results: dict[str, list[list[float]]] = {}
        if not path:
            return
        if resume and path.exists():
            first, *lines = read_text(path).split("\n")
            if first != identity:
                raise InputError(
                    f"{path} is of a calibration with other cases or files. Start again with --overwrite"
                )
            for line in lines:
                with suppress(ValueError):  # the last may be cut short
                    self._results |= json.loads(line)
        else:
            with replacing(path) as partial:
                partial.write_text(identity, "utf-8")

    def __contains__(self, key: str) -> bool:
        return key in self._results

    def __getitem__(self, key: str) -> list[list[float]]:
        return self._results[key]

    def add(self, key: str, values: list[list[float]]) -> None:
        """Keep a run's result."""
        self._results[key] = values
        if self._path:
            with written(self._path), self._path.open("a", encoding="utf-8") as file:
                file.write("\n" + json.dumps({key: values}))

    def discard(self) -> None:
        """Remove the file, once the calibration is done."""
        if self._path:
            self._path.unlink(missing_ok=True)


def carry_out(
    trials: Mapping[str, Trial], client: Any, wait: Duration | None
) -> Iterator[tuple[str, list[list[float]]]]:
    """The result of each trial under its key, in any order. `client` is dask's, or None to run them here."""
    if client is None:
        yield from ((key, simulate(trial)) for key, trial in trials.items())
    else:
        keys = list(trials)
        with closing(cluster.results(client, simulate, list(trials.values()), wait)) as done:
            yield from ((keys[number], values) for number, values in done)
