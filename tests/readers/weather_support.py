"""Reading back the weather that a config gives to a model."""

import numpy as np
import pandas as pd
import xarray as xr

from bmi_dgvm.config.reading import load_config
from bmi_dgvm.simulation.assembly import assemble
from tests.support import DAY

KEYS = ("air_temperature", "precipitation", "shortwave")
DATES = pd.date_range("2001-01-01", "2001-12-31")
SEASON = -np.cos(2 * np.pi * np.arange(365) / 365)
STATION = pd.DataFrame(
    {
        "date": DATES,
        "air_temperature [degC]": (10 + 10 * SEASON).round(2),
        "precipitation [mm]": np.random.default_rng(0).exponential(2.5, 365).round(1),
        "shortwave [W m-2]": (140 + 100 * SEASON).round(1),
        "relative_humidity [%]": 70,
    }
)
"""A made-up year that suits 49° N."""
HERE = {"points": [{"latitude": 49, "longitude": 8}]}


class Read:
    """The daily weather of a config's first cell, and what was said of it."""

    def __init__(self, path, grid=None, time=None, **forcing):
        config = {"scheme": "ed", "grid": grid, "time": time, "forcing": {"path": path, **forcing}}
        self.case = assemble(load_config(config)[0])
        self.notes, self.warnings = (
            self.case.notes.as_text(),
            [note.text for note in self.case.notes.warnings],
        )
        self.point = self.case.config.grid.points and self.case.config.grid.points[0]

    def __getitem__(self, key):
        stream, time, totals = self.case.inputs.streams[key], 0.0, np.zeros(round(self.case.clock.end / DAY))
        while time < self.case.clock.end:
            window = stream.window(time, self.case.clock.end, 1000)
            edges = np.array([time, *window.ends])
            values, records = stream.series(window, edges[:-1])
            np.add.at(totals, (edges[:-1] // DAY).astype(int), values[records, 0, 0] * np.diff(edges) / DAY)
            time = edges[-1]
        return totals


def read_table(folder, table, grid=HERE, **forcing):
    (folder / "w.csv").write_text(table if isinstance(table, str) else table.to_csv(index=False), "utf-8")
    return Read(folder / "w.csv", grid, **forcing)


def read_dataset(folder, dataset, grid=None, **forcing):
    dataset.to_netcdf(folder / "w.nc")
    return Read(folder / "w.nc", grid, **forcing)


def dataset(times, variables, cells=2, time="time", **attributes):
    """The same series at so many points. Each variable is its values, units and other attributes."""
    axes = {time: times, "latitude": 49 + 0.1 * np.arange(cells), "longitude": [8.0]}
    fields = {
        name: (
            list(axes),
            np.broadcast_to(np.reshape(values, (-1, 1, 1)), (len(times), cells, 1)),
            {"units": units, **dict(*more)},
        )
        for name, (values, units, *more) in variables.items()
    }
    return xr.Dataset(fields, axes, attributes)
