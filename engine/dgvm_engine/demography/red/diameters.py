"""The diameters of RED's trees, which it does not keep, but which follow from the masses of its classes."""

import numpy as np

from dgvm_engine.demography.red.parameters import GlobalPft, Pft
from dgvm_engine.numerics.arrays import Floats


def share_from(pft: Pft, diameter: Floats, power: float = 0.0) -> Floats:
    """The share of each mass class (first axis) that has at least each `diameter` [m].

    As published, all its trees have one diameter. In the global set they lie evenly in the logarithm of
    diameter, half way to the next class on either side. Each counts by its diameter to a `power`.
    """
    own = 0.01 * pft.diameters().reshape(-1, *[1] * np.ndim(diameter))
    if not isinstance(pft, GlobalPft):
        return (own >= diameter).astype(float)
    reach = pft.class_ratio ** (0.5 / pft.carbon_exponent)
    edge = np.clip(diameter / own, 1.0 / reach, reach)
    if not power:
        return np.clip(np.log(reach / edge) / (2.0 * np.log(reach)), 0.0, 1.0)
    return (reach**power - edge**power) / (reach**power - reach**-power)


def growth_per_promotion(pft: Pft) -> Floats:
    """The growth in diameter [m] that one plant's rise from each class to the next stands for.

    As published it is that step. In the global set it is the same carbon, spread over the trees of the class.
    """
    own = 0.01 * pft.diameters()
    if isinstance(pft, GlobalPft):
        return own * (pft.class_ratio - 1.0) / pft.carbon_exponent
    return np.diff(own, append=own[-1])
