"""Interception, evaporation and transpiration (eq. 5, A44 to A52), in mm a day."""

import math

from dgvm_engine.arrays import Record
from dgvm_engine.jit import kernel
from dgvm_engine.land.weather import Day

SPECIFIC_HEAT = 1012.0  # J kg-1 K-1
LATENT_HEAT = 695.0  # W h kg-1
PSYCHROMETER = 0.667  # hPa K-1
MOLAR_VOLUME = 0.0224  # m3 mol-1 (A48)


@kernel
def interception(day: Day, rain: float, lai: float, net_radiation: float, per_storm: float) -> float:
    """Eq. 5. There is a storm for each 10 mm of rain, up to 5 a month, or 10 where evaporation is fast."""
    potential = day.sun.hours * day.slope * net_radiation / (LATENT_HEAT * (day.slope + PSYCHROMETER))
    storms = min(0.1 * rain, 0.329 if potential > 1.644 else 0.164)
    return min(rain, per_storm * storms * (1.0 - math.exp(-lai)))


@kernel
def aerodynamic_conductance(wind: float, land: Record) -> float:
    """[m s-1]. It replaces A46, which is zero in a calm."""
    return land.calm_conductance * (1.0 + land.wind_response * wind)


@kernel
def penman_monteith(day: Day, net_radiation: float, aerodynamic: float, surface: float) -> float:
    """From a `surface` of this conductance [m s-1], under the daytime's mean net radiation (A44, A45)."""
    demand = day.slope * net_radiation + SPECIFIC_HEAT * day.density * day.deficit * aerodynamic
    resistance = surface * (day.slope + PSYCHROMETER) + PSYCHROMETER * aerodynamic
    return max(day.sun.hours * demand * surface / (LATENT_HEAT * resistance), 0.0)


@kernel
def limited_by(supply: float, demand: float) -> float:
    """The smaller root of A49 and A50, which is less than both supply and demand."""
    total = supply + demand
    return (
        2.0 * supply * demand / (total + math.sqrt(total**2 - 0.4 * supply * demand)) if total > 0.0 else 0.0
    )
