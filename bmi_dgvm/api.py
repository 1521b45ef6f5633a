"""The functions of `bmi_dgvm`, for notebooks and scripts. They give the same numbers as the commands."""

import math
import os
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import pandas as pd
import xarray as xr
import yaml

from bmi_dgvm.analysis.ancillary import write_frac
from bmi_dgvm.analysis.calibration.calibrating import run_calibration
from bmi_dgvm.analysis.calibration.outcome import Fit
from bmi_dgvm.analysis.comparison import Comparison, compare_outputs
from bmi_dgvm.analysis.figure_set import Figures
from bmi_dgvm.analysis.figures import draw_figures
from bmi_dgvm.analysis.figures.inputs import draw_inputs
from bmi_dgvm.analysis.reference import apart_from_reference
from bmi_dgvm.cli.examples import write_example
from bmi_dgvm.cli.progress import ShowProgress, progress_bar
from bmi_dgvm.config.reading import ConfigLike, load_calibration, load_config
from bmi_dgvm.config.schema import Config
from bmi_dgvm.config.values import PftOrder
from bmi_dgvm.core import memory
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files.in_memory import DataFile, InMemory
from bmi_dgvm.files.lock import NETCDF_LOCK
from bmi_dgvm.output.cf import config_as_text
from bmi_dgvm.output.columns import expected_bytes
from bmi_dgvm.readers.case import Case
from bmi_dgvm.simulation.checking import check_case
from bmi_dgvm.simulation.running import Observer, Run
from bmi_dgvm.simulation.steady_state import solve_steady_state

PathLike: TypeAlias = str | os.PathLike[str]
Result: TypeAlias = xr.Dataset | ConfigLike
"""What `run` or `equilibrium` returned, an output file, or a config that is to be run first."""
MOST_LOADED_SHARE = 0.25
"""An output file larger than this share of the memory is opened lazily."""


class _Progress(Observer):
    def __init__(self, show: ShowProgress) -> None:
        self._show = show

    def progressed(self, stage: str, share: float) -> None:
        self._show(stage, share)


def run(
    config: ConfigLike,
    *,
    workers: int | None = None,
    client: Any = None,
    wait: str | None = None,
    overwrite: bool = False,
    resume: bool = False,
    progress: bool = True,
) -> xr.Dataset:
    """Run a config to its end, and return its output. No file is left unless the config asks for one.

    - `config`: the path of a YAML file, or a dict with the same keys.
    - `workers`: run blocks of cells on so many local processes.
    - `client`: run them on the cluster of this dask client. If its workers are on other machines, set
      `output.path` to a place that they all see.
    - `wait`: how long that cluster may be without workers, such as "12 hours".
    - `overwrite`: replace files that exist, as `output.overwrite` does.
    - `resume`: carry on from the last checkpoint beside `output.path`, if there is one.
    - `progress`: show a progress bar in a notebook or terminal.

    Warnings go to the logger `bmi_dgvm`. They and every other note are also in the attribute `notes`.
    """
    settings, path = load_config(config)
    _check_workers(workers, client)
    if resume and not settings.output.path:
        raise InputError("resume needs output.path, beside which the checkpoints are kept")
    settings = settings.with_output(overwrite=overwrite or settings.output.overwrite)
    return _run(settings, path, resume, workers, client, progress, wait)


def equilibrium(
    config: ConfigLike, *, continuum: bool = False, output: PathLike | None = None, overwrite: bool = False
) -> xr.Dataset:
    """RED's steady state: mortality from `initial.cover` or, with no cover, cover from mortality.

    - `config`: the path of a YAML file, or a dict with the same keys.
    - `continuum`: solve for continuous mass, not for mass classes.
    - `output`: also write it to this file. The config's `output.path` is that of a run, and is not used.
    - `overwrite`: replace that file if it exists.
    """
    settings, path = load_config(config)
    with _destination(Path(output) if output else None) as target:
        solve_steady_state(settings, path, target.path, overwrite, continuum)
        return _opened(target)


