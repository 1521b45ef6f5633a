"""The trees at the end of a run, one by one."""

import csv
from pathlib import Path

import numpy as np

from bmi_dgvm.files.safe_writes import replacing
from bmi_dgvm.readers.case import Case
from dgvm_engine.land.parameters import CARBON_FRACTION
from dgvm_engine.scheme import Field
from dgvm_engine.seib.scheme import Seib
from dgvm_engine.seib.state import DISK, TREE


def _columns(scheme: Seib, plot: int) -> dict[str, Field]:
    trees = scheme.stands.trees[plot, : scheme.stands.plots["trees"][plot]]
    mass = np.sum([trees[part] for part in ("leaf", "root", "stock", "available", "trunk")], axis=0)
    copied = ("pft", "age", "x", "y", "diameter", "height", "crown_x", "crown_y", "radius")
    columns = {name: (trees[name], TREE[name].units, TREE[name].description) for name in copied} | {
        "crown_base": (trees["bottom"] * DISK, "m", "Height of the crown's base"),
        "leaf_area": (
            trees["leaf"] * scheme.setup.pfts["specific_leaf_area"][trees["pft"]],
            "m2",
            "Leaf area",
        ),
        "trunk_carbon": (
            trees["trunk"] * CARBON_FRACTION / 1000,
            "kg",
            "Carbon in trunk, branches and coarse roots",
        ),
        "carbon": (mass * CARBON_FRACTION / 1000, "kg", "Carbon in the whole tree"),
    }
    return {name: Field(("tree",), *column) for name, column in columns.items()}


def first_plot(case: Case) -> dict[str, Field]:
    """The trees of the first cell's first plot, which the output keeps for the picture of the stand."""
    scheme = case.demography(Seib)
    return {f"tree_{name}": field for name, field in _columns(scheme, 0).items() if field.values.size}


def write(case: Case, path: Path) -> None:
    """Write every tree of every plot as CSV."""
    scheme = case.demography(Seib)
    _, *header = (f"{name} [{field.units}]" for name, field in _columns(scheme, 0).items())
    with replacing(path) as partial, partial.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["latitude", "longitude", "replicate", "pft", *header])
        for plot in range(len(scheme.stands.plots)):
            cell, replicate = divmod(plot, scheme.design.replicates)
            for pft, *values in zip(
                *(f.values.tolist() for f in _columns(scheme, plot).values()), strict=True
            ):
                writer.writerow(
                    [*case.grid.positions[cell].tolist(), replicate, case.pfts.names[pft], *values]
                )
