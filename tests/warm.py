"""Compile every mode's kernels on two cores, so that the test processes find them cached.

python -m tests.warm
"""

from concurrent.futures import ProcessPoolExecutor
from itertools import product

from bmi_dgvm.schemes import SCHEMES
from tests.modes import config
from validation.towers import started


def compile_scheme(scheme):
    for driver, which in product(("weather", "host"), ("calibrated", "global")):
        started(config((scheme, driver), parameter_set=which)).update_until(400)


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(compile_scheme, sorted(SCHEMES, key="red".__eq__)))  # the quickest last
