"""What each known kind of inventory calls its columns, and its units. To add one, add a row to `SOURCES`."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

COMMON_COLUMNS = {
    "species": "species sp spcode pft",
    "diameter": "diameter dbh dbh_cm dbh_mm diameter_cm diameter_mm",
    "density": "density tph trees_per_ha stems_per_ha stems_ha n_ha tpa trees_per_acre expansion_factor expf",
    "count": "count n n_stems nstems n_trees ntrees stem_count tree_count frequency",
    "status": "status",
    "x": "x gx",
    "y": "y gy",
    "census": "census censusid census_id survey",
    "year": "year census_year inventory_year date yr measyear survey_year census_date survey_date time",
    "tag": "stemid stem_id tag treeid tree_id tree id",
    "plot": "plot plotid plot_id",
    "area": "plot_area",
    "latitude": "latitude lat",
    "longitude": "longitude lon",
    "elevation": "elevation",
}
"""The names by which each is recognised in any table, from the best down."""

DENSITY_UNITS = {"m-2": 1.0, "ha-1": 1e-4, "acre-1": 1 / 4046.8564224}
"""Stems on a m², for one in each of these units."""

NOT_ALIVE = frozenset(
    ("d", "dead", "g", "gone", "p", "prior", "m", "missing", "removed", "lost", "downed", "cut")
)
"""Words that surely mark a stem that is not to be loaded. Other statuses that are not alive are warned of."""


class InventorySource(NamedTuple):
    """One producer's way of writing an inventory."""

    name: str
    mark: str
    """It is recognised by a table that has all these columns."""
    columns: Mapping[str, str] = {}
    """Its own names, in place of those of `COMMON_COLUMNS`."""
    units: Mapping[str, str] = {}
    alive: tuple[str, ...] = ()
    not_alive: tuple[str, ...] = ()
    joins: tuple[tuple[str, str], ...] = ()
    """The columns by which a row of stems finds its row in another table: the stems', and that table's."""
    place: str = ""
    """The columns that name a plot through all its censuses, if `plot` names only one visit."""
    stem: str = ""
    """Those that name a stem within that, if it has no one tag."""
    unsampled: tuple[str, ...] = ()
    """The statuses of a stem that has left the sample."""
    is_by_plot: bool = False
    """Whether densities are those of each plot alone, so that plots cannot be added up."""
    areas: Mapping[str, str] = {}
    """For each growth form, the column of the area [m2] on which it was sampled."""
    partial_visits: Mapping[str, str] = {}
    """For some columns, a pattern for the values that mark a visit at which not all trees were measured."""
    group_of: Callable[[str], str] = lambda species: ""
    """The broader kind of a species, which `initial.inventory.species` may map in its place."""


SOURCES = (
    InventorySource(
        "FIA",
        "SPCD DIA",
        {
            "species": "SPCD",
            "diameter": "DIA",
            "density": "TPA_UNADJ",
            "status": "STATUSCD",
            "census": "INVYR",
            "plot": "PLT_CN",
            "elevation": "ELEV",
        },
        units={"diameter": "inch", "density": "acre-1", "elevation": "ft"},
        alive=("1",),
        not_alive=("0", "2", "3"),
        joins=(("PLT_CN", "CN"),),
        place="STATECD UNITCD COUNTYCD PLOT",
        stem="SUBP TREE",
        unsampled=("0",),
        is_by_plot=True,
        group_of=lambda code: "" if not code.isdigit() else "softwood" if int(code) < 300 else "hardwood",
    ),
    InventorySource(
        "NEON",
        "individualID stemDiameter",
        {
            "species": "taxonID",
            "diameter": "stemDiameter",
            "status": "plantStatus",
            "census": "eventID",
            "tag": "individualID",
            "plot": "plotID",
            "form": "growthForm",
            "latitude": "decimalLatitude",
            "longitude": "decimalLongitude",
        },
        units={"diameter": "cm"},
        not_alive=("qualifies",),
        joins=(("individualID",) * 2, ("plotID eventID",) * 2, ("plotID",) * 2),
        is_by_plot=True,
        partial_visits={"dataCollected": "dendrometeronly", "samplingImpractical": "(?!ok$|na$).+"},
        areas={
            **dict.fromkeys(("single bole tree", "multi-bole tree"), "totalSampledAreaTrees"),
            **dict.fromkeys(
                ("small tree", "sapling", "single shrub", "small shrub"), "totalSampledAreaShrubSapling"
            ),
        },
    ),
    InventorySource(
        "ForestGEO",
        "treeID sp dbh",
        {"status": "status DFstatus", "year": "ExactDate"},
        stem="treeID stemID",  # at some sites stemID counts within each tree
    ),
)

UNKNOWN = InventorySource("", "", joins=(("plot",) * 2,))
