"""The variables of land use, fire and patches."""

import math

from bmi_dgvm.core.variables.variable import FLUX, Variable
from dgvm_engine.disturbance.land_use import FLOWS, HOST_AREAS, RANGELAND, YOUNG_HARVEST

_AREA_RATE = (0.0, 1e-4)
"""The valid range of a rate of area [s-1].

It allows the whole cell in a few hours, and refuses most rates per year.
"""


def _flow(key: str, source: str, target: str) -> Variable:
    if key == RANGELAND:
        what = "Share of the cell's land that goes from natural to secondary, and keeps its plants"
        return Variable(
            key, "land_surface~natural-to-rangeland_conversion__area_rate", "s-1", what, valid=_AREA_RATE
        )
    is_harvest = source == target or (source, target) == ("natural", "secondary")
    name = f"{source}_harvest" if source == target else f"{source}-to-{target}_conversion"
    how = ", by a harvest of wood" if is_harvest else ""
    what = f"Share of the cell's land that goes from {source} to {target}{how}"
    return Variable(key, f"land_surface~{name}__area_rate", "s-1", what, valid=_AREA_RATE)


def _removal(key: str, description: str, file_name: str) -> Variable:
    name = f"land_surface_carbon_{key.replace('_', '-')}__mass_flux"
    return Variable(key, name, FLUX, description, file_name, is_flux=True)


HISTORY = (
    *(_flow(key, source.name, target.name) for key, (source, target) in FLOWS.items()),
    Variable(
        YOUNG_HARVEST,
        "land_surface~young-secondary_harvest__area_rate",
        "s-1",
        "Share of the cell's land on which secondary stands that are not yet mature are harvested",
        valid=_AREA_RATE,
    ),
    *(
        Variable(
            key,
            f"land_surface~host-{key.removesuffix('_area')}__area_fraction",
            "1",
            f"Share of the host's land that is {what}; it is followed as each year ends",
            valid=(0.0, 1.02),
            default=math.nan,
        )
        for key, what in zip(HOST_AREAS, ("cropland", "pasture", "lake, ice or town"), strict=True)
    ),
    Variable(
        "fire_suppression",
        "land_surface_fire__suppression_factor",
        "1",
        "Factor on the rate of fire: 1 for no suppression, 0 for no fire",
        valid=(0.0, 1e3),
        default=1.0,
    ),
    Variable(
        "burned_area_target",
        "land_surface_fire__target_area_rate",
        "s-1",
        "Share of the land to burn; the cells that have it share one factor that matches their mean",
        valid=_AREA_RATE,
        default=math.nan,
    ),
    Variable("area", "land_surface__area_fraction", "1", "Share of the cell's land", "landFrac"),
    Variable(
        "unplantable",
        "land_surface~unplantable__area_fraction",
        "1",
        "Share of the land that is lake, ice or town",
        "unplantableFrac",
        percent_in_file=True,
    ),
    Variable("patches", "land_surface_patch__count", "1", "Patches in the cell", "patches"),
    _removal(
        "harvest",
        "Carbon that land use and cuts take off the site: clearing, wood harvest, crop harvest and grazing",
        "fLandUse",
    ),
    _removal("clearing", "Carbon taken as land is cleared for another use", "fClearing"),
    _removal("wood_harvest", "Carbon taken in harvests of wood, cuts and salvage", "fWoodHarvest"),
    _removal("crop_harvest", "Carbon taken in crops", "fCropHarvest"),
    _removal("grazing", "Carbon taken by grazing, and by the upkeep of pasture", "fGrazing"),
    _removal(
        "product_input", "The part of clearing and wood harvest that becomes wood products", "fToProduct"
    ),
    _removal("product_decay", "Carbon that wood products return to the air", "fProductDecomp"),
    _removal(
        "land_use_emission",
        "Direct emissions of land use: what is cleared or logged and burned, and the decay of products",
        "fLandUseEmission",
    ),
    Variable(
        "product_carbon",
        "land_surface_wood-product_carbon__mass-per-area_density",
        "kg m-2",
        "Carbon in wood products, on the account of the land that they came from",
        "cProduct",
    ),
    Variable(
        "capped_area",
        "land_surface_conversion~capped__area_rate",
        "s-1",
        "Conversion and harvest that was asked for, but had no land to take",
        "cappedArea",
        is_flux=True,
        warning="a flow of land use was larger than its donor, and was capped: first by {:.3g} of the land",
    ),
    Variable(
        "unburned_area",
        "land_surface_fire~missed__area_rate",
        "s-1",
        "Target burned area that no factor on the rate of fire could reach",
        "unburntArea",
        is_flux=True,
        warning="too little land can burn, and the given burned area was missed: first by {:.3g} of the land",
    ),
    Variable(
        "fire_factor",
        "land_surface_fire~applied__suppression_factor",
        "1",
        "Factor on the rate of fire, given or solved, at the last yearly step",
        "fireFactor",
        warning="fire is made more frequent, not suppressed: first by a factor of {:.3g}",
        warns_above=1.000001,
    ),
    Variable(
        "drought_index",
        "land_surface__drought_index",
        "d mm yr-1",
        "The drought index of fire at the last yearly step",
        "droughtIndex",
    ),
)
