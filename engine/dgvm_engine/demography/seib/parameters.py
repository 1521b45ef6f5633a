"""The parameters of one PFT, and those of the stand."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

from dgvm_engine.core.parameters import parameter
from dgvm_engine.plants.parameters import Ageing, LifeHistory, ShadeResponse


class Biome(IntEnum):
    """The classes of vegetation of Table B9. A plot is unclassified until it has had a year."""

    unclassified = 0
    polar_desert = 1
    tundra = 2
    tropical_forest = 3
    tropical_deciduous_forest = 4
    temperate_evergreen_forest = 5
    temperate_deciduous_forest = 6
    boreal_evergreen_forest = 7
    boreal_deciduous_forest = 8
    woodland = 9
    grassland = 10
    desert = 11


class Seeds(IntEnum):
    """Which of the PFTs that the climate allows may establish."""

    unlimited = 0
    """All alike (scenario 2)."""
    local = 1
    """Each in proportion to its biomass on the plot (scenario 3)."""
    one = 2
    """One chosen PFT (scenario 1)."""


@dataclass(frozen=True)
class Pft:
    """One PFT. Grasses ignore what only trees have."""

    name: str
    group: Literal["tree", "grass"]
    biome: str
    """The forest that it makes (Table B9)."""

    crown_allometry: float = parameter("1", 1, 1e3, "ALM2, crown area over diameter^crown_exponent", "B4")
    crown_exponent: float = parameter(
        "1", 0.5, 2.5, "Exponent of diameter in the allometry of crown area", "eq. 33"
    )
    crown_spread: float = parameter(
        "1", 1, 2, "Radius that a crown reaches among its neighbours, over its nominal one", "ours"
    )
    wood_density: float = parameter(
        "g m-3", 5e4, 2e6, "ALM3, wood density: dry mass per volume of the trunk's cylinder", "B4"
    )
    pruning_ratio: float = parameter(
        "1", 0, 1, "ALM4, net gain of the lowest disks over the top's, below which they die", "B4"
    )
    max_height: float = parameter("m", 1, 150, "HGTmax, height that a tree approaches", "B4")
    height_slope: float = parameter("m m-1", 20, 1e3, "HGTs, height over stem diameter in a sapling", "B4")
    leaf_per_root: float = parameter("1", 0.1, 10, "FRratio, ratio of leaf mass to fine-root mass", "B4")
    specific_leaf_area: float = parameter("m2 g-1", 1e-3, 0.1, "SLA, leaf area per dry mass", "B4")
    max_crown_diameter: float = parameter("m", 1, 60, "CDmax, greatest crown diameter", "B4")

    baseline_mortality: float = parameter("yr-1", 0, 1, "M1, mortality of a tree with no growth", "B5")
    establishment: float = parameter(
        "m-2 yr-1", 0, 1, "Pestablish, chance of a sapling on a free m²; for grass, ground sown", "B5"
    )

    stock_per_leaf: float = parameter(
        "1", 0, 10, "Target of stock over leaf mass (as published, 1 under a host)", "Daily growth"
    )

    light_extinction: float = parameter("1", 0.05, 2, "EK, light extinction coefficient of LAI", "B7")

    deficit_limit: float = parameter(
        "1", 0, 0.9, "Largest deficit of handed-over carbon, as a share of biomass", "ours"
    )


@dataclass(frozen=True)
class StandParameters:
    """What holds for all PFTs of a stand."""

    beam_elevation: float = parameter(
        "1", 0.1, 1, "Elevation of the direct beam, as a share of the sun's at noon", "eq. 11"
    )
    sapling_diameter: float = parameter("m", 0.005, 0.03, "Diameter of a new tree", "Establishment")
    sapling_stock: float = parameter("g", 0, 1e4, "Reserves (stock) of a new tree", "Establishment")
    seeding_mass: float = parameter("g", 0, 1e7, "Mass above which a tree makes seed", "Monthly growth")
    seed_share: float = parameter(
        "1", 0, 1, "Share of a tree's spare resources put into seed", "Monthly growth"
    )
    crown_speed: float = parameter("m yr-1", 0, 2, "Speed of a crown towards open space", "Annual growth")
    max_diameter: float = parameter("m", 0.1, 10, "Stem diameter above which a tree dies", "Mortality")
    above_ground_share: float = parameter("1", 0, 1, "Share of a trunk's carbon that is above ground", "ForC")
    grass_height: float = parameter("m", 0.01, 5, "Height that is reported for grass", "ours")
    open_seed_years: float = parameter(
        "yr", 0, 1e4, "Years after fire in which all PFTs seed, if seeds are local", "Establishment"
    )
    host_diffuse_share: float = parameter(
        "1", 0, 1, "Share of the light that is diffuse, in sharing out handed-over carbon", "ours"
    )


@dataclass(frozen=True, kw_only=True)
class GlobalPft(Pft, LifeHistory, Ageing, ShadeResponse):
    """One PFT of the global set."""

    crown_lai: float = parameter(
        "m2 m-2", 0, 20, "Leaf area per crown area of a 30 cm tree, or of grass", "ours"
    )
    crown_lai_exponent: float = parameter(
        "1", 0, 2, "Exponent of stem diameter in leaf area per crown area", "ours"
    )
