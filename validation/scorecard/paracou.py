"""Paracou's three treatments: an old forest there loses as much of its biomass as each did, and regrows."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import bmi_dgvm
from dgvm_engine.plants.organs import CARBON_FRACTION
from validation.scorecard import climates
from validation.scorecard.trial import within

DRIVER, TEST = "weather", "Paracou"
PLACE, AGE = (5.28, -52.93), 250
BEFORE, AFTER, END = 1986, 1989, 2015
TREATMENTS = (1, 2, 3)
TIMBER = 40
"""The diameter [cm] from which the timber is felled. Smaller stems are felled too, as damage and thinning."""
DAMAGE = 0.5
"""The share of the smaller stems that is felled, over that of the timber."""


def jobs(trial):
    return [(grow, trial)]


def biomass(data):
    """Each treatment's mean above ground [Mg ha-1], by year."""
    return (
        pd.read_csv(data / "change" / "paracou_logging.csv")
        .groupby(["year", "treatment"])["agb_Mg_ha"]
        .mean()
        .unstack()
    )


def grow(trial):
    """The biomass [Mg ha-1] that each treatment regains."""
    sections = climates.sections(trial.data, climates.nearest_cells(trial.data, *np.transpose([PLACE])))
    observed, found = biomass(trial.data), []
    with tempfile.TemporaryDirectory() as folder:
        state = Path(folder, "state.nc")

        def run(co2, **more):
            forcing = sections["forcing"] | {"constant": {}, "co2": co2}
            return bmi_dgvm.run(
                trial.config(2 * trial.form.replicates, **sections | more | {"forcing": forcing})
            )

        def logged(share, years):
            cuts = [({"from": f"{TIMBER} cm"}, share), ({"to": f"{TIMBER} cm"}, DAMAGE * share)]
            management = [
                {"date": f"{AFTER - 2}-10-01", "diameter": sizes, "share": own, "removed": 0.5}
                for sizes, own in cuts
            ]
            start = {
                "initial": {"state": "restart", "path": state},
                "time": {"start": f"{BEFORE}-07-01", "years": years},
            }
            carbon = run({BEFORE: 347, END + 2: 405}, management=management, **start)["cVegAbove"]
            return 10 / CARBON_FRACTION * carbon.to_numpy().ravel()

        run(
            {0: 347},
            time={"start": "1700-07-01", "years": AGE},
            output={"every": f"{AGE} years", "state": state},
        )
        standing, left = logged(1.0, 2)
        for treatment in TREATMENTS:
            lost = 1 - observed.loc[AFTER, treatment] / observed.loc[BEFORE, treatment]
            stand = logged(min(lost / (1 - left / standing), 1.0), END - BEFORE)
            found.append(stand[-1] - stand[AFTER - BEFORE - 1])
    return found


def scores(trial, results):
    regained = biomass(trial.data).loc[END] - biomass(trial.data).loc[AFTER]
    for treatment, gain in zip(TREATMENTS, results[0], strict=True):
        yield within(
            TEST, f"Biomass regained, treatment {treatment} [Mg ha⁻¹]", gain, regained[treatment], 0.35
        )
