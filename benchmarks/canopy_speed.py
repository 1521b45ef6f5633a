"""The cost of a cell's year under the shared canopy, beside that under the calibrated set."""

import tempfile
import time
from pathlib import Path

from bmi_dgvm.cli import report
from bmi_dgvm.config.reading import SHIPPED, read_yaml
from bmi_dgvm.schemes import SCHEMES
from validation.towers import started

GROWN, TIMED, ROUNDS = 100, 10, 5
SETTINGS = {
    "calibrated": {},
    "global": {"parameter_set": "global"},
    "global, 30 minutes": {"parameter_set": "global", "canopy": {"step": "30 minutes"}},
}


def measure(scheme, forest):
    """Each setting carries on from the same forest, so that all have as many plants."""
    example = read_yaml(SHIPPED / "examples" / f"seib-{forest}.yaml")
    config = example | {
        "scheme": scheme,
        "driver": "weather",
        "time": {"calendar": "noleap"},
        "output": {},
        "threads": 1,
    }
    grown, best = started(config), dict.fromkeys(SETTINGS, float("inf"))
    grown.update_until(365 * GROWN)
    with tempfile.TemporaryDirectory() as folder:
        grown.save_state(path := Path(folder, "state.nc"))
        config["initial"] = {"state": "restart", "path": path, "resume": False}
        for _ in range(ROUNDS):
            for name, settings in SETTINGS.items():
                model, years = started(config | settings), 1 if "canopy" in settings else TIMED
                model.update_until(365)
                before = time.process_time()
                model.update_until(365 * (1 + years))
                best[name] = min(best[name], (time.process_time() - before) / years)
    return [f"{1e3 * seconds:.1f}" for seconds in best.values()]


if __name__ == "__main__":
    rows = [
        (scheme, forest, *measure(scheme, forest))
        for scheme in SCHEMES
        for forest in ("tropical", "temperate")
    ]
    report.table([("CPU ms a year", "", *SETTINGS), *rows])
