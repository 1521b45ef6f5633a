"""The simplified Century model of a patch's carbon and nitrogen."""

import math

from dgvm_engine.demography.ed.litter import add_litter, nitrogen_in
from dgvm_engine.demography.ed.state import Setup, Stand
from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import kernel, routine


@kernel
def decay_temperature_effect(soil_temperature: float) -> float:
    """Td, the factor of soil temperature [°C] on decay in the Century model. It is 1 at 35 °C."""
    x = max(45.0 - soil_temperature, 0.0) / 10.0
    return x**0.2 * math.exp(0.2 / 2.63 * (1.0 - x**2.63))


@kernel
def decay_moisture_effect(saturation: float) -> float:
    """Wd, the factor of the top layer's saturation on decay. The original has these jumps."""
    if saturation <= 0.3:
        return 0.2
    return saturation / 0.6 if saturation <= 0.6 else 0.5 / saturation


@kernel
def take_nitrogen(stand: Stand, patch: Record, amount: float) -> None:
    """Take nitrogen [kg m-2] from a patch's mineral pool. What that lacks is fixed from the air."""
    taken = min(amount, patch.mineral_nitrogen)
    patch.mineral_nitrogen -= taken
    stand.tally.nitrogen_input += patch.area * (amount - taken)


@kernel
def decay_activity(setup: Setup, warmth: float, saturation: float) -> float:
    """The years of decay at full rate in a day, by the `decay_temperature_effect` and the top's wetness."""
    return 1.0 / setup.year_days * warmth * decay_moisture_effect(saturation)


@kernel
def structural_decay(decay: Record, patch: Record, active: float) -> float:
    """The structural litter [kg m-2] that decays with this `decay_activity`, if nitrogen does not limit."""
    return patch.structural * decay.structural_rate * math.exp(-3.0 * decay.lignin_share) * active


@kernel
def nitrogen_per_carbon(decay: Record) -> float:
    """The mineral nitrogen that is immobilised for each unit of structural litter that decays."""
    return decay.humified / decay.slow_cn - 1.0 / decay.wood_cn


@routine
def decompose(setup: Setup, stand: Stand, patch: Record, active: float, structural: float) -> None:
    """Decay a patch's litter and soil with this `decay_activity`, and so much of its `structural` litter."""
    decay = setup.decay[0]
    fast, freed = patch.fast * decay.fast_rate * active, patch.fast_nitrogen * decay.fast_rate * active
    slow = patch.slow * decay.slow_rate * active

    patch.fast -= fast
    patch.structural -= structural
    patch.slow += decay.humified * structural - slow
    stand.cell.humus_sum += patch.area * decay.humified * structural
    stand.cell.slow_decay_sum += patch.area * slow
    patch.fast_nitrogen -= freed
    stored = decay.passive_share * slow - patch.passive * decay.passive_rate * active
    patch.passive += stored
    slow -= stored  # now what the two pools respire
    patch.mineral_nitrogen += freed + slow / decay.slow_cn
    take_nitrogen(stand, patch, structural * nitrogen_per_carbon(decay))
    patch.soil_respiration += fast + (1.0 - decay.humified) * structural + slow


@kernel
def deposit_and_leach(setup: Setup, stand: Stand, patch: Record, rain: float, drainage: float) -> None:
    """Add the nitrogen deposition of a day's `rain` [mm], and take the leaching of its `drainage` [mm]."""
    deposited = setup.decay[0].deposition * rain
    leached = patch.mineral_nitrogen * min(setup.decay[0].leaching * drainage, 1.0)
    patch.mineral_nitrogen += deposited - leached
    stand.tally.nitrogen_input += patch.area * deposited
    stand.tally.nitrogen_loss += patch.area * leached


@kernel
def add_local_litter(setup: Setup, stand: Stand, patch: Record, pft_index: int, carbon: float) -> None:
    """Add soft litter [kg m-2] that was never part of a cohort. It takes up its nitrogen as it falls."""
    take_nitrogen(stand, patch, nitrogen_in(setup, pft_index, carbon, 0.0))
    add_litter(setup, patch, pft_index, carbon, 0.0)


@kernel
def take_litter(setup: Setup, patch: Record, share: float) -> float:
    """Take a share of a patch's litter. Its nitrogen is left as mineral. Returns its carbon [kg m-2]."""
    taken = share * (patch.fast + patch.structural)
    patch.mineral_nitrogen += share * (patch.fast_nitrogen + patch.structural / setup.decay[0].wood_cn)
    patch.fast, patch.structural = patch.fast * (1.0 - share), patch.structural * (1.0 - share)
    patch.fast_nitrogen *= 1.0 - share
    return taken


@kernel
def take_dead_wood(setup: Setup, patch: Record, share: float) -> float:
    """Take a share of a patch's dead wood. Its nitrogen is left as mineral. Returns its carbon [kg m-2]."""
    taken = share * patch.dead_wood
    patch.dead_wood -= taken
    patch.mineral_nitrogen += taken / setup.decay[0].wood_cn
    return taken
