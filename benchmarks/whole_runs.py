"""Whole commands, each in a new process, on synthetic forcing: their files, their scaling and compiling."""

import os
import pstats
import shutil
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path

import netCDF4
import yaml

from benchmarks.commands import FIRST_YEAR, in_new_process, run, write_config, write_forcing
from benchmarks.results import keep

FILE_WORK = {
    "reading": [("stream.py", "_load"), ("archive.py", "__init__"), ("fingerprints.py", "_fingerprint")],
    "writing": [("output_file.py", "__init__"), ("output_file.py", "_flush"), ("safe_writes.py", "sync")],
}
FILE_YEARS = 100
THREE = {"variables": ["cVeg", "landCoverFrac", "npp"]}


def red_folder(parent, cells, years=1):
    """Made in another process, because a child's peak memory counts its parent's."""
    folder = parent / f"{cells}-{years}"
    if not folder.exists():
        folder.mkdir()
        with ProcessPoolExecutor(1) as pool:
            pool.submit(write_years, folder, cells, years).result()
    return folder


def write_years(folder, cells, years):
    write_forcing(folder / "forcing.nc", cells)
    for year in range(1, years):
        with netCDF4.Dataset(shutil.copy(folder / "forcing.nc", folder / f"forcing{year}.nc"), "a") as file:
            for name in ("time", "time_bounds"):
                file[name].units = f"seconds since {2000 + year}-01-01 00:00:00"


def files(parent):
    yield "Forcing", "Time", "Reading", "Writing"
    for label, years, output in (
        ("One year, cycled", 1, {}),
        ("The same, writing three variables", 1, THREE),
        ("A file for each year", FILE_YEARS, {}),
    ):
        config = write_config(red_folder(parent, 7771, years), time={"years": FILE_YEARS}, output=output)
        profile = parent / "profile"
        total, _ = in_new_process(
            "-m", "cProfile", "-o", profile, "-m", "bmi_dgvm", "run", config, "--overwrite"
        )
        calls = pstats.Stats(str(profile)).stats
        spent = {
            kind: sum(own[3] for (file, _, name), own in calls.items() if (Path(file).name, name) in places)
            for kind, places in FILE_WORK.items()
        }
        yield label, f"{total:.1f} s", *(f"{seconds / total:.0%}" for seconds in spent.values())


def red_runs(parent):
    yield "Output", "Cells", "Years", "Time", "Peak memory"
    for cells, years, more in ((6742, 1000, {}), (67420, 100, {}), (67420, 1000, {}), (67420, 1000, THREE)):
        output = {"every": "10 years"} | more
        config = write_config(red_folder(parent, cells), time={"years": years}, output=output)
        yield "Three variables" if more else "Default", f"{cells:,}", f"{years:,}", *run(config)


def example(parent, name, **changes):
    in_new_process("-m", "bmi_dgvm", "example", name, parent / name, "--overwrite")
    path = parent / name / "config.yaml"
    path.write_text(yaml.safe_dump(yaml.safe_load(path.read_text("utf-8")) | {"threads": 1} | changes))
    return path


def stand_runs(parent):
    yield "Example", "Cells", "Years", "Time", "Peak memory"
    for name, cells, years, more in (
        ("seib-tropical", 1, 100, {"plot": {"size": 30}}),
        ("seib-tropical", 1, 1000, {"plot": {"size": 30}}),
        ("seib-tropical", 10, 100, {"plot": {"size": 30}}),
        ("ed-tropical", 1, 200, {}),
        ("ed-tropical", 1, 2000, {}),
        ("ed-tropical", 10, 200, {}),
    ):
        grid = {"points": [{"latitude": 3, "longitude": k} for k in range(cells)]}
        config = example(
            parent,
            name,
            grid=grid,
            time={"years": years},
            output={"every": "10 years"},
            **more,
        )
        yield f"`{name}`", cells, f"{years:,}", *run(config)


def compiling(parent):
    yield "From starting Python to the end of a year", "Compiling", "Once compiled"
    for scheme, driver in product(("red", "seib", "ed"), ("host", "weather")):
        (parent / "first.yaml").write_text(yaml.safe_dump({"scheme": scheme, "driver": driver}))
        empty = os.environ | {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=parent)}
        first, later = (in_new_process("-c", FIRST_YEAR, parent / "first.yaml", env=empty)[0] for _ in "12")
        yield f"{scheme.upper()}, `driver: {driver}`", f"{first:.0f} s", f"{later:.1f} s"


if __name__ == "__main__":
    parts = {part.__name__: part for part in (files, red_runs, stand_runs, compiling)}
    with tempfile.TemporaryDirectory() as scratch:
        for chosen in sys.argv[1:] or parts:
            keep(chosen, parts[chosen](Path(scratch)))
