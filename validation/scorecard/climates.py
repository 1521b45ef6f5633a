"""Vegetation grown from bare ground under the monthly climate of BIOME4, whose days are synthetic."""

from functools import cache

import numpy as np
import pandas as pd
import xarray as xr

import bmi_dgvm
from validation.scorecard.trial import CONIFERS, YEAR, above_ground

CO2 = "370 ppm"
"""That of about 2000, the middle of the observations."""
CELLS_A_JOB = 25
MEAN_YEARS = 20


@cache
def climate(data):
    """Temperature, precipitation and sunshine, in the cells that have all three.

    The file gives each cell's south-west corner: only so does its temperature follow the maps' relief.
    """
    path = data / "climatology" / "BIOME4_inputdata.nc"
    months = xr.load_dataset(path, decode_times=False).drop_encoding()[["temp", "prec", "sun"]]
    months = months.assign_coords(lat=months["lat"] + 0.25, lon=months["lon"] + 0.25)
    return months.where(months.to_array().notnull().all(["variable", "time"]))


@cache
def land(data):
    """The half-degree maps as a table of the land north of 60° S that has a climate, with `area` [m2]."""
    maps = xr.load_dataset(data / "globe" / "global_half_degree.nc")
    has_climate = climate(data)["temp"].isel(time=0, drop=True).notnull()
    maps["has_climate"] = has_climate.reindex_like(maps, method="nearest")
    table = maps.to_dataframe().reset_index().query("has_climate and land_fraction > 0 and lat > -60")
    side = np.radians(0.5) * 6.371e6
    table["area"] = side**2 * np.cos(np.radians(table["lat"])) * table["land_fraction"]
    return table.assign(elevation=table["elevation"].fillna(0).clip(lower=0)).reset_index(drop=True)


@cache
def of_land(data):
    """For each row of `land`: its `lat`, its `mean` and `warmest` month [°C], and its yearly `rain` [mm]."""
    places = {key: xr.DataArray(land(data)[key].to_numpy(), dims="land") for key in ("lat", "lon")}
    months = climate(data).sel(places, method="nearest")
    celsius = months["temp"] / 10
    return land(data)[["lat"]].assign(
        mean=celsius.mean("time"), warmest=celsius.max("time"), rain=months["prec"].sum("time")
    )


def nearest_cells(data, latitudes, longitudes):
    """The rows of `land` that are nearest to some forests. Coastal cells that lack rain are passed over."""
    north = land(data)["lat"].where(of_land(data)["rain"] > 0, 1e3).to_numpy()
    east = land(data)["lon"].to_numpy()
    return [
        int(np.hypot(north - y, (east - x) * np.cos(np.radians(y))).argmin())
        for y, x in zip(latitudes, longitudes, strict=True)
    ]


def sections(data, rows):
    """The grid and forcing of some rows of `land`."""
    cells = land(data).loc[list(rows)]
    places = {
        key: xr.DataArray(cells[key][~cells.index.duplicated()].to_numpy(), dims="land")
        for key in ("lat", "lon")
    }
    points = cells[["lat", "lon", "elevation"]].set_axis(["latitude", "longitude", "elevation"], axis=1)
    forcing = {
        "data": climate(data).sel(places, method="nearest"),
        "units": {"temp": "0.1 degC", "sun": "0.1 percent"},
        "constant": {"co2": CO2},
    }
    return {"driver": "weather", "grid": {"points": points.to_dict("records")}, "forcing": forcing}


def jobs(trial, rows, replicates=1):
    """The jobs that grow these rows of `land`. Their results are tables to be joined."""
    rows, count = sorted(set(map(int, rows))), CELLS_A_JOB // replicates
    return [(grow, trial, tuple(rows[k : k + count]), replicates) for k in range(0, len(rows), count)]


def grow(trial, rows, replicates):
    """The vegetation of the last years, with a row for each cell. Fluxes are yearly."""
    periods = {"time": {"years": trial.form.years}, "output": {"every": f"{MEAN_YEARS} years"}}
    last = bmi_dgvm.run(trial.config(replicates, **sections(trial.data, rows), **periods)).isel(time=-1)
    trees = last.sel(pft=trial.trees(last))
    columns = {
        **{key: YEAR * last[key] for key in ("gpp", "npp", "evspsbl")},
        **{key: last[key] for key in ("cVeg", "cSoil", "lai")},
        "carbon": above_ground(last),
        "assimilate": YEAR * (trees["npp_pft"] - trees["fLocalLitter_pft"]).sum("pft"),
        "trees": trees["landCoverFrac"].sum("pft") / 100,
        "conifers": trees["landCoverFrac"].where(trees.pft.isin(CONIFERS)).sum("pft") / 100,
        "plants": last["vegFrac"] / 100,
        "burned": YEAR * last.get("burntArea", 0 * last["gpp"]),
    }
    return pd.DataFrame({key: values.to_numpy() for key, values in columns.items()}, list(rows))
