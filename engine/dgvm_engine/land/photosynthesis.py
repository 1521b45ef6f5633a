"""A day's photosynthesis and conductance, of a leaf and of a layer (eqs. 15 to 23 and 36, A25 to A37).

Rates are in µmol m-2 s-1, and `par` is PAR at noon.
"""

import math
from typing import NamedTuple

from dgvm_engine.arrays import Record
from dgvm_engine.jit import kernel, routine
from dgvm_engine.land.parameters import CARBON_FRACTION
from dgvm_engine.land.weather import Day

GRAMS_PER_HOUR = 12e-6 * 3600 / CARBON_FRACTION
"""The dry matter that 1 µmol s-1 makes."""
PASSES = 6


class Leaf(NamedTuple):
    """One PFT's leaves on one day."""

    saturated: float
    """psat"""
    efficiency: float
    """lue"""
    opening: float
    """The conductance [mol m-2 s-1] that eq. 20 adds for each µmol m-2 s-1."""
    internal_co2: float


@kernel
def leaf_rate(leaf: Leaf, par: float) -> float:
    """Eq. 15."""
    supply = leaf.efficiency * par
    return leaf.saturated * supply / (leaf.saturated + supply) if supply > 0.0 else 0.0


@kernel
def daytime_rate(leaf: Leaf, par: float) -> float:
    """The mean of eq. 15 over a sin² day, which is the heart of eqs. 17 and 21. psat must be positive."""
    return leaf.saturated * (1.0 - 1.0 / math.sqrt(1.0 + par * (leaf.efficiency / leaf.saturated)))


@kernel
def layer_rate(leaf: Leaf, par: float, extinction: float, lai: float) -> float:
    """The same, summed through a uniform layer: the heart of eqs. 19 and 23."""
    if leaf.saturated <= 0.0:
        return 0.0
    top = par * extinction * leaf.efficiency / leaf.saturated
    ratio = (1.0 + math.sqrt(1.0 + top)) / (1.0 + math.sqrt(1.0 + top * math.exp(-extinction * lai)))
    return 2.0 * leaf.saturated / extinction * math.log(ratio)


@kernel
def optimal_lai(leaf: Leaf, par: float, extinction: float, hours: float, cost: float) -> float:
    """The LAI whose lowest leaf just earns its `cost` [g m-2 d-1] (eq. 36, with eK); 0 if no leaf does."""
    most = GRAMS_PER_HOUR * hours * leaf.saturated
    if cost >= most or par * leaf.efficiency <= 0.0:
        return 0.0
    needed = leaf.saturated / leaf.efficiency * ((1.0 - cost / most) ** -2 - 1.0)
    return max(math.log(extinction * par / max(needed, 1e-9)) / extinction, 0.0)


@kernel
def temperature_effect(temperature: float, low: float, best: float, high: float) -> float:
    """A29, and zero outside its range."""
    inside = (temperature - high) * (temperature - low)
    return inside / (inside - (temperature - best) ** 2) if inside < 0.0 else 0.0


@kernel
def compensation_point(kind: Record, temperature: float) -> float:
    """A33, A34."""
    warmer = 0.0 if kind.is_c4 else max(temperature - 20.0, -40.0)
    return kind.co2_compensation * max(1.0 + 0.0451 * warmer + 0.000347 * warmer**2, 0.0)


@kernel
def light_use_efficiency(kind: Record, temperature: float, internal_co2: float) -> float:
    """A26, A27."""
    if kind.is_c4:
        return kind.light_use_efficiency
    cooler = max(52.0 - temperature, 0.0)
    return (
        kind.light_use_efficiency
        * cooler
        / (3.5 + 0.75 * cooler)
        * internal_co2
        / (90.0 + 0.6 * internal_co2)
    )


@kernel
def co2_effect(kind: Record, internal_co2: float, compensation: float) -> float:
    """A31, A32."""
    floor = 0.5 if kind.is_c4 else 0.3
    return min(
        max(floor + (1.0 - floor) * (internal_co2 - compensation) / (kind.co2_half + internal_co2), 0.0), 1.0
    )


@routine
def leaf_on(day: Day, kind: Record, par: float, water_status: float, acclimated: float) -> Leaf:
    """Solve A25 to A37 for the CO2 inside a top leaf at noon.

    `acclimated` is the best temperature of a grass, or NaN for a tree, whose best follows CO2 (A30).
    """
    compensation = compensation_point(kind, day.temperature)
    dryness = 1.0 + day.deficit / kind.stomatal_deficit_scale
    opening = kind.stomatal_slope / (max(day.co2 - compensation, 10.0) * dryness)
    leaf = Leaf(0.0, 0.0, opening, 0.7 * day.co2)
    for _ in range(PASSES):
        co2 = leaf.internal_co2
        best = kind.best_temperature + 0.01 * co2 if math.isnan(acclimated) else acclimated
        saturated = (
            kind.max_photosynthesis
            * co2_effect(kind, co2, compensation)
            * water_status**kind.drought_exponent
        )
        saturated *= temperature_effect(
            day.temperature, kind.lowest_temperature, best, kind.highest_temperature
        )
        leaf = Leaf(saturated, light_use_efficiency(kind, day.temperature, co2), opening, co2)
        rate = leaf_rate(leaf, par)
        drawdown = 1.56 * rate / (kind.stomatal_minimum + opening * rate)  # A36, A37
        leaf = Leaf(leaf.saturated, leaf.efficiency, opening, max(day.co2 - drawdown, 0.0))
    return leaf
