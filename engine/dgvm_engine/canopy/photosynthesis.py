"""Photosynthesis of a Farquhar leaf whose capacity is the cheapest for its climate.

It is that of Farquhar et al. (1980) for C3 plants and Collatz et al. (1992) for C4, and the two capacities
are coordinated (Wang et al. 2017). Rates are in µmol m-2 s-1, partial pressures in Pa, temperatures in °C.
"""

import math
from typing import NamedTuple

from dgvm_engine.atmosphere.air import FREEZING_POINT, GAS_CONSTANT, SEA_LEVEL_PRESSURE
from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel
from dgvm_engine.numerics.lanes import Real, anywhere

OXYGEN = 0.209476
"""The share of oxygen in dry air."""
PEP_EFFICIENCY = 0.178
"""The C4 rate at low CO2, over capacity [Pa-1]: 0.7 mol m-2 s-1 for 39 µmol m-2 s-1 (Collatz et al. 1992)."""
DEACTIVATION = 200_000.0
"""Hd [J mol-1] of both capacities (Kattge and Knorr 2007)."""


class Enzyme(NamedTuple):
    """The temperature response of a capacity (Kattge and Knorr 2007, table 3)."""

    activation: float
    """Ha [J mol-1]."""
    entropy: float
    """ΔS [J mol-1 K-1] at a growth temperature of 0 °C."""
    entropy_slope: float
    """Its change with each K of growth temperature."""


CARBOXYLATION, TRANSPORT = Enzyme(71513.0, 668.39, -1.07), Enzyme(49884.0, 659.70, -0.75)


@kernel
def arrhenius(temperature: Real, activation: float) -> Real:
    """A rate at a temperature over that at 25 °C, for an activation energy in J mol-1."""
    return math.exp(activation / GAS_CONSTANT * (1.0 / 298.15 - 1.0 / (temperature + FREEZING_POINT)))


@kernel
def enzyme_activity(enzyme: Enzyme, temperature: Real, growth_temperature: Real) -> Real:
    """A capacity's response to temperature, to within a factor. Its peak moves with the growth temperature.

    It is exp(−Ha/RT)/(1 + exp((T ΔS − Hd)/RT)). ΔS was measured from 11 to 35 °C, and is held beyond.
    """
    entropy = enzyme.entropy + enzyme.entropy_slope * min(max(growth_temperature, 11.0), 35.0)
    coldness = 1.0 / (temperature + FREEZING_POINT)
    denatured = math.exp((entropy - DEACTIVATION * coldness) * (1.0 / GAS_CONSTANT))
    return arrhenius(temperature, enzyme.activation) / (1.0 + denatured)


@kernel
def co2_compensation(temperature: Real, pressure: Real) -> Real:
    """Γ*, the CO2 at which photorespiration undoes carboxylation [Pa] (Bernacchi et al. 2001)."""
    return 4.332 / SEA_LEVEL_PRESSURE * pressure * arrhenius(temperature, 37830.0)


@kernel
def co2_half_saturation(temperature: Real, pressure: Real) -> Real:
    """K = Kc (1 + O2/Ko), the CO2 at which Rubisco is half saturated [Pa] (Bernacchi et al. 2001)."""
    oxygen_half = 27480.0 * arrhenius(temperature, 36380.0)
    return 39.97 * arrhenius(temperature, 79430.0) * (1.0 + OXYGEN * pressure / oxygen_half)


@kernel
def relative_yield(temperature: Real, is_c4: bool) -> Real:
    """Quantum efficiency over that at the best temperature (Bernacchi et al. 2003; Cai and Prentice 2020)."""
    if is_c4:
        return max(-0.064 + 0.03 * temperature - 0.000464 * temperature**2, 0.0) * (1 / 0.4209)
    return max(0.352 + 0.022 * temperature - 0.00034 * temperature**2, 0.0) * (1 / 0.7079)


@kernel
def co2_factors(inside: Real, compensation: Real, half: Real, is_c4: bool) -> tuple[Real, Real]:
    """The rate that Rubisco allows over its capacity, and the share of electrons that photorespiration
    spares.

    They are (ci − Γ*)/(ci + K) and (ci − Γ*)/(ci + 2Γ*). A C4 leaf is saturated, unless PEP carboxylase is
    not.
    """
    if is_c4:
        by_rubisco, by_light = min(PEP_EFFICIENCY * inside, 1.0), 1.0
    else:
        surplus = max(inside - compensation, 0.0)
        by_rubisco, by_light = surplus / (inside + half), surplus / (inside + 2.0 * compensation)
    return by_rubisco, by_light


@kernel
def optimal_capacities(supply: Real, by_rubisco: Real, by_light: Real, cost: float) -> tuple[Real, Real]:
    """Vcmax and Jmax at which both limits meet, for a `supply` of quantum efficiency × absorbed photons.

    `by_rubisco` and `by_light` are the `co2_factors`, and `cost` is c*. Where photorespiration leaves less
    than the cost, the theory has no leaf, and this keeps a small one.
    """
    spent = min((cost / max(by_light, 1e-9)) ** (2.0 / 3.0), 0.95)
    rate = supply * by_light * math.sqrt(1.0 - spent)
    return rate / max(by_rubisco, 1e-9), 4.0 * supply * math.sqrt(1.0 / spent - 1.0)


@kernel
def gross_photosynthesis(supply: Real, rubisco_limit: Real, transport: Real, by_light: Real) -> Real:
    """The lesser of Rubisco's limit and light's, J/4 × `by_light`, with J = 4 φI/√(1 + (4 φI/Jmax)²)."""
    light_limit = by_light * supply * transport / math.sqrt(transport**2 + 16.0 * supply**2 + 1e-30)
    return min(rubisco_limit, light_limit)


@kernel
def set_kinetics(moment: Record, growth_temperature: Real, pressure: Real) -> None:
    """Fill in what a moment's temperature means for every leaf. In the dark only respiration needs any."""
    temperature = moment.temperature
    moment.carboxylation = enzyme_activity(CARBOXYLATION, temperature, growth_temperature)
    if anywhere(moment.shortwave > 0.0):
        moment.transport = enzyme_activity(TRANSPORT, temperature, growth_temperature)
        moment.compensation = co2_compensation(temperature, pressure)
        moment.co2_half = co2_half_saturation(temperature, pressure)
        moment.c3_yield = relative_yield(temperature, False)
        moment.c4_yield = relative_yield(temperature, True)
