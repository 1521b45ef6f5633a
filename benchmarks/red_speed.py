"""RED's speed through the BMI, beside plain NumPy. Run it with `make benchmark`.

The forcing is synthetic and seasonal, with negative months. Each time is the best of interleaved rounds.
"""

import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.commands import write_config, write_forcing
from benchmarks.plain_red import PlainModel, PlainRed
from bmi_dgvm import BmiDgvm
from bmi_dgvm.cli import report
from bmi_dgvm.schemes import adapter_for
from dgvm_engine.red.parameters import Pft

RED_PFTS = adapter_for("red").parameters["host"].published
ROUNDS = 9
BARE, PLAIN_MANY, PLAIN_SINGLE = "NumPy, eq. 12 alone", "NumPy, many steps", "NumPy, every output"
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
    pfts = [Pft(name=name, **values) for name, values in RED_PFTS.items()]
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
        BARE: repeated(lambda: bare.step(gain, mortality, 1 / 12), 12),
        PLAIN_MANY: repeated(lambda: plain.month(gain, loss, mortality), 12),
        PLAIN_SINGLE: repeated(plain_step, 12),
        "many steps": (lambda: single.update_until(single.get_current_time() + 3600), 120),
        "single steps": repeated(single.update, 36),
        "single steps, two set_value": repeated(host_step, 36),
        "many steps, two threads": (lambda: double.update_until(double.get_current_time() + 3600), 120),
    }


def speeds(folder, cells):
    runs = contestants(folder, cells)
    cpu, wall = dict.fromkeys(runs, np.inf), dict.fromkeys(runs, np.inf)
    for _ in range(ROUNDS):
        for label, (run, steps) in runs.items():
            before = time.process_time(), time.perf_counter()
            run()
            cpu[label] = min(cpu[label], (time.process_time() - before[0]) / steps / cells)
            wall[label] = min(wall[label], (time.perf_counter() - before[1]) / steps / cells)
    yield (
        f"{cells:,} cells",
        "CPU ns per cell and step",
        "against the same work in NumPy",
        "against eq. 12 alone",
    )
    for label, seconds in cpu.items():
        same_work = cpu[PLAIN_MANY if "many" in label else PLAIN_SINGLE]
        ratios = [f"{other / seconds:.1f}×" * ("NumPy" not in label) for other in (same_work, cpu[BARE])]
        yield label, f"{seconds * 1e9:.0f}", *ratios
    yield "one pass over the state and inputs", f"{memory_floor(cells) * 1e9:.0f}", "", ""
    yield "gain from the second core", f"{wall['many steps'] / wall['many steps, two threads']:.2f}×", "", ""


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
    for count in (7771, 67420):
        with tempfile.TemporaryDirectory() as scratch:
            write_forcing(Path(scratch, "forcing.nc"), count)
            report.table(speeds(Path(scratch), count))
