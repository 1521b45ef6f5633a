"""The simplified Century model of a patch's carbon and nitrogen."""

import math

from dgvm_engine.ed.state import Setup, Stand
from dgvm_engine.land.soil_water import DEPTHS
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
    """Take nitrogen [kg m-2] from a patch's mineral pool.

    Where it does not limit, the rest is fixed from the air.
    """
    taken = min(amount, patch.mineral_nitrogen)
    patch.mineral_nitrogen -= taken
    stand.tally.nitrogen_input += patch.area * (amount - taken)


@routine
def decompose(setup: Setup, stand: Stand, patch: Record, warmth: float) -> None:
    """Decay a patch's litter and soil for a day. `warmth` is the `decay_temperature_effect`."""
    decay, years = setup.decay[0], 1.0 / setup.year_days
    active = years * warmth * decay_moisture_effect(patch.water[0] / (stand.site.saturation * DEPTHS[0]))
    fast, freed = patch.fast * decay.fast_rate * active, patch.fast_nitrogen * decay.fast_rate * active
    slow = patch.slow * decay.slow_rate * active
    structural = patch.structural * decay.structural_rate * math.exp(-3.0 * decay.lignin_share) * active
    nitrogen_per_carbon = decay.humified / decay.slow_cn - 1.0 / decay.wood_cn
    if setup.nitrogen_limits and structural * nitrogen_per_carbon > 0.0:
        supply = years * decay.microbe_access * patch.mineral_nitrogen
        structural *= supply / (supply + structural * nitrogen_per_carbon)  # fd

    patch.fast -= fast
    patch.structural -= structural
    patch.slow += decay.humified * structural - slow
    stand.cell.humus_sum += patch.area * decay.humified * structural
    stand.cell.slow_decay_sum += patch.area * slow
    patch.fast_nitrogen -= freed
    patch.mineral_nitrogen += freed + slow / decay.slow_cn
    take_nitrogen(stand, patch, structural * nitrogen_per_carbon)
    patch.soil_respiration += fast + (1.0 - decay.humified) * structural + slow


@kernel
def deposit_and_leach(setup: Setup, stand: Stand, patch: Record, rain: float, drainage: float) -> None:
    """Add the nitrogen deposition of a day's `rain` [mm], and take the leaching of its `drainage` [mm]."""
    deposited = setup.decay[0].deposition * rain
    leached = patch.mineral_nitrogen * min(setup.decay[0].leaching * drainage, 1.0)
    patch.mineral_nitrogen += deposited - leached
    stand.tally.nitrogen_input += patch.area * deposited
    stand.tally.nitrogen_loss += patch.area * leached
