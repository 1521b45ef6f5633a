"""A measured stand that is held as it is, while its leaves, roots, grass and soil come to suit it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dgvm_engine.drivers.weather.driver import WeatherDriver
from dgvm_engine.numerics.arrays import Floats, ratio

SETTLING_YEARS = 6
"""Leaf area and the cost of nutrients go half way each year, and so are then within 2% of the way."""
WINDOW_YEARS = 8
"""The years whose litter and weather the soil is balanced with."""


class HeldStand:
    """Lets the trees live a year at a time and then puts them back, so that they shed what they will."""

    def __init__(self, driver: WeatherDriver[Any], live_year: Callable[[int], None]) -> None:
        """`live_year` takes the driver through the year of the weather that has a given number, from 0."""
        self._driver, self._live_year = driver, live_year
        self._trees = self._state()

    def _state(self) -> dict[str, Floats]:
        return {name: field.values.copy() for name, field in self._driver.get_state().items()}

    def _live(self, years: range) -> dict[str, Floats]:
        """Returns the soil's pools at their end."""
        driver, is_woody = self._driver, self._driver.land.ground.traits["is_grass"] == 0
        for year in years:
            self._live_year(year)
            pools = driver.soil.pools()
            driver.demography.put_back_trees(self._trees)
            driver.soil.set_pools(pools)
            driver.land.pool.assimilate[is_woody] = 0.0
            driver.land.pool.hungry[is_woody] = 0.0
        return driver.soil.pools()

    def settle(self, with_soil: bool) -> None:
        """Give the land the memory of its climate. The soil's carbon is balanced too, or stays as it was."""
        pools = self._driver.soil.pools()
        self._live(range(SETTLING_YEARS))
        self._driver.soil.set_pools(pools)
        if with_soil:
            self._balance_soil()

    def _balance_soil(self) -> None:
        """The same years take a pool from P to aP + b, and so it is steady at b/(1 − a).

        They are lived twice for each stage of the pools: from nothing, which gives b, and then from b.
        """
        driver, years = self._driver, range(SETTLING_YEARS, SETTLING_YEARS + WINDOW_YEARS)
        state = self._state()

        def after_years(pools: dict[str, Floats]) -> dict[str, Floats]:
            driver.set_state(state)
            driver.soil.set_pools(pools)
            return self._live(years)

        steady = {name: np.zeros_like(amounts) for name, amounts in driver.soil.pools().items()}
        for stage in driver.soil.stages:
            once = after_years(steady)
            twice = after_years(steady | {name: once[name] for name in stage})
            for name in stage:
                kept = np.clip(ratio(twice[name] - once[name], once[name]), 0.0, 1.0)
                steady[name] = ratio(once[name], 1.0 - kept)
        driver.soil.set_pools(steady)
        driver.settle_soil()  # for any pool that follows from these
        driver.soil.set_pools(steady)
