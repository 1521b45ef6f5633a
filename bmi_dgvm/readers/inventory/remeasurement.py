"""Two censuses of the same plots, with each stem of the first found again in the second."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Initial, Inventory
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.notes import Notes, quietly
from bmi_dgvm.readers.inventory import read_census
from bmi_dgvm.readers.inventory.selection import EVERY
from bmi_dgvm.readers.inventory.species import choose_rows

MOST_UNSAMPLED = 0.2
"""A visit with a greater share of its stems outside the sample does not count as a measurement."""


class Remeasurement(NamedTuple):
    """The living stems of both censuses, each with its `stand`, `diameter` [cm] and `density` [m-2]."""

    first: pd.DataFrame
    """It also has each stem's `later` diameter, NaN if it has gone, and whether its fate `is_known`."""
    second: pd.DataFrame
    years: "pd.Series[float]"
    """The interval of each stand that is in both; NaN if the tables have no dates."""


def read_remeasurement(initial: Initial, later: Path | str, pfts: PftSet, notes: Notes) -> Remeasurement:
    """An inventory and a `later` census: another file in its layout, or the name of one in its own."""
    wanted = initial.inventory or Inventory()
    census = later if isinstance(later, str) else wanted.census and "last"
    again = wanted.model_copy(update={"census": census, "plot": wanted.plot and [EVERY]})
    path = later if isinstance(later, Path) else initial.path
    first, second = (
        _rows(own, pfts) for own in (initial, initial.model_copy(update={"path": path, "inventory": again}))
    )
    if wanted.plot:
        second["stand"] = second["place"].map(first.groupby("place")["stand"].first())
    dates = [rows.groupby("stand")["year"].median() for rows in (first, second.dropna(subset="stand"))]
    years = (dates[1] - dates[0].reindex(dates[1].index)).rename(int)
    years = years[~(years <= 0)]
    is_lost = (
        pd.concat(rows.groupby("stand")["is_unsampled"].mean() for rows in (first, second)) > MOST_UNSAMPLED
    )
    years = years.drop(is_lost.index[is_lost], errors="ignore")
    if years.empty or first.drop(columns="place").equals(second.drop(columns="place")):
        raise InputError(f"the census {later} has no later visit to a plot of the run's inventory")
    if lacking := first["stand"].nunique() - years.size:
        notes.warn("census", f"{lacking:,} plots were not measured twice, and are left out")
    first, second = (rows[rows["stand"].isin(years.index)].astype({"stand": int}) for rows in (first, second))
    first, second = _in_both_samples(first, second, notes)
    return Remeasurement(_followed(first, second, notes), second, years)


def _rows(initial: Initial, pfts: PftSet) -> pd.DataFrame:
    """The rows of the chosen census and plots, alive or not."""
    with quietly():
        census = read_census(initial, Notes())
        with concerning(initial.path):
            is_alive = choose_rows(census, initial.inventory or Inventory(), pfts, Notes())[0]
    blank = np.full(is_alive.size, "")
    known = (
        census.identities()._asdict()
        if census.identities
        else {"place": blank, "tag": blank, "year": np.nan, "is_unsampled": False, "is_chosen": True}
    )
    rows = {"stand": census.stand, "diameter": census.stems.diameter, "density": census.stems.density}
    table = pd.DataFrame(rows | known | {"is_alive": is_alive})
    return table.query("is_chosen").reset_index(drop=True)


def _in_both_samples(first: pd.DataFrame, second: pd.DataFrame, notes: Notes) -> list[pd.DataFrame]:
    """The living stems of each census, without those that were outside the sample of the other."""
    tags = [pd.MultiIndex.from_frame(rows[["stand", "tag"]]) for rows in (first, second)]
    outside = tags[0][first["is_unsampled"]].append(tags[1][second["is_unsampled"]])
    if len(outside):
        notes.say(
            "census", f"{len(outside):,} stems were outside the sample at one visit, and count in neither"
        )
    return [
        rows[rows["is_alive"] & ~own.isin(outside)] for rows, own in zip((first, second), tags, strict=True)
    ]


def _followed(first: pd.DataFrame, second: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """A stem that the second census does not have alive has died."""
    keys = ["stand", "place", "tag"]
    if first["place"].nunique() == first["stand"].nunique():
        keys.remove("place")
    found = second.assign(is_doubtful=second.duplicated(keys, keep=False)).drop_duplicates(keys)
    pairs = first[keys].merge(found, on=keys, how="left").set_index(first.index)
    is_known = (first["tag"] != "") & ~first.duplicated(keys, keep=False) & ~pairs["is_doubtful"].eq(True)
    if not (is_known & pairs["diameter"].notna()).any():
        notes.warn(
            "census",
            "no stem is found again by its tag, so there are no rates. See initial.inventory.columns.tag",
        )
        is_known[:] = False
    elif not is_known.all():
        notes.say(
            "census",
            f"{(~is_known).sum():,} stems have no tag of their own, and give no rates",
        )
    return first.assign(later=pairs["diameter"], is_known=is_known)
