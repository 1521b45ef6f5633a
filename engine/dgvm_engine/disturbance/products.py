"""Wood that land use or a cut takes off the site, and its return to the air."""

import math
from collections.abc import Mapping

import numpy as np

from dgvm_engine.disturbance.parameters import WoodProducts
from dgvm_engine.numerics.arrays import Floats, row_sum
from dgvm_engine.scheme import Field, Outputs, check_shapes

PRODUCT_FLUXES = ("product_input", "product_decay", "land_use_emission")


class ProductPools:
    """A short-lived and a long-lived pool of carbon in each cell [kg m-2], which start empty."""

    def __init__(self, parameters: WoodProducts, cells: int, name: str = "product_carbon") -> None:
        """`name` is that of the pools in a saved state."""
        self._name = name
        self._shares = np.array([[parameters.short_share], [parameters.long_share]])
        lives = parameters.short_life, parameters.long_life
        self._losses = np.array([[-math.expm1(-1 / life)] for life in lives])
        self._pools = np.zeros((2, cells))
        self._input, self._decay = np.zeros((2, cells))

    def clear_tallies(self) -> None:
        """Start the amounts of its fluxes from zero."""
        self._input[:] = self._decay[:] = 0.0

    def end_year(self, timber: Floats) -> None:
        """Let the pools decay for a year, and then add their shares of the year's `timber` [kg m-2]."""
        lost, gained = self._pools * self._losses, timber * self._shares
        self._pools += gained - lost
        self._input += row_sum(gained)
        self._decay += row_sum(lost)

    def add(self, timber: Floats) -> None:
        """Add their shares of some `timber` [kg m-2] to the pools at once."""
        self._pools += timber * self._shares
        self._input += row_sum(timber * self._shares)

    def joined_to(self, outputs: Outputs, scale: float) -> Outputs:
        """A scheme's `outputs` with those of the pools, whose amounts are multiplied by `scale`."""
        gained, lost, total = self._input * scale, self._decay * scale, outputs.total
        own = {
            "product_carbon": row_sum(self._pools),
            "product_input": gained,
            "product_decay": lost,
            "land_use_emission": total["clearing"] + total["wood_harvest"] - gained + lost,
        }
        return outputs.joined(Outputs(own, {}, {}))

    def state(self) -> dict[str, Field]:
        """The pools, as a field of a saved state."""
        meaning = "Carbon in short-lived and long-lived wood products"
        return {self._name: Field(("product_pool", "cell"), self._pools, "kg m-2", meaning)}

    def set_state(self, state: Mapping[str, Floats]) -> None:
        """Adopt the pools of a saved state, or empty ones if it has none."""
        if self._name in state:
            check_shapes(self.state(), state)
        self._pools[:] = state.get(self._name, 0.0)
