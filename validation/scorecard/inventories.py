"""Remeasured plots that were neither cut nor disturbed, as pairs of censuses in one layout.

A case is one interval of one plot. Whole places are set aside from the fit, by their position alone.
"""

from functools import cache

import numpy as np
import pandas as pd

REGIONS = ("Quebec", "Barcelona", "Rhode Island", "Big Woods")
SOURCES = {"Quebec": "quebec", "Barcelona": "spain_barcelona", "Big Woods": "big_woods"}
INTERVALS = {"Quebec": 2, "Barcelona": 1, "Big Woods": 1}
"""The first so many of each plot are taken."""
PLACE_DEGREES = {"Quebec": 0.5, "Barcelona": 0.1, "Rhode Island": 0.1}
COLUMNS = ["plot", "census", "year", "tree", "species", "dbh_cm", "stems_per_ha", "status"]
ACRES_PER_HECTARE = 2.4710538


@cache
def cases(data, region):
    """The cases, with their `latitude`, `longitude` and whether they are `set_aside`; and all their rows."""
    plots, stems = _of_fia(data) if region == "Rhode Island" else _of_tables(data, region)
    if region in PLACE_DEGREES:  # every third square of a chequered pattern, or half of a small region
        north, east = (np.floor(plots[key] / PLACE_DEGREES[region]) for key in ("latitude", "longitude"))
        plots["set_aside"] = (north + east) % (2 if region == "Rhode Island" else 3) == 0
    else:
        plots["set_aside"] = True
    living = stems[stems["status"] == "live"]
    areas = (
        (np.pi / 4e4 * living["dbh_cm"] ** 2 * living["stems_per_ha"])
        .groupby([living["plot"], living["census"]])
        .sum()
        .unstack()
    )
    plots = plots.join((areas[2].fillna(0.0) - areas[1]).rename("gain"), how="inner").dropna(subset="gain")
    return plots, stems[stems["plot"].isin(plots.index)][COLUMNS]


def _of_tables(data, region):
    plots, censuses, trees = (
        pd.read_csv(data / "change" / name) for name in ("plots.csv", "censuses.csv", "trees.csv.gz")
    )
    plots = plots[(plots["source"] == SOURCES[region]) & (plots["undisturbed"] == 1)].set_index("plot")
    censuses = censuses[censuses["plot"].isin(plots.index)]
    trees = trees.merge(censuses[["plot", "year", "date"]].assign(visit=censuses.groupby("plot").cumcount()))
    trees = trees.assign(
        year=trees["date"], species=trees["leaf_type"], status=trees["status"].replace("recruit", "live")
    )
    places, rows = [], []
    for interval in range(INTERVALS[region]):
        pair = trees[trees["visit"].isin([interval, interval + 1])]
        pair = pair[pair.groupby("plot")["visit"].transform("nunique") == 2]
        rows.append(
            pair.assign(
                plot=pair["plot"].str.lower() + f"-{interval + 1}", census=pair["visit"] - interval + 1
            )
        )
        places.append(plots[["latitude", "longitude"]].set_axis(plots.index.str.lower() + f"-{interval + 1}"))
    return pd.concat(places), pd.concat(rows)


def _of_fia(data):
    """Stems that left the sample are left out of both censuses, and so are plots in which any was cut."""
    visits = pd.read_csv(data / "inventories" / "RI_PLOT.csv.gz", low_memory=False)
    visits = visits.drop_duplicates("CN").set_index("CN")
    wanted = ["CN", "PLT_CN", "PREV_TRE_CN", "SUBP", "TREE", "STATUSCD", "SPCD", "DIA", "TPA_UNADJ"]
    trees = pd.read_csv(data / "inventories" / "RI_TREE.csv.gz", usecols=wanted).drop_duplicates("CN")
    later = visits[visits["PREV_PLT_CN"].isin(trees["PLT_CN"]) & visits.index.isin(trees["PLT_CN"])]
    later = later.drop(trees.loc[trees["STATUSCD"] == 3, "PLT_CN"], errors="ignore")
    unsampled = trees[trees["STATUSCD"] == 0]
    rows = []
    for census, numbers in ((1, later["PREV_PLT_CN"].astype("int64")), (2, later.index)):
        own = trees.merge(pd.DataFrame({"PLT_CN": np.asarray(numbers), "plot": later.index.astype(str)}))
        own = own[~own["CN"].isin(unsampled["PREV_TRE_CN"] if census == 1 else unsampled["CN"])]
        year = own["PLT_CN"].map(visits["MEASYEAR"] + (visits["MEASMON"] - 0.5) / 12)
        rows.append(own.assign(census=census, year=year, tree=own["SUBP"] * 1000 + own["TREE"]))
    stems = pd.concat(rows)
    stems = stems.assign(
        species=np.where(stems["SPCD"] < 300, "needleleaf", "deciduous broadleaf"),
        dbh_cm=2.54 * stems["DIA"],
        stems_per_ha=ACRES_PER_HECTARE * stems["TPA_UNADJ"],
        status=np.where(stems["STATUSCD"] == 1, "live", "dead"),
    )
    places = (
        later[["LAT", "LON"]].set_axis(["latitude", "longitude"], axis=1).set_axis(later.index.astype(str))
    )
    return places, stems
