"""Outputs, in SI units and per m² of the cell's land."""

import math

import numpy as np

from dgvm_engine.demography.ed.allometry import above_ground, full_lai, plant_carbon
from dgvm_engine.demography.ed.light import crown_cover, sky_and_light, stack_crowns
from dgvm_engine.demography.ed.litter import nitrogen_in
from dgvm_engine.demography.ed.patches import area_aged
from dgvm_engine.demography.ed.state import (
    AGE_CLASSES,
    CELL_FLUXES,
    PATCH_FLUXES,
    PFT_FLUXES,
    USE_FLUXES,
    Fate,
    Setup,
    Stand,
    Stands,
    cohorts_on,
    stand_of,
)
from dgvm_engine.demography.protocol import LITTER_PARTS
from dgvm_engine.demography.sizes import SIZES, class_of
from dgvm_engine.disturbance.land_use import FARMED_COVER, USES, Use
from dgvm_engine.numerics.arrays import Floats, Record, Records, floats, ratio, transposed
from dgvm_engine.numerics.jit import RepeatedKernel, entry_kernel, kernel, routine
from dgvm_engine.scheme import Outputs
from dgvm_engine.soil.report import with_net_exchange

_COVER = ("canopy_fraction", "crown_fraction", *FARMED_COVER)
_STOCKS = ("carbon", "above_ground_carbon", "basal_area", "height", *_COVER)
_BY_PFT = floats(*_STOCKS, stems=SIZES)
_GROUND = ("area", "carbon", "lai", "litter_carbon", "soil_carbon")
_BY_CLASS = floats(*_GROUND)
_POOLS = ("plant_nitrogen", "soil_nitrogen", "mineral_nitrogen", "cohorts")
_WHOLE = floats(*_POOLS)


@kernel
def organic_nitrogen(patch: Record, decay: Record) -> float:
    """The nitrogen in a patch's litter and soil organic matter [kg m-2]."""
    humus = patch.slow + patch.passive
    return patch.fast_nitrogen + (patch.structural + patch.dead_wood) / decay.wood_cn + humus / decay.slow_cn


@routine
def _count_plants(
    setup: Setup, stand: Stand, place: int, by_pft: Records, cell: Record
) -> tuple[float, float]:
    """Add up a patch's plants. Returns their carbon and LAI on the patch."""
    area, carbon, lai = stand.patches[place].area, 0.0, 0.0
    for cohort in cohorts_on(stand, place):
        sums, pft, plants = by_pft[cohort.pft], setup.pfts[cohort.pft], area * cohort.density
        sums.carbon += plants * plant_carbon(cohort)
        sums.above_ground_carbon += plants * above_ground(cohort, pft, setup.stand_parameters[0])
        sums.basal_area += pft.is_tree * plants * math.pi * (cohort.diameter / 200.0) ** 2
        sums.stems[class_of(cohort.diameter / 100.0)] += pft.is_tree * plants
        nitrogen = nitrogen_in(setup, cohort.pft, cohort.active + cohort.seed, cohort.structural)
        cell.plant_nitrogen += plants * nitrogen
        carbon += cohort.density * plant_carbon(cohort)
        lai += full_lai(cohort, pft) * (1 - cohort.leafless)
    return carbon, lai


@kernel
def add_cover(sums: Record, cohort: Record, use: int, crowns: float, seen: float) -> None:
    """Add a cohort's `crowns`, and what is `seen` of them from above, to its PFT's. Height is times that."""
    sums.crown_fraction += crowns
    sums.canopy_fraction += seen
    sums.height += seen * cohort.height
    sums.crop_cover += seen * (use == Use.crop.value)
    sums.pasture_cover += seen * (use == Use.pasture.value)


@routine
def count_cell(
    setup: Setup, stand: Stand, by_pft: Records, by_use: Records, by_age: Records, cell: Record
) -> None:
    """Add up the plants and the soil of one cell, but for their cover."""
    for place in range(stand.cell.patches):
        patch = stand.patches[place]
        carbon, lai = _count_plants(setup, stand, place, by_pft, cell)
        cell.soil_nitrogen += patch.area * organic_nitrogen(patch, setup.decay[0])
        cell.mineral_nitrogen += patch.area * patch.mineral_nitrogen
        cell.cohorts += patch.cohorts
        for group in range(AGE_CLASSES + 1):
            sums, area = by_use[patch.use], patch.area
            if group < AGE_CLASSES:
                sums, area = by_age[group], area_aged(patch, group)
            sums.area += area
            sums.carbon += area * carbon
            sums.lai += area * lai
            sums.litter_carbon += area * (patch.fast + patch.structural + patch.dead_wood)
            sums.soil_carbon += area * (patch.slow + patch.passive)


