"""Half the rain at Tapajós for eight years."""

import tempfile
from pathlib import Path

import pandas as pd

import bmi_dgvm
from validation.scorecard import flux_towers
from validation.scorecard.trial import YEAR, Score, above_ground

DRIVER, TEST, SITE = "weather", "Drought", "BR-Sa1"
CLASSES, YEARS = [10, 20, 40], 8


def jobs(trial):
    """SEIB gets several runs, since the death of one giant outweighs the drought on a few plots."""
    return [
        (grow, trial, seed + 1) for seed in range(2 * trial.form.replicates if trial.scheme == "seib" else 1)
    ]


def grow(trial, seed):
    """The last carbon above ground, and each class's mortality [yr-1], with all the rain and with half."""
    sections, rows = flux_towers.sections(trial, SITE), {}
    sections["forcing"]["cycle"] = True
    with tempfile.TemporaryDirectory() as scratch:
        state = Path(scratch, "state.nc")
        config = trial.config(trial.form.replicates, seed=seed, **sections)
        bmi_dgvm.run(config | {"time": {"years": trial.form.years}, "output": {"state": state}})
        config |= {"initial": {"state": "restart", "path": state, "resume": False}, "time": {"years": YEARS}}
        for share in (1.0, 0.5):
            forcing = config["forcing"] | {"changes": [{"input": "precipitation", "times": share}]}
            result = bmi_dgvm.run(
                config | {"forcing": forcing, "output": {"diameter_classes": CLASSES}}
            ).squeeze()
            deaths, stems = (
                result[f"{key}_by_diameter"].sum(["pft", "time"]) for key in ("stemDeaths", "stemDensity")
            )
            rows[share] = [float(above_ground(result)[-1]), *(YEAR * deaths / stems).to_numpy()]
    return pd.DataFrame(rows, ["carbon", *CLASSES])


def scores(trial, results):
    wet, dry = (sum(own[share] for own in results) / len(results) for share in (1.0, 0.5))
    lost, rise = 100 * (1 - dry["carbon"] / wet["carbon"]), 100 * (dry - wet)[CLASSES]
    yield Score(TEST, "Tapajós: carbon above ground lost [%]", lost, low=10, high=35)
    yield Score(TEST, "Rise in mortality above 40 cm [% yr⁻¹]", rise[40])
    yield Score(
        TEST,
        "That less the most in a smaller class [% yr⁻¹]",
        rise[40] - rise[CLASSES[:-1]].max(),
        low=0,
        high=20,
    )
