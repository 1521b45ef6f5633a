"""The cost of a daily step of one cell through the BMI, with two `set_value` and three `get_value` calls."""

import time

import numpy as np

from bmi_dgvm.cli import report
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.schemes import SCHEMES
from validation.towers import started

DAYS, ROUNDS = 3650, 7
GIVEN = {"host": {"npp": 3e-8, "local_litter": 1e-8}, "weather": {"precipitation": 5e-5, "shortwave": 200.0}}


def measure(scheme, driver):
    model = started({"scheme": scheme, "driver": driver, "time": {"step": "1 day"}})

    def arrays(values):
        names = {VARIABLES[key].bmi_name.format("~by-pft"): value for key, value in values.items()}
        return [(name, np.full(model.get_var_nbytes(name) // 8, value)) for name, value in names.items()]

    sent, taken = arrays(GIVEN[driver]), arrays(dict.fromkeys(("canopy_fraction", "lai", "conductance"), 0.0))
    best = np.inf
    for _ in range(ROUNDS):
        before = time.perf_counter()
        for _ in range(DAYS):
            for name, values in sent:
                model.set_value(name, values)
            model.update()
            for name, buffer in taken:
                model.get_value(name, buffer)
        best = min(best, time.perf_counter() - before)
    return f"{best / DAYS * 1e6:.0f}"


if __name__ == "__main__":
    report.table([("µs a day", *GIVEN), *((s, *(measure(s, driver) for driver in GIVEN)) for s in SCHEMES)])
