"""Outputs, in SI units and carbon, as means over the replicate plots of each cell."""

import math
from collections.abc import Collection

import numpy as np

from dgvm_engine.land.outputs import net_biome_production, soil_carbon_outputs, surface_outputs
from dgvm_engine.land.parameters import CARBON_FRACTION
from dgvm_engine.numerics.arrays import Floats, Records, ratio
from dgvm_engine.numerics.jit import RepeatedKernel, entry_kernel
from dgvm_engine.scheme import Outputs
from dgvm_engine.seib.biomes import Biome
from dgvm_engine.seib.state import AGE_STEP, PFT_FLUXES, SOIL_FLUXES, Setup, Stands
from dgvm_engine.seib.tissues import soft_mass
from dgvm_engine.sizes import SIZES, class_of

_CENSUS = np.dtype(
    [
        (name, "f8")
        for name in ("mass", "trunk", "leaf", "crown_area", "crown_height", "basal_area", "stem_volume")
    ]
    + [(name, "f8", (SIZES,)) for name in ("by_size", "by_age")]
)
Arrays = dict[str, Floats]


@entry_kernel
def count_trees(pfts: Records, plots: Records, trees: Records, census: Records) -> None:
    """Add the trees of each plot to its `census` (plot, pft)."""
    for k in range(plots.size):
        for tree in trees[k, : plots[k].trees]:
            sums, crown = census[k, tree.pft], math.pi * (tree.radius * pfts[tree.pft].crown_spread) ** 2
            sums.trunk += tree.trunk
            sums.leaf += tree.leaf
            sums.mass += soft_mass(tree) + tree.trunk
            sums.crown_area += crown
            sums.crown_height += crown * tree.height
            sums.basal_area += math.pi / 4.0 * tree.diameter**2
            sums.stem_volume += math.pi / 4.0 * tree.diameter**2 * tree.height
            sums.by_size[class_of(tree.diameter)] += 1.0
            sums.by_age[min(tree.age // AGE_STEP, SIZES - 1)] += 1.0


def report(
    setup: Setup,
    stands: Stands,
    replicates: int,
    seconds: float,
    count: RepeatedKernel,
    wanted: Collection[str] = (),
) -> Outputs:
    """SEIB's outputs, with fluxes as means over so many `seconds`. `count` runs `count_trees`.

    If only some are `wanted`, those of soil, water and fire are not worked out.
    """
    census = np.zeros(stands.populations.shape, _CENSUS)
    count(setup.pfts, setup.pfts, stands.plots, stands.trees, census)
    per_second = 1.0 / seconds if seconds else 0.0
    by_pft = _by_pft(setup, stands, census, per_second)
    keys = [key for key in by_pft if not wanted or key in wanted]
    values = np.array([by_pft[key] for key in keys])
    total = dict(zip(keys, values.sum(axis=2), strict=True))
    total["bare_fraction"] = np.maximum(1 - total["canopy_fraction"], 0)
    total["seed_input"] = stands.plot_tallies["seed_input"] * (carbon_per_gram(setup) * per_second)
    if not wanted:
        total |= _whole_plot(setup, stands, total, per_second)

    def by_cell(values: Floats) -> Floats:
        return values.reshape(-1, replicates, *values.shape[1:])

    def mean(values: Floats) -> Floats:
        """Values (plot, …) as (…, cell)."""
        means = by_cell(values).sum(axis=1) / replicates if replicates > 1 else values
        return means.T if means.ndim < 3 else means.transpose(1, 2, 0)

    others = {
        f"{key}_spread": by_cell(total[key]).std(axis=1, ddof=1) if replicates > 1 else np.zeros(len(census))
        for key in ("carbon", "soil_carbon", "lai", "basal_area", "yearly_gpp")
        if not wanted or f"{key}_spread" in wanted
    }
    if not wanted:
        votes = (by_cell(stands.plots["biome"])[..., None] == np.arange(len(Biome))).sum(axis=1)
        npp = mean(stands.populations["last_npp"])
        others["biome"] = votes.argmax(axis=1)
        others["dominant"] = np.where(npp.max(axis=0) > 0, npp.argmax(axis=0), len(npp))
    by_pft, total = (
        {key: mean(arrays[key]) for key in names} for arrays, names in ((by_pft, keys), (total, total))
    )
    by_pft["height"] = ratio(by_pft["height"], by_pft["crown_fraction"])
    total["height"] = ratio(
        (by_pft["height"] * by_pft["canopy_fraction"]).sum(axis=0), total["canopy_fraction"]
    )
    area = setup.side**2
    by_size = {"stems": mean(census["by_size"]) / area, "stems_by_age": mean(census["by_age"]) / area}
    return Outputs(total | others, by_pft, by_size)


def carbon_per_gram(setup: Setup) -> float:
    """The kg m-2 that a gram of dry matter on a plot makes."""
    return CARBON_FRACTION / 1000 / setup.side**2


def _by_pft(setup: Setup, stands: Stands, census: Records, per_second: float) -> Arrays:
    """The outputs of each PFT, as (plot, pft). Height is still multiplied by crown area."""
    area, carbon, populations, tallies = (
        setup.side**2,
        carbon_per_gram(setup),
        stands.populations,
        stands.tallies,
    )
    sward = (
        populations["ground"]
        / area
        * -np.expm1(-setup.pfts["light_extinction"] * ratio(populations["leaf_area"], populations["ground"]))
    )
    gaps = np.maximum(1 - populations["cover"].sum(axis=1, keepdims=True), 0)
    in_gaps, fluxes = sward * gaps, {key: tallies[key] * (carbon * per_second) for key in PFT_FLUXES}
    if setup.is_global:
        sward = ratio(populations["leaf_area"] * (1 - setup.pfts["is_tree"]), area * setup.pfts["crown_lai"])
        in_gaps = sward * np.minimum(ratio(gaps, sward.sum(axis=1, keepdims=True)), 1.0)
        above = (
            census["leaf"]
            + populations["leaf"]
            + setup.stand_parameters["above_ground_share"][0] * census["trunk"]
        )
        fluxes |= {
            "above_ground_carbon": above * carbon,
            "woody_litter": tallies["woody_litter"] * (carbon * per_second),
            "disturbance_litter": np.zeros_like(sward),
        }
    tops = census["crown_height"]
    if setup.is_global:  # Lorey's height, which the saplings beneath the canopy do not pull down
        tops = census["crown_area"] * ratio(census["stem_volume"], census["basal_area"])
    return fluxes | {
        "npp": fluxes["gpp"] - fluxes["respiration"],
        "carbon": (
            census["mass"]
            + populations["leaf"]
            + populations["root"]
            + populations["stock"]
            + populations["available"]
        )
        * carbon,
        "crown_fraction": census["crown_area"] / area + sward,
        "canopy_fraction": populations["cover"] + in_gaps,
        "height": tops / area + setup.stand_parameters["grass_height"][0] * sward,
        "stems": census["by_size"].sum(axis=2) / area,
        "basal_area": census["basal_area"] / area,
        "lai": populations["leaf_area"] / area,
        "conductance": populations["conductance"],
        "mean_lai": tallies["leaf_area_seconds"] * (per_second / area),
        "mean_conductance": tallies["conductance_seconds"] * per_second,
    }


def _whole_plot(setup: Setup, stands: Stands, total: Arrays, per_second: float) -> Arrays:
    """The outputs of soil, water and fire, by plot."""
    plots, tallies, carbon = stands.plots, stands.plot_tallies, carbon_per_gram(setup)
    soil = {key: tallies[key] * (carbon * per_second) for key in SOIL_FLUXES}
    soil["fire_emission"] = total["removal"] + soil["burned_litter"]
    return {
        **soil,
        **surface_outputs(tallies, plots, per_second),
        **soil_carbon_outputs(plots, carbon),
        "nbp": net_biome_production(total | soil),
        "burned_area": tallies["fires"] * per_second,
        "yearly_gpp": plots["last_gpp"] * carbon,
    }
