"""What the global set adds to every scheme's plants: death by shade or haste, and seed from outside."""

from dataclasses import dataclass

from dgvm_engine.numerics.arrays import Floats, Record, Records
from dgvm_engine.numerics.jit import equation, kernel
from dgvm_engine.parameters import parameter


@dataclass(frozen=True, kw_only=True)
class LifeHistory:
    """The parameters of one PFT that all three schemes have under the global set."""

    shade_mortality: float = parameter(
        "yr-1", 0, 20, "Extra mortality of a small plant in full shade", "SCBI's census"
    )
    growth_mortality: float = parameter(
        "m2 kg-1",
        0,
        1,
        "Extra mortality per unit of assimilate above easy_assimilate: fast trees die young",
        "after Brienen et al. 2020",
    )
    easy_assimilate: float = parameter(
        "kg m-2 yr-1",
        0,
        10,
        "Assimilate per canopy area above which fast growth adds mortality",
        "ForC",
    )
    seeding_assimilate: float = parameter(
        "kg m-2 yr-1",
        1e-3,
        5,
        "Assimilate per canopy area at which outside seed arrives at its full rate",
        "ours",
    )


@equation
def mortality_in_shade(in_full_shade: float, light: float, diameter: float) -> float:
    """The further mortality [yr-1] of a plant with a share of the `light` of the open.

    It is rate × (1 − light)⁴, and falls as the 0.4th power of any `diameter` beyond 2 cm, since a larger stem
    has more reserves.

    >>> mortality_in_shade(0.16, 0.5, 1.0)
    0.01
    """
    return in_full_shade * (1.0 - min(light, 1.0)) ** 4 * (2.0 / max(diameter, 2.0)) ** 0.4


@kernel
def mortality_of_haste(pft: Record, assimilate: float) -> float:
    """The further mortality [yr-1] of a PFT that usually has so much `assimilate` [kg m-2 yr-1].

    Forests that grow faster also turn over faster, so their carbon rises less than their production.
    """
    return pft.growth_mortality * max(assimilate - pft.easy_assimilate, 0.0)


@kernel
def seed_supply(pfts: Records, assimilate: Floats, shares: Floats) -> None:
    """Turn the `shares` (pft, cell) of seedlings that survive into those of the full seed rain that do.

    The seed is of neighbours that have the same `assimilate` [kg m-2 yr-1], so none comes where a PFT cannot
    grow. The PFTs of one group share the rain of the best of them, so that listing more of them does not add
    to it.
    """
    for k in range(shares.shape[1]):
        for layer in range(pfts.size):
            best = total = 0.0
            for pft in range(layer, pfts.size):
                if pfts[pft].layer == layer:
                    shares[pft, k] *= min(max(assimilate[pft, k] / pfts[pft].seeding_assimilate, 0.0), 1.0)
                    best, total = max(best, shares[pft, k]), total + shares[pft, k]
            for pft in range(layer, pfts.size if total > 0.0 else 0):
                if pfts[pft].layer == layer:
                    shares[pft, k] *= best / total
