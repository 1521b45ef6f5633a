"""ForC's mature, unmanaged plots, each under the climate of its half-degree cell."""

from functools import cache

import numpy as np
import pandas as pd

from validation.scorecard import climates
from validation.scorecard.trial import ABOVE_GROUND, even_steps, within

DRIVER, TEST = "weather", "ForC's plots"
ZONES = {
    "tropical": ("Tropical rainforest",),
    "temperate": ("Temperate continental forest", "Temperate oceanic forest", "Temperate mountain system"),
    "boreal": ("Boreal coniferous forest",),
}
QUANTITIES = {
    "carbon": ("agb_MgC_ha", "Carbon above ground, {} [kg m⁻²]"),
    "npp": ("npp_MgC_ha_yr", "NPP, {} [kg m⁻² yr⁻¹]"),
    "wood": ("anpp_woody_MgC_ha_yr", "Wood production, {} [kg m⁻² yr⁻¹]"),
}


@cache
def samples(data, form):
    """For each zone and quantity: the median of all its sites, and the cells of some, spread by latitude."""
    plots = pd.read_csv(data / "forests" / "forc_plots.csv").query("mature == 1 and managed == 0")
    found = {}
    for zone, ecozones in ZONES.items():
        for key, (column, _) in QUANTITIES.items():
            own = plots[plots["ecozone"].isin(ecozones)].dropna(subset=[column, "lat", "lon"])
            sites = own.groupby("site")[[column, "lat", "lon"]].mean().sort_values(["lat", "lon"])
            chosen = sites.iloc[even_steps(np.ones(len(sites)), form.plots, form.offset)]
            cells = climates.nearest_cells(data, chosen["lat"], chosen["lon"])
            found[zone, key] = 0.1 * sites[column].median(), cells
    return found


def jobs(trial, keys=QUANTITIES):
    """Carbon needs SEIB's replicates: a few trees hold most of it, so one plot can be off by half."""
    found = samples(trial.data, trial.form)
    cells = {key: {row for zone in ZONES for row in found[zone, key][1]} for key in keys}
    weighed = cells.get("carbon", set())
    others = set().union(*cells.values()) - weighed
    return climates.jobs(trial, weighed, trial.form.replicates) + climates.jobs(trial, others)


def scores(trial, results, keys=QUANTITIES):
    grown = pd.concat(results).assign(wood=lambda table: ABOVE_GROUND * table["assimilate"])
    for (zone, key), (observed, rows) in samples(trial.data, trial.form).items():
        if key in keys:
            yield within(TEST, QUANTITIES[key][1].format(zone), grown.loc[rows, key].median(), observed, 0.3)
