"""What land use costs RED under a host: whole runs on a synthetic globe, in turn, on one thread."""

import tempfile
import time
from pathlib import Path

import bmi_dgvm
from bmi_dgvm.cli import synthetic

YEARS, ROUNDS = 100, 3
GROSS = {
    **dict.fromkeys(("natural_to_crop", "natural_to_pasture", "natural_to_secondary"), "0.001 yr-1"),
    **dict.fromkeys(("crop_to_secondary", "secondary_to_crop", "secondary_harvest"), "0.0005 yr-1"),
}
OUTPUTS = {"default output": {}, "three variables": {"variables": ["cVeg", "landCoverFrac", "npp"]}}


def cpu_seconds(config):
    started = time.process_time()
    bmi_dgvm.run(config, progress=False)
    return time.process_time() - started


def main(folder):
    synthetic.write_history(folder / "history.nc", *synthetic.land_points())
    forcing = {"path": folder / "history.nc", "pft_order": "jules-es-13", "litter_share": 0.6}
    plain = {"forcing": forcing, "time": {"start": "1950-01-01", "years": YEARS}, "threads": 1}
    plain["initial"] = {"state": "equilibrium", "cover": "frac"}
    cases = {
        "none": plain,
        "following the host": plain | {"land_use": {"follow": "host"}},
        "six gross flows": plain | {"land_use": {}, "forcing": forcing | {"constant": GROSS}},
    }
    for label, output in OUTPUTS.items():
        output = output | {"path": folder / "output.nc", "overwrite": True}
        rounds = [[cpu_seconds(case | {"output": output}) for case in cases.values()] for _ in range(ROUNDS)]
        best = [min(times) for times in zip(*rounds, strict=True)]
        for name, seconds in zip(cases, best, strict=True):
            print(f"Land use: {name}; {label}: {seconds:.1f} s, {seconds / best[0]:.2f} times", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
