"""What land use costs RED under a host: whole runs on a synthetic globe, in turn, on one thread."""

import tempfile
import time
from pathlib import Path

import bmi_dgvm
from benchmarks.results import keep
from bmi_dgvm.cli import synthetic

YEARS, ROUNDS = 100, 3
GROSS = {
    **dict.fromkeys(("natural_to_crop", "natural_to_pasture", "natural_to_secondary"), "0.001 yr-1"),
    **dict.fromkeys(("crop_to_secondary", "secondary_to_crop", "secondary_harvest"), "0.0005 yr-1"),
}
OUTPUTS = {"Default output": {}, "Three variables": {"variables": ["cVeg", "landCoverFrac", "npp"]}}


def cpu_seconds(config):
    started = time.process_time()
    bmi_dgvm.run(config, progress=False)
    return time.process_time() - started


def rows(folder):
    synthetic.write_history(folder / "history.nc", *synthetic.land_points())
    forcing = {"path": folder / "history.nc", "pft_order": "jules-es-13", "litter_share": 0.6}
    plain = {"forcing": forcing, "time": {"start": "1950-01-01", "years": YEARS}, "threads": 1}
    plain["initial"] = {"state": "equilibrium", "cover": "frac"}
    cases = {
        "No land use": plain,
        "Following the host": plain | {"land_use": {"follow": "host"}},
        "Six gross flows": plain | {"land_use": {}, "forcing": forcing | {"constant": GROSS}},
    }
    yield "CPU time", *cases
    for label, output in OUTPUTS.items():
        output = output | {"path": folder / "output.nc", "overwrite": True}
        rounds = [[cpu_seconds(case | {"output": output}) for case in cases.values()] for _ in range(ROUNDS)]
        plainly, *others = (min(times) for times in zip(*rounds, strict=True))
        yield label, f"{plainly:.1f} s", *(f"{seconds:.1f} s, {seconds / plainly:.1f}×" for seconds in others)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        keep("land_use", rows(Path(scratch)))
