"""What must be refused, in every scheme, before any output is touched."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest

import bmi_dgvm
import dgvm_engine
from bmi_dgvm import InputError
from bmi_dgvm.config.reading import SHIPPED, read_config
from bmi_dgvm.schemes import SCHEMES
from tests.files.test_ordinary_files import WEATHER
from tests.modes import SMALL, config
from tests.support import YEAR, command, jules, points, random_fluxes, write_netcdf

NPP, LITTER = random_fluxes()
HOLED = np.where(np.arange(24)[:, None, None] == 20, np.nan, NPP)
every_scheme = pytest.mark.parametrize("scheme", SCHEMES)


@pytest.fixture
def refused(write_config, tmp_path):
    """Runs a config over an older output. Returns the message, once it has seen that no file changed."""

    def message(**settings):
        path = write_config(**settings)
        (tmp_path / "output.nc").write_text("an earlier result")
        before = {file: file.read_bytes() for file in tmp_path.iterdir()}
        text = command("run", path, "--overwrite", status=2)
        assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before
        return text

    return message


def part(first, stop, **changes):
    return jules(NPP[first:stop], LITTER[first:stop], first_month=first, **changes)


@every_scheme
@pytest.mark.parametrize(
    ("files", "years", "message"),
    [
        ([part(0, 0)], 1, r"0\.nc: .*no time records"),
        ([part(0, 8), part(9, 24)], 2, r"0\.nc: a record ends at 1990-09-01 .*1\.nc, starts at 1990-10-01"),
        (
            [part(0, 8), jules(2 * NPP[6:], LITTER[6:], first_month=6)],
            2,
            r"0\.nc and .*1\.nc overlap, with other",
        ),
        ([part(0, 24)], 3, r"covers 1990-01-01 to 1992-01-01.*forcing\.cycle"),
        (
            [jules(HOLED, LITTER)],
            2,
            r"0\.nc: npp from 1991-09-01 is missing at latitude 10.*forcing\.missing",
        ),
        ([part(0, 8), part(8, 24, latitudes=[40, 41, 42])], 2, r"1\.nc.*(grid|cells)"),
        ([jules(NPP * YEAR, LITTER)], 2, r"0\.nc: npp from 1990-01-01 .*latitude.*forcing\.units\.npp"),
    ],
    ids=["empty", "gap", "overlap", "short", "NaN", "grids", "per year"],
)
def test_bad_files(refused, tmp_path, monkeypatch, scheme, files, years, message):
    monkeypatch.setattr(
        "bmi_dgvm.readers.gridded.stream.CHUNK_BYTES", 1000
    )  # so that a late fault is not read at once
    for number, variables in enumerate(files):
        write_netcdf(tmp_path / f"{number}.nc", variables)
    forcing = {"path": "?.nc", "pft_order": "jules-9"}
    assert re.search(message, refused(scheme=scheme, forcing=forcing, time={"years": years}))


@every_scheme
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WEATHER[:-12], r"w\.csv: line 366 has 3 fields"),
        (WEATHER.split("\n")[0], r"w\.csv: has no rows"),
        (
            WEATHER.replace(",2", ",29"),
            r"w\.csv: air_temperature is 290.5 degC at 2001-01-01.*forcing\.units",
        ),
        (WEATHER.replace("[%]", "[1]"), r"w\.csv: relative_humidity is 70 1 at 2001-01-01.*forcing\.units"),
        (WEATHER.replace(",70", ",0.7"), r"w\.csv: relative_humidity.*never above 1.*forcing\.units"),
    ],
    ids=["truncated", "empty", "kelvin", "per cent", "fraction"],
)
def test_bad_tables(refused, tmp_path, scheme, text, message):
    (tmp_path / "w.csv").write_text(text)
    assert re.search(message, refused(scheme=scheme, grid=points(1), forcing={"path": "w.csv"}))


@every_scheme
def test_a_restart_from_another_run(refused, start, tmp_path, scheme):
    pfts = {"red": ["c3", "c4"], "seib": ["teh", "trh"], "ed": ["c3-grass", "c4-grass"]}[scheme]
    settings = config((scheme, "host"), pfts=pfts, time={"years": 1})
    start(**settings).save_state(tmp_path / "s.nc")
    settings["initial"] = {"state": "restart", "path": "s.nc"}
    other = dict.fromkeys(("pfts", *SMALL.get(scheme, ()))) | {"scheme": "seib" if scheme == "red" else "red"}
    assert f"s.nc: is a state of the scheme {scheme}" in refused(**settings | other)
    assert "s.nc: is on another grid" in refused(**settings | {"grid": points(2)})
    assert "s.nc: has the PFTs" in refused(**settings | {"pfts": pfts[::-1]})
    with netCDF4.Dataset(tmp_path / "s.nc", "a") as file:
        file.state_format_version = 99
    assert "s.nc: has state format 99, newer than this release reads" in refused(**settings)


@pytest.mark.parametrize(
    "settings",
    [
        {
            "grid": {
                "latitudes": np.linspace(-80, 80, 10**4).tolist(),
                "longitudes": np.linspace(0, 300, 10**4).tolist(),
            }
        },
        {"scheme": "seib", "plot": {"size": 2000, "replicates": 10000}},
    ],
    ids=["cells", "plots"],
)
def test_a_run_that_cannot_fit_in_memory(refused, monkeypatch, settings):
    monkeypatch.setattr("bmi_dgvm.core.memory.available", lambda: 8e9)
    assert re.search(
        r"needs about [\d,]+ GB of memory, and has 8,000 MB", refused(time={"years": 1}, **settings)
    )


ALIASES = "a0: &a0 [1, 1]\n" + "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k}, ' * 9}]\n" for k in range(12))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#" * 8_000_001, "larger than the 8 MB"),
        ("seed: " + "[" * 5000 + "]" * 5000, "nested more than 30 deep"),
        ("seed: &a [*a]", "nested more than 30 deep"),
        (ALIASES, "over 2,000,000 values"),
        ("seed: !!python/object/apply:os.mkdir [made]", "not valid YAML"),
        ("pfts: [{name: '=1+1', like: c3}]", "pfts.0.name"),
    ],
    ids=["size", "depth", "loop", "aliases", "code", "formula"],
)
def test_the_limits_of_a_config(tmp_path, monkeypatch, text, message):
    monkeypatch.chdir(tmp_path)
    Path("c.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_config(Path("c.yaml"))
    assert not Path("made").exists()


def test_a_name_that_looks_like_mathematics_is_drawn_as_text(write_config, tmp_path):
    path = tmp_path / "$^^$.nc"
    command("run", write_config(**config(("red", "host"), time={"years": 2}, output={"path": path})))
    assert "Wrote" in command("plot", path)
    assert "Wrote" in command("compare", path, shutil.copy(path, tmp_path / "$__$.nc"))


def test_a_read_only_install_and_home(write_config, tmp_path):
    """Files stand where the caches would go, which stops even root."""
    site = tmp_path / "site"
    for folder in (Path(bmi_dgvm.__file__).parent, Path(dgvm_engine.__file__).parent, SHIPPED):
        shutil.copytree(folder, site / folder.name, ignore=shutil.ignore_patterns("__pycache__"))
    for module in list(site.rglob("__init__.py")):
        module.with_name("__pycache__").touch()
    (tmp_path / "home").touch()
    environment = {"PYTHONPATH": str(site), "HOME": str(tmp_path / "home"), "PATH": os.environ["PATH"]}
    words = [
        sys.executable,
        "-m",
        "bmi_dgvm",
        "run",
        write_config(**config(("red", "host"), time={"years": 1})),
    ]
    ran = subprocess.run(
        words, env=environment, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True
    )
    assert "Compiling" in ran.stderr
    assert "Ran to 2001" in ran.stdout
    assert not list(tmp_path.rglob("*.nbi"))
