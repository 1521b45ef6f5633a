"""States and transitions in the format of LUH2 (Hurtt et al. 2020): shares of a whole cell, sea and all."""

from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from bmi_dgvm.core.dates import Calendar
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.files import netcdf
from bmi_dgvm.inputs.source import CHUNK_BYTES
from bmi_dgvm.readers.gridded.layout import read_grid
from dgvm_engine.disturbance.land_use import FLOWS, RANGELAND, USES, YOUNG_HARVEST, Use
from dgvm_engine.numerics.arrays import Floats, Ints, ratio

STATES = {
    **dict.fromkeys(("primf", "primn"), Use.natural),
    **dict.fromkeys(("secdf", "secdn", "range"), Use.secondary),
    "pltns": Use.plantation,
    **dict.fromkeys(("c3ann", "c4ann", "c3per", "c4per", "c3nfx"), Use.crop),
    "pastr": Use.pasture,
}
"""Rangeland is not farmed: only forest is cleared for it (Ma et al. 2020)."""
_YOUNG = dict.fromkeys(("secyf_harv", "secnf_harv"), YOUNG_HARVEST)
HARVESTS = {
    **dict.fromkeys(("primf_harv", "primn_harv"), "natural_to_secondary"),
    **dict.fromkeys(("secmf_harv", *_YOUNG), "secondary_harvest"),
    "pltns_harv": "plantation_harvest",
}
_TO_RANGELAND = {"primn_to_range": RANGELAND, "secdf_to_range": "secondary_harvest"}
_SAME_AS_HARVEST = {"primf_to_secdf": "primf_harv", "primn_to_secdn": "primn_harv"}
"""Transitions that some releases have, and that would count a harvest twice."""


class Footprint:
    """The faces of a file in each cell of the run: those centred in it, or else the one that it lies in."""

    def __init__(self, file: netCDF4.Dataset, grid: Grid) -> None:
        self._space, file_grid = read_grid(file)
        if not file_grid.axes:
            raise InputError("is not on a latitude–longitude grid")
        reach = np.array(grid.domain.spacing if grid.domain.has_areas else (0.0, 0.0)) / 2
        faces = [self._faces(file_grid, grid, cell, reach) for cell in range(grid.land.size)]
        rows, columns = np.divmod(np.concatenate(faces), file_grid.shape[1])
        self._box = slice(rows.min(), rows.max() + 1), slice(columns.min(), columns.max() + 1)
        self._within = rows - rows.min(), columns - columns.min()
        self.size = int((np.ptp(rows) + 1) * (np.ptp(columns) + 1))
        """The values read for one record."""
        counts = [len(in_cell) for in_cell in faces]
        self._firsts, weights = np.cumsum([0, *counts[:-1]]), np.cos(np.radians(file_grid.axes[0][rows]))
        self._weights = weights / np.add.reduceat(weights, self._firsts).repeat(counts)

    @staticmethod
    def _faces(file_grid: Grid, grid: Grid, cell: int, reach: Floats) -> Ints:
        chosen = []
        for axis, centre, half, spacing in zip(
            file_grid.axes or (), grid.positions[cell], reach, file_grid.spacing, strict=True
        ):
            offsets = (axis - centre + 180) % 360 - 180
            inside = np.flatnonzero((offsets >= -half) & (offsets < half))
            if np.abs(offsets).min() > max(spacing / 2, half) + 1e-4:
                raise InputError(f"does not cover {grid.place(cell)}")
            chosen.append(inside if inside.size else np.abs(offsets).argmin(keepdims=True))
        return (chosen[0][:, None] * file_grid.shape[1] + chosen[1]).ravel()

    def read(self, variable: Any, records: slice) -> Floats:
        """Some records of a variable as means by area over each cell (record, cell).

        The sea counts as zero.
        """
        if variable.dimensions[1:] != self._space:
            raise InputError(f"{variable.name} must have the axes (time, {', '.join(self._space)})")
        values = np.nan_to_num(netcdf.numbers(variable[(records, *self._box)])[(slice(None), *self._within)])
        if values.size and not -1e-6 <= values.min() <= values.max() <= 1 + 1e-6:
            raise InputError(
                f"{variable.name} has values from {values.min():g} to {values.max():g}, not shares of a cell"
            )
        return np.add.reduceat(np.maximum(values, 0) * self._weights, self._firsts, axis=1)


