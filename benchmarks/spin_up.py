"""The years that solving the soil saves, under the examples' synthetic weather."""

import numpy as np

from bmi_dgvm.cli import report
from bmi_dgvm.config.reading import SHIPPED, read_yaml
from validation.towers import started, value

WAITS, DRIFT = {"red": 25000, "seib": 6000, "ed": 6000}, 0.02


def measure(scheme, example):
    config = read_yaml(SHIPPED / "examples" / f"{example}.yaml")
    config = {key: config[key] for key in ("grid", "forcing")} | {
        "scheme": scheme,
        "time": {"step": "100 years"},
    }
    if scheme == "seib":
        config["plot"] = {"size": 20, "light_interval": "14 days"}
    waiting, soil, wait = started(config), [], WAITS[scheme]
    for _ in range(wait // 100):
        waiting.update()
        soil.append(value(waiting, "soil_carbon").item())
    solved = started(config | {"initial": {"spin_up": wait, "drift": DRIFT}})
    years, found = (
        solved._run.model.origin["spin_up_years"].values.item(),
        value(solved, "soil_carbon").item(),
    )
    final = np.mean(soil[-10:])
    needed = 100 * (1 + np.argmax(np.array(soil) > (1 - DRIFT) * final))
    plain = soil[int(years) // 100 - 1]
    return (
        scheme,
        example,
        f"{years:.0f}",
        f"{found:.1f}",
        f"{plain:.1f}",
        str(wait),
        f"{final:.1f}",
        str(needed),
    )


if __name__ == "__main__":
    header = (
        "scheme",
        "weather",
        "years",
        "soil solved",
        "unsolved",
        "waited",
        "soil then",
        f"years to {DRIFT:.0%}",
    )
    cases = [
        (scheme, weather) for scheme in ("red", "seib", "ed") for weather in ("seib-tropical", "seib-boreal")
    ]
    report.table([header, *(measure(*case) for case in cases)])
