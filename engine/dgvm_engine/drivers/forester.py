"""Forest management under any driver: cuts and salvage between two calls, and the booking of their wood."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from dgvm_engine.disturbance.management import MANAGEMENT_INPUTS, Cut
from dgvm_engine.disturbance.parameters import WoodProducts
from dgvm_engine.disturbance.products import PRODUCT_FLUXES, ProductPools
from dgvm_engine.drivers.driver import Driver
from dgvm_engine.numerics.arrays import Floats, ratio, row_sum
from dgvm_engine.scheme import Outputs

OUTPUTS = ("harvest", "wood_harvest", "product_carbon", *PRODUCT_FLUXES)
"""What a managed forest reports, if its scheme does not already."""


class Forester:
    """Works as a monthly step ends, and adds what it moves to the fluxes of the call that ended there."""

    def __init__(self, driver: Driver[Any], products: WoodProducts, is_mean: Callable[[str], bool]) -> None:
        """Gives the driver management's inputs and outputs. `is_mean` knows the key of a mean over a call."""
        self._driver, cells = driver, driver.outputs.total["carbon"].size
        self._products = driver.products = ProductPools(products, cells, "cut_product_carbon")
        driver.input_names = (*driver.input_names, *MANAGEMENT_INPUTS)
        driver.outputs = Outputs({key: np.zeros(cells) for key in OUTPUTS}, {}, {}).joined(driver.outputs)
        levels = driver.outputs.levels().values()
        self._means = [values for arrays in levels for key, values in arrays.items() if is_mean(key)]
        self._unbooked: list[tuple[Floats, Floats]] = []
        """Each output that has been added to, with what the driver had left in it."""

    def unbook(self) -> None:
        """Give the driver's outputs back as it left them. This must come before each of its calls."""
        while self._unbooked:
            values, before = self._unbooked.pop()
            values[...] = before

    def follow(
        self,
        seconds: float,
        ends_year: bool,
        cuts: Sequence[Cut],
        salvaged: Floats | None,
        recount: Callable[[], None],
    ) -> None:
        """After a call of so many `seconds`: salvage a share (cell) of the dead wood, and make some `cuts`.

        `recount` must take the driver through no time, which brings its stocks up to date.
        """
        driver, per_second = self._driver, 1.0 / seconds if seconds else 0.0
        done = [] if salvaged is None else [driver.salvage(salvaged * self._above_ground())]
        if done or cuts:
            means = [values.copy() for values in self._means]
            for cut in cuts:
                done.append(self._fell(cut))
                recount()
            if not cuts:
                recount()
            for values, before in zip(self._means, means, strict=True):
                values[...] = before
        self._products.clear_tallies()
        timber = np.zeros_like(driver.outputs.total["carbon"])
        if ends_year:
            self._products.end_year(timber)
        for amounts, by_use in done:
            timber += row_sum(by_use)
            totals = {key: row_sum(rows) for key, rows in amounts.by_pft.items()}
            own = {"harvest": by_use, "wood_harvest": by_use, "nbp": -by_use} if len(by_use) > 1 else {}
            self._book(amounts.joined(Outputs(totals, {}, {}, by_land_use=own)), per_second)
        self._products.add(timber)
        taken = timber * per_second
        fluxes = {"clearing": 0.0 * taken, "harvest": taken, "wood_harvest": taken, "nbp": -taken}
        self._book(self._products.joined_to(Outputs(fluxes, {}, {}), per_second), 1.0)

    def _above_ground(self) -> float:
        """The share of dead wood that is above ground: as much as of any PFT's."""
        return float(self._driver.demography.above_ground_shares().max())

    def _fell(self, cut: Cut) -> tuple[Outputs, Floats]:
        """Returns the amounts of the cut's fluxes, and the carbon (use, cell) that it removes.

        The felled take their share of any deficit with them.
        """
        driver, carbon = self._driver, self._driver.outputs.by_pft["carbon"]
        unspent = driver.unspent()
        deficit = np.zeros_like(carbon) if unspent is None else np.maximum(-unspent, 0.0)
        owed = np.minimum(ratio(deficit, carbon + deficit), 1.0)
        felling = driver.demography.cut(cut, owed)
        if unspent is not None:
            unspent += owed * felling.carbon
        slash, wood = (1.0 - owed) * felling.carbon - felling.removed, felling.wood - felling.removed
        driver.take_slash(row_sum(slash - wood), row_sum(wood))
        by_pft = {"demographic_litter": slash, "disturbance_litter": slash, "woody_litter": wood}
        amounts = Outputs(
            {"nitrogen_loss": np.asarray(felling.nitrogen)}, by_pft | {"removal": felling.removed}, {}
        )
        return amounts, row_sum(felling.removed)[
            None
        ] if felling.removed_by_use is None else felling.removed_by_use

    def _book(self, amounts: Outputs, scale: float) -> None:
        """Add to those outputs that the driver has."""
        for level, arrays in self._driver.outputs.levels().items():
            for key in arrays.keys() & amounts.levels()[level].keys():
                self._unbooked.append((arrays[key], arrays[key].copy()))
                arrays[key][...] += scale * amounts.levels()[level][key]
