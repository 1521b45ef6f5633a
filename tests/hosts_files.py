"""Small made-up files as UKESM and CMIP write them. Each function returns a config's `forcing`."""

import numpy as np

from tests.support import UKESM, YEAR, write_netcdf

TYPES = [*UKESM, "urban", "lake", "soil", "ice"]
LATITUDES, LONGITUDES = [-3.125, -1.875], [299.0625, 300.9375]


def yearly(count):
    edges, since = 360.0 * np.arange(count + 1), {"units": "days since 1850-01-01", "calendar": "360_day"}
    return {
        "time": (("time",), edges[1:] - 180, since | {"bounds": "time_bnds"}),
        "time_bnds": (("time", "bnds"), np.c_[edges[:-1], edges[1:]], {}),
    }


def axes(latitudes, longitudes):
    return {
        "lat": (("lat",), np.array(latitudes, float), {"units": "degrees_north"}),
        "lon": (("lon",), np.array(longitudes, float), {"units": "degrees_east"}),
    }


def frac(years, tiles):
    """The 17 types (year, type), with soil for the rest."""
    shares = np.array([np.ones(years) * tiles.get(name, 0.0) for name in TYPES]).T
    shares[:, TYPES.index("soil")] = 1 - shares.sum(axis=1)
    return shares


def ukesm(folder, shares, npp=1.2):
    """Years of one tropical point, with the same NPP [kg m-2 yr-1] for every PFT."""
    by_year = np.ones(len(shares)) * npp
    variables = yearly(len(shares)) | {
        "latitude": (("y", "x"), [[-3.0]], {"units": "degrees"}),
        "longitude": (("y", "x"), [[300.0]], {"units": "degrees"}),
        "npp": (
            ("time", "pft", "y", "x"),
            np.outer(by_year, np.ones(13))[..., None, None] / YEAR,
            {"units": "kg m-2 s-1"},
        ),
        "frac": (("time", "type", "y", "x"), shares[..., None, None], {"units": "1"}),
    }
    return {
        "path": write_netcdf(folder / "ukesm.nc", variables),
        "pft_order": "jules-es-13",
        "litter_share": 0.4,
    }


def cmip(folder, by_group=True, **per_cent):
    """Two years of four cells that are half land, with shares of the whole cell."""
    fields = dict.fromkeys(
        ["nppTree", "nppShrub", "nppGrass"] if by_group else ["npp"], (3e-08, "kg m-2 s-1")
    )
    fields |= {name: (values, "%") for name, values in per_cent.items()}
    variables = (
        yearly(2)
        | axes(LATITUDES, LONGITUDES)
        | {"sftlf": (("lat", "lon"), np.full((2, 2), 50.0), {"units": "%"})}
    )
    for name, (values, units) in fields.items():
        variables[name] = (("time", "lat", "lon"), np.ones((2, 2, 2)) * values, {"units": units})
    return {"path": write_netcdf(folder / "cmip.nc", variables), "litter_share": 0.5}
