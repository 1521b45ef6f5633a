"""Whole commands, each in a new process, on synthetic forcing: their files, their scaling and compiling."""

import os
import pstats
import shutil
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import netCDF4
import yaml

from benchmarks.commands import FIRST_YEAR, in_new_process, run, write_config, write_forcing

FILE_WORK = {
    "reading": [("stream.py", "_load"), ("archive.py", "__init__")],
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


def file_shares(parent):
    for label, years, output in (
        ("one year, cycled", 1, {}),
        ("one year, cycled; three variables", 1, THREE),
        ("a file for each year", FILE_YEARS, {}),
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
        shares = ", ".join(f"{kind} {seconds / total:.0%}" for kind, seconds in spent.items())
        yield f"RED, 7,771 cells, {FILE_YEARS} years, yearly output; {label}", f"{total:.1f} s; {shares}"


def red_scaling(parent):
    for cells, years, more in ((6742, 1000, {}), (67420, 100, {}), (67420, 1000, {}), (67420, 1000, THREE)):
        output = {"every": "10 years"} | more
        config = write_config(red_folder(parent, cells), time={"years": years}, output=output)
        yield f"RED, {cells:,} cells, {years:,} years, decadal output {more or ''}", run(config)


def example(parent, name, **changes):
    in_new_process("-m", "bmi_dgvm", "example", name, parent / name, "--overwrite")
    path = parent / name / "config.yaml"
    path.write_text(yaml.safe_dump(yaml.safe_load(path.read_text("utf-8")) | {"threads": 1} | changes))
    return path


def stand_scaling(parent):
    for name, cells, years, more in (
        ("seib-tropical", 1, 100, {"plot": {"size": 30}}),
        ("seib-tropical", 1, 1000, {"plot": {"size": 30}}),
        ("seib-tropical", 10, 100, {"plot": {"size": 30}}),
        ("seib-tropical", 1, 100, {"plot": {"size": 95}}),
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
            parameter_set="calibrated",
            **more,
        )
        yield f"{name}, {cells} cells, {years:,} years {more or ''}", run(config)


def compiling(parent):
    for scheme in ("red", "seib", "ed"):
        for driver in ("host", "weather"):
            (parent / "first.yaml").write_text(
                yaml.safe_dump({"scheme": scheme, "driver": driver, "parameter_set": "calibrated"})
            )
            empty = os.environ | {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=parent)}
            first, later = (
                in_new_process("-c", FIRST_YEAR, parent / "first.yaml", env=empty)[0] for _ in "12"
            )
            yield (
                f"To the end of the first year, {scheme} under {driver}",
                f"{first:.0f} s, and later {later:.1f} s",
            )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (file_shares, red_scaling, stand_scaling, compiling)}
    with tempfile.TemporaryDirectory() as scratch:
        for chosen in sys.argv[1:] or parts:
            for label, result in parts[chosen](Path(scratch)):
                print(f"{label}: {result}", flush=True)
