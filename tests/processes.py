"""The command in a process of its own, and the files that it leaves."""

import re
import subprocess
import sys
import time

import netCDF4
import numpy as np


def launch(*words, **options):
    command = [sys.executable, "-m", "bmi_dgvm", *map(str, words)]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", **options
    )


def wait_until(condition, process):
    deadline = time.monotonic() + 300
    while not condition():
        assert process.poll() is None, process.stdout.read()
        assert time.monotonic() < deadline
        time.sleep(0.01)


def budgets(text):
    """The tables of budgets in what a run printed."""
    return re.search(r"Vegetation carbon budget.*largest imbalance[^\n]*", text, re.DOTALL)[0]


def contents(path):
    """The axes, attributes and bytes of every variable."""
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        return {"status": getattr(file, "status", "a state")} | {
            name: (
                own.dimensions,
                {key: str(own.getncattr(key)) for key in own.ncattrs()},
                list(own[:]) if own.dtype is str else np.asarray(own[:]).tobytes(),
            )
            for group in (file, *file.groups.values())
            for name, own in group.variables.items()
        }


def unlike(one, other):
    """The variables in which two outputs differ."""
    one, other = contents(one), contents(other)
    return [name for name in one | other if one.get(name) != other.get(name)]