@entry_kernel
def count_stocks(
    setup: Setup, stands: Stands, by_pft: Records, by_use: Records, by_age: Records, whole: Records
) -> None:
    """Add up the plants and the soil of every cell. Crowns hide the ground from the tallest down."""
    for k in range(stands.cells.size):
        stand = stand_of(stands, k)
        count_cell(setup, stand, by_pft[k], by_use[k], by_age[k], whole[k])
        for place in range(stand.cell.patches):
            area, use = stand.patches[place].area, stand.patches[place].use
            stack_crowns(setup, stand, place)
            for cohort in cohorts_on(stand, place):
                crowns = area * crown_cover(cohort, setup.pfts[cohort.pft])
                add_cover(
                    by_pft[k, cohort.pft], cohort, use, crowns, crowns * sky_and_light(stand, cohort)[0]
                )


def report(setup: Setup, stands: Stands, seconds: float, count: RepeatedKernel) -> Outputs:
    """The outputs of plants and soil, with fluxes as means over `seconds`. `count` is like `count_stocks`."""
    cells, per_second = len(stands.cells), 1.0 / seconds if seconds else 0.0
    plants, whole = np.zeros(stands.populations.shape, _BY_PFT), np.zeros(cells, _WHOLE)
    uses, ages = np.zeros((cells, USES), _BY_CLASS), np.zeros((cells, AGE_CLASSES), _BY_CLASS)
    count(setup.pfts, setup, stands, plants, uses, ages, whole)

    by_pft = _by_pft(stands, plants, per_second)

    total = {key: values.sum(axis=1) for key, values in by_pft.items()}
    for arrays in (by_pft, total):
        arrays["height"] = ratio(arrays["height"], arrays["canopy_fraction"])
    by_use = _by_use(stands, uses, per_second)
    total = {key: values.sum(axis=1) for key, values in by_use.items()} | total
    total |= {key: stands.cell_tallies[key] * per_second for key in CELL_FLUXES}
    total |= {key: whole[key] for key in _POOLS}

    total["bare_fraction"], own = np.maximum(1 - total["canopy_fraction"], 0), stands.cells
    total |= {"patches": own["patches"], "drought_index": own["drought"], "fire_factor": own["suppression"]}
    by_age = {key: ages[key] for key in _GROUND}
    by_age |= {key: stands.age_tallies[key] * per_second for key in PATCH_FLUXES}
    by_age["nep"] = by_age["npp"] - by_age["soil_respiration"]
    by_pft, by_use, by_age = (transposed(arrays) for arrays in (by_pft, by_use, by_age))
    by_size = {"stems": plants["stems"].transpose(1, 2, 0)}
    return Outputs(total, by_pft, by_size, by_land_use=by_use, by_patch_age=by_age)


def _by_pft(stands: Stands, plants: Records, per_second: float) -> dict[str, Floats]:
    """The outputs of each PFT, as (cell, pft)."""
    fluxes = {key: stands.tallies[key] * per_second for key in (*PFT_FLUXES, *LITTER_PARTS)}
    stocks = {key: plants[key] for key in _STOCKS} | {"npp": fluxes["gpp"] - fluxes["respiration"]}
    return fluxes | stocks | {"stems": plants["stems"].sum(axis=2), "lai": stands.populations["leaf_area"]}


def _by_use(stands: Stands, uses: Records, per_second: float) -> dict[str, Floats]:
    """The outputs of each land use, as (cell, use)."""
    fluxes = {key: stands.use_tallies[key] * per_second for key in USE_FLUXES}
    removed = stands.use_tallies["removed"] * per_second
    fluxes |= {fate.name: removed[..., fate] for fate in Fate}
    fluxes["harvest"] = removed[..., Fate.clearing :].sum(axis=2)
    return {key: uses[key] for key in _GROUND} | with_net_exchange(fluxes)
