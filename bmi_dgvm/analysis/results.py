"""An output file, read back for drawing."""

from dataclasses import replace
from typing import Any

import netCDF4
import numpy as np
import yaml
from matplotlib import colormaps

from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.core.dates import Calendar
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.files.netcdf import READ_VALUES, check_format, moments_of, numbers, text_attribute
from bmi_dgvm.output.output_file import OUTPUT_VERSION
from bmi_dgvm.readers.gridded.layout import read_grid
from dgvm_engine.numerics.arrays import Floats, ratio

COLOURS = {
    "bet-tr": "#0b5d2e",
    "bet-te": "#2fa37c",
    "bdt": "#8cc63f",
    "net": "#1f4e9c",
    "ndt": "#6db6e8",
    "c3": "#f2cf3d",
    "c4": "#e8862a",
    "esh": "#9c4a2b",
    "dsh": "#b583c4",
    "trbe": "#0b5d2e",
    "trbr": "#9c4a2b",
    "tene": "#5d3f9c",
    "tebe": "#2fa37c",
    "tebs": "#8cc63f",
    "bone": "#1f4e9c",
    "bons": "#6db6e8",
    "bobs": "#d77fb3",
    "teh": "#f2cf3d",
    "trh": "#e8862a",
    "c4-grass": "#e8862a",
    "c3-grass": "#f2cf3d",
    "early-tropical": "#d77fb3",
    "mid-tropical": "#2fa37c",
    "late-tropical": "#0b5d2e",
    "cold-deciduous": "#8cc63f",
    "evergreen-needleleaf": "#1f4e9c",
}


class Results:
    """An output file's values by land cell, with NaN where it has none."""

    def __init__(self, file: netCDF4.Dataset, may_be_ensemble: bool = False) -> None:
        """The fields of an ensemble have its members on an axis after that of any records."""
        check_format(file, "output", OUTPUT_VERSION)
        self.is_ensemble = "ensemble" in file.dimensions
        if self.is_ensemble and not may_be_ensemble:
            raise InputError("holds an ensemble, which has no one map. Choose a member with xarray's isel")
        self._file = file
        self.config: dict[str, Any] = yaml.safe_load(file.config)
        self.title: str = file.title + (", unfinished" if file.status != "finished" else "")
        self.calendar = Calendar.named(self.config["time"]["calendar"])
        self.is_run = "time" in file.dimensions
        for name in ("time_bnds", "cVeg_initial") if self.is_run else ("cVeg",):
            if name not in file.variables:
                raise InputError(f"has lost its {name}. Give the whole result, or a range of its times")
        if self.is_run and not len(file.dimensions["time"]):
            raise InputError("has no records yet")
        if not {"cell", "site", "lon", "x"} & file.dimensions.keys() or "pft" not in file.dimensions:
            raise InputError(
                "has lost an axis, as to squeeze(). Give the whole result, or a range of its times"
            )
        self.pfts: list[str] = self.labels("pft")
        spare = colormaps["tab20"]
        self.colours = [COLOURS.get(name, spare(k % spare.N)) for k, name in enumerate(self.pfts)]
        grid = read_grid(file, as_raster=True)[1]
        if "sftlf" in file.variables:
            size = grid.size if grid.has_areas else tuple(file["sftlf"].cell_degrees.tolist())
            grid = replace(grid, size=size, land_fraction=numbers(file["sftlf"][:]).ravel() / 100)
        carbon = numbers(file["cVeg_initial" if self.is_run else "cVeg"][:])
        self.grid = grid.masked(np.isfinite(carbon[0] if self.is_ensemble else carbon).ravel())

    @property
    def pft_set(self) -> PftSet:
        """The run's PFTs, with what each is like and its group."""
        groups = tuple(self.config["parameters"][name]["group"] for name in self.pfts)
        return PftSet(tuple(self.pfts), tuple(choice["like"] for choice in self.config["pfts"]), groups)

    def __contains__(self, name: str) -> bool:
        return name in self._file.variables

    def last(self, name: str) -> Floats:
        """A field as it is at the end."""
        variable = self._file[name]
        return self._by_cell(variable, variable[-1] if "time" in variable.dimensions else variable[:])

    def cover(self, period: tuple[float, float] | None = None) -> Floats | None:
        """The share of the land under each PFT (pft, cell), at the end or over a `period` of years."""
        if "landCoverFrac" in self:
            return (self.mean("landCoverFrac", period) if period else self.last("landCoverFrac")) / 100
        return self.last("crownFrac_pft") if "crownFrac_pft" in self else None

    def mean(self, name: str, period: tuple[float, float]) -> Floats:
        """A field's mean over a `period` of years. A steady state has only the one value."""
        if not self.is_run:
            return self.last(name)
        records = self.records_in(period)
        total = sum(years * self.record(name, record) for record, years in records)
        return np.asarray(total) / sum(years for _, years in records)

    def records_in(self, period: tuple[float, float]) -> list[tuple[int, float]]:
        """The number of each record in a `period` of years, and the years that it has in it."""
        years = np.diff(np.clip(self.bounds(), *period)).ravel()
        return [(int(record), years[record]) for record in np.flatnonzero(years > 1e-9)]

    def record(self, name: str, number: int) -> Floats:
        """A field in one record."""
        return self._by_cell(self._file[name], self._file[name][number])

    def labels(self, axis: str) -> list[str]:
        """The names along an axis."""
        return list(self._file[axis][:])

    def is_mean(self, name: str) -> bool:
        """Whether a variable's records are means over time, and not the values at their ends."""
        return "mean" in text_attribute(self._file[name], "cell_methods")

    def bounds(self) -> Floats:
        """(record, 2): the start and end of each record, in years of the calendar."""
        bounds = self._file["time_bnds"]
        units = text_attribute(bounds, "units") or text_attribute(self._file["time"], "units")
        return self.calendar.in_months(moments_of(bounds, units, self.calendar)) / 12

    def times(self, name: str) -> Floats:
        """The year for which each record of a variable stands: its middle if it is a mean, or its end."""
        return self.bounds().mean(axis=1) if self.is_mean(name) else self.bounds()[:, 1]

    def land_mean(self, name: str) -> Floats:
        """A variable by record, averaged over the cells by their area."""
        variable = self._file[name]
        weights = self.grid.area_shares()
        at_once = max(1, READ_VALUES * len(variable) // int(variable.size))
        blocks = (variable[first : first + at_once] for first in range(0, len(variable), at_once))
        return np.concatenate([self._by_cell(variable, block) @ weights for block in blocks])

    def recent(self, name: str, years: float, pft: int, cell: int) -> float:
        """One PFT's mean in one cell over the last `years`."""
        bounds = self.bounds()
        first = int(np.argmax(bounds[:, 1] > bounds[-1, 1] - years + 1e-6))
        face = np.unravel_index(self.grid.land[cell], self.grid.shape)
        values = numbers(self._file[name][(slice(first, None), pft, *face)])
        return float(np.average(values, weights=np.diff(bounds[first:]).ravel()))

    def _by_cell(self, variable: Any, raw: Any) -> Floats:
        values = numbers(raw)
        if variable.dimensions[-1] not in ("cell", "site", "lon", "x"):
            return values
        values = values.reshape(*values.shape[: -len(self.grid.shape)], -1)[..., self.grid.land]
        is_of_cell = (
            "of the whole cell" in text_attribute(variable, "long_name")
            and "output_conventions" in self._file.ncattrs()
        )
        return ratio(values, self.grid.land_shares()) if is_of_cell else values
