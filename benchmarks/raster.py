"""The start and a year of RED under weather, on a synthetic 100 × 100 raster with soil and elevation maps.

python -m benchmarks.raster
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

from benchmarks.results import keep
from bmi_dgvm.config.reading import SHIPPED, read_yaml
from coupling_examples.hosts.valley import maps

_TIMED = """
import sys, time
start = time.perf_counter()
from bmi_dgvm import BmiDgvm
model = BmiDgvm()
model.initialize(sys.argv[1])
ready = time.perf_counter()
model.update_until(365)
print(ready - start, time.perf_counter() - ready)
"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, values in maps(100, 100).items():
            values.rio.to_raster(folder / f"{name}.tif")
        forcing = read_yaml(SHIPPED / "examples" / "seib-temperate.yaml")["forcing"] | {"elevation": 400}
        config = {
            "driver": "weather",
            "grid": {"path": "elevation.tif", "elevation": "elevation.tif"},
            "soil": {"path": ["sand.tif", "clay.tif"]},
            "forcing": forcing,
        }
        (folder / "config.yaml").write_text(yaml.safe_dump(config), "utf-8")
        command = [sys.executable, "-c", _TIMED, folder / "config.yaml"]
        rounds = [map(float, subprocess.check_output(command).split()) for _ in range(3)]  # one may compile
    best = (f"{min(seconds):.1f} s" for seconds in zip(*rounds, strict=True))
    keep("raster", [("Importing and starting", "A year, on two cores"), best])
