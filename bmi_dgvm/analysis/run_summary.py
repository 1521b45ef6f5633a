"""What is compared of one run: its series of means over the land, and the sizes of its trees."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bmi_dgvm.analysis.results import Results
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.files import netcdf
from bmi_dgvm.files.in_memory import DataFile
from dgvm_engine.demography.steady_sizes import CARBON_EXPONENT, CARBON_SCALE
from dgvm_engine.numerics.arrays import Floats

NAMES = ("cVeg", "vegFrac", "lai", "vegHeight", "npp", "gpp", "evspsbl", "mrro", "canopyConductance")


class Sizes(NamedTuple):
    """Trees at the end of a run."""

    diameter: Floats
    """Diameters [cm], ascending."""
    larger: Floats
    """The stems per hectare that are at least so stout."""
    is_from_mass: bool


class RunSummary(NamedTuple):
    """One run's series of means over the land, in the file's units."""

    path: DataFile
    label: str
    cells: int
    year_seconds: float
    bounds: Floats
    """The start and end of each record (record, 2), in years of the calendar."""
    members: dict[str, Floats]
    """Each variable as (record, member). A run that is no ensemble has one member."""
    sizes: Sizes | None

    @property
    def series(self) -> dict[str, Floats]:
        """Each variable by record, as a mean over the members."""
        return {name: values.mean(axis=1) for name, values in self.members.items()}

    def less(self, control: "RunSummary | int") -> "RunSummary":
        """The difference from another run, in the records that both have, or from one of its own members.

        Two ensembles of one size are paired member by member. Otherwise it is from the control's mean.
        """
        count = next(iter(self.members.values())).shape[1]
        if isinstance(control, int):
            if count == 1 or not 0 <= control < count:
                raise InputError(f"{self.label} has no member {control} to be the control of the others")
            others = {
                key: np.delete(own - own[:, [control]], control, 1) for key, own in self.members.items()
            }
            return self._replace(members=others)
        if control.cells != self.cells:
            raise InputError(f"{self.label} has {self.cells:,} cells, and its control {control.cells:,}")
        keys = (run.bounds.round(6) @ [1, 1j] for run in (self, control))
        _, ours, theirs = np.intersect1d(*keys, return_indices=True)  # type: ignore[call-overload]
        if not ours.size or not self.members.keys() & control.members.keys():
            raise InputError(f"{self.label} and its control need the same dates, output.every and variables")
        members = {
            key: self.members[key][ours]
            - (own if own.shape[1] == count else own.mean(1, keepdims=True))[theirs]
            for key, own in control.members.items()
            if key in self.members
        }
        return self._replace(bounds=self.bounds[ours], members=members)

    def recent(self, name: str, years: float) -> float:
        """The mean of a variable over the last so many `years`."""
        chosen = self.bounds[:, 1] > self.bounds[-1, 1] - years + 1e-6
        return float(np.average(self.series[name][chosen], weights=np.diff(self.bounds[chosen]).ravel()))


def read_runs(
    paths: Sequence[DataFile], labels: Sequence[str] = (), may_be_steady: bool = False
) -> list[RunSummary]:
    """Summarise some outputs. Without `labels`, each has as much of its path as tells it from the others."""
    names = [path.stem if isinstance(path, Path) else path.name for path in paths]
    if len(set(names)) < len(names):
        names = [f"{p.absolute().parent.name}/{p.stem}" if isinstance(p, Path) else p.name for p in paths]
    return [_read(path, name, may_be_steady) for path, name in zip(paths, labels or names, strict=True)]


def read_control(control: DataFile | int) -> RunSummary | int:
    """The summary of a run that is the control of others. The number of a member stays as it is."""
    return control if isinstance(control, int) else read_runs([control])[0]


def _read(path: DataFile, name: str, may_be_steady: bool) -> RunSummary:
    with netcdf.reading(path) as file:
        results = Results(file, may_be_ensemble=True)
        if not results.is_run and not may_be_steady:
            raise InputError("is a steady state, not a run. It can be compared only with maps")
        means = {key: results.land_mean(key) for key in NAMES if key in results and results.is_run}
        series = {key: values.reshape(len(values), -1) for key, values in means.items()}
        if not series and not may_be_steady:
            raise InputError(f"holds none of {', '.join(NAMES)}. See output.variables")
        marks = [] if file.scheme == name else [file.scheme]
        marks += [word for word in ("synthetic", "unfinished") if word in results.title]
        label = f"{name} ({', '.join(marks)})" if marks else name
        cells, year = results.grid.land.size, results.calendar.year_seconds
        bounds = results.bounds() if results.is_run else np.zeros((0, 2))
        return RunSummary(path, label, cells, year, bounds, series, _sizes(results))


def _sizes(results: Results) -> Sizes | None:
    trees = [results.config["parameters"][name]["group"] == "tree" for name in results.pfts]
    if "stemDensity_size" not in results or not any(trees) or results.is_ensemble:
        return None
    stems = (results.last("stemDensity_size") @ results.grid.area_shares())[trees] * 1e4
    if "class_diameter" in results:
        diameter = np.broadcast_to(100 * results.last("class_diameter"), stems.shape)
    else:
        pfts = [results.config["parameters"][name] for name in results.pfts]
        scale = np.array([[own.get("carbon_scale", CARBON_SCALE)] for own in pfts])
        exponent = np.array([[own.get("carbon_exponent", CARBON_EXPONENT)] for own in pfts])
        diameter = ((results.last("class_mass") / scale) ** (1 / exponent))[trees]
    steps, which = np.unique(diameter.ravel(), return_inverse=True)
    larger = np.bincount(which, stems.ravel())[::-1].cumsum()[::-1]
    return Sizes(steps, larger, "class_diameter" not in results) if larger.any() else None
