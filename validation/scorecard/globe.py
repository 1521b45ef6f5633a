"""A sample of the globe against maps of potential vegetation, GPP and burned area."""

import numpy as np
import pandas as pd
import xarray as xr

from validation.scorecard import climates
from validation.scorecard.trial import BARREN_COVER, Score, even_steps, structure

DRIVER, TEST = "weather", "The globe"
CLASSES = {
    **dict.fromkeys(range(1, 9), "forest"),
    9: "savanna",
    **dict.fromkeys(range(10, 14), "open"),
    **dict.fromkeys((14, 15), "desert"),
}
"""Those of Ramankutty and Foley (1999). Grassland, shrubland and tundra are open land."""
RAIN_FOREST, SAVANNA, DESERT = 1, 9, 14
BOREAL = 6
"""Among the biomes of Olson et al. (2001)."""


def classified(data):
    """The land that has a potential vegetation, in the order in which it is sampled."""
    return (
        climates.land(data)
        .dropna(subset="pnv_ramankutty")
        .sort_values(["ar6_region", "pnv_ramankutty", "lat", "lon"])
    )


def sample(trial):
    """Cells that each stand for the same area, spread evenly over the regions and their vegetation."""
    land = classified(trial.data)
    return land.iloc[even_steps(land["area"], trial.form.cells, trial.form.offset)]


def jobs(trial):
    return climates.jobs(trial, sample(trial).index)


def table(trial, results):
    """Each cell of the sample, with what grew there, its `class`, and the `expected` class and GPP."""
    cells = sample(trial).join(pd.concat(results))
    fluxcom = xr.load_dataset(trial.data / "globe" / "gpp_lai_t63.nc")["gpp_fluxcom"]
    fluxcom = fluxcom.assign_coords(lon=(fluxcom.lon + 180) % 360 - 180).sortby("lon")
    places = {key: xr.DataArray(cells[key].to_numpy()) for key in ("lat", "lon")}
    cells["fluxcom"] = 0.36525 * fluxcom.sel(places, method="nearest").to_numpy()
    cells["class"] = np.where(cells["plants"] < BARREN_COVER, "desert", structure(cells["trees"]))
    return cells.assign(expected=cells["pnv_ramankutty"].map(CLASSES))


def burned_by_region(trial, cells):
    """The area that burns [Mha yr-1] in each of the IPCC's regions that has a cell, and GFED5's."""
    with xr.open_dataset(trial.data / "globe" / "global_half_degree.nc") as maps:
        names = dict(enumerate(maps["ar6_region"].flag_meanings.split(), start=1))
    regions = pd.read_csv(trial.data / "globe" / "burned_area_ar6_regions.csv", index_col="region")
    rates = cells.groupby(cells["ar6_region"].map(names))["burned"].mean()
    return pd.DataFrame({"model": rates * regions["land_Mha"], "GFED5": regions["obs_GFED5"]}).dropna()


def scores(trial, results):
    cells, petagrams = table(trial, results), 1e-12 * classified(trial.data)["area"].sum()
    is_right, boreal = cells["class"] == cells["expected"], cells[cells["biome_olson"] == BOREAL]
    yield Score(TEST, "Cells of the right class [%]", 100 * is_right.mean(), low=80, high=100)
    for name in dict.fromkeys(CLASSES.values()):
        yield Score(TEST, f"The same, of {name} cells [%]", 100 * is_right[cells["expected"] == name].mean())
    share = 100 * boreal["conifers"].sum() / boreal["trees"].sum()
    yield Score(TEST, "Conifers' share of boreal tree cover [%]", share, low=50, high=100)
    yield Score(TEST, "GPP [PgC yr⁻¹]", petagrams * cells["gpp"].mean(), low=105, high=150)
    yield Score(TEST, "r of GPP against FLUXCOM", cells["gpp"].corr(cells["fluxcom"]), low=0.85, high=1)
    yield Score(TEST, "Vegetation carbon [PgC]", petagrams * cells["cVeg"].mean(), low=600, high=950)
    burned, regions = 100 * cells.groupby("pnv_ramankutty")["burned"].mean(), burned_by_region(trial, cells)
    yield Score("Fire", "Savanna burned [% yr⁻¹]", burned[SAVANNA], low=5, high=100)
    yield Score("Fire", "Rain forest burned [% yr⁻¹]", burned[RAIN_FOREST], low=0, high=1)
    yield Score("Fire", "Desert burned [% yr⁻¹]", burned[DESERT], low=0, high=1)
    yield Score("Fire", "r of regions against GFED5", regions.corr().iloc[0, 1], low=0.6, high=1)
    yield Score("Fire", "Burned area [Mha yr⁻¹]", *regions.sum(), low=460, high=1000)
