"""What is compared of one run."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bmi_dgvm import netcdf
from bmi_dgvm.config.schema import Inventory
from bmi_dgvm.errors import InputError
from bmi_dgvm.plots.results import Results
from dgvm_engine.arrays import Floats

NAMES = ("cVeg", "vegFrac", "lai", "vegHeight", "npp", "gpp", "evspsbl", "canopyConductance")


class Sizes(NamedTuple):
    """Trees at the end of a run."""

    diameter: Floats
    """[cm], ascending."""
    larger: Floats
    """The stems per hectare that are at least so stout."""
    is_from_mass: bool


class Run(NamedTuple):
    """Means over the land, in the file's units."""

    path: Path
    label: str
    cells: int
    year_seconds: float
    bounds: Floats
    """(record, 2) [yr]"""
    series: dict[str, Floats]
    sizes: Sizes | None

    def recent(self, name: str, years: float) -> float:
        """The mean of the last records."""
        chosen = self.bounds[:, 1] > self.bounds[-1, 1] - years + 1e-6
        return float(np.average(self.series[name][chosen], weights=np.diff(self.bounds[chosen]).ravel()))


def read_runs(paths: Sequence[Path]) -> list[Run]:
    """Each is labelled with as much of its path as tells it from the others."""
    names = [path.stem for path in paths]
    if len(set(names)) < len(names):
        names = [f"{path.absolute().parent.name}/{path.stem}" for path in paths]
    return [_read(path, name) for path, name in zip(paths, names, strict=True)]


def _read(path: Path, name: str) -> Run:
    with netcdf.reading(path) as file:
        results = Results(file)
        if not results.is_run:
            raise InputError("is a steady state, not a run")
        series = {key: results.land_mean(key) for key in NAMES if key in results}
        if not series:
            raise InputError(f"holds none of {', '.join(NAMES)}. See output.variables")
        marks = [file.scheme] * (file.scheme != name) + [
            word for word in ("synthetic", "unfinished") if word in results.title
        ]
        label = f"{name} ({', '.join(marks)})" if marks else name
        cells, year = results.grid.land.size, results.calendar.year_seconds
        return Run(path, label, cells, year, results.bounds(), series, _sizes(results))


def _sizes(results: Results) -> Sizes | None:
    trees = [results.config["parameters"][name]["group"] == "tree" for name in results.pfts]
    if "stemDensity_size" not in results or not any(trees):
        return None
    stems = (results.last("stemDensity_size") @ results.grid.area_shares())[trees] * 1e4
    if "class_diameter" in results:
        diameter = np.broadcast_to(100 * results.last("class_diameter"), stems.shape)
    else:
        usual = Inventory()
        diameter = (results.last("class_mass")[trees] / usual.carbon_scale) ** (1 / usual.carbon_exponent)
    steps, which = np.unique(diameter.ravel(), return_inverse=True)
    larger = np.bincount(which, stems.ravel())[::-1].cumsum()[::-1]
    return Sizes(steps, larger, "class_diameter" not in results) if larger.any() else None
