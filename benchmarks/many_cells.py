"""RED on many cells, under synthetic weather and by a host's tiles. It uses one thread."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from benchmarks.commands import write_config, write_forcing
from benchmarks.results import keep
from bmi_dgvm import BmiDgvm
from bmi_dgvm.core.variables import VARIABLES

SIDE, GROWN, TILED = 100, 10, 7771
SENT = "npp", "local_litter"
TAKEN = "canopy_fraction", "height", "demographic_litter", "removal"


def write_weather(path, side):
    """A year of days on a grid from the tropics to the Arctic, which is wetter eastwards."""
    random, shape = np.random.default_rng(0), (365, side, side)
    latitude, wetness = np.linspace(0.5, 70, side)[:, None], np.linspace(0.2, 1, side)
    summer = -np.cos(2 * np.pi * np.arange(365) / 365)[:, None, None]
    is_wet = random.random(shape) < 0.5 * wetness
    weather = {
        "tas": (300 - 0.007 * latitude**2 + 0.25 * latitude * summer + random.normal(0, 2, shape), "K"),
        "pr": (is_wet * random.exponential(9, shape), "mm d-1"),
        "clt": (100 * np.where(is_wet, 0.6 + 0.4 * random.random(shape), 0.7 * random.random(shape)), "%"),
        "hurs": (100 * (0.35 + 0.3 * wetness + 0.3 * random.random(shape)), "%"),
    }
    axes = {
        "time": pd.date_range("2001-01-01", periods=365),
        "lat": ("lat", latitude[:, 0], {"units": "degrees_north"}),
        "lon": ("lon", np.linspace(0.5, 70, side), {"units": "degrees_east"}),
    }
    fields = {name: (tuple(axes), values, {"units": units}) for name, (values, units) in weather.items()}
    xr.Dataset(fields, axes).to_netcdf(path)


def best(work, rounds):
    """The least CPU seconds of some rounds."""
    times = []
    for _ in range(rounds):
        before = time.process_time()
        work()
        times.append(time.process_time() - before)
    return min(times)


def started(config):
    model = BmiDgvm()
    model.initialize(config)
    return model


def under_weather(folder):
    """Functions that take a year: with the canopy's step a day, and half an hour. All plants are grown."""
    write_weather(folder / "weather.nc", SIDE)
    forcing = {"path": folder / "weather.nc", "cycle": True}
    config = {"driver": "weather", "forcing": forcing, "time": {"years": 100}, "threads": 1}
    daily = started(config)
    daily.update_until(365 * GROWN)
    daily.save_state(folder / "grown.nc")
    initial = {"state": "restart", "path": folder / "grown.nc", "resume": False}
    models = daily, started(config | {"initial": initial, "canopy": {"step": "30 minutes"}})
    return [lambda model=model: model.update_until(model.get_current_time() + 365) for model in models]


def by_tiles(folder):
    """A function that takes a year of JULES-ES's calls, each with the exchanges that it needs."""
    write_forcing(folder / "forcing.nc", TILED)
    model = started(write_config(folder, host={"model": "jules-es"}, initial={"state": "host"}, threads=1))
    model.update()
    names = {key: VARIABLES[key].bmi_name.format("~by-tile") for key in (*SENT, *TAKEN)}
    arrays = {key: np.full(model.get_var_nbytes(name) // 8, 1e-8) for key, name in names.items()}
    arrays["npp"] *= 2.5

    def take_year():
        for _ in range(36):
            for key in SENT:
                model.set_value(names[key], arrays[key])
            model.update()
            for key in TAKEN:
                model.get_value(names[key], arrays[key])

    return take_year


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        daily, half_hourly = under_weather(Path(scratch))
        seconds = {
            "A year of one cell among 10,000, each with its own weather": best(daily, 3) / SIDE**2,
            "The same, with a canopy step of 30 minutes": best(half_hourly, 1) / SIDE**2,
            "A ten-day call for 7,771 cells by a host's tiles": best(by_tiles(Path(scratch)), 3) / 36,
        }
    keep("many_cells", [("RED", "CPU ms"), *((work, f"{1e3 * each:.2g}") for work, each in seconds.items())])
