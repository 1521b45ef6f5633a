"""Which variables of the forcing files drive the run."""

from collections.abc import Mapping
from typing import NamedTuple

from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.readers.gridded.archive import Archive
from bmi_dgvm.readers.gridded.tiles import name_tiles
from dgvm_engine.scheme import Basis

Recipe = Mapping[str, list[str]]
"""For "all", or for each PFT or group, the variables whose sum is an input."""

_CMIP_NPP = {"tree": "nppTree", "shrub": "nppShrub", "grass": "nppGrass"}
_LAND_MEANS = ("npp_n_gb", "npp_gb", "npp")
_OF_CLM = "NPP"
"""A mean over the land too, unless the config says otherwise."""
_LITTER_PARTS = ["leaf_litC", "root_litC", "wood_litC"]
_MEANINGS = {"npp_n": "after nitrogen limitation", "npp_n_gb": "after nitrogen limitation"}


class VariableChoice(NamedTuple):
    """The recipe for each input that comes from the files."""

    recipes: dict[str, Recipe]
    basis: Basis


def choose(archive: Archive, config: Forcing, notes: Notes) -> VariableChoice:
    """Take the user's variables, and find NPP and local litter where they are not named."""
    recipes: dict[str, Recipe] = dict(config.variables)
    if "npp" not in recipes and (found := _find_npp(archive, config, notes)):
        recipes["npp"] = found
    if "npp" not in recipes:
        if not recipes:
            raise InputError(
                f"{archive} has no npp_n, npp or nppTree. Name its NPP as forcing.variables.npp "
                "or, if it holds weather, set driver: weather"
            )
        return VariableChoice(recipes, stated_basis(config))

    basis = _basis(archive, recipes["npp"], config, notes)
    if "local_litter" not in recipes:
        litter = _find_litter(archive, recipes["npp"])
        if litter and config.litter_share is None:
            recipes["local_litter"] = litter
        elif litter:
            notes.warn("local_litter", "that of the files is not used, because forcing.litter_share is given")
        elif config.litter_share is None and "local_litter" not in config.constant:
            raise _no_litter(archive, recipes["npp"], config)

    names = [name for recipe in recipes.values() for summed in recipe.values() for name in summed]
    if "lit_c" in names:
        notes.warn("local_litter", "lit_c includes TRIFFID's own mortality, which will be counted twice")
    if "npp" in names and "npp_n" in archive:
        notes.warn("npp", "npp is before nitrogen limitation, and the files also hold npp_n")
    if _is_untiled(archive, recipes.get("local_litter", recipes["npp"])) != _is_untiled(
        archive, recipes["npp"]
    ):
        raise InputError("forcing.variables: NPP and local litter must both be by PFT, or both land means")
    return VariableChoice(recipes, basis)


def stated_basis(config: Forcing) -> Basis:
    """The basis as the config gives it."""
    return Basis[(config.basis or "pft").upper()]


def meaning(name: str) -> str:
    """Why a variable was the right one, where that is not plain."""
    return f", {_MEANINGS[name]}" if name in _MEANINGS else ""


def _find_npp(archive: Archive, config: Forcing, notes: Notes) -> Recipe:
    for name in ("npp_n", "npp", *(["npppft"] if config.pft_order or "npp" not in archive else [])):
        if name in archive and archive[name].tiles:
            return {"all": [name]}
    if "npppft" in archive:
        notes.warn("npp", "the files also hold npppft, which is by PFT. To use that, set forcing.pft_order")
    by_group = {group: [name] for group, name in _CMIP_NPP.items() if name in archive}
    return by_group or next(({"all": [name]} for name in (*_LAND_MEANS, _OF_CLM) if name in archive), {})


def _find_litter(archive: Archive, npp: Recipe) -> Recipe:
    field = archive[next(iter(npp.values()))[0]]
    for names in (["litterC"], _LITTER_PARTS):
        if field.tiles and all(name in archive for name in names):
            return {"all": names}
    return {}


def _no_litter(archive: Archive, npp: Recipe, config: Forcing) -> InputError:
    field = archive[next(iter(npp.values()))[0]]
    why_not = " (lit_c is not: it includes mortality)" if "lit_c" in archive else ""
    message = (
        f"{archive} has no local litter to go with {field.name}{why_not}. State it as a share of NPP with "
        "forcing.litter_share (such as 0.7), or name it as forcing.variables.local_litter"
    )
    if field.tiles:
        try:  # ask for everything at once
            name_tiles(field, config.pft_order, "forcing.pft_order", with_bare=False)
        except InputError as error:
            message = f"{error}.\n{message}"
    return InputError(message)


def _is_untiled(archive: Archive, recipe: Recipe) -> bool:
    return list(recipe) == ["all"] and not archive[recipe["all"][0]].tiles


def _basis(archive: Archive, npp: Recipe, config: Forcing, notes: Notes) -> Basis:
    if not _is_untiled(archive, npp):
        if config.basis in ("cell", "shared") and any(
            names[0] in ("npp_n", "npp", *_CMIP_NPP.values()) for names in npp.values()
        ):
            notes.warn("basis", f"JULES and CMIP give NPP per m² of the PFT, but basis is {config.basis}")
        return stated_basis(config)
    name = npp["all"][0]
    if name not in (*_LAND_MEANS, _OF_CLM) and config.basis is None:
        raise InputError(
            f"{archive[name]} has no PFT axis. Set forcing.basis to shared if it is a mean over the land, "
            "or to pft if it is per m² of vegetation"
        )
    if name not in _LAND_MEANS and config.basis == "pft":
        return Basis.PFT
    if config.basis not in (None, "shared"):
        notes.warn("basis", f"{name} is a mean over the land, so the basis is shared, not {config.basis}")
    return Basis.SHARED
