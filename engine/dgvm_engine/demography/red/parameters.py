"""The parameters of one plant functional type (PFT)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np

from dgvm_engine.core.parameters import count, parameter
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.plants.parameters import Ageing, LifeHistory, ShadeResponse

Group = Literal["tree", "shrub", "grass"]
GROUPS: tuple[Group, ...] = get_args(Group)
"""The groups of PFTs, from the top of the canopy down."""

_TABLE_3 = "Argles et al. 2020, Table 3"


@dataclass(frozen=True)
class Pft:
    """One PFT. Masses are of carbon, and a year is a year of the run's calendar."""

    name: str
    group: Group
    classes: int = count("1", 1, 1000, "Number of mass classes", _TABLE_3)
    class_ratio: float = parameter("1", 1.001, 100, "ξ, mass ratio of neighbouring classes", _TABLE_3)
    seed_fraction: float = parameter("1", 1e-3, 0.999, "α, share of assimilate put into seed", _TABLE_3)
    seedling_mass: float = parameter("kg", 1e-4, 1e3, "m0, carbon of a plant in the smallest class", _TABLE_3)
    seedling_crown_area: float = parameter(
        "m2", 1e-4, 100, "a0, crown area of a plant in the smallest class", _TABLE_3
    )
    seedling_height: float = parameter("m", 1e-3, 100, "h0, plant height in the smallest class", _TABLE_3)
    seedling_lai: float = parameter(
        "m2 m-2", 0, 20, "LAI0, leaf area per crown area in the smallest class", "ours"
    )
    growth_exponent: float = parameter(
        "1", 0, 0.95, "φg, exponent of mass in the allometry of growth", _TABLE_3
    )
    crown_exponent: float = parameter(
        "1", 0, 0.95, "φa, exponent of mass in the allometry of crown area", _TABLE_3
    )
    height_exponent: float = parameter("1", 0, 1, "φh, exponent of mass in the allometry of height", _TABLE_3)
    lai_exponent: float = parameter(
        "1", 0, 1, "Exponent of plant mass in the allometry of leaf area per crown area", "JULES 7.6"
    )
    baseline_mortality: float = parameter(
        "yr-1", 0, 100, "γb, mortality without disturbance", "Argles et al. 2020, Table 5"
    )
    minimum_cover: float = parameter("1", 0, 0.05, "Least crown cover, which a PFT always keeps", "JULES 7.6")
    wood_share: float = parameter("1", 0, 1, "Share of plant carbon that is wood", "ForC")
    above_ground_share: float = parameter("1", 0, 1, "Share of plant carbon that is above ground", "ForC")
    deficit_limit: float = parameter(
        "1", 0, 0.9, "Largest carbon deficit that plants carry, as a share of biomass", "ours"
    )
    carbon_scale: float = parameter(
        "kg",
        1e-6,
        1e3,
        "Carbon in a tree whose stem has a diameter of 1 cm",
        "BAAD; as published, Jenkins et al. 2003",
    )
    carbon_exponent: float = parameter(
        "1", 0.1, 4, "Exponent of stem diameter in a tree's carbon", "BAAD; as published, Jenkins et al. 2003"
    )
    competition: Mapping[str, float] = field(default_factory=dict)
    """How much each named PFT shades this one's seedlings, where that departs from Table 2."""

    @property
    def kept_share(self) -> float:
        """The share of its assimilate that goes to growth and seed."""
        return 1.0

    def diameters(self) -> Floats:
        """The diameter [cm] of a tree of each mass class."""
        return (self.seedling_mass * self.scaling(1) / self.carbon_scale) ** (1.0 / self.carbon_exponent)

    def scaling(self, exponent: float) -> Floats:
        """(m_i/m0)^exponent for each mass class: the allometric scaling of eqs. 2 and 3."""
        return self.class_ratio ** (exponent * np.arange(self.classes))

    def promotion(self) -> Floats:
        """The rate at which plants leave each class, per unit g0 [kg-1] (eq. 5). None leaves the top."""
        width = self.seedling_mass * self.scaling(1) * (self.class_ratio - 1)
        return np.append((self.scaling(self.growth_exponent) / width)[:-1], 0.0)


@dataclass(frozen=True, kw_only=True)
class GlobalPft(Pft, LifeHistory, Ageing, ShadeResponse):
    """One PFT of the global set."""

    seed_rain: float = parameter(
        "m-2 yr-1", 0, 100, "Least recruitment per area of gap; outside seed makes up any shortfall", "fitted"
    )
    understorey_mortality: float = parameter(
        "yr-1", 0, 20, "Extra mortality of a small plant under a closed canopy of taller ones", "fitted"
    )

    @property
    def kept_share(self) -> float:
        return 1.0 - self.branch_share


@dataclass(frozen=True)
class Tissues:
    """What divides a PFT's carbon among its organs. It does not act on the plants."""

    leaf_carbon: float = parameter("kg m-2", 0.005, 0.5, "Carbon in a m² of leaf", "as under weather")
    root_carbon: float = parameter(
        "kg m-2", 0, 0.5, "Carbon in fine roots, for each m² of leaf at full leaf", "as under weather"
    )


def competition_matrix(pfts: Sequence[Pft]) -> Floats:
    """c_kl, the shade that PFT l casts on the seedlings of PFT k (Table 2)."""
    return np.array(
        [
            [k.competition.get(l.name, float(GROUPS.index(l.group) <= GROUPS.index(k.group))) for l in pfts]  # noqa: E741
            for k in pfts
        ],
        np.float64,
    )
