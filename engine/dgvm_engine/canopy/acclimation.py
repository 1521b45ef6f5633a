"""What leaves and roots take from the weather of the past weeks and years."""

import numpy as np

from dgvm_engine.atmosphere.daily_cycle import Step
from dgvm_engine.atmosphere.sun import SunPath, cloud_from_light
from dgvm_engine.atmosphere.weather import DAY_SECONDS, UNKNOWN_CLOUD
from dgvm_engine.canopy.photosynthesis import (
    CARBOXYLATION,
    TRANSPORT,
    co2_compensation,
    co2_factors,
    co2_half_saturation,
    enzyme_activity,
    optimal_capacities,
    relative_yield,
)
from dgvm_engine.canopy.state import Canopies
from dgvm_engine.canopy.stomata import internal_co2, stomatal_slope
from dgvm_engine.numerics.arrays import Record, Records
from dgvm_engine.numerics.jit import kernel, routine
from dgvm_engine.numerics.lanes import Real, anywhere, spread, where
from dgvm_engine.soil.roots import rooting_depth

ROOT_REVIEW_DAYS = 365
DEEPEST_CAPACITY = 1e4
"""A root capacity [mm] beyond any soil's. Roots start with it, until a year has shown what is needed."""


@kernel
def start_memory(memory: Record, step: Step, parameters: Record) -> None:
    """Acclimate a new place to its first step's weather, under half cloud. The day's end replaces that."""
    is_new, temperature = memory.pressure == 0.0, step.means.temperature
    if anywhere(is_new):
        noon = max(step.sun.offset + step.sun.swing, 0.0)
        light = 0.4 * parameters.photons_per_joule * step.sun.above_air * noon
        for k, first in enumerate((temperature, light, step.means.deficit)):
            memory.daytime[k] = where(is_new, first, memory.daytime[k])
        memory.temperature = where(is_new, temperature, memory.temperature)
        memory.hardening = where(is_new, temperature, memory.hardening)
        memory.co2 = where(is_new, step.co2, memory.co2)
        memory.pressure = where(is_new, step.pressure, memory.pressure)
        memory.cloud = where(is_new, UNKNOWN_CLOUD, memory.cloud)
        memory.root_capacity = where(is_new, DEEPEST_CAPACITY, memory.root_capacity)


@kernel
def remember_step(memory: Record, moments: Records) -> None:
    """Add the moments of a step to the sums of its day."""
    for moment in moments:
        days = moment.seconds * (1.0 / DAY_SECONDS)
        memory.day_temperature += days * moment.temperature
        memory.day_shortwave += days * moment.shortwave
        memory.day_daytime[0] += days * moment.shortwave * moment.temperature
        memory.day_daytime[1] += days * moment.shortwave * (moment.beam + moment.diffuse)
        memory.day_daytime[2] += days * moment.shortwave * moment.deficit


@routine
def remember_day(memory: Record, parameters: Record, sun: SunPath, co2: Real, pressure: Real) -> None:
    """Take a day's sums into the running means and, once a year, set the root zone by the deficits so far."""
    memory.days += 1
    lag = min(memory.days, parameters.growth_temperature_days)
    memory.temperature += (memory.day_temperature - memory.temperature) / lag
    lag = min(memory.days, parameters.hardening_days)
    memory.hardening += (memory.day_temperature - memory.hardening) / lag
    weight, is_lit = 1.0 / min(memory.days, parameters.acclimation_days), memory.day_shortwave > 0.0
    in_darkness = (memory.day_temperature, spread(0.0), memory.daytime[2])
    for k in range(3):
        today = where(is_lit, memory.day_daytime[k] / memory.day_shortwave, in_darkness[k])
        memory.daytime[k] += weight * (today - memory.daytime[k])
        memory.day_daytime[k] = 0.0
    memory.co2 += weight * (co2 - memory.co2)
    memory.pressure += weight * (pressure - memory.pressure)
    memory.cloud = cloud_from_light(memory.day_shortwave, sun)
    memory.last_evapotranspiration = memory.day_evapotranspiration
    memory.day_temperature = memory.day_shortwave = memory.day_evapotranspiration = 0.0

    memory.largest_deficit = max(memory.largest_deficit, memory.deficit)
    is_due = memory.days == ROOT_REVIEW_DAYS * np.floor(memory.days / ROOT_REVIEW_DAYS)
    memory.root_capacity = where(
        is_due, parameters.root_margin * memory.largest_deficit, memory.root_capacity
    )
    memory.largest_deficit *= where(is_due, parameters.deficit_memory, 1.0)


@kernel
def cold_hardiness(traits: Record, lagged_temperature: Real) -> Real:
    """The share of photosynthesis that cold hardening leaves, from 0 to 1 (after Mäkelä et al. 2004)."""
    return min(max((lagged_temperature - traits.dormant_temperature) / traits.hardening_range, 0.0), 1.0)


@routine
def acclimate(canopies: Canopies, memory: Record, soil: Record, foliage: Records) -> None:
    """Give each PFT the capacities, stomatal slope, hardiness and root depth that a place's memory calls for.

    Capacities are for a light share of 1, and are divided by the enzymes' activity at the daytime
    temperature. They follow light less than in proportion, so a cloudy climate makes better use of its light.
    """
    parameters, temperature, deficit = canopies.parameters[0], memory.daytime[0], memory.daytime[2]
    brightness = memory.daytime[1] / parameters.usual_light
    light = parameters.usual_light * brightness**parameters.light_acclimation
    compensation = co2_compensation(temperature, memory.pressure)
    half = co2_half_saturation(temperature, memory.pressure)
    carboxylation = enzyme_activity(CARBOXYLATION, temperature, memory.temperature)
    transport = enzyme_activity(TRANSPORT, temperature, memory.temperature)

    available = soil.field_capacity - soil.wilting_point
    for pft_index in range(foliage.size):
        traits, leaves = canopies.traits[pft_index], foliage[pft_index]
        leaves.stomatal_slope = stomatal_slope(parameters.stomata, traits, temperature, half, compensation)
        least = 0.0 if traits.is_c4 else compensation
        inside = internal_co2(parameters.stomata, memory.co2, least, leaves.stomatal_slope, deficit)
        by_rubisco, by_light = co2_factors(inside, compensation, half, traits.is_c4)
        supply = traits.quantum_efficiency * relative_yield(temperature, traits.is_c4) * light
        absorbed = supply * (1.0 - parameters.light_reflectance) * parameters.capacity_factor
        by_rubisco = 1.0 if traits.is_c4 else by_rubisco
        vcmax, jmax = optimal_capacities(absorbed, by_rubisco, by_light, parameters.transport_cost)
        leaves.carboxylation, leaves.transport = vcmax / carboxylation, jmax / transport
        leaves.hardiness = cold_hardiness(traits, memory.hardening)
        shallowest, deepest = parameters.shallowest_roots, traits.deepest_roots
        leaves.root_depth = rooting_depth(
            memory.root_capacity, soil.root_zone_capacity, available, shallowest, deepest
        )
