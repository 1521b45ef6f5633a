"""Net radiation (A20 to A24) [W m-2]."""

import math

from dgvm_engine.jit import kernel
from dgvm_engine.land.air import FREEZING_POINT

STEFAN_BOLTZMANN = 5.67e-8


@kernel
def black_body(temperature: float) -> float:
    """What a surface at this temperature [°C] emits."""
    return STEFAN_BOLTZMANN * (temperature + FREEZING_POINT) ** 4


@kernel
def longwave_loss(temperature: float, vapour_pressure: float, cloud: float) -> float:
    """A24, with Brunt's term for humidity: the printed one loses two or three times too much."""
    return (
        black_body(temperature) * (1.0 - 0.65 * cloud) * max(0.39 - 0.05 * math.sqrt(vapour_pressure), 0.05)
    )


@kernel
def ground_albedo(soil_albedo: float, snow_albedo: float, snow: float) -> float:
    """Under so many mm of snow water (A23)."""
    return soil_albedo + (snow_albedo - soil_albedo) / (1.0 + math.exp(-0.05 * (snow - 70.0)))


@kernel
def daytime_net(noon: float, albedo: float, loss: float) -> float:
    """The mean from sunrise to sunset (A20, A21). Only the short wave follows sin², and is halved."""
    return 0.5 * noon * (1.0 - albedo) - loss
