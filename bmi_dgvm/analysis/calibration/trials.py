"""Runs of the cases under trial values of the parameters: in turn or on a cluster, and never one twice."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bmi_dgvm.analysis.calibration.observations import Observations
from bmi_dgvm.config.schema import Config, Output
from bmi_dgvm.config.values import overlaid
from bmi_dgvm.core.dates import Duration
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import quietly
from bmi_dgvm.files.safe_writes import replacing, written
from bmi_dgvm.files.text import read_text
from bmi_dgvm.output.columns import offered_columns
from bmi_dgvm.output.means import Means, in_file
from bmi_dgvm.readers.weather.opening import keeping_weather
from bmi_dgvm.simulation import cluster
from bmi_dgvm.simulation.model import Model
from bmi_dgvm.simulation.spin_up import SpinUp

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
    parameters = overlaid(config.parameters, changes)
    output = Output(conventions=config.output.conventions)
    return config.model_copy(update={"parameters": parameters, "threads": 1, "output": output})


def simulate(trial: Trial) -> list[list[float]]:
    """The run's value for each observation."""
    if _WEATHER.get("") != trial.calibration:
        _WEATHER.clear()
        _WEATHER[""] = trial.calibration
    with quietly(), keeping_weather(_WEATHER):
        model = Model(trial.config)
        SpinUp(model).finish()
        offered = offered_columns(model.case)
        columns = {series.output: offered[series.output] for series in trial.observations}
        means = model.means = Means(model.case, columns)
        times = np.unique(
            np.concatenate([span for series in trial.observations for span in (series.starts, series.ends)])
        )
        present, integrals = np.zeros((2, len(trial.observations), times.size))
        for k, time in enumerate(times.tolist()):
            model.advance(time)
            for row, series in enumerate(trial.observations):
                column, place = columns[series.output], series.pft or 0
                present[row, k] = (column.present * column.scale).flat[place]
                integrals[row, k] = means.sums.get(series.output, column.present).flat[place]
    values = []
    for row, series in enumerate(trial.observations):
        first, last = (np.searchsorted(times, edges) for edges in (series.starts, series.ends))
        gathered, seconds = integrals[row, last] - integrals[row, first], series.ends - series.starts
        is_mean = seconds.all()
        values.append(
            (in_file(columns[series.output], gathered, seconds) if is_mean else present[row, last]).tolist()
        )
    return values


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
