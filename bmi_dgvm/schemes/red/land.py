"""RED's land: how much of each cell can be planted, how that is used at the start, and the scheme on it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bmi_dgvm.config.pfts import Bands, PftSet
from bmi_dgvm.config.schema import Config, LandUse
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.files.netcdf import is_netcdf
from bmi_dgvm.readers import land_use
from bmi_dgvm.readers.case import Case
from bmi_dgvm.readers.gridded.tiles import MANAGED, link_tiles
from bmi_dgvm.readers.maps import Tiles
from bmi_dgvm.schemes.land_use import has_land_use, wood_products
from bmi_dgvm.schemes.parameters import GLOBAL
from dgvm_engine.demography.red.land_use.mosaic import History, Management, RedMosaic
from dgvm_engine.demography.red.parameters import Pft
from dgvm_engine.demography.red.vegetation import Red
from dgvm_engine.disturbance.land_use import HOST_AREAS, UNPLANTABLE, Use
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum


class Land(NamedTuple):
    """The shares of each cell's land, which add up to 1."""

    areas: Floats
    """(use, cell)."""
    unplantable: Floats | None
    """(kind, cell), if any map has such land."""

    def wild_and_farmed(self) -> tuple[Floats, Floats]:
        """The share on which woody plants can grow, and that of crops and pasture."""
        return row_sum(self.areas[: Use.crop]), row_sum(self.areas[Use.crop :])


def crops(config: Config, pfts: PftSet, grid: Grid, stand_ins: Mapping[str, Bands]) -> Floats:
    """The share of each PFT (pft, cell) in what is sown on fields.

    Under weather every grass is sown, and the climate chooses. A host's NPP may not, so latitude does.
    """
    if "grass" not in pfts.groups:
        raise InputError("land_use needs a grass among the pfts, for its crops and pasture")
    if own := [name for name in pfts.names if name in MANAGED]:
        raise InputError(
            f"pfts: with land_use, fields grow the natural grasses. Remove {own[0]}, or land_use"
        )
    sown = np.zeros((len(pfts), grid.land.size))
    if config.driver == "host":
        for _, pft, cells in link_tiles(["grass"], pfts, stand_ins, grid.positions[:, 0], False, False):
            sown[pft] += 1.0 if cells is None else cells
    sown[np.array(pfts.groups) == "grass"] += ~sown.any(axis=0)
    return sown / row_sum(sown)


def mosaic(
    config: Config, declared: Sequence[Pft], sown: Floats, year_seconds: float, threads: int
) -> RedMosaic:
    """RED's plants on land that is divided among uses."""
    wanted = config.land_use or LandUse()
    if config.driver == "weather" and config.parameter_set != GLOBAL:
        raise InputError(f"land_use in RED under weather needs parameter_set: {GLOBAL}")
    cover = config.initial.cover
    if wanted.follow and cover and not cover.path and (cover.land_fraction or cover.units or cover.pft_order):
        raise InputError(
            "land_use.follow reads the forcing's cover by forcing.pft_order and its own units and sftlf. "
            "Remove pft_order, units and land_fraction from initial.cover, so that both read it alike"
        )
    history = History(bool(wanted.follow), bool(any(map(is_netcdf, wanted.paths))))
    management = Management(**config.parameters["management"])
    return RedMosaic(declared, management, wood_products(config), sown, history, year_seconds, threads)


def _has_unplantable(tiles: Tiles | None) -> bool:
    return bool(tiles and set(UNPLANTABLE) & set(tiles.labels))


def divide_saved_state(case: Case, unplantable: Floats | None) -> None:
    """Give the run's uses their areas, before it loads a state that has none."""
    land = at_start(case, unplantable)
    case.demography(Red).divide(*land)
    if farmed := land.wild_and_farmed()[1] @ case.grid.area_shares():
        case.notes.warn(
            "start",
            f"the state has no land use, so its plants are dropped from the {farmed:.0%} of the land that is "
            "farmed. If that already counted as its grass, trees are now too few: make the state with "
            "land_use",
        )


def at_start(case: Case, unplantable: Floats | None = None, mapped: Tiles | None = None) -> Land:
    """The land at the start of a run, with these `unplantable` shares or else those of its map of cover
    or its forcing.

    Its uses are those that the host gives, or else those of `land_use`, or else those of the map. A host's
    own vegetation is `mapped` in place of that.
    """
    wanted, mapped = case.config.land_use or LandUse(), mapped or case.starting_tiles()
    lakes = mapped if _has_unplantable(mapped) else case.maps.forcings_tiles()
    tiles = mapped or lakes
    if unplantable is None and lakes and _has_unplantable(lakes):
        unplantable = np.array([lakes.share_of(kind) for kind in UNPLANTABLE])
        unplantable /= np.maximum(row_sum(unplantable), 1.0)
    areas = land_use.initial_areas(wanted, case.grid, case.clock, case.notes)
    managed = np.vstack(
        [areas[Use.crop :], np.zeros_like(areas[0]) if unplantable is None else row_sum(unplantable)]
    )
    if wanted.states:  # LUH2's shares leave out water and towns
        managed[:2] *= 1.0 - managed[2]
    elif tiles and has_land_use(case.config) and not wanted.initial:
        managed[:2] = tiles.farmland()
    if wanted.follow:
        given = np.concatenate([case.inputs.at_start(key) for key in HOST_AREAS])
        managed = np.where(np.isnan(given), managed, given)
        kinds = np.zeros((len(UNPLANTABLE), len(managed[2]))) if unplantable is None else unplantable.copy()
        kinds[0] += row_sum(kinds) == 0.0
        unplantable = kinds / row_sum(kinds) * np.minimum(managed[2], 1.0)
    room = np.maximum(1.0 - (0.0 if unplantable is None else row_sum(unplantable)), 0.0)
    areas[Use.crop :] = managed[:2] * np.minimum(
        ratio(room * np.ones_like(managed[0]), row_sum(managed[:2])), 1.0
    )
    wild = areas[: Use.crop]
    wild[Use.natural] += row_sum(wild) == 0.0
    wild[:] = wild / row_sum(wild) * np.maximum(room - row_sum(areas[Use.crop :]), 0.0)
    if unplantable is not None and unplantable.any():
        share = row_sum(unplantable) @ case.grid.area_shares()
        case.notes.say("land", f"{share:.1%} is lake, ice or town, where nothing grows")
    if has_land_use(case.config):
        land_use.note_areas(areas, case.grid, case.notes)
    return Land(areas, unplantable)
