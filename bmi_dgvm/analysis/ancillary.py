"""The cover of a run or a steady state, as the `frac` that JULES reads."""

from pathlib import Path

import numpy as np

from bmi_dgvm.analysis.results import Results
from bmi_dgvm.core.errors import InputError, unknown
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.version import __version__
from bmi_dgvm.files import netcdf
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.output.cf import FILL
from bmi_dgvm.output.destinations import check_destination
from bmi_dgvm.readers.gridded.tiles import BARE, ORDERS, link_tiles
from bmi_dgvm.schemes import adapter_for
from dgvm_engine.disturbance.land_use import Use
from dgvm_engine.numerics.arrays import Floats, ratio

LEAST_FRAC = 1e-6
"""JULES's `frac_min`, which TRIFFID keeps for every PFT on soil."""
_BROADER = {"broadleaf": ("bet-tr", "bet-te", "bdt"), "needleleaf": ("net", "ndt"), "shrub": ("esh", "dsh")}


def write_frac(output: DataFile, path: Path, order: str, overwrite: bool, notes: Notes) -> str:
    """Write the last cover of an output in a named `order` of tiles. Returns the surface types, in words."""
    if order not in ORDERS:
        raise unknown("order", order, ORDERS)
    check_destination(path, overwrite, [output] if isinstance(output, Path) else [])
    with netcdf.reading(output) as file:
        results = Results(file)
        tiles = _plants(results, ORDERS[order])
        unplantable = {kind: _share(results, f"{kind}Frac") for kind in BARE[1:]}
    ice = unplantable["ice"]
    if partial := int(((ice > 0) & (ice < 1)).sum()):
        notes.warn(
            "frac", f"JULES takes no partial ice, so {partial:,} cells have all ice, or soil in its place"
        )
    unplantable = {
        kind: np.where(ice >= 0.5, kind == "ice", share * (kind != "ice"))
        for kind, share in unplantable.items()
    }
    room = np.maximum(1.0 - sum(unplantable.values()), 0.0)
    plants = np.maximum(np.array(list(tiles.values())), LEAST_FRAC * (room > len(tiles) * LEAST_FRAC))
    plants *= np.minimum(ratio(room, plants.sum(axis=0)), 1.0)  # crowns may overlap
    bare = unplantable | {"soil": np.maximum(room - plants.sum(axis=0), 0.0)}
    types = ", ".join([*tiles, *bare])
    _write(path, results.grid, np.vstack([plants, *bare.values()]), types, f"Cover from: {results.title}")
    return types


def _share(results: Results, name: str) -> Floats:
    return results.last(name) / 100 if name in results else np.zeros(results.grid.land.size)


def _plants(results: Results, labels: tuple[str, ...]) -> dict[str, Floats]:
    """The cover of each of JULES's PFTs. Fields are split between C3 and C4 as the cell's grass is."""
    if (cover := results.cover()) is None:
        raise InputError("has no landCoverFrac. See output.variables")
    pfts, nine = results.pft_set, ORDERS["jules-9"]
    links = link_tiles(
        nine, pfts, adapter_for(results.config["scheme"]).stand_ins, results.grid.positions[:, 0], True, False
    )
    tile_of = {link.pft: nine[link.tile] for link in links}
    if lacking := [name for k, name in enumerate(pfts.names) if k not in tile_of]:
        raise InputError(f"JULES has no tile for {', '.join(lacking)}")
    tiles = {label: cover[[k for k in tile_of if tile_of[k] == label]].sum(axis=0) for label in nine}
    tiles |= {label: np.sum([tiles[part] for part in parts], axis=0) for label, parts in _BROADER.items()}
    if "c3-crop" in labels:
        farmed = np.zeros((2, cover.shape[1]))
        if "vegFrac_land_use" in results:
            farmed = results.last("vegFrac_land_use")[Use.crop :] / 100
        elif "landFrac_land_use" in results:
            farmed = results.last("landFrac_land_use")[Use.crop :]
        elif results.config.get("land_use") is not None:
            raise InputError("has no landFrac_land_use, which crops and pasture need. See output.variables")
        shares = ratio(farmed, np.maximum(tiles["c3"] + tiles["c4"], farmed.sum(axis=0)))
        for grass in ("c3", "c4"):
            tiles |= {f"{grass}-crop": tiles[grass] * shares[0], f"{grass}-pasture": tiles[grass] * shares[1]}
            tiles[grass] = tiles[grass] * np.maximum(1.0 - shares.sum(axis=0), 0.0)
    return {label: tiles[label] for label in labels}


def _write(path: Path, grid: Grid, frac: Floats, types: str, title: str) -> None:
    """Write `frac` (type, cell) on a latitude–longitude grid, or else on a list of land points."""
    space = ("lat", "lon") if grid.axes else ("land",)
    with netcdf.writing(path) as file:
        file.setncatts({"title": title, "source": f"bmi-dgvm {__version__}"})
        for name, length in zip(("type", *space), (len(frac), *grid.shape), strict=True):
            file.createDimension(name, length)
        for k, (name, units) in enumerate((("latitude", "degrees_north"), ("longitude", "degrees_east"))):
            coordinate = file.createVariable(
                space[k] if grid.axes else name, "f8", (space[k if grid.axes else 0],)
            )
            coordinate.setncatts({"standard_name": name, "units": units})
            coordinate[:] = (grid.axes or (grid.latitude, grid.longitude))[k]
        variable = file.createVariable("frac", "f8", ("type", *space), fill_value=FILL)
        variable.setncatts(
            {"long_name": "Fractional cover of each surface type", "units": "1", "types": types}
        )
        variable[:] = grid.spread(frac, FILL).reshape(len(frac), *grid.shape)