def check(config: ConfigLike, *, plot: PathLike | None = None) -> Notes:
    """Say how a config and its files will be read, and what they amount to. It runs nothing.

    With `plot`, a folder, it also draws the inputs there as inputs.png.

    Whatever would stop a run raises `InputError`. Returns a list of notes, each with a `topic`, a `text` and
    `is_warning`. The list prints a line for each, and has the warnings alone as `warnings`.
    """
    case, curves = check_case(*load_config(config))
    if not case.config.output.path and math.isfinite(case.clock.end):
        _require_memory_for_result(case)
    if plot is not None:
        draw_inputs(case, curves).save(plot)
    return case.notes


def plot(result: Result, *, control: Result | int | None = None) -> Figures:
    """Draw the figures that suit a run or a steady state.

    `result` is a Dataset from `run` or `equilibrium`, an output file, or a config, which is run first. An
    ensemble is drawn as a band. `control` is another such run, or the number of a member, from which the
    difference is drawn too.

    Returns a dict of Matplotlib figures by name, such as "time" and "maps". A notebook shows them all, and
    its method `save(folder)` writes them as PNG files.
    """
    return draw_figures(_as_file(result, "the result"), _as_control(control))


def compare(
    results: Sequence[Result] | Mapping[str, Result],
    *,
    tower: PathLike | pd.DataFrame | None = None,
    gpp_column: str | None = None,
    against: PathLike | Sequence[PathLike] | xr.Dataset | None = None,
    pft_order: PftOrder | None = None,
    variables: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    years: tuple[int, int] | None = None,
    control: Result | int | None = None,
    census: PathLike | int | None = None,
) -> Comparison:
    """Set runs side by side, and against a flux tower, the host's own files, a map or a later census.

    - `results`: a list of whatever `plot` takes, or a dict of them by label.
    - `tower`: a FLUXNET or ICOS table of GPP and latent heat, as a file or a DataFrame.
    - `gpp_column`: the tower's column of GPP; by default `GPP_NT_VUT_REF`.
    - `against`: JULES or CMIP files or other maps, as a path, a glob, a list or a Dataset. A NetCDF file in
      `results` that is not our output counts as one of them.
    - `pft_order`: the order of the tiles of their cover; by default, that of the run's forcing.
    - `variables`: their names for any of `cVeg`, `cSoil`, `npp`, `gpp`, `lai` and `cover`, where not usual.
    - `units`: the units of any of their variables, by its name there.
    - `years`: the first and last year to set against them; by default, the last ten that they share.
    - `control`: a run, or the number of a member of each ensemble, from which to give the differences.
    - `census`: a later census of the inventory that the runs started from: a file in the same layout, or the
      name of one in its own table, such as 2014 or "last".

    Returns `means` and `scores`, which are DataFrames with a column for each run, and `figures`, as `plot`
    gives them. A notebook shows all three.
    """
    if isinstance(results, str | os.PathLike | xr.Dataset) or not len(results):
        raise InputError("compare takes a list of runs, or a dict of them by label")
    if gpp_column and tower is None:
        raise InputError("gpp_column goes with tower")
    labels = list(map(str, results)) if isinstance(results, Mapping) else []
    given = results.values() if isinstance(results, Mapping) else results
    outputs = [_as_file(result, f"run {number}") for number, result in enumerate(given, 1)]
    others = [against] if isinstance(against, str | os.PathLike | xr.Dataset) else against or []
    files = [InMemory.of(file, "against") if isinstance(file, xr.Dataset) else Path(file) for file in others]
    ours, reference = apart_from_reference(outputs, files, pft_order, variables or {}, units or {}, years)
    labels = [label for label, output in zip(labels, outputs, strict=False) if output in ours]
    fluxes = (
        InMemory.of(tower, "tower") if isinstance(tower, pd.DataFrame) else Path(tower) if tower else None
    )
    later = Path(census) if isinstance(census, os.PathLike) else None if census is None else str(census)
    return compare_outputs(ours, fluxes, gpp_column, labels, reference, _as_control(control), later)


def frac(
    result: Result, *, pft_order: str = "jules-es-13", output: PathLike | None = None, overwrite: bool = False
) -> xr.Dataset:
    """The cover at the end of a run, or of a steady state, as the `frac` of a JULES ancillary.

    - `result`: whatever `plot` takes.
    - `pft_order`: `jules-es-13`, `jules-9` or `jules-5`. Urban, lake, soil and ice follow the PFTs.
    - `output`: also write it to this file.
    - `overwrite`: replace that file if it exists.
    """
    with _destination(Path(output) if output else None) as target:
        write_frac(_as_file(result, "the result"), target.path, pft_order, overwrite, Notes())
        with NETCDF_LOCK:
            return xr.load_dataset(target.path, engine="netcdf4")


