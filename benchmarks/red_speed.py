"""RED's speed through the BMI, beside plain NumPy. Run it with `make benchmark`.

The forcing is synthetic and seasonal, with negative months. Each time is the best of interleaved rounds.
"""

import tempfile
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from benchmarks.commands import write_config, write_forcing
from benchmarks.plain_red import PlainModel, PlainRed
from benchmarks.results import keep
from bmi_dgvm import BmiDgvm
from bmi_dgvm.schemes import adapter_for

RED = adapter_for("red").parameters["host"]
RED_PFTS = {name: RED.published[name] for name in RED.groups()}
ROUNDS = 9
CELLS = (7771, 67420)
MANY, TWO_THREADS, BARE = "Many steps in one `update_until`", "two threads", "Plain NumPy, eq. 12 alone"
NPP = "land_vegetation~by-pft_carbon_net-primary-production__mass_flux"
LITTER = "land_vegetation~by-pft_carbon_litterfall~local__mass_flux"
STEMS = "land_vegetation~by-pft-and-size_stem__number_density"


def started(folder, threads):
    model = BmiDgvm()
    model.initialize(write_config(folder, threads=threads))
    model.update()
    return model


def contestants(folder, cells):
    """Functions that take some monthly steps, each with how many it takes."""
    single, hosted, double = started(folder, 1), started(folder, 1), started(folder, 2)
    npp, litter = (hosted.get_value_ptr(name).copy() for name in (NPP, LITTER))
    hosted = started(folder, 1)
    pfts = [SimpleNamespace(**values) for values in RED_PFTS.values()]
    stems = single.get_value_ptr(STEMS).reshape(9, 10, cells)
    bare, plain = PlainRed(pfts, stems), PlainModel(pfts, stems)
    gain, loss, mortality = np.full((3, 9, cells), [[[0.9]], [[0.4]], [[0.04]]])

    def host_step():
        hosted.set_value(NPP, npp)
        hosted.set_value(LITTER, litter)
        hosted.update()

    def plain_step():
        plain.month(gain, loss, mortality)
        plain.outputs(gain, 360 * 86400)

    def repeated(step, count):
        def run():
            for _ in range(count):
                step()

        return run, count

    return {
        MANY: (lambda: single.update_until(single.get_current_time() + 3600), 120),
        BARE: repeated(lambda: bare.step(gain, mortality, 1 / 12), 12),
        "Plain NumPy, with litter and the deficit": repeated(lambda: plain.month(gain, loss, mortality), 12),
        "One `update`, with every output current": repeated(single.update, 36),
        "The same, after two `set_value`": repeated(host_step, 36),
        "Plain NumPy, with every output": repeated(plain_step, 12),
        TWO_THREADS: (lambda: double.update_until(double.get_current_time() + 3600), 120),
    }


def speeds(folder, cells):
    """A column of the table, by the label of each row."""
    write_forcing(folder / "forcing.nc", cells)
    runs = contestants(folder, cells)
    cpu, wall = dict.fromkeys(runs, np.inf), dict.fromkeys(runs, np.inf)
    for _ in range(ROUNDS):
        for label, (run, steps) in runs.items():
            before = time.process_time(), time.perf_counter()
            run()
            cpu[label] = min(cpu[label], (time.process_time() - before[0]) / steps / cells)
            wall[label] = min(wall[label], (time.perf_counter() - before[1]) / steps / cells)
    cpu["The floor: one pass over the state and inputs in memory"] = memory_floor(cells)
    return {label: f"{seconds * 1e9:,.0f}" for label, seconds in cpu.items() if label != TWO_THREADS} | {
        "Many steps, against eq. 12 alone": f"{cpu[BARE] / cpu[MANY]:.1f}×",
        "The gain from a second core": f"{wall[MANY] / wall[TWO_THREADS]:.1f}×",
    }


def memory_floor(cells):
    """The CPU seconds for a cell to read and write its classes and deficits once, and to read two inputs."""
    classes = sum(values["classes"] + 1 for values in RED_PFTS.values())
    state, inputs = np.ones((classes, cells)), np.ones((18, cells))
    best = np.inf
    for _ in range(20 * ROUNDS):
        before = time.process_time()
        np.negative(state, out=state)
        inputs.max()
        best = min(best, time.process_time() - before)
    return best / cells


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        columns = [speeds(Path(scratch), count) for count in CELLS]
    head = "CPU ns for one cell and month", *(f"{count:,} cells" for count in CELLS)
    keep("red", [head, *((label, *(column[label] for column in columns)) for label in columns[0])])
