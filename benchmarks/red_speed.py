"""RED's speed and memory through the BMI, beside plain NumPy. Run it with `make benchmark`.

The forcing is synthetic and seasonal, with negative months. Each time is the best of interleaved rounds.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import yaml

from benchmarks.plain_red import PlainModel, PlainRed
from bmi_dgvm import BmiDgvm, report, synthetic
from bmi_dgvm.schemes.red.parameters import built_in
from dgvm_engine.red.parameters import Pft

GRIDS = {7771: (144, 192), 67420: (432, 576)}
ROUNDS = 9
BARE, PLAIN_MANY, PLAIN_SINGLE = "NumPy, eq. 12 alone", "NumPy, many steps", "NumPy, every output"
NPP = "land_vegetation~by-pft_carbon_net-primary-production__mass_flux"
LITTER = "land_vegetation~by-pft_carbon_litterfall~local__mass_flux"
STEMS = "land_vegetation~by-pft-and-size_stem__number_density"
FIRST_STEP = "import sys, bmi_dgvm; m = bmi_dgvm.BmiDgvm(); m.initialize(sys.argv[1]); m.update()"


def write_config(folder, **changes):
    config = {
        "time": {"years": 10000},
        "forcing": {"path": "forcing.nc", "pft_order": "jules-es-13", "cycle": True},
        "initial": {"state": "equilibrium", "cover": "frac"},
    }
    (folder / "config.yaml").write_text(yaml.safe_dump(config | changes))
    return folder / "config.yaml"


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
    pfts = [Pft(name=name, **values) for name, values in built_in().items()]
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
    yield "", "CPU ns per cell and step", "against the same work in NumPy", "against eq. 12 alone"
    for label, seconds in cpu.items():
        same_work = cpu[PLAIN_MANY if "many" in label else PLAIN_SINGLE]
        ratios = [f"{other / seconds:.1f}×" * ("NumPy" not in label) for other in (same_work, cpu[BARE])]
        yield label, f"{seconds * 1e9:.0f}", *ratios
    yield "gain from the second core", f"{wall['many steps'] / wall['many steps, two threads']:.2f}×", "", ""


def in_new_process(*arguments):
    """The seconds and the peak megabytes of a Python command."""
    before = time.perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{arguments} failed")
    return time.perf_counter() - before, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def costs(folder):
    for label, changes in (("bare", {"initial": {}}), ("equilibrium", {})):
        config = write_config(folder, **changes)
        seconds = min(in_new_process("-c", FIRST_STEP, config)[0] for _ in range(3))
        yield f"start to first step, {label} [s]", f"{seconds:.2f}"
    for years in (20, 200):
        config = write_config(folder, time={"years": years}, output={"every": "10 years"})
        seconds, megabytes = in_new_process("-m", "bmi_dgvm", "run", config, "--overwrite")
        yield f"bmi-dgvm run, {years} years", f"{seconds:.1f} s, {megabytes:.0f} MB"


def measure(cells, part):
    """One part of the table, in a process of its own: a child's peak memory includes its parent's."""
    folder = Path(os.environ["RED_SPEED_FOLDER"])
    if part == "forcing":
        latitude, longitude = synthetic.land_points(GRIDS[cells])
        chosen = np.linspace(0, latitude.size - 1, cells).astype(int)
        synthetic.write_forcing(folder / "forcing.nc", latitude[chosen], longitude[chosen])
    else:
        report.table(speeds(folder, cells) if part == "speeds" else costs(folder))


def main():
    one_thread = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    for cells in GRIDS:
        print(f"{cells:,} cells", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            for part in ("forcing", "speeds", "costs"):
                environment = os.environ | one_thread | {"RED_SPEED_FOLDER": folder}
                subprocess.run(
                    [sys.executable, "-m", __spec__.name, str(cells), part], env=environment, check=True
                )


if __name__ == "__main__":
    measure(int(sys.argv[1]), sys.argv[2]) if sys.argv[1:] else main()
