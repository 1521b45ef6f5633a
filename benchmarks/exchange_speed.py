"""The cost of one step of one cell through the BMI, with two `set_value` and three `get_value` calls."""

import time

import numpy as np

from benchmarks.results import keep
from bmi_dgvm import BmiDgvm
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.schemes import SCHEMES

STEPS, ROUNDS = 3650, 7
GIVEN = {"host": {"npp": 3e-8, "local_litter": 1e-8}, "weather": {"precipitation": 5e-5, "shortwave": 200.0}}
TREES = {"red": "bet-tr", "seib": "trbe", "ed": "late-tropical"}
CASES = {
    "A day under a host, by `~by-pft` names": ("host", "1 day", False),
    "The same, by one PFT's names": ("host", "1 day", True),
    "A day under weather": ("weather", "1 day", False),
    "Half an hour under weather": ("weather", "30 minutes", False),
}


def stepper(scheme, driver, step, is_one_pft):
    """A function that takes some steps of a forest that has grown for 50 years under the same inputs."""
    canopy = {"canopy": {"step": step}} if driver == "weather" else {}
    model = BmiDgvm()
    model.initialize({"scheme": scheme, "driver": driver, "time": {"step": step}} | canopy)

    def arrays(values):
        part = f"~{TREES[scheme]}" if is_one_pft else "~by-pft"
        names = {VARIABLES[key].bmi_name.format(part): value for key, value in values.items()}
        return [(name, np.full(model.get_var_nbytes(name) // 8, value)) for name, value in names.items()]

    sent, taken = arrays(GIVEN[driver]), arrays(dict.fromkeys(("canopy_fraction", "lai", "conductance"), 0.0))

    def take_steps(count):
        for _ in range(count):
            for name, values in sent:
                model.set_value(name, values)
            model.update()
            for name, buffer in taken:
                model.get_value(name, buffer)

    take_steps(1)
    model.update_until(50 * 365)
    return take_steps


def measure(scheme, *case):
    """The best of some rounds [µs of CPU for a step]."""
    take_steps, best = stepper(scheme, *case), np.inf
    for _ in range(ROUNDS):
        before = time.process_time()
        take_steps(STEPS)
        best = min(best, time.process_time() - before)
    return f"{best / STEPS * 1e6:.0f}"


if __name__ == "__main__":
    rows = [(label, *(measure(scheme, *case) for scheme in SCHEMES)) for label, case in CASES.items()]
    keep("exchange", [("CPU µs", *(scheme.upper() for scheme in SCHEMES)), *rows])
