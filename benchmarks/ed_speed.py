"""ED's CPU time for a site-year, and its size, through 1,000 years of synthetic weather."""

import resource
import time

from bmi_dgvm.cli import report
from bmi_dgvm.config.reading import SHIPPED, read_yaml
from validation.towers import started, value

CENTURIES = (1, 2, 5, 10)
"""Those that are shown."""
HISTORY = {
    "natural_to_secondary": "0.0005 yr-1",
    "secondary_to_crop": "0.001 yr-1",
    "crop_to_secondary": "0.001 yr-1",
    "secondary_harvest": "0.002 yr-1",
}
MIXED = {"initial": {"secondary": 0.2, "plantation": 0.05, "crop": 0.1, "pasture": 0.05}}


def measure(label, example, flows=None, land_use=None):
    config = read_yaml(SHIPPED / "examples" / f"ed-{example}.yaml")
    config["forcing"]["constant"] = flows or {}
    blank = {"output": {}, "initial": {}, "fire": None, "land_use": land_use}
    model = started(config | blank | {"time": {"calendar": "noleap"}})
    model.update_until(365)
    for century in range(1, max(CENTURIES) + 1):
        before = time.process_time()
        model.update_until(365 * (100 * century + 1))
        if century in CENTURIES:
            counts = (f"{value(model, key).item():.0f}" for key in ("patches", "cohorts"))
            memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
            yield label, str(century), *counts, f"{10 * (time.process_time() - before):.1f}", f"{memory:.0f}"


if __name__ == "__main__":
    report.table(
        [
            ("land", "century", "patches", "cohorts", "CPU ms a year", "peak MB"),
            *measure("tropical", "tropical"),
            *measure("temperate", "land-use"),
            *measure("temperate, all five uses", "land-use", HISTORY, MIXED),
        ]
    )
