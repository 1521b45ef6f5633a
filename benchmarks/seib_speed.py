"""SEIB's CPU time for a year of a mature stand, by forest and size of plot, under synthetic weather."""

import time

from bmi_dgvm.cli import report
from bmi_dgvm.config.reading import SHIPPED, read_yaml
from validation.towers import started, value

MATURE, TIMED = 120, 10
"""[yr]"""


def measure(forest, side, interval=5):
    config = read_yaml(SHIPPED / "examples" / f"seib-{forest}.yaml")
    model = started(config | {"output": {}, "plot": {"size": side, "light_interval": f"{interval} days"}})
    model.update_until(365 * MATURE)
    times = []
    for year in range(MATURE, MATURE + TIMED):
        before = time.process_time()
        model.update_until(365 * (year + 1))
        times.append(time.process_time() - before)
    seconds, trees = sorted(times)[TIMED // 2], value(model, "stems").item() * side**2
    return (
        forest,
        f"{side} m",
        str(interval),
        f"{trees:.0f}",
        f"{seconds:.3f}",
        f"{seconds * 900 / side**2:.3f}",
    )


if __name__ == "__main__":
    cases = [
        ("tropical", 30, 14),
        ("tropical", 30),
        ("boreal", 30),
        ("temperate", 30),
        ("temperate", 60),
        ("temperate", 95),
    ]
    report.table(
        [
            ("forest", "side", "light [d]", "trees", "CPU s a year", "per 900 m²"),
            *(measure(*case) for case in cases),
        ]
    )
