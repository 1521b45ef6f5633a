"""The synthetic global RED case, and timing a command in a process of its own."""

import os
import subprocess
import sys
import time

import yaml

FIRST_YEAR = "import sys, bmi_dgvm; m = bmi_dgvm.BmiDgvm(); m.initialize(sys.argv[1]); m.update_until(400)"


def write_forcing(path, cells):
    from bmi_dgvm.cli import synthetic  # not in the parent, whose memory would count as its children's

    latitude, longitude = synthetic.land_points(synthetic.N96 if cells <= 7771 else (432, 576))
    chosen = [k * (latitude.size - 1) // (cells - 1) for k in range(cells)]
    synthetic.write_forcing(path, latitude[chosen], longitude[chosen])


def write_config(folder, **changes):
    config = {
        "time": {"years": 10000},
        "forcing": {"path": "forcing*.nc", "pft_order": "jules-es-13", "cycle": True},
        "initial": {"state": "equilibrium", "cover": "frac"},
    }
    (folder / "config.yaml").write_text(yaml.safe_dump(config | changes))
    return folder / "config.yaml"


def in_new_process(*arguments, env=None):
    """The seconds and the peak megabytes of a Python command."""
    before = time.perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, env=env)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{arguments} failed")
    return time.perf_counter() - before, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def run(config):
    """The time and the peak memory of `bmi-dgvm run`, as text."""
    seconds, megabytes = in_new_process("-m", "bmi_dgvm", "run", config, "--overwrite")
    return f"{seconds:.0f} s", f"{megabytes:,.0f} MB"
