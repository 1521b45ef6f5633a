"""The cost of a cell's year under the global set, beside that under the calibrated set."""

import tempfile
import time
from pathlib import Path

from benchmarks.results import keep
from bmi_dgvm.config.reading import SHIPPED, read_yaml
from bmi_dgvm.schemes import SCHEMES
from validation.towers import started

GROWN, TIMED, ROUNDS = 100, 10, 5
SETTINGS = {
    "`calibrated`": {"parameter_set": "calibrated"},
    "`global`": {"parameter_set": "global"},
    "`global`, with a canopy step of 30 minutes": {
        "parameter_set": "global",
        "canopy": {"step": "30 minutes"},
    },
}


def measure(scheme, forest):
    """Each set grows its own forest. The short step carries on from the global set's."""
    example = read_yaml(SHIPPED / "examples" / f"seib-{forest}.yaml")
    config = example | {
        "scheme": scheme,
        "driver": "weather",
        "time": {"calendar": "noleap"},
        "output": {},
        "threads": 1,
    }
    best = dict.fromkeys(SETTINGS, float("inf"))
    with tempfile.TemporaryDirectory() as folder:
        for which in ("calibrated", "global"):
            grown = started(config | {"parameter_set": which})
            grown.update_until(365 * GROWN)
            grown.save_state(Path(folder, f"{which}.nc"))
        for _ in range(ROUNDS):
            for name, settings in SETTINGS.items():
                initial = {
                    "state": "restart",
                    "path": Path(folder, f"{settings['parameter_set']}.nc"),
                    "resume": False,
                }
                model, years = (
                    started(config | settings | {"initial": initial}),
                    1 if "canopy" in settings else TIMED,
                )
                model.update_until(365)
                before = time.process_time()
                model.update_until(365 * (1 + years))
                best[name] = min(best[name], (time.process_time() - before) / years)
    return [f"{1e3 * seconds:.1f}" for seconds in best.values()]


if __name__ == "__main__":
    rows = [
        (scheme.upper(), forest, *measure(scheme, forest))
        for scheme in SCHEMES
        for forest in ("tropical", "temperate")
    ]
    keep("year", [("CPU ms for a year", "Forest", *SETTINGS), *rows])