def calibrate(
    config: ConfigLike,
    *,
    workers: int | None = None,
    client: Any = None,
    wait: str | None = None,
    overwrite: bool = False,
    resume: bool = False,
    progress: bool = True,
) -> Fit:
    """Fit named parameters to observations. No file is left unless the config has an `output`.

    `config` is a [calibration's](calibration.md), as a path or a dict. The other arguments are those of
    `run`. Returns `parameters`, to put in a run's config; the DataFrames `values`, with the bound that each
    parameter ended on, `scores` for each case, and their `summary`; and `notes`.
    """
    _check_workers(workers, client)
    with progress_bar() if progress else nullcontext(lambda stage, share: None) as show:
        return run_calibration(
            *load_calibration(config),
            show,
            overwrite=overwrite,
            resume=resume,
            workers=workers,
            scheduler=client,
            wait=wait,
        )


def example(name: str, folder: PathLike, *, overwrite: bool = False) -> Path:
    """Write a ready-to-run case, such as "red-global", into a folder. Returns the path of its config."""
    return write_example(name, Path(folder), overwrite)


def _check_workers(workers: int | None, client: Any) -> None:
    if workers is not None and (client is not None or not isinstance(workers, int) or workers < 1):
        raise InputError("give either workers, as a whole number from 1, or client")


def _run(
    settings: Config,
    path: Path | None,
    resume: bool = False,
    workers: int | None = None,
    client: Any = None,
    progress: bool = True,
    wait: str | None = None,
) -> xr.Dataset:
    with _destination(settings.output.path) as output:
        ready = Run(settings.with_output(path=output.path), path, resume, workers, client, wait)
        if output.is_scratch:
            _require_memory_for_result(ready.case)
        if not ready.is_finished:
            with progress_bar() if progress else nullcontext(lambda stage, share: None) as show:
                ready.carry_out(_Progress(show))
        return _opened(output)


def _require_memory_for_result(case: Case) -> None:
    members = len(case.config.ensemble or [None])
    size = members * expected_bytes(case) * case.grid.domain.faces / case.grid.land.size
    memory.require(size, "Set output.path, or ask for fewer records or variables")


class _Destination(NamedTuple):
    path: Path
    is_scratch: bool


@contextmanager
def _destination(wanted: Path | None) -> Iterator[_Destination]:
    """The file that was asked for, or else one that is removed afterwards."""
    if wanted:
        yield _Destination(wanted, is_scratch=False)
    else:
        with tempfile.TemporaryDirectory(prefix="bmi-dgvm-") as folder:
            yield _Destination(Path(folder, "output.nc"), is_scratch=True)


def _opened(output: _Destination) -> xr.Dataset:
    with NETCDF_LOCK, warnings.catch_warnings():
        warnings.simplefilter("ignore", xr.SerializationWarning)  # dates beyond NumPy's range become cftime's
        dataset = xr.open_dataset(output.path, engine="netcdf4", decode_timedelta=False)
        if output.is_scratch or dataset.nbytes < MOST_LOADED_SHARE * memory.available():
            dataset.load().close()
    if output.is_scratch:
        recorded = yaml.safe_load(dataset.attrs["config"])
        if recorded["output"].get("path") == str(output.path):
            del recorded["output"]["path"]
        dataset.attrs["config"] = config_as_text(recorded)
    return dataset


def _as_control(control: Result | int | None) -> DataFile | int | None:
    return control if control is None or isinstance(control, int) else _as_file(control, "the control")


def _as_file(result: Result, name: str) -> DataFile:
    if not isinstance(result, xr.Dataset):
        if isinstance(result, str | os.PathLike) and Path(result).suffix.lower() not in (".yaml", ".yml"):
            return Path(result)
        settings, path = load_config(result)
        result = _run(
            settings.with_output(path=None, state=None, trees=None, cohorts=None, census_dates=None), path
        )
    return InMemory.of(result, name)
