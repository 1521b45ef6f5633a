"""ED's CPU time for a site-year, and its size, through 1,000 years of synthetic weather."""

import time

from benchmarks.results import keep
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
    blank = {"output": {}, "initial": {}, "fire": None, "land_use": land_use, "parameter_set": "global"}
    model = started(config | blank | {"time": {"calendar": "noleap"}})
    model.update_until(365)
    times = []
    for century in range(1, max(CENTURIES) + 1):
        before = time.process_time()
        model.update_until(365 * (100 * century + 1))
        if century in CENTURIES:
            times.append(f"{10 * (time.process_time() - before):.1f}")
    return label, *times, *(f"{value(model, key).item():,.0f}" for key in ("patches", "cohorts"))


if __name__ == "__main__":
    keep(
        "ed",
        [
            ("CPU ms for a year", *(f"Century {k}" for k in CENTURIES), "Patches at the end", "Cohorts"),
            measure("Tropical", "tropical"),
            measure("Temperate", "land-use"),
            measure("Temperate, with all five land uses", "land-use", HISTORY, MIXED),
        ],
    )