def years_in(file: netCDF4.Dataset) -> list[int]:
    """The calendar year of each record."""
    if "time" not in file.variables or not file["time"].size:
        raise InputError("has no records on an axis named time")
    calendar = Calendar.named(netcdf.text_attribute(file["time"], "calendar") or "noleap")
    moments = netcdf.moments_of(file["time"], netcdf.text_attribute(file["time"], "units"), calendar)
    years: list[int] = (calendar.in_months(moments) / 12 + 1e-6).astype(int).tolist()
    if (np.diff(years) != 1).any():
        raise InputError("must have one record for each year, in order")
    return years


def states(path: Path, grid: Grid, year: int) -> Floats:
    """The share of each cell in each land use at the start of a year (use, cell).

    Towns and water are in none, so a cell may have no land at all.
    """
    with netcdf.reading(path) as file:
        if not (names := [name for name in STATES if name in file.variables]):
            raise InputError(f"has none of LUH2's states, {' '.join(STATES)}")
        if year not in (years := years_in(file)):
            raise InputError(f"has the years {years[0]} to {years[-1]}, but the run starts in {year}")
        footprint, areas = Footprint(file, grid), np.zeros((USES, grid.land.size))
        for name in names:
            areas[STATES[name]] += footprint.read(file[name], slice(year - years[0], year - years[0] + 1))[0]
    return areas


def _flow_of(name: str) -> str | None:
    """Our flow for one of LUH2's variables, or None if it is no flow to us, as between two crops."""
    source, _, target = name.partition("_to_")
    if source in STATES and target in STATES:
        key = f"{STATES[source].name}_to_{STATES[target].name}"
        return _TO_RANGELAND.get(name, key if key in FLOWS else None)
    return HARVESTS.get(name)


class Transitions:
    """Flows as shares of each cell's `land`, read some years at a time."""

    def __init__(self, path: Path, grid: Grid, land: Floats | None, notes: Notes, has_ages: bool) -> None:
        self._path, self._land = path, np.ones(grid.land.size) if land is None else land
        with netcdf.reading(path) as file:
            names = [name for name in file.variables if _SAME_AS_HARVEST.get(name) not in file.variables]
            self._names = {name: key for name in names if (key := _flow_of(name))}
            self._names |= {name: key for name, key in _YOUNG.items() if has_ages and name in names}
            if not self._names:
                raise InputError(
                    "has none of LUH2's transitions, such as primf_to_c3ann. See land_use.states"
                )
            self.years, self._footprint = years_in(file), Footprint(file, grid)
            if any("urban" in name for name in file.variables):
                notes.say("land use", "towns are left out, with the flows to and from them")
            if any("range" in name for name in names):
                notes.say("land use", "rangeland counts as secondary, and only forest is felled for it")
            if any(name.endswith("_bioh") for name in file.variables):
                notes.say("land use", "wood is harvested by LUH2's areas, not by its carbon")
        if land is None:
            notes.warn("land use", "with no land_use.states, every cell is taken to be all land")
        self.keys = list(dict.fromkeys(self._names.values()))
        self._chunk = max(1, CHUNK_BYTES // (8 * max(self._footprint.size, len(self.keys) * grid.land.size)))
        self._loaded: tuple[int, dict[str, Floats]] = (-1, {})

    def flow_in(self, key: str, year: int) -> Floats | float:
        """The share of each cell's land that a flow moves in one of its `years`."""
        index, record = divmod(year - self.years[0], self._chunk)
        if self._loaded[0] != index:
            flows: dict[str, Floats] = {}
            with netcdf.reading(self._path) as file:
                for name, flow in self._names.items():
                    shares = self._footprint.read(
                        file[name], slice(index * self._chunk, (index + 1) * self._chunk)
                    )
                    flows[flow] = flows.get(flow, 0.0) + ratio(shares, self._land)
            self._loaded = (index, flows)
        return self._loaded[1][key][record]
