"""Stomata: the models among which `canopy.stomata` chooses.

A model gives the stomatal slope that leaves acclimate to, and the CO2 inside a leaf that has this slope.
Stomatal conductance follows from that by diffusion. Partial pressures are in Pa, and temperatures in °C.
"""

import math
from dataclasses import dataclass

from dgvm_engine.atmosphere.air import FREEZING_POINT
from dgvm_engine.core.parameters import parameter
from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Real

WATER_OVER_CO2 = 1.6
"""The diffusivity of water vapour over that of CO2."""
LEAST_DEFICIT = 50.0
"""A vapour deficit [Pa] below which the stomata would open without limit."""


@dataclass(frozen=True, kw_only=True)
class LeastCost:
    """Stomata at which carboxylation and transpiration together cost least (Prentice et al. 2014)."""

    water_cost: float = parameter(
        "1", 1, 2000, "β, cost of carboxylation over that of transpiration; opens stomata", "fitted"
    )


@dataclass(frozen=True, kw_only=True)
class Medlyn:
    """Stomata with gs = 1.6 (1 + g1/√D) A/ca (Medlyn et al. 2011). g0 is `canopy.least_conductance`."""

    medlyn_slope: float = parameter(
        "kPa^0.5", 0.1, 20, "g1 of Medlyn's stomata; larger opens them", "the slope of least cost at 25 °C"
    )


@dataclass(frozen=True, kw_only=True)
class StomatalTraits(Medlyn, LeastCost):
    """One PFT's parameters in every model."""


STOMATA: dict[str, type] = {"least-cost": LeastCost, "medlyn": Medlyn}
"""The parameters of each model, by its name in the config. Kernels know a model by its place here."""
LEAST_COST, MEDLYN = range(len(STOMATA))


@kernel
def stomatal_slope(model: int, traits: Record, temperature: Real, half: Real, compensation: Real) -> Real:
    """The slope ξ [Pa^0.5]: Medlyn's constant g1, or for least cost √(β (K + Γ*)/(1.6 η*)).

    K is the `half` saturation of Rubisco, Γ* the `compensation` point, and η* the viscosity of water at this
    `temperature` over that at 25 °C.
    """
    if model == MEDLYN:
        return traits.medlyn_slope * math.sqrt(1000.0)
    viscosity = math.exp(580.0 / (temperature + FREEZING_POINT - 138.0) - 580.0 / (298.15 - 138.0))
    return math.sqrt((half + compensation) / (WATER_OVER_CO2 * viscosity)) * math.sqrt(traits.water_cost)


@kernel
def internal_co2(model: int, co2: Real, compensation: Real, slope: Real, deficit: Real) -> Real:
    """The CO2 inside a leaf [Pa] at a vapour deficit D: ci = Γ + (ca − Γ) ξ/(ξ + √D).

    Γ is the `compensation` point for least cost, and 0 in Medlyn's model.
    """
    least = compensation if model == LEAST_COST else 0.0
    return least + (co2 - least) * slope / (slope + math.sqrt(max(deficit, LEAST_DEFICIT)))


@kernel
def stomatal_conductance(rate: Real, co2: Real, inside: Real, pressure: Real) -> Real:
    """1.6 A/(ca − ci), the conductance to water vapour [mol m-2 s-1] that lets in a `rate` of CO2."""
    return WATER_OVER_CO2 * 1e-6 * rate * pressure / max(co2 - inside, 1e-3)
