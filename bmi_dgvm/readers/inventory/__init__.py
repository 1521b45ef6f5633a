"""Forest inventories, from which any scheme can start."""

from pathlib import Path

import numpy as np

from bmi_dgvm.config.landscape import Point
from bmi_dgvm.config.schema import Config, Initial, Inventory
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.notes import Notes, quietly
from bmi_dgvm.readers.case import Case
from bmi_dgvm.readers.inventory import ed2
from bmi_dgvm.readers.inventory.saplings import measured_from, with_saplings
from bmi_dgvm.readers.inventory.species import choose_rows
from bmi_dgvm.readers.inventory.stems import Census, Stands, Stems
from bmi_dgvm.readers.weather.place import NEAR, Place

__all__ = ["Stems", "inventory_files", "one_cell_a_plot", "read_stands", "with_plots"]

WIDEST = 1200.0
"""A diameter [cm] that no tree reaches. A larger one shows that the units are wrong."""
DENSEST = 200.0
"""Basal area [m2 ha-1] that only redwoods and their like pass."""


def inventory_files(initial: Initial) -> list[Path]:
    """The files beside `initial.path` that an inventory is read from."""
    if initial.state != "inventory" or not initial.path:
        return []
    if initial.path.suffix.lower() in ed2.SUFFIXES:
        return [path for path in ed2.companions(initial.path) if path != initial.path and path.exists()]
    return list(initial.inventory.tables or ()) if initial.inventory else []


def with_plots(config: Config) -> Config:
    """The config with its plots listed, and with no grid at their own positions, if they have any."""
    wanted = config.initial.inventory
    if not (wanted and wanted.plot):
        return config
    with quietly():
        census = read_census(config.initial, Notes())
    initial = config.initial.model_copy(
        update={"inventory": wanted.model_copy(update={"plot": list(census.plots)})}
    )
    points = list(census.points) if config.grid.is_unset and census.points else config.grid.points
    return config.model_copy(
        update={"initial": initial, "grid": config.grid.model_copy(update={"points": points})}
    )


def one_cell_a_plot(config: Config) -> Config:
    """The config with its one point repeated for each plot of its inventory."""
    plots, points = config.initial.inventory and config.initial.inventory.plot, config.grid.points
    if not plots or not (config.grid.is_unset or len(points or ()) == 1):
        return config
    if not points and (config.forcing.files or config.forcing.climatology):
        return config
    points = (points or [Point(latitude=0, longitude=0)]) * len(plots)
    return config.model_copy(update={"grid": config.grid.model_copy(update={"points": points})})


def read_stands(case: Case) -> Stands:
    """The living trees at `initial.path` that have a PFT, by cell. What is left out is reported."""
    initial, notes, cells = case.config.initial, case.notes, case.grid.domain.land.size
    assert initial.path
    census = read_census(initial, notes)
    count = max(len(census.plots), 1)
    with concerning(initial.path):
        kept, pfts = choose_rows(census, initial.inventory or Inventory(), case.pfts, notes)
        stems, stand = census.stems._replace(pft=pfts).only(kept), census.stand[kept]
        if stems.diameter.max() > WIDEST:
            raise InputError(
                f"a stem is {stems.diameter.max():g} cm across. See initial.inventory.diameter_units"
            )
        if count not in (1, cells):
            raise InputError(
                f"its {count:,} plots need a cell each, and the grid has {cells:,}. See grid.points"
            )
    mean = stems._replace(density=stems.density / count)
    notes.say("inventory", f"loaded {kept.sum():,} of the {kept.size:,} rows of {initial.path.name}: {mean}")
    for pft in np.unique(mean.pft):
        notes.say("inventory", f"{case.pfts.names[pft]}: {mean.only(mean.pft == pft)}")
    if mean.basal_area > DENSEST:
        notes.warn("inventory", "hardly any forest has such a basal area. See its area and diameter_units")
    _warn_if_elsewhere(census, case.grid.domain, notes)
    if least := measured_from(stems, case.config, notes):
        notes.say(
            "inventory",
            f"no stem under {least:g} cm was measured, so saplings are added in the numbers of the smallest "
            "that were. For none, set initial.inventory.measured_from: 0",
        )
    if count == 1:
        if cells > 1:
            notes.warn("inventory", f"all {cells:,} cells start from it")
        return Stands([(np.arange(case.grid.land.size), with_saplings(stems, least))], mean, has_plots=False)
    empty = count - np.unique(stand).size
    notes.say(
        "inventory", f"those are means over {count:,} plots, each a cell. {empty:,} have no stem to load"
    )
    by_cells = [
        (np.array([cell]), with_saplings(stems.only(stand == plot), least))
        for cell, plot in enumerate(case.grid.members)
    ]
    return Stands(by_cells, mean, has_plots=True)


def _warn_if_elsewhere(census: Census, grid: Grid, notes: Notes) -> None:
    for cell, (plot, point) in enumerate(zip(census.plots, census.points, strict=False)):
        place = Place(point.latitude, point.longitude)
        if place.degrees_to(grid.positions[cell, None]) > NEAR:
            notes.warn("inventory", f"plot {plot} is at {place}, but its cell is at {grid.place(cell)}")
            return


def read_census(initial: Initial, notes: Notes) -> Census:
    """Every row of the inventory at `initial.path`."""
    assert initial.path
    with concerning(initial.path):
        if initial.path.suffix.lower() in ed2.SUFFIXES:
            return ed2.read(initial.path, initial.inventory or Inventory(), notes)
        from bmi_dgvm.readers.inventory import table  # pandas loads slowly

        return table.read(initial.path, initial.inventory or Inventory(), notes)
